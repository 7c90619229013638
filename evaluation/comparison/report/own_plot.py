"""One participant's results, before those of the others."""

from collections.abc import Iterator

from matplotlib.figure import Figure

from evaluation.comparison.analysis.outcome import Outcome
from evaluation.comparison.report.plots import AMBER, BLUE, GREY, RED, WIDTH, Plot, drawn
from evaluation.comparison.report.style import style_of, with_unit

MOST_NAMED = 40


def own_results(outcome: Outcome, lab: str) -> Plot | None:
    caption = "Your d with its U, in red if En is beyond 1. The others are grey."
    if any(reference.sigma_pt for reference in outcome.reference):
        caption += " Dashed and solid lines are where the score is 2 and 3."
    return drawn("Your differences", caption, _figure(outcome, lab), "svg")


def _figure(outcome: Outcome, lab: str) -> Iterator[Figure]:
    style, references = style_of(outcome), outcome.reference
    place = {reference.point: n for n, reference in enumerate(references)}
    figure = Figure(figsize=(WIDTH, 3.0), layout="constrained")
    axes, factors = figure.add_subplot(), style.differences
    others = [e for e in outcome.equivalence if e.lab != lab]
    ds = [e.d * factors[e.point] for e in others]
    axes.plot([place[e.point] + 0.15 for e in others], ds, ".", c="#b5b5b5", ms=4)
    for e in (e for e in outcome.equivalence if e.lab == lab):
        d, expanded = e.d * factors[e.point], e.U * factors[e.point]
        colour = BLUE if e.equivalent else RED
        axes.errorbar(place[e.point], d, expanded or None, fmt="o", c=colour, ms=5, capsize=3)
    units = [(r.score_unit or float("nan")) * factors[r.point] for r in references]
    edges = [n - 0.5 for n in range(len(references) + 1)]
    for size, dashes in ((2, "--"), (-2, "--"), (3, "-"), (-3, "-")):
        if any(reference.sigma_pt for reference in references):
            levels = [size * unit for unit in units]
            axes.stairs(levels, edges, baseline=None, color=AMBER, lw=0.7, ls=dashes)
    axes.axhline(0, color=GREY, lw=0.6, zorder=0)
    named = references[:: len(references) // MOST_NAMED + 1]
    names = [style.name(reference.point) for reference in named]
    axes.set_xticks(
        [place[r.point] for r in named], names, rotation=40, ha="right", rotation_mode="anchor"
    )
    axes.set(xlim=(edges[0], edges[-1]), ylabel=with_unit("d", style.difference_unit))
    yield figure
