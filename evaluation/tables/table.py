"""A table whose columns are asked for by name and type, and whose errors name the cell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.base.units import same_size
from evaluation.tables.account import Account
from evaluation.tables.accounting import account_of
from evaluation.tables.columns import PLUS_MINUS, Name as Name
from evaluation.tables.headings import Heading, folded
from evaluation.tables.quantities import COVERAGE as COVERAGE, Quantities

LARGEST_K = 20
"""Student's t for 95.45 % is 13.97 at one degree of freedom, so a 95 is a probability."""
_PLAIN_EXPANDED = {"u", "urel", "expanded", "expandeduncertainty"}
_SAY_WHICH = "Head it 'u' for a standard one, or 'U' with a column 'k', or 'U (k=2)'"

OWN_UNIT = FindingKind(
    "table-has-own-unit", "the table's own {own} is used, and not {unit} as {key} says"
)
OWN_K = FindingKind("table-has-own-k", "the table's own k is used, and not {k:g} as {key} says")
TAKEN_AS_STANDARD = FindingKind(
    "taken-as-standard-uncertainty",
    "it is taken as a standard uncertainty; if not, add (k=2) to it",
)
ROW_K = FindingKind("row-has-own-k", "the row's own k is used, and not the heading's {k:g}")
NOT_DIVIDED = FindingKind(
    "not-divided-by-k",
    "it is taken as a standard uncertainty; head it with a capital U to divide it by k",
)


class Table(Quantities):
    reader = ""
    """Who reads it, for the warning about columns that are not read."""
    mode: str | None = None

    def account(self) -> Account:
        """How it has been understood so far."""
        return replace(account_of(self, self._coverage, self.reader), mode=self.mode)

    def overrule(
        self, name: Name, key: str, unit: str | None = None, k: float | None = None
    ) -> None:
        """Warn where a setting gives a unit or a k that the table's own sets aside."""
        if not self.has(name):
            return
        if unit and (own := self.unit(name)) and not same_size(own, unit):
            self.warn(None, name, OWN_UNIT(own=own, unit=unit, key=key))
        if k is not None and set(self._coverage.get(self._column(name), ())) - {k}:
            self.warn(None, name, OWN_K(k=k, key=key))

    def refuse_doubts(self) -> None:
        """For a table whose warnings would reach nobody."""
        if warnings := self.account().warnings:
            remedy = "Leave in this table only what is to be used, and name its units in full"
            raise InputError(warnings[0], file=self.path, remedy=remedy)

    def uncertainties(
        self,
        name: Name = "u",
        dimension: str | None = None,
        unit: str | None = None,
        k: float | None = None,
        of: Sequence[float | None] | None = None,
        expanded: bool = False,
    ) -> list[float | None]:
        """Standard uncertainties in SI, from ``u``, or from ``U`` with k as a column or in its
        heading. ``k`` holds where the table gives none. Empty cells give None; a negative one is
        refused. Cells in % or ppm are shares of ``of``. With ``expanded`` a column k holds
        whatever the heading's letter case."""
        if not self.has(name):
            return [None] * len(self)
        values = self._in_si(name, self._decimals(name), dimension, unit, True, of)
        factors = self._coverage_factors(name, k, expanded)
        for row, (value, factor) in enumerate(zip(values, factors, strict=True)):
            if value is not None and value < 0:
                raise self.error(row, name, "an uncertainty cannot be negative", "Correct it")
            if value is not None and not 1 <= (factor or 0) <= LARGEST_K:
                place = COVERAGE if self._find(COVERAGE) in self.meanings else name
                problem = f"the coverage factor must be positive, from 1 to {LARGEST_K}"
                raise self.error(row, place, problem, "Give k, such as 2")
        self._coverage[self._column(name)] = sorted({factor for factor in factors if factor})
        return [v / k if v and k else v for v, k in zip(values, factors, strict=True)]

    @cached_property
    def _coverage(self) -> dict[int, list[float]]:
        return {}

    def _coverage_factors(
        self, name: Name, given: float | None, expanded: bool
    ) -> Sequence[float | None]:
        heading = self.heading(name)
        split_off = self._column(name) in self.layout.origins
        standard = heading.standard and (split_off or not heading.name.startswith("U"))
        unnamed = folded(heading.name) in ("uncertainty", "unc") and not standard
        expanded |= PLUS_MINUS in heading.remarks or (
            heading.expanded
            and not standard
            and not (unnamed and "expanded" not in heading.remarks)
        )
        if self.has(COVERAGE) and (expanded or not self._has_expanded_beside(heading)):
            stated = heading.k if heading.k not in (None, 1) else None
            if (stated and not self._has_expanded_beside(heading)) or (
                heading.k is None and (expanded or unnamed or split_off)
            ):
                return self._from_column(name, heading.k or given)
            if heading.k is None and given is None and not standard:
                self._doubt_beside_k(name)
        if heading.k is not None or (given is not None and not (standard and split_off)):
            return [heading.k if heading.k is not None else given] * len(self)
        if PLUS_MINUS in heading.remarks:
            problem = "a number after ± is ambiguous: it may be a standard or expanded uncertainty"
            remedy = (
                "Give its coverage factor in a column 'k', or add (k=2) or (k=1) to the heading"
            )
            raise self.error(None, name, problem, remedy)
        if expanded and (folded(heading.name) in _PLAIN_EXPANDED or "expanded" in heading.remarks):
            raise self._ambiguous(name)
        if unnamed:
            self.warn(None, name, TAKEN_AS_STANDARD())
        return [1.0] * len(self)

    def _has_expanded_beside(self, heading: Heading) -> bool:
        """Another column that needs the column k more."""
        return any(
            h is not heading and h.k is None and re.match(r"U(_|$)|(?i:expanded)", h.name)
            for h in self.headings
        )

    def _from_column(self, name: Name, otherwise: float | None) -> list[float | None]:
        factors, stated = self.optional_numbers(COVERAGE), self.heading(name).k
        for row, factor in enumerate(factors):
            if stated is not None and factor not in (None, stated):
                self.warn(row, name, ROW_K(k=stated))
        return [otherwise if factor is None else factor for factor in factors]

    def _doubt_beside_k(self, name: Name) -> None:
        if set(self.optional_numbers(COVERAGE)) <= {1, None}:
            return
        if self.heading(name).name == "u":
            raise self._ambiguous(name)
        self.warn(None, name, NOT_DIVIDED())

    def _ambiguous(self, name: Name) -> InputError:
        text = self.heading(name).text
        problem = f"{text!r} is ambiguous: it may be a standard or an expanded uncertainty"
        return self.error(None, name, problem, _SAY_WHICH)
