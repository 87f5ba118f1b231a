"""Judging a table of saved values."""

from verify.checking.tabular.judging import check_table

__all__ = ["check_table"]
