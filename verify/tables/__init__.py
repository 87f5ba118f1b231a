"""Reading the values that another program saved. Nothing here judges them."""

from verify.tables.reading import is_table, read_table

__all__ = ["is_table", "read_table"]
