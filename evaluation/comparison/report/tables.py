"""An outcome as the tables that reports have: rounded for reading, or whole for a spreadsheet."""

import math
from collections.abc import Iterator, Sequence

from evaluation.comparison.analysis.outcome import (
    Difference,
    Equivalence,
    Outcome,
    Reference,
    signal,
)
from evaluation.comparison.report.coding import codes
from evaluation.comparison.report.listing import Cell, Listing, Number, Verdict, listing
from evaluation.comparison.report.style import RELATIVE, Style, style_of, with_unit

YEAR = 365.25 * 86400


def text_tables(
    outcome: Outcome, pairs: bool = False
) -> dict[str, tuple[list[str], list[list[str]]]]:
    """Headings and rounded rows by title, for the tables that this outcome has."""
    return {sheet.title: (sheet.headings, sheet.texts()) for sheet in sheets(outcome, pairs)}


def sheets(outcome: Outcome, pairs: bool = False, inputs: bool = False) -> list[Listing]:
    style = style_of(outcome)
    found = [
        _laboratories(outcome),
        *([cycles(outcome, style)] if inputs else []),
        stability(outcome, style),
        reference(outcome, style),
        results(outcome, style),
        *([_pairs(outcome, style)] if pairs else []),
        shifts(outcome, style),
        linked(outcome, style),
        not_compared(outcome, style),
    ]
    return [sheet for sheet in found if sheet.rows and len(sheet.headings) > 1]


def _laboratories(outcome: Outcome) -> Listing:
    settings = outcome.comparison.settings.proficiency
    code = codes(outcome.comparison) if settings.coded or settings.code_key else {}
    present = {result.lab for result in outcome.comparison.results}
    rows = (
        [
            lab.name,
            "" if lab.group == lab.name else lab.group,
            lab.left_out or "",
            code.get(lab.name, ""),
        ]
        for lab in outcome.comparison.laboratories
        if lab.name in present
    )
    return listing("Laboratories", ["Laboratory", "Traceable to", "Left out because", "Code"], rows)


def cycles(outcome: Outcome, style: Style) -> Listing:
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
    return listing("Results by cycle", ["Point", "Laboratory", "Gauge", "Cycle", *headings], rows)


def stability(outcome: Outcome, style: Style) -> Listing:
    show = outcome.comparison.settings.show
    relative_unit, share = (show, RELATIVE[show]) if show in RELATIVE else ("relative", 1.0)
    per_year = f"{style.read_unit or 1}/year"
    headings = ["Gauge", "Point", "Values", with_unit("Instability", style.read_unit)]
    headings += [
        f"Instability ({relative_unit})",
        f"Drift ({per_year})",
        f"u ({per_year})",
        "χ²",
        "p",
        "Drift is",
    ]
    rows: list[list[Cell]] = []
    for state in (s for s in outcome.stability if s.u is not None or s.drift):
        u, drift, rate = state.u, state.drift, style.read_factor * YEAR
        row: list[Cell] = [
            *(state.gauge, style.name(state.point), Number(len(state.repeats) or None, "g")),
            Number(None if u is None or state.relative else u * style.read_factor),
            Number(u * share if u is not None and state.relative else None),
        ]
        if drift:
            verdict = "significant" if drift.significant else "not significant"
            row += [Number(drift.slope * rate, drift.u * rate), Number(drift.u * rate)]
            row += [Number(drift.chi2 if drift.dof else None, ".2f")]
            row += [Number(drift.p_value, ".3f"), verdict + ", corrected" * drift.corrected]
        rows.append(row + [""] * (len(headings) - len(row)))
    return listing("Transfer standard", headings, rows)


