"""The one reader and writer of tables: CSV, TSV, xlsx, xls and ods, as people save them."""

from evaluation.tables.account import (
    Account as Account,
    ColumnAccount as ColumnAccount,
    tables_read as tables_read,
    warnings_of as warnings_of,
)
from evaluation.tables.columns import IGNORE as IGNORE
from evaluation.tables.reading import read_table as read_table
from evaluation.tables.table import Table as Table
from evaluation.tables.writing import write_table as write_table
