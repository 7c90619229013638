"""Calibration certificates: what they state, and their two forms, PDF and DCC."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.certificate.content import (
        Certificate as Certificate,
        Particulars as Particulars,
        compose as compose,
    )
    from evaluation.certificate.dcc import to_dcc as to_dcc
    from evaluation.certificate.laboratory import (
        BUILTIN_SETTINGS as BUILTIN_SETTINGS,
        BUILTIN_TEMPLATE as BUILTIN_TEMPLATE,
        Laboratory as Laboratory,
        copy_template as copy_template,
        in_language as in_language,
        load_laboratory as load_laboratory,
        save_laboratory as save_laboratory,
        settings_path as settings_path,
        typed_settings as typed_settings,
    )
    from evaluation.certificate.pdf import (
        font_warnings as font_warnings,
        to_pdf as to_pdf,
        to_pictures as to_pictures,
    )
    from evaluation.certificate.record import (
        CalibratedItem as CalibratedItem,
        Condition as Condition,
        Equipment as Equipment,
    )
    from evaluation.certificate.stated import StatedResult as StatedResult
    from evaluation.certificate.statements import RULES as RULES
else:
    __getattr__, __dir__ = exports(__name__)
