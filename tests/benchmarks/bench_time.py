"""Bench time of `vacuum-comparison-foreseen`, beside the shortest fixed waits with no larger error.

The error is what waiting removes, by the simulator's hidden truth: how far the pressure, or a
gauge's zero, still has to go when it is read. It is taken as a share of the point's U, at a
run's worst point. Both sides set and read alike, so that they differ in their waits alone.
"""

from collections.abc import Callable
from dataclasses import dataclass
from statistics import fmean

from daq.protocol.load import load_protocol
from daq.protocol.steps.wait import WaitTable
from daq.results.evaluate import evaluate_events
from tests.benchmarks.figure import Figure
from tests.protocols.hidden import Watched, vacuum_bench, watched_run
from tests.protocols.runs import measured_points, miss
from tests.protocols.shortened import shortened

NAME = "vacuum-comparison-foreseen"
WALLS = {
    "one time constant": {},
    "two time constants": {"wall_slow_share": 1 / 12, "wall_slow_time": 400.0},
    "a power law": {"wall_power": 1.0},
}
"""The simulator's own 40 s; a twelfth of it ten times slower; and 1/t, as for water on steel."""
UNFORESEEN = {
    "a square-root law": {"wall_power": 0.5},
    "a leaking supply": {"supply_time": 10 * 3600.0},
    "a swinging room": {"room_swing": 0.2, "room_period": 900.0, "flow_per_kelvin": 0.02},
}
DAYS = {"just now": 0.0, "2 h before": 7200.0, "the evening before": 16 * 3600.0}
"""When the gauges under test were mounted and switched on, and the chamber was open."""


@dataclass(frozen=True)
class Cost:
    seconds: float
    of_points: float
    settling_error: float
    warming_error: float
    covered: float
    bounded: float
    U: float
    needless: Callable[[float, float], float]
    """Of a fixed wait at the points: the seconds beyond those that leave such a share of U."""

    @classmethod
    def of(cls, run: Watched) -> "Cost":
        points = measured_points(evaluate_events(run.events))
        sizes = {(name, p.steps[0]): p.U * p.nominal for name, p in points}
        left = run.left_at_points()
        return cls(
            run.events[-1].time - run.events[0].time,
            run.seconds_at_points(),
            max(left[step] / U for (_, step), U in sizes.items()),
            max(run.left_at_first_zero(name) / U for (name, _), U in sizes.items()),
            fmean(miss(p) <= p.U for _, p in points),
            fmean(
                left[step] <= run.bound(name, step) + U / 100 for (name, step), U in sizes.items()
            ),
            fmean(p.U for _, p in points),
            lambda wait, share: sum(
                run.needless_wait(
                    step, wait, share * min(U for (_, n), U in sizes.items() if n == step)
                )
                for step in left
            ),
        )


def costs(protocol, walls, seeds) -> list[Cost]:
    """The seeds take the days in turn."""
    benches = [vacuum_bench(walls, mounted) for mounted in DAYS.values()]
    return [Cost.of(watched_run(protocol, benches[seed % len(DAYS)], seed)) for seed in seeds]


def with_fixed_waits(protocol, at_points, at_start):
    def fixed(step):
        if step.do == "wait-until":
            return WaitTable(do="wait", duration=at_start, interval=3600.0)
        return step.model_copy(update={"wait": at_points}) if step.do == "points" else step

    steps = tuple(map(fixed, protocol.steps))
    return protocol.model_copy(update={"stability": None, "settling": None, "steps": steps})


def shortest(error_after: Callable[[float], float], allowed: float, guess: float) -> float:
    """To within 3 %, or a second."""
    if error_after(0.0) <= allowed:
        return 0.0
    too_short, enough = 0.0, guess
    while error_after(enough) > allowed:
        too_short, enough = enough, 2 * enough
    while enough - too_short > max(0.03 * enough, 1.0):
        middle = (too_short + enough) / 2
        fits = error_after(middle) <= allowed
        too_short, enough = (too_short, middle) if fits else (middle, enough)
    return enough


def worst_day(runs: list[Cost], key: str) -> float:
    """A fixed wait is written once, and must do for every day."""
    return max(fmean(getattr(run, key) for run in runs[n :: len(DAYS)]) for n in range(len(DAYS)))


def against_fixed_waits(name: str, seeds: range) -> list[Figure]:
    protocol, walls = load_protocol(NAME), WALLS[name]
    own = costs(protocol, walls, seeds)

    def fixed(at_points: float, at_start: float) -> list[Cost]:
        return costs(with_fixed_waits(protocol, at_points, at_start), walls, seeds)

    def search(key: str, runs: Callable[[float], list[Cost]], guess: float) -> float:
        return shortest(lambda wait: worst_day(runs(wait), key), worst_day(own, key), guess)

    at_start = search("warming_error", lambda wait: fixed(0.0, wait), 4 * 3600.0)
    at_points = search("settling_error", lambda wait: fixed(wait, at_start), 256.0)
    other = fixed(at_points, at_start)

    def ratio(key: str, runs: slice = slice(None)) -> tuple[float, str]:
        ours, theirs = (fmean(getattr(run, key) for run in side[runs]) for side in (own, other))
        return ours / theirs, f"{ours / 60:.0f} min beside {theirs / 60:.0f} min"

    (points, of_points), (whole, of_whole) = ratio("of_points"), ratio("seconds")
    of_points += (
        f" with {at_points:.0f} s a point; at worst {worst_day(own, 'settling_error'):.2f} U was "
        f"to come; the bound held at {fmean(run.bounded for run in own):.1%} of the points; "
        f"mean U {fmean(run.U for run in own) / fmean(run.U for run in other):.3f} of theirs"
    )
    allowed = worst_day(own, "settling_error")
    knowing = 1 - fmean(run.needless(at_points, allowed) / run.of_points for run in other)
    of_points += f"; knowing the truth would give {knowing:.2f}"
    by_day = (
        f"{day} {ratio('seconds', slice(n, None, len(DAYS)))[0]:.2f}" for n, day in enumerate(DAYS)
    )
    of_whole += f" with {at_start / 60:.0f} min at the start; mounted {', '.join(by_day)}"
    beside = f"the shortest fixed waits, over {len(seeds)} seeds"
    return [
        Figure(f"The points, with {name}", beside, points, "0.5 or less", points <= 0.5, of_points),
        Figure(f"The whole run, with {name}", beside, whole, "0.7 or less", whole <= 0.7, of_whole),
    ]


def coverage(name: str, seeds: range) -> Figure:
    """Of runs that are cut to three points, since a run counts only once."""
    protocol = shortened(NAME)
    often = protocol.sampling.model_copy(update={"interval": 3.0})
    runs = costs(protocol.model_copy(update={"sampling": often}), (WALLS | UNFORESEEN)[name], seeds)
    share = fmean(run.covered for run in runs)
    detail = f"the three points took {fmean(run.of_points for run in runs) / 60:.0f} min"
    what, beside = f"Truth within U, with {name}", f"{len(seeds)} shortened runs"
    return Figure(what, beside, share, "0.93 to 0.99", 0.93 <= share <= 0.99, detail)


def measure(quick: bool = False) -> list[Figure]:
    timed, covered = (range(3), range(6)) if quick else (range(9), range(200))
    figures = [figure for name in WALLS for figure in against_fixed_waits(name, timed)]
    figures += [coverage(name, covered) for name in WALLS]
    return figures + [coverage(name, covered[: len(covered) // 2]) for name in UNFORESEEN]
