"""What the caller gave, read without rounding: numbers, their text, a state and a point."""
