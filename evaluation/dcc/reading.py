"""A DCC as a reference gauge's certificate, so that one calibration feeds the next."""

import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import FindingKind
from evaluation.dcc.columns import (
    NAMESPACES,
    USE_A_TABLE,
    Column,
    parse_dcc,
    read_column,
    relative_uncertainty,
    result_table,
    text_at,
)
from evaluation.dcc.elements import (
    ERROR,
    MARK,
    MEASURED,
    NOMINAL,
    RATIO,
    REFERENCE,
    WITH_TRANSPIRATION,
)
from evaluation.dcc.signature import signature_doubts
from evaluation.setup.directions import one_row_a_point
from evaluation.setup.tables import Correction
from evaluation.tables.account import NOT_READ, Account, ColumnAccount, LeftOut, announce
from evaluation.tables.columns import IGNORE
from evaluation.tables.grids import letters
from evaluation.tables.headings import DIRECTIONS

_DIRECTION = "barobench_direction"
_MEANINGS = {
    MEASURED: "reading", REFERENCE: "reference", ERROR: "error", RATIO: "ratio",
    NOMINAL: "nominal", "basic_nominalValue": "nominal", _DIRECTION: "direction",
}  # fmt: skip
_MODES = {
    "absolute": r"absolute[ _]?(?:pressure|mode)|absolutdruck|pression absolue",
    "gauge": r"(?:gauge|relative)[ _]?(?:pressure|mode)|überdruck|relativdruck|pression relative",
    "differential": r"differential[ _]?(?:pressure|mode)|differenzdruck|pression différentielle",
}

AS_FOUND = FindingKind(
    "dcc-as-found-left-out", "{file}: the results from before the adjustment are left out."
)
U_OF_MEASURED = FindingKind(
    "dcc-uncertainty-of-measured",
    "{file}: the uncertainty of the measured values is taken as the errors'.",
)
RELATIVE_U = FindingKind(
    "dcc-relative-uncertainty",
    "{file}: its relative uncertainty is taken as a share of the pressure, and as expanded "
    "with k = 2.",
)


def read_dcc_corrections(
    path: Path, meanings: Mapping[str, str] | None = None
) -> tuple[Correction, ...]:
    """``meanings`` is by the name of a quantity, as it is by the heading in a table."""
    root = parse_dcc(path)
    try:
        announce(table := DccTable(path, root, meanings or {}))
        rows, nominals = _rows(table), table.column("nominal")
        words = table.words("direction")
        directions = [DIRECTIONS.get(word) for word in words] if len(words) == len(rows) else []
        merged = one_row_a_point(rows, nominals.values if nominals else [], directions)
        if len(merged) < 2:
            raise InputError("needs two or more points with different readings", remedy=USE_A_TABLE)
    except InputError as error:
        raise error.at(file=path) from None
    return tuple(merged)


class DccTable:
    """The list of results, whose quantities are its columns."""

    def __init__(self, path: Path, root: Element, meanings: Mapping[str, str]) -> None:
        table, self._measurement, self._as_found = result_table(root)
        self._path, self._root = path, root
        self._quantities = table.findall("dcc:quantity", NAMESPACES)[:500]
        self._names = [
            text_at(each, "dcc:name/dcc:content") or each.get("refType", "")
            for each in self._quantities
        ]
        self._meanings = [
            next((_MEANINGS[k] for k in each.get("refType", "").split() if k in _MEANINGS), None)
            for each in self._quantities
        ]
        self._units: dict[int, str] = {}
        self._rows = 0
        self.doubts: list[FindingKind] = []
        self._of_signature = signature_doubts(path, root)
        for key, meaning in meanings.items():
            found = [n for n, name in enumerate(self._names) if key in (name, letters(n))]
            choices = (*_MEANINGS.values(), IGNORE)
            if not found:
                raise InputError(f"has no column {key!r}", remedy=suggestion(key, self._names))
            if meaning not in choices:
                raise InputError(f"{meaning!r} is no meaning", remedy=suggestion(meaning, choices))
            self._meanings[found[0]] = meaning

    def quantity(self, meaning: str) -> Element | None:
        found = [n for n, each in enumerate(self._meanings) if each == meaning]
        if len(found) > 1:
            raise InputError(
                f"it is ambiguous which column is the {meaning}: {', '.join(map(letters, found))}",
                remedy=f"Set the meaning of the others to {IGNORE}",
            )
        return self._quantities[found[0]] if found else None

    def column(self, meaning: str) -> Column | None:
        kind = next(kind for kind, each in _MEANINGS.items() if each == meaning)
        if column := read_column(self.quantity(meaning), kind):
            self._units[self._meanings.index(meaning)] = column.unit
            self._rows = len(column.values)
        return column

    def words(self, meaning: str) -> list[str]:
        quantity = self.quantity(meaning)
        return [] if quantity is None else text_at(quantity, "dcc:charsXMLList").lower().split()

    def account(self) -> Account:
        columns = tuple(
            ColumnAccount(letters(n), name, None, None, "not read")
            if meaning in (None, IGNORE)
            else ColumnAccount(letters(n), name, meaning, self._units.get(n))
            for n, (name, meaning) in enumerate(zip(self._names, self._meanings, strict=True))
        )
        said = [*self._of_signature, *(kind(file=self._path.name) for kind in self.doubts)]
        # In Barobench's own, the other columns are widths that its U holds already.
        own = any(NOMINAL in each.get("refType", "") for each in self._quantities)
        unread = [repr(c.heading) for c, m in zip(columns, self._meanings, strict=True) if not m]
        if unread and not own:
            said.append(NOT_READ(file=self._path.name, columns=", ".join(unread)))
        left_out = [
            LeftOut("a table", "its results are from before the adjustment")
        ] * self._as_found
        if left_out:
            said.append(AS_FOUND(file=self._path.name))
        return Account(
            str(self._path), None, self._rows, columns, (*left_out,), (*said,), self._mode()
        )

    def _mode(self) -> str | None:
        """The schema has no place for it, so it is looked for in the words about the results."""
        for words in self._descriptions():
            modes = [mode for mode, said in _MODES.items() if re.search(said, words, re.IGNORECASE)]
            if len(modes) == 1:
                return modes[0]
        return None

    def _descriptions(self) -> Iterator[str]:
        def words(element: Element, *paths: str) -> str:
            parts = (part for path in paths for part in element.iterfind(path, NAMESPACES))
            return " ".join(" ".join(part.itertext()) for part in parts)

        where = "dcc:influenceConditions/dcc:influenceCondition"
        for condition in self._measurement.iterfind(where, NAMESPACES):
            if re.search(r"(?i)medium|mode\b|druckart", text_at(condition, "dcc:name/dcc:content")):
                yield re.sub(
                    r"(?i)\b(absolute|gauge)\s*$", r"\1 pressure", words(condition, "dcc:data")
                )
        yield " ".join((*self._names, *(each.get("refType", "") for each in self._quantities)))
        yield words(self._measurement, "dcc:name", "dcc:description", "dcc:results//dcc:name")
        yield words(self._measurement, "dcc:usedMethods", "dcc:measurementMetaData")
        yield words(self._root, ".//dcc:items/dcc:item/dcc:name", ".//dcc:statements")


