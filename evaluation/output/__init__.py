"""An evaluation as JSON, as rows of text, as a spreadsheet and as a plot."""

from evaluation.output.changes import Difference, differences
from evaluation.output.data import to_json, write_csv
from evaluation.output.plot import write_plot
from evaluation.output.rows import budget_rows, parameter_rows, result_rows

__all__ = [
    "Difference",
    "budget_rows",
    "differences",
    "parameter_rows",
    "result_rows",
    "to_json",
    "write_csv",
    "write_plot",
]
