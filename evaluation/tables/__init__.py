"""The one reader and writer of tables: CSV, TSV, xlsx, xls and ods, as people save them."""

from evaluation.tables.reading import read_table
from evaluation.tables.table import Table
from evaluation.tables.writing import write_table

__all__ = ["Table", "read_table", "write_table"]
