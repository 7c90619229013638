"""Every figure of an outcome, under the column names that reports print it with."""

from collections.abc import Iterator
from typing import Literal, NamedTuple

from evaluation.base.direction import Direction
from evaluation.comparison.analysis.outcome import Difference, K, Measured, Outcome, Stability
from evaluation.comparison.inputs.model import NominalPoint
from evaluation.tables.headings import folded

Level = Literal["pairs", "cycles", "gauges", "laboratories", "linked", "points"]
PLAIN = "plain"
"""The kind of a figure that has no dimension."""


class Key(NamedTuple):
    nominal: float | None
    direction: Direction | None
    lab: str | None = None
    other: str | None = None
    gauge: str | None = None
    cycle: str | None = None

    @property
    def point(self) -> NominalPoint:
        return NominalPoint(self.nominal, self.direction)


class Figure(NamedTuple):
    value: float
    dimension: str | None
    level: float | None = None
    """What it is divided by when it is printed in % or ppm."""


Row = dict[str, Figure]

_ALIASES = {
    "value": "result x reference reference_value ratio K area deviation",
    "unscaled": "p_uncorrected reference_uncorrected value_uncorrected uncorrected",
    "u": "u_value u_reference u_ref u_c",
    "u_rel": "u_rel_combined",
    "scale": "scale_factor",
    "u_instability": "u_stab instability u_long_term",
    "u_rel_instability": "u_rel_long_term",
    "own": "combined_regional",
    "other": "combined_ccm",
    "d": "difference",
}
_NAMES = {folded(alias): folded(name) for name, all_ in _ALIASES.items() for alias in all_.split()}


def figure_name(heading: str, shouted: bool) -> str:
    """``U`` is expanded and ``u`` is standard, unless the table has capitals throughout."""
    name = folded(heading)
    if name in ("u", "ud", "urel") and (heading.startswith("U") and (not shouted or name == "ud")):
        return "Urel" if name == "urel" else "U"
    return _NAMES.get(name, name)


def figures(outcome: Outcome, level: Level, by_gauge: bool) -> Iterator[tuple[Key, Row]]:
    """Rows whose names are as ``figure_name`` gives them.

    A table that is not ``by_gauge`` cannot mean a gauge that only normalises another.
    """
    levels = {r.point: abs(r.value) for r in outcome.reference}
    if level == "points" and by_gauge:
        for s in outcome.stability:
            yield Key(*s.point, gauge=s.gauge), _instability(outcome, s, levels.get(s.point))
    elif level == "points":
        yield from _points(outcome)
    elif level in ("cycles", "gauges"):
        entries = outcome.cycles if level == "cycles" else outcome.gauges
        for m in (entry for entry in entries if by_gauge or not entry.auxiliary):
            yield Key(*m.point, m.lab, None, m.gauge, m.cycle), _measured(outcome, m)
    elif level == "pairs":
        for p in outcome.pairs:
            for sign, first, second in ((1, p.lab, p.other), (-1, p.other, p.lab)):
                yield Key(*p.point, first, second), _difference(outcome, p, levels[p.point], sign)
    else:
        scales = {r.point: r.scale for r in outcome.reference}
        for e in outcome.linked if level == "linked" else outcome.equivalence:
            value, u = (Figure(n, outcome.dimension, abs(e.value)) for n in (e.value, e.u))
            row = _difference(outcome, e, levels[e.point], 1)
            row |= {"value": value, "p": value, "u": u, "up": u}
            row["unscaled"] = value._replace(value=e.value / scales[e.point])
            row["uunscaled"] = u._replace(value=e.u / scales[e.point])
            if e.value:
                row["urel"] = Figure(e.u / abs(e.value), PLAIN)
            yield Key(*e.point, e.lab), row


def _difference(outcome: Outcome, entry: Difference, level: float, sign: int) -> Row:
    numbers = {"d": sign * entry.d, "U": entry.U, "ud": entry.U / K}
    row = {name: Figure(number, outcome.dimension, level) for name, number in numbers.items()}
    if level:
        row |= {
            "drel": Figure(sign * entry.d / level, PLAIN),
            "Urel": Figure(entry.U / level, PLAIN),
        }
    if entry.En is not None:
        row["en"] = Figure(sign * entry.En, PLAIN)
    return row


def _measured(outcome: Outcome, entry: Measured) -> Row:
    dimension, size = outcome.comparison.dimension, abs(entry.value)
    row = {"value": Figure(entry.value, dimension, size)}
    budget = {"": entry.u, **entry.budget} if entry.budget else {}
    for name, u in budget.items():
        row[folded(f"u{name}")] = Figure(u, dimension, size)
        if size:
            row[folded(f"urel{name}")] = Figure(u / size, PLAIN)
    if outcome.comparison.settings.predict_reading and entry.nominal:
        row["p"] = Figure(entry.value * entry.nominal, "pressure")
        if budget:
            row["up"] = Figure(entry.u * entry.nominal, "pressure", size * entry.nominal)
    return row


def _points(outcome: Outcome) -> Iterator[tuple[Key, Row]]:
    rows: dict[NominalPoint, Row] = {}
    for r in outcome.reference:
        numbers = {"value": r.value, "p": r.value, "unscaled": r.value / r.scale, "u": r.u}
        numbers |= {"uwithinstability": r.u_with_instability, "U": K * r.u}
        numbers |= {} if r.tau is None else {"tau": r.tau}
        plain = {"scale": r.scale}
        if test := r.consistency:
            plain |= {"chi2": test.chi2, "chi2limit": test.limit, "birge": test.birge}
        rows[r.point] = {k: Figure(v, outcome.dimension, abs(r.value)) for k, v in numbers.items()}
        rows[r.point] |= {name: Figure(number, PLAIN) for name, number in plain.items()}
    for s in outcome.shifts:
        numbers = {"own": s.own, "other": s.other, "shift": s.shift}
        level = rows[s.point]["value"].level
        rows[s.point] |= {k: Figure(v, outcome.dimension, level) for k, v in numbers.items()}
    if len({state.gauge for state in outcome.stability}) == 1:
        for state in outcome.stability:
            row = rows.setdefault(state.point, {})
            row |= _instability(outcome, state, row["value"].level if row else None)
    return ((Key(*point), row) for point, row in rows.items())


def _instability(outcome: Outcome, state: Stability, level: float | None) -> Row:
    if state.u is None:
        return {}
    if state.relative:
        return dict.fromkeys(("uinstability", "urelinstability"), Figure(state.u, PLAIN))
    return {"uinstability": Figure(state.u, outcome.comparison.dimension, level)}
