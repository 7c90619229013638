"""What an evaluation gives, and that as JSON, as rows of text, as a spreadsheet and as a plot."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.results.budgets import budget_rows as budget_rows
    from evaluation.results.changes import Difference as Difference, differences as differences
    from evaluation.results.data import to_json as to_json, write_csv as write_csv
    from evaluation.results.model import (
        BudgetLine as BudgetLine,
        Evaluation as Evaluation,
        GaugeResult as GaugeResult,
        Parameter as Parameter,
        Point as Point,
    )
    from evaluation.results.plot import write_plot as write_plot
    from evaluation.results.rows import (
        further_rows as further_rows,
        parameter_rows as parameter_rows,
        pressure_unit as pressure_unit,
        result_rows as result_rows,
        shown_unit as shown_unit,
        titled as titled,
        to_match as to_match,
    )
    from evaluation.results.shown import budget_table as budget_table
else:
    __getattr__, __dir__ = exports(__name__)
