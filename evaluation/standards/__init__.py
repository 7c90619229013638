"""The standards, a module for each kind: what each needs and reaches, and its model."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.standards.catalog import KINDS as KINDS
    from evaluation.standards.reference_gauge import read_corrections as read_corrections
    from evaluation.standards.setup import Setup as Setup
    from evaluation.standards.standard import Standard as Standard, Way as Way
else:
    __getattr__, __dir__ = exports(__name__)