def reference(outcome: Outcome, style: Style) -> Listing:
    def row(r: Reference) -> list[Cell]:
        test, factor = (
            None if outcome.consensus.robust else r.consistency,
            style.differences[r.point],
        )
        return [
            style.name(r.point),
            Number(r.value * style.factor, r.u * style.factor),
            Number(r.u * factor),
            Number(r.u_with_instability * factor if r.u_with_instability != r.u else None),
            Number(None if r.tau is None else r.tau * factor),
            Number(None if r.spread is None else r.spread * factor),
            Number(None if r.sigma_pt is None else r.sigma_pt * factor),
            ("z′" if r.needs_z_prime else "z") if r.sigma_pt else "",
            Number(r.scale if r.scale != 1 else None, ".5f"),
            Number(test.chi2 if test else None, ".2f", "warning" * bool(test and not test.passed)),
            Number(r.with_instability.chi2 if test and r.with_instability else None, ".2f"),
            Number(test.limit if test else None, ".2f"),
            Verdict(r.decisive.passed if test and r.decisive else None),
            Number(test.birge if test else None, ".2f"),
            "" if outcome.reference_lab else ", ".join(r.excluded),
            "; ".join(", ".join(tie) for tie in r.ties[:5])
            + f"; and {len(r.ties) - 5} more" * (len(r.ties) > 5),
        ]

    spreads = [
        with_unit(name, style.difference_unit)
        for name in ("u", "u with instability", "τ", "s*", "σ_pt")
    ]
    headings = [
        "Point",
        with_unit("Value", style.unit),
        *spreads,
        "Score",
        "Scaled by",
        "χ²",
        "χ² with instability",
        "Limit",
    ]
    headings += [
        "Consistent" + " with it" * any(r.with_instability for r in outcome.reference),
        "Birge ratio",
        "Left out",
        "Also consistent without",
    ]
    return listing(
        "Assigned values" if outcome.scored else "Reference values",
        headings,
        map(row, outcome.reference),
    )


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
    return listing(title, [*headings, *_difference_headings(style), *ends], map(row, entries))


def results(outcome: Outcome, style: Style) -> Listing:
    if outcome.scored:
        return _scores(outcome, style)
    return _equivalence("Degrees of equivalence", outcome.equivalence, style)


def linked(outcome: Outcome, style: Style) -> Listing:
    link = outcome.comparison.settings.link
    return _equivalence(f"Linked to {link.to if link else ''}", outcome.linked, style, values=False)


def not_compared(outcome: Outcome, style: Style) -> Listing:
    rows = ([style.name(p.point), ", ".join(p.labs), p.reason] for p in outcome.not_compared)
    return listing("Not compared", ["Point", "Laboratories", "Reason"], rows)


def _scores(outcome: Outcome, style: Style) -> Listing:
    references = {r.point: r for r in outcome.reference}

    def row(e: Equivalence) -> list[Cell]:
        r, factor = references[e.point], style.differences[e.point]
        counted = {"z′" if r.needs_z_prime else "z": r.score(e), "ζ": e.zeta}
        signals: dict[str, str] = {name: signal(z) for name, z in counted.items() if z is not None}
        signals |= {} if e.En is None else {"En": "acceptable" if e.equivalent else "action"}
        raised = {name: kind for name, kind in signals.items() if kind != "acceptable"}
        said = [
            f"{kind}: {', '.join(names)}"
            for kind in ("action", "warning")
            if (names := [name for name in raised if raised[name] == kind])
        ]
        scores = {"z": e.z, "z′": e.z_prime, "ζ": e.zeta, "En": e.En}
        digits = min(filter(None, (e.u, r.sigma_pt, e.U)), default=0.0)
        return [
            *(style.name(e.point), e.lab),
            Number(e.value * style.factor, digits * style.factor),
            Number(e.u * style.factor if e.stated else None),
            Number(e.k if e.stated and own_k else None, ".3g"),
            Number(e.d * factor, digits * factor),
            Number(e.U * factor if e.stated else None),
            *(Number(z, ".2f", raised.get(name, "")) for name, z in scores.items()),
            "; ".join(said) or "acceptable" * bool(signals),
        ]

    own_k = any(e.k != 2 for e in outcome.equivalence)
    headings = [
        "Point",
        "Laboratory",
        with_unit("Value", style.unit),
        with_unit("u", style.unit),
        "k",
    ]
    headings += [
        *(with_unit(name, style.difference_unit) for name in ("d", "U(d)")),
        "z",
        "z′",
        "ζ",
        "En",
        "Performance",
    ]
    return listing("Scores", headings, map(row, outcome.equivalence))


def _pairs(outcome: Outcome, style: Style) -> Listing:
    rows = ([style.name(p.point), p.lab, p.other, *_difference(p, style)] for p in outcome.pairs)
    return listing("Pairs", ["Point", "Laboratory", "Minus", *_difference_headings(style)], rows)


def shifts(outcome: Outcome, style: Style) -> Listing:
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
    return listing("Link", ["Point", "Linking laboratories", *headings], rows)
