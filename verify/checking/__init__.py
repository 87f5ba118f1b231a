"""Judge a user's own implementation: is it right, where does it break, and why."""
