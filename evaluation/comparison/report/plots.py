"""The figures that comparison reports have."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from io import BytesIO
from itertools import islice
from statistics import fmean
from typing import Any, TypeVar

from matplotlib import colormaps, rc_context
from matplotlib.figure import Figure

from evaluation.base.letters import make_legible
from evaluation.base.units import convert_to_si
from evaluation.comparison.analysis.outcome import (
    AtPoint,
    Equivalence,
    K,
    Measured,
    Outcome,
    Stability,
)
from evaluation.comparison.inputs.model import NominalPoint
from evaluation.comparison.report.style import Style, style_of, with_unit

WIDTH = 7.0
MOST_PICTURES = 40
MOST_NAMED = 100
BLUE, RED, GREY, AMBER = "#1f5fa8", "#c0392b", "#666666", "#c98a00"
_LOOK: Any = {
    "font.size": 8,
    "axes.titlesize": 9,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 6),
    "date.converter": "concise",
    "svg.hashsalt": "comparison",
}
Entry = TypeVar("Entry", bound=AtPoint)


@dataclass(frozen=True, slots=True)
class Plot:
    title: str
    caption: str
    pictures: list[bytes]


def plots(outcome: Outcome, ending: str) -> dict[str, Plot]:
    """The plots that this outcome has, as ``svg`` or ``png``."""
    style, link, bars = style_of(outcome), outcome.comparison.settings.link, _bars(outcome)
    parts = {
        "stability": ("Stability over time", _STABILITY, _stability(outcome, style)),
        "deviation": (
            "Deviation against pressure",
            "Every laboratory's d; its U is in the next plots.",
            _deviation(outcome, style),
        ),
        "equivalence": (
            "Equivalence at each point",
            bars,
            _equivalence(outcome, outcome.equivalence, style),
        ),
        "linked": (
            f"Equivalence in {link.to if link else ''}",
            bars,
            _equivalence(outcome, outcome.linked, style),
        ),
        "youden": ("Youden plots", _YOUDEN, _youden(outcome, style)),
    }
    return {name: plot for name, part in parts.items() if (plot := drawn(*part, ending))}


def overview(outcome: Outcome) -> Plot | None:
    figures = _equivalence(outcome, outcome.equivalence, style_of(outcome))
    return drawn("Each point, by code", _bars(outcome), figures, "svg")


def drawn(title: str, caption: str, figures: Iterator[Figure], ending: str) -> Plot | None:
    with rc_context(_LOOK):
        pictures = [_saved(figure, ending) for figure in islice(figures, MOST_PICTURES)]
    cut = f" At most {MOST_PICTURES} rows are drawn." * (len(pictures) == MOST_PICTURES)
    return Plot(title, caption + cut, pictures) if pictures else None


def _bars(outcome: Outcome) -> str:
    if not outcome.scored:
        return "Bars are U (k = 2). Red is not equivalent; an open mark is outside the reference."
    lines = " Dashed and solid lines are where the score is 2 and 3."
    return "Bars are U; red is an En beyond 1." + lines * any(r.sigma_pt for r in outcome.reference)


_STABILITY = "Repeated values of the transfer standard, less their mean at each point."
_YOUDEN = (
    "Each gauge's value less its mean in the reference, with U (k = 2). "
    "A laboratory's own error moves it along the diagonal, a gauge's instability across it."
)


def _saved(figure: Figure, ending: str) -> bytes:
    picture = BytesIO()
    make_legible(figure)
    figure.savefig(picture, format=ending, dpi=110, metadata={"Date": None})
    return picture.getvalue()


def _text(words: str) -> str:
    """Short enough for a label, and never read as a formula."""
    return (words if len(words) <= 24 else words[:23] + "…").replace("$", r"\$")


def _by_point(entries: Sequence[Entry]) -> dict[NominalPoint, list[Entry]]:
    groups = defaultdict(list)
    for entry in entries:
        groups[entry.point].append(entry)
    return groups


def _panels(
    items: Sequence[Any], across: int, height: float, draw: Callable[[Any, Any], None]
) -> Iterator[Figure]:
    """One figure for each row of panels, so that pages can break between rows."""
    for start in range(0, len(items), across):
        figure = Figure(figsize=(WIDTH, height), layout="constrained")
        for n, item in enumerate(items[start : start + across], 1):
            draw(figure.add_subplot(1, across, n), item)
        yield figure


def _equivalence(
    outcome: Outcome, entries: Sequence[Equivalence], style: Style
) -> Iterator[Figure]:
    references = {reference.point: reference for reference in outcome.reference}

    def draw(axes: Any, own: list[Equivalence]) -> None:
        factor = style.differences[own[0].point]
        kinds = defaultdict(list)
        for n, e in enumerate(own):
            kinds[e.equivalent, e.in_reference or outcome.scored].append(
                (n, e.d * factor, e.U * factor)
            )
        for (equivalent, inside), marks in kinds.items():
            colour = BLUE if equivalent else RED
            face = colour if inside else "white"
            axes.errorbar(
                *zip(*marks, strict=True), fmt="o", c=colour, mfc=face, ms=4, capsize=2, lw=1
            )
        axes.axhline(0, color=GREY, lw=0.6, zorder=0)
        if own[0].z is not None and (unit := references[own[0].point].score_unit):
            for size, dashes in ((2, "--"), (-2, "--"), (3, "-"), (-3, "-")):
                axes.axhline(size * unit * factor, color=AMBER, lw=0.6, ls=dashes, zorder=0)
        names = [_text(e.lab) for e in own] if len(own) <= MOST_NAMED else []
        axes.set_xticks(
            range(len(names)),
            names,
            rotation=50,
            ha="right",
            size=min(7.0, 400 / len(own)),
            rotation_mode="anchor",
        )
        axes.set(xlim=(-0.7, len(own) - 0.3), title=style.name(own[0].point))
        axes.set_ylabel(with_unit("d", style.difference_unit))

    groups = list(_by_point(entries).values())
    longest = max((len(_text(e.lab)) for e in entries), default=0)
    wide = len(groups) == 1 or any(len(group) > 20 for group in groups)
    yield from _panels(groups, 1 if wide else 2, 1.9 + 0.045 * longest, draw)


def _line(n: int) -> dict[str, Any]:
    colour = colormaps["tab10"](n % 10)
    return {"color": colour, "marker": "os^Dv"[(n + n // 10) % 5], "ms": 3.5, "lw": 0.8}


def _legend(figure: Figure, lines: Sequence[Any], names: Sequence[str]) -> None:
    if 1 < len(names) <= 24:
        labels = [_text(name) for name in names]
        figure.legend(lines, labels, loc="outside right upper", frameon=False, fontsize=7)


def _deviation(outcome: Outcome, style: Style) -> Iterator[Figure]:
    levels = {r.point: abs(r.value) for r in outcome.reference}
    order = {lab.name: n for n, lab in enumerate(outcome.comparison.laboratories)}
    for direction in (None, "up", "down"):
        curves = defaultdict(list)
        for e in outcome.equivalence:
            if e.direction == direction and e.nominal is not None:
                curves[e.lab].append(e)
        nominals = {e.nominal or 0.0 for curve in curves.values() for e in curve}
        if len(nominals) < 2:
            continue
        decades = min(nominals) > 0 and max(nominals) / min(nominals) > 30
        # Over decades of pressure, absolute differences would show the highest point only.
        relative = outcome.comparison.settings.predict_reading and style.difference_unit == "Pa"
        factors = {p: 100 / level for p, level in levels.items()} if relative else style.differences
        per, unit = next(
            (p for p in ((1e6, "MPa"), (1e3, "kPa")) if min(nominals) >= p[0]), (1, "Pa")
        )
        if style.nominal_unit and "Pa" not in style.nominal_unit:
            per, unit = convert_to_si(1.0, style.nominal_unit, "pressure"), style.nominal_unit
        per, unit = (per, unit) if style.pressures else (1, "")
        figure = Figure(figsize=(WIDTH, 3.8), layout="constrained")
        axes, names = figure.add_subplot(), sorted(curves, key=order.__getitem__)
        lines = [
            axes.plot(
                [(e.nominal or 0.0) / per for e in curves[lab]],
                [e.d * factors[e.point] for e in curves[lab]],
                **_line(order[lab]),
            )[0]
            for lab in names
        ]
        axes.axhline(0, color=GREY, lw=0.6, zorder=0)
        axes.set(xscale="log" if decades else "linear", title=(direction or "").capitalize())
        axes.set_xlabel(with_unit("Nominal pressure" if style.pressures else "Nominal", unit))
        axes.set_ylabel(with_unit("d", "%" if relative else style.difference_unit))
        _legend(figure, lines, names)
        yield figure


def _stability(outcome: Outcome, style: Style) -> Iterator[Figure]:
    pooled = outcome.comparison.settings.transfer.instability == "pooled"
    gauges: dict[str, list[Stability]] = defaultdict(list)
    for state in (state for state in outcome.stability if state.repeats):
        gauges[state.gauge].append(state)
    for gauge, states in gauges.items():
        figure = Figure(
            figsize=(WIDTH, max(2.2, 0.17 * min(len(states), 24))), layout="constrained"
        )
        axes, lines = figure.add_subplot(), []
        dated = all(repeat.date for state in states for repeat in state.repeats)
        visits = list(dict.fromkeys((r.lab, r.cycle) for state in states for r in state.repeats))
        for n, state in enumerate(states):
            series = defaultdict(list)
            for repeat in state.repeats:
                series[repeat.lab if pooled else ""].append(repeat)
            for own in series.values():
                mean = fmean(r.value for r in own)
                times: list[Any] = [
                    r.date if dated else visits.index((r.lab, r.cycle)) for r in own
                ]
                line = axes.plot(
                    times, [(r.value - mean) * style.read_factor for r in own], **_line(n)
                )
            lines += line
        if not dated:
            labels = [_text(f"{lab} {cycle}".strip()) for lab, cycle in visits]
            axes.set_xticks(range(len(visits)), labels, rotation=90 if len(visits) > 7 else 0)
        axes.axhline(0, color=GREY, lw=0.6, zorder=0)
        axes.set(title=_text(gauge), ylabel=with_unit("Change", style.read_unit))
        _legend(figure, lines, [style.name(state.point) for state in states])
        yield figure


def _youden(outcome: Outcome, style: Style) -> Iterator[Figure]:
    excluded = {r.point: r.excluded for r in outcome.reference}
    order = {lab.name: n for n, lab in enumerate(outcome.comparison.laboratories)}
    panels = []
    for auxiliary in (False, True):
        usable = [m for m in outcome.gauges if m.auxiliary == auxiliary and m.point in excluded]
        for entries in _by_point([m for m in usable if not math.isnan(m.u)]).values():
            gauges = sorted({m.gauge for m in entries})[:2]
            found = {(m.lab, m.gauge): m for m in entries}
            labs = [lab for lab in order if all((lab, gauge) in found for gauge in gauges)]
            if len(gauges) == 2 and len(labs) > 1:
                panels.append([(found[lab, gauges[0]], found[lab, gauges[1]]) for lab in labs])

    def draw(axes: Any, pairs: list[tuple[Measured, Measured]]) -> None:
        point, factor = pairs[0][0].point, style.read_factor
        inside = [pair for pair in pairs if pair[0].lab not in excluded[point]] or pairs
        means = [fmean(pair[n].value for pair in inside) for n in (0, 1)]
        for first, second in pairs:
            x, y = (first.value - means[0]) * factor, (second.value - means[1]) * factor
            spans = K * second.u * factor, K * first.u * factor
            marks[first.lab] = axes.errorbar(x, y, *spans, **_line(order[first.lab]))[0]
        low, high = (f(*axes.get_xlim(), *axes.get_ylim()) for f in (min, max))
        axes.plot([low, high], [low, high], color=GREY, lw=0.6, ls="--", zorder=0)
        axes.set(xlim=(low, high), ylim=(low, high), title=style.name(point))
        axes.locator_params(nbins=5)
        axes.set_xlabel(with_unit(_text(pairs[0][0].gauge), style.read_unit))
        axes.set_ylabel(with_unit(_text(pairs[0][1].gauge), style.read_unit))

    marks: dict[str, Any] = {}
    for figure in _panels(panels, 2, 2.8, draw):
        _legend(figure, list(marks.values()), list(marks))
        yield figure
