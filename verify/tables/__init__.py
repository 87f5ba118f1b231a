"""Values that another program saved: reading them, and judging them."""

from verify.tables.judging import check_table
from verify.tables.reading import is_table, read_table

__all__ = ["check_table", "is_table", "read_table"]
