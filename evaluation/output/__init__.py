"""An evaluation as JSON, as rows of text, as a spreadsheet and as a plot."""

from evaluation.output.changes import Difference as Difference, differences as differences
from evaluation.output.data import to_json as to_json, write_csv as write_csv
from evaluation.output.plot import write_plot as write_plot
from evaluation.output.rows import (
    budget_rows as budget_rows,
    parameter_rows as parameter_rows,
    result_rows as result_rows,
)
