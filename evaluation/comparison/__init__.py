"""Comparisons between laboratories: reference values and degrees of equivalence.

comparison = load_comparison("coomet-m-p-k14")    # a built-in, a comparison.toml or a table
outcome = compare(comparison, "median")
write_report(outcome, "report.pdf")
"""

from evaluation.comparison.engine import compare
from evaluation.comparison.inputs.catalog import builtin_folder, builtin_names
from evaluation.comparison.inputs.loading import assemble_comparison, load_comparison
from evaluation.comparison.inputs.model import Comparison, Laboratory, leave_out
from evaluation.comparison.inputs.settings import METHODS
from evaluation.comparison.outcome import Equivalence, Outcome, Pair, Reference
from evaluation.comparison.report.data import to_json
from evaluation.comparison.report.document import summary, write_report
from evaluation.comparison.report.printed import Check, PrintedFigure, check_printed
from evaluation.comparison.report.style import style_of
from evaluation.comparison.report.tables import text_tables
from evaluation.comparison.statistics.equivalence import bilateral_en

__all__ = [
    "METHODS",
    "Check",
    "Comparison",
    "Equivalence",
    "Laboratory",
    "Outcome",
    "Pair",
    "PrintedFigure",
    "Reference",
    "assemble_comparison",
    "bilateral_en",
    "builtin_folder",
    "builtin_names",
    "check_printed",
    "compare",
    "leave_out",
    "load_comparison",
    "style_of",
    "summary",
    "text_tables",
    "to_json",
    "write_report",
]
