"""Tables in, results out: standards, reductions, budgets, comparisons and certificates."""

from typing import TYPE_CHECKING

from evaluation.lazy import importer

if TYPE_CHECKING:
    from evaluation.comparison import compare, load_comparison, write_report
    from evaluation.errors import InputError
    from evaluation.job import Job
    from evaluation.methods.from_table import evaluate_table
    from evaluation.output import write_csv, write_plot
    from evaluation.results import BudgetLine, Evaluation, GaugeResult, Point
else:
    __getattr__ = importer(
        __name__,
        {
            "comparison": "compare load_comparison write_report",
            "errors": "InputError",
            "job": "Job",
            "methods.from_table": "evaluate_table",
            "output": "write_csv write_plot",
            "results": "BudgetLine Evaluation GaugeResult Point",
        },
    )

__all__ = [
    "BudgetLine",
    "Evaluation",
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
