"""Comparisons between laboratories: reference values and degrees of equivalence.

Each folder imports only those before it: consensus, inputs, analysis, report.
"""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.comparison.analysis.engine import compare as compare
    from evaluation.comparison.analysis.outcome import (
        Equivalence as Equivalence,
        Outcome as Outcome,
        Pair as Pair,
        Reference as Reference,
    )
    from evaluation.comparison.consensus.catalog import CONSENSUS as CONSENSUS, METHODS as METHODS
    from evaluation.comparison.consensus.methods.bilateral import bilateral_en as bilateral_en
    from evaluation.comparison.inputs.catalog import (
        builtin_folder as builtin_folder,
        builtin_names as builtin_names,
    )
    from evaluation.comparison.inputs.choices import (
        setting as setting,
        with_settings as with_settings,
    )
    from evaluation.comparison.inputs.form import (
        Form as Form,
        form_of as form_of,
        typed_form as typed_form,
        write_form as write_form,
    )
    from evaluation.comparison.inputs.loading import (
        assemble_comparison as assemble_comparison,
        load_comparison as load_comparison,
    )
    from evaluation.comparison.inputs.model import (
        Comparison as Comparison,
        Laboratory as Laboratory,
        NominalPoint as NominalPoint,
        leave_out as leave_out,
    )
    from evaluation.comparison.report.coding import codes as codes
    from evaluation.comparison.report.data import json_text as json_text, to_json as to_json
    from evaluation.comparison.report.document import (
        check_report_name as check_report_name,
        write_report as write_report,
    )
    from evaluation.comparison.report.draft import missing as missing
    from evaluation.comparison.report.formulas import formulas as formulas
    from evaluation.comparison.report.participants import (
        write_notices as write_notices,
        write_participant_reports as write_participant_reports,
    )
    from evaluation.comparison.report.printed import (
        Check as Check,
        PrintedFigure as PrintedFigure,
        check_printed as check_printed,
    )
    from evaluation.comparison.report.style import (
        Style as Style,
        style_of as style_of,
        with_unit as with_unit,
    )
    from evaluation.comparison.report.summary import (
        conclusions as conclusions,
        facts as facts,
        summary as summary,
    )
    from evaluation.comparison.report.tables import text_tables as text_tables
else:
    __getattr__, __dir__ = exports(__name__)
