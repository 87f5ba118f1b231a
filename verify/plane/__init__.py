"""Proven bounds on the error of the paper's formulas at every β, for boxes of states."""
