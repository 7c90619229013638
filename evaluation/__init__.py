"""Tables in, results out: standards, reductions, budgets, comparisons and certificates."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.base.errors import InputError
    from evaluation.base.findings import Finding
    from evaluation.comparison import compare, load_comparison, write_report
    from evaluation.methods.evaluating.table import evaluate_table
    from evaluation.results import write_csv, write_plot
    from evaluation.results.model import BudgetLine, Evaluation, GaugeResult, Point
    from evaluation.setup.job import Job
else:
    __getattr__, __dir__ = exports(__name__)

__all__ = [
    "BudgetLine",
    "Evaluation",
    "Finding",
    "GaugeResult",
    "InputError",
    "Job",
    "Point",
    "compare",
    "evaluate_table",
    "load_comparison",
    "write_csv",
    "write_plot",
    "write_report",
]
