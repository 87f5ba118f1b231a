"""Judging a table of saved values."""

from verify.checking.tabular.judging import advising_names, check_table

__all__ = ["advising_names", "check_table"]