def with_traceability(path: Path, standard: Mapping[str, Any]) -> dict[str, Any]:
    """A standard's table, with what the DCC says of itself wherever the table is silent."""
    about = parse_dcc(path).find("dcc:administrativeData", NAMESPACES)
    if about is None:
        return dict(standard)
    item = "dcc:items/dcc:item"
    found: dict[str, Any] = {
        "description": text_at(about, f"{item}/dcc:name/dcc:content"),
        "serial": text_at(
            about, f"{item}//dcc:identification[dcc:issuer='manufacturer']/dcc:value"
        ),
        "certificate": text_at(about, "dcc:coreData/dcc:uniqueIdentifier"),
        "calibrated_by": text_at(
            about, "dcc:calibrationLaboratory/dcc:contact/dcc:name/dcc:content"
        ),
        "calibrated": _day(text_at(about, "dcc:coreData/dcc:endPerformanceDate")),
        "includes_transpiration": bool(
            about.findall(f"dcc:statements/*[@refType='{WITH_TRANSPIRATION}']", NAMESPACES)
        ),
    }
    whole = {**standard, **{k: v for k, v in found.items() if v and not standard.get(k)}}
    # A simulated or draft certificate stays known as one, whatever the bench file calls it.
    mark = text_at(about, f"dcc:statements/dcc:statement[@refType='{MARK}']/dcc:name/dcc:content")
    if mark not in str(whole.get("certificate", "")):
        whole["certificate"] = f"{mark} {whole.get('certificate', '')}"
    return whole


def _day(text: str) -> date | None:
    try:
        return date.fromisoformat(text[:10])
    except ValueError:
        return None


def _rows(table: DccTable) -> list[Correction]:
    measured, reference, error, ratio = map(
        table.column, ("reading", "reference", "error", "ratio")
    )
    result, base = error or ratio, measured or reference
    if result is None or base is None or any(c.relative for c in (measured, reference) if c):
        raise InputError(f"has no column {MEASURED} of pressures", remedy=USE_A_TABLE)
    if len({len(each.values) for each in (result, measured, reference) if each}) > 1:
        raise InputError("its columns differ in length", remedy=USE_A_TABLE)
    is_error = result is error
    if not result.U:
        result = with_uncertainty(table, result, base, measured)
    rows = []
    for n, (value, U, k) in enumerate(zip(result.values, result.U, result.k, strict=True)):
        place = f"row {n + 1}"
        if result.relative:
            quotient = value + 1 if is_error else value
            if not 1e-6 < quotient < 1e6:
                raise InputError("this result is no gauge's", place=place, remedy=USE_A_TABLE)
            reading = base.values[n] * (1 if measured else quotient)
            correction, U = reading / quotient - reading, U * abs(reading) / quotient**2
        else:
            reading, correction = base.values[n] + (0 if measured else value), -value
            # Twice U leaves room for the rounding of all three.
            if reference and U and abs(reading + correction - reference.values[n]) > 2 * U:
                problem = "the error is not the measured value less the reference"
                raise InputError(problem, place=place, remedy=USE_A_TABLE)
        if not math.isfinite(reading + correction + U):
            raise InputError("these numbers are too large", place=place, remedy=USE_A_TABLE)
        rows.append(Correction(reading=reading, correction=correction, U=U, k=k))
    return rows


def with_uncertainty(
    table: DccTable, result: Column, base: Column, measured: Column | None
) -> Column:
    """From where else a DCC may state it: on the measured value, or as a share."""
    if measured and measured.U and not result.relative:
        table.doubts.append(U_OF_MEASURED)
        return replace(result, U=measured.U, k=measured.k)
    for meaning in ("error", "ratio", "reading"):
        if shares := relative_uncertainty(table.quantity(meaning), len(result.values)):
            table.doubts.append(RELATIVE_U)
            sizes = [1.0] * len(shares) if result.relative else map(abs, base.values)
            U = [share * size for share, size in zip(shares, sizes, strict=True)]
            return replace(result, U=U, k=[2.0] * len(U))
    raise InputError("its results have no uncertainty", remedy=USE_A_TABLE)
