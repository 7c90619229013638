"""Comparisons between laboratories: reference values and degrees of equivalence.

comparison = load_comparison("coomet-m-p-k14")    # a built-in, a comparison.toml or a table
outcome = compare(comparison, "median")
write_report(outcome, "report.pdf")
"""

from evaluation.comparison.engine import compare as compare
from evaluation.comparison.inputs.catalog import (
    builtin_folder as builtin_folder,
    builtin_names as builtin_names,
)
from evaluation.comparison.inputs.loading import (
    assemble_comparison as assemble_comparison,
    load_comparison as load_comparison,
)
from evaluation.comparison.inputs.model import (
    Comparison as Comparison,
    Laboratory as Laboratory,
    leave_out as leave_out,
)
from evaluation.comparison.inputs.settings import METHODS as METHODS
from evaluation.comparison.outcome import (
    Equivalence as Equivalence,
    Outcome as Outcome,
    Pair as Pair,
    Reference as Reference,
)
from evaluation.comparison.report.data import to_json as to_json
from evaluation.comparison.report.document import summary as summary, write_report as write_report
from evaluation.comparison.report.printed import (
    Check as Check,
    PrintedFigure as PrintedFigure,
    check_printed as check_printed,
)
from evaluation.comparison.report.style import style_of as style_of
from evaluation.comparison.report.tables import text_tables as text_tables
from evaluation.comparison.statistics.equivalence import bilateral_en as bilateral_en
