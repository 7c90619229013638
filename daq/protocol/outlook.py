"""What a run is about to do to the gauges, to be said before it starts or goes on."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

from daq.protocol.steps.base import Step
from daq.safety.picture import Picture
from daq.safety.plumbing import FILL, LINE, Plumbing
from daq.safety.safe_state import safe_moves
from evaluation.base.units import format_pressure
from evaluation.standards.planning import choose_standard
from evaluation.standards.standard import Way

Format = Callable[[float], str]


@dataclass(frozen=True, slots=True)
class Reach:
    highest: float | None
    """On the gauges' line. None where no step that is left sets a pressure."""
    lowest: float
    """Below zero where a gauge pressure is drawn there, and else 0."""
    fill: float
    """The highest ahead of an expansion or a flowmeter."""
    first: float | None
    """Where the pressure goes before the step in hand, after an interruption."""
    side: str
    """``above`` or ``below``, if that is to come to a point from its side."""
    ranges: Mapping[str, tuple[float, float | None, float | None]]
    """By gauge: the start of its range, its full scale, and where it is shut off."""
    units: Mapping[str, str] = field(default_factory=dict)
    """Of the gauges that have their own. The words are in these, whatever format is given."""

    def _in_unit_of(self, gauge: str | None = None) -> Format:
        """Without a gauge, in that of the highest."""
        highest = max(self.units, key=lambda name: self.ranges[name][1] or 0.0, default="")
        return partial(format_pressure, unit=self.units.get(gauge or highest))

    def top(self, shown: Format | None = None) -> str:
        """The highest pressure alone, as ``highest_words`` gives it."""
        return (shown if shown and not self.units else self._in_unit_of())(self.highest or 0.0)

    def first_words(self, shown: Format | None = None) -> str:
        if self.first is None:
            return ""
        shown = shown if shown and not self.units else self._in_unit_of()
        why = f", to come from {self.side}" if self.side else ""
        return f"The bench first goes to {shown(self.first)}{why}."

    def highest_words(self, shown: Format | None = None) -> str:
        if self.highest is None:
            return "No pressure will be set."
        shown = shown if shown and not self.units else self._in_unit_of()
        below = f", and the lowest {shown(self.lowest)}" if self.lowest else ""
        fill = f" The fill side goes up to {shown(self.fill)}." if self.fill else ""
        return f"The highest pressure will be {shown(self.highest)}{below}.{fill}"

    def range_words(self, shown: Format | None = None) -> list[str]:
        return [
            (
                f"{name} reads {own(start)} to {own(end)}"
                if end is not None
                else f"{name} states no range"
            )
            + (f", and is shut off above {own(shut)}." if shut else ".")
            for name, (start, end, shut) in self.ranges.items()
            for own in [shown if shown and name not in self.units else self._in_unit_of(name)]
        ]

    def words(self, shown: Format | None = None) -> str:
        parts = (self.first_words(shown), self.highest_words(shown), *self.range_words(shown))
        return " ".join(filter(None, parts))


def reach(
    plumbing: Plumbing,
    steps: Sequence[Step],
    done: Mapping[int, str] | None = None,
    again: Collection[int] = (),
) -> Reach:
    """Of a new run. With what is ``done``, of one that goes on, and does some steps ``again``."""
    bench, layout = plumbing.layout.bench, plumbing.layout
    finished = {number: how for number, how in (done or {}).items() if number not in again}
    left = [step for step in steps if step.number not in finished and not step.by_order]
    returns = [
        _return_before(steps, finished, step, plumbing)
        for step in left
        if done is not None and (step is left[0] or step.number - 1 in finished)
    ]
    exposures = [plumbing.exposure(s.pressure or 0.0, s.standard) for s in left if s.sets_pressure]
    exposures += [plumbing.exposure(p, s.standard) for s in left for p in s.passes]
    exposures += [{LINE: pressure} for pressure in returns if pressure is not None]
    commands = [move for step in left for move in step.moves]
    picture = Picture(plumbing, hopeful=True)
    for move in (*commands, *safe_moves(plumbing)):
        vents = move.action == "vent" or (move.action == "open" and move.name in plumbing.vents)
        if vents and plumbing.ambient:
            exposures.append(picture.rise(move).pressures)
    line = [each[LINE] for each in exposures if LINE in each]
    first = returns[0] if returns else None
    side = ""
    if first is not None and left[0].is_point:
        side = "above" if first > (left[0].pressure or 0.0) else "below"
    tables = {name: bench.instruments[name] for name in layout.gauges}
    return Reach(
        max(line, default=None),
        min([0.0, *line]),
        max((each.get(FILL, 0.0) for each in exposures), default=0.0),
        first,
        side,
        {n: (t.range_start, t.full_scale, layout.shut_above.get(n)) for n, t in tables.items()},
        bench.own_units,
    )


def approach_of(step: Step, plumbing: Plumbing) -> tuple[float, str] | None:
    """Where a point's series began, and the standard for that. An expansion always starts empty."""
    if step.start_of_series is None:
        return None
    bench = plumbing.layout.bench
    standard = choose_standard(bench, step.start_of_series)
    return (
        None if bench.standards[standard].way is Way.EXPANSION else (step.start_of_series, standard)
    )


def way_back(step: Step, plumbing: Plumbing) -> list[tuple[float, str]]:
    """All that comes before a point after an interruption, each pressure with its standard."""
    bench, start = plumbing.layout.bench, approach_of(step, plumbing)
    stops = [(pressure, choose_standard(bench, pressure)) for pressure in step.stops]
    return sorted([*stops, start] if start else stops)


def standing_step(
    steps: Sequence[Step], done: Mapping[int, str], step: Step, plumbing: Plumbing
) -> Step | None:
    """The step whose pressure should still stand during this one. A pause sets it again."""
    if step.sets_pressure:
        return None
    for earlier in reversed(steps[: step.number - 1]):
        if any(map(plumbing.takes_over, earlier.moves)) and done.get(earlier.number) == "done":
            return None
        if earlier.sets_pressure:
            # A point's pressure is not wanted after the point, unless a later step reads it.
            wanted = not earlier.is_point or _is_read(steps[step.number - 1 :], plumbing)
            return earlier if wanted and done.get(earlier.number) == "done" else None
    return None


def _return_before(
    steps: Sequence[Step], done: Mapping[int, str], step: Step, plumbing: Plumbing
) -> float | None:
    if approach := approach_of(step, plumbing):
        return approach[0]
    standing = standing_step(steps, done, step, plumbing)
    return standing.pressure if standing else None


def _is_read(following: Sequence[Step], plumbing: Plumbing) -> bool:
    line = {head.name for head in plumbing.within(LINE)}
    for step in following:
        if step.sets_pressure:
            break
        if step.reads and not line.isdisjoint(step.instruments):
            return True
    return False
