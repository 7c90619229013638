"""An outcome as the tables that reports have: rounded for reading, or whole for a spreadsheet."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from evaluation.comparison.analysis.outcome import Difference, Equivalence, Outcome, Reference
from evaluation.comparison.report.style import Style, style_of, to_digits_of, with_unit

YEAR = 365.25 * 86400


class Number(NamedTuple):
    """A value, and the uncertainty or the format that says how many of its digits to show."""

    value: float | None
    digits: float | str | None = None

    def __str__(self) -> str:
        if isinstance(self.digits, str):
            return "" if self.value is None else format(self.value, f"z{self.digits}")
        return to_digits_of(self.value, self.value if self.digits is None else self.digits)


class Verdict(NamedTuple):
    passed: bool | None

    @property
    def value(self) -> str | None:
        return None if self.passed is None else "yes" if self.passed else "no"

    def __str__(self) -> str:
        return self.value or ""


Cell = str | Number | Verdict


@dataclass(frozen=True, slots=True)
class Listing:
    title: str
    headings: list[str]
    rows: list[list[Cell]]

    def failed(self) -> list[bool]:
        return [any(isinstance(c, Verdict) and c.passed is False for c in row) for row in self.rows]

    def texts(self) -> list[list[str]]:
        return [[str(cell) for cell in row] for row in self.rows]

    def values(self) -> Iterator[list[object]]:
        return ([c if isinstance(c, str) else c.value for c in row] for row in self.rows)


def text_tables(
    outcome: Outcome, pairs: bool = False
) -> dict[str, tuple[list[str], list[list[str]]]]:
    """Headings and rounded rows by title, for the tables that this outcome has."""
    return {sheet.title: (sheet.headings, sheet.texts()) for sheet in sheets(outcome, pairs)}


def sheets(outcome: Outcome, pairs: bool = False, inputs: bool = False) -> list[Listing]:
    style = style_of(outcome)
    link = outcome.comparison.settings.link
    found = [
        _laboratories(outcome),
        *([_cycles(outcome, style)] if inputs else []),
        _stability(outcome, style),
        _reference(outcome, style),
        _equivalence("Degrees of equivalence", outcome.equivalence, style),
        *([_pairs(outcome, style)] if pairs else []),
        _shifts(outcome, style),
        _equivalence(f"Linked to {link.to if link else ''}", outcome.linked, style, values=False),
        _sheet(
            "Not compared",
            ["Point", "Laboratories", "Reason"],
            ([style.name(p.point), ", ".join(p.labs), p.reason] for p in outcome.not_compared),
        ),
    ]
    return [sheet for sheet in found if sheet.rows and len(sheet.headings) > 1]


def _sheet(title: str, headings: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Listing:
    """Without the columns that are empty throughout."""
    body = list(rows)
    used = [
        n
        for n in range(len(headings))
        if any(c if isinstance(c := row[n], str) else c.value is not None for row in body)
    ]
    return Listing(title, [headings[n] for n in used], [[row[n] for n in used] for row in body])


def _laboratories(outcome: Outcome) -> Listing:
    present = {result.lab for result in outcome.comparison.results}
    rows = (
        [lab.name, "" if lab.group == lab.name else lab.group, lab.left_out or ""]
        for lab in outcome.comparison.laboratories
        if lab.name in present
    )
    return _sheet("Laboratories", ["Laboratory", "Traceable to", "Left out because"], rows)


def _cycles(outcome: Outcome, style: Style) -> Listing:
    names = list(dict.fromkeys(name for cycle in outcome.cycles for name in cycle.budget))
    numbers = ["Value", "u", *(f"u: {name}" for name in names)]
    factor = style.read_factor
    rows: Iterator[list[Cell]] = (
        [
            *(style.name(c.point), c.lab, c.gauge, c.cycle or ""),
            Number(c.value * factor, c.u * factor),
            Number(None if math.isnan(c.u) else c.u * factor),
            *(Number(c.budget[name] * factor if name in c.budget else None) for name in names),
        ]
        for c in outcome.cycles
    )
    headings = [with_unit(name, style.read_unit) for name in numbers]
    return _sheet("Results by cycle", ["Point", "Laboratory", "Gauge", "Cycle", *headings], rows)


def _stability(outcome: Outcome, style: Style) -> Listing:
    per_year = f"{style.read_unit or 1}/year"
    headings = ["Gauge", "Point", "Values", with_unit("Instability", style.read_unit)]
    headings += [
        "Instability (relative)",
        f"Drift ({per_year})",
        f"u ({per_year})",
        "p",
        "Drift is",
    ]
    rows: list[list[Cell]] = []
    for state in (s for s in outcome.stability if s.u is not None or s.drift):
        u, drift, rate = state.u, state.drift, style.read_factor * YEAR
        row: list[Cell] = [
            *(state.gauge, style.name(state.point), Number(len(state.repeats) or None, "g")),
            Number(None if u is None or state.relative else u * style.read_factor),
            Number(u if state.relative else None),
        ]
        if drift:
            verdict = "significant" if drift.significant else "not significant"
            row += [Number(drift.slope * rate, drift.u * rate), Number(drift.u * rate)]
            row += [Number(drift.p_value, ".3f"), verdict + ", corrected" * drift.corrected]
        rows.append(row + [""] * (len(headings) - len(row)))
    return _sheet("Transfer standard", headings, rows)


def _reference(outcome: Outcome, style: Style) -> Listing:
    def row(r: Reference) -> list[Cell]:
        test, factor = r.consistency, style.differences[r.point]
        return [
            style.name(r.point),
            Number(r.value * style.factor, r.u * style.factor),
            Number(r.u * factor),
            Number(r.u_with_instability * factor if r.u_with_instability != r.u else None),
            Number(None if r.tau is None else r.tau * factor),
            Number(r.scale if r.scale != 1 else None, ".5f"),
            Number(test.chi2 if test else None, ".2f"),
            Number(test.limit if test else None, ".2f"),
            Verdict(test.passed if test else None),
            Number(test.birge if test else None, ".2f"),
            ", ".join(r.excluded),
            "; ".join(", ".join(tie) for tie in r.ties[:5])
            + f"; and {len(r.ties) - 5} more" * (len(r.ties) > 5),
        ]

    spreads = [with_unit(name, style.difference_unit) for name in ("u", "u with instability", "τ")]
    headings = ["Point", with_unit("Value", style.unit), *spreads, "Scaled by", "χ²", "Limit"]
    headings += ["Consistent", "Birge ratio", "Left out", "Also consistent without"]
    return _sheet("Reference values", headings, map(row, outcome.reference))


def _difference(entry: Difference, style: Style) -> list[Cell]:
    d, expanded = (number * style.differences[entry.point] for number in (entry.d, entry.U))
    verdict = Verdict(None if entry.En is None else entry.equivalent)
    return [Number(d, expanded), Number(expanded), Number(entry.En, ".2f"), verdict]


def _difference_headings(style: Style) -> list[str]:
    return [*(with_unit(name, style.difference_unit) for name in "dU"), "En", "Equivalent"]


def _equivalence(
    title: str, entries: Sequence[Equivalence], style: Style, values: bool = True
) -> Listing:
    def row(e: Equivalence) -> list[Cell]:
        u, factor = e.u * style.factor, style.differences[e.point]
        own = [Number(e.value * style.factor, u), Number(u)] if values else [Number(None)] * 2
        ends = [Number(end and end * factor, e.U * factor) for end in e.interval or (None, None)]
        return [style.name(e.point), e.lab, *own, *_difference(e, style), *ends]

    headings = ["Point", "Laboratory", with_unit("Value", style.unit), with_unit("u", style.unit)]
    ends = [with_unit(name, style.difference_unit) for name in ("95 % from", "to")]
    return _sheet(title, [*headings, *_difference_headings(style), *ends], map(row, entries))


def _pairs(outcome: Outcome, style: Style) -> Listing:
    rows = ([style.name(p.point), p.lab, p.other, *_difference(p, style)] for p in outcome.pairs)
    return _sheet("Pairs", ["Point", "Laboratory", "Minus", *_difference_headings(style)], rows)


def _shifts(outcome: Outcome, style: Style) -> Listing:
    names = ("Mean d here", "Mean d there", "Shift", "u")
    rows: Iterator[list[Cell]] = (
        [
            *(style.name(s.point), ", ".join(s.labs)),
            *(Number(n * factor, s.u * factor) for n in (s.own, s.other, s.shift, s.u)),
        ]
        for s in outcome.shifts
        for factor in [style.differences[s.point]]
    )
    headings = [with_unit(name, style.difference_unit) for name in names]
    return _sheet("Link", ["Point", "Linking laboratories", *headings], rows)
