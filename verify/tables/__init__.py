"""Values that another program saved: reading them, and judging them."""

from verify.tables.reading import is_table, read_table

__all__ = ["is_table", "read_table"]
