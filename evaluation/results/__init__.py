"""What an evaluation gives, and that as JSON, as rows of text, as a spreadsheet and as a plot."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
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
        budget_rows as budget_rows,
        further_rows as further_rows,
        parameter_rows as parameter_rows,
        pressure_unit as pressure_unit,
        result_rows as result_rows,
        shown_unit as shown_unit,
        titled as titled,
        to_match as to_match,
    )
else:
    __getattr__, __dir__ = exports(__name__)
