"""Reading lab files."""

from unsicher.io.tables.reading import read_table

__all__ = ["read_table"]
