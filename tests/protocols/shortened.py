"""The built-in protocols cut down to a few points and readings, for tests and benchmarks."""

from dataclasses import dataclass
from functools import cache

from daq.bench.load import load_bench
from daq.protocol.load import load_protocol

LONGEST_WAIT = 600.0
SELDOM = 3600.0


@dataclass(frozen=True)
class Cut:
    """What is kept: these pressures (or so many over the range), and these changes of counts."""

    pressures: tuple[float, ...] = ()
    count: int | None = None
    passes: int = 1
    """Of each loop but the rotations'."""
    points: tuple[tuple[str, int], ...] = ()


CUTS = {
    "cdg": Cut((0.1, 10, 300), points=(("sets", 5),)),
    "cdg-expansion": Cut((0.3, 100), points=(("times", 4),)),
    "srg-ion": Cut((9e-6, 9e-4), points=(("times", 4),)),
    "hydraulic": Cut((0, 30e6, 100e6), passes=3),
    "piston-gauge": Cut((100, 5000)),
    "pressure-balance-absolute": Cut((11e3, 71e3, 141e3)),
    "pressure-balance-gauge": Cut((11e3, 71e3, 141e3)),
    "leak-test": Cut(),
    "intermediate-check": Cut(count=3, passes=2),
    "pressure-switch": Cut(),
    "dkd-r-6-1-a": Cut(count=3),
    "dkd-r-6-1-b": Cut(count=3),
    "dkd-r-6-1-c": Cut(count=3),
    "transmitter": Cut(count=3),
    "adjust-and-verify": Cut(count=5),
    "compound": Cut(count=3),
    "barometer": Cut(count=3),
    "vacuum-comparison": Cut((5e-3, 1, 100)),
    "vacuum-comparison-foreseen": Cut((5e-3, 1, 100), points=(("samples", 4),)),
    "cross-float": Cut((5e6, 30e6, 60e6)),
    "expansion-ratio": Cut((1e3, 5e3), points=(("times", 2),)),
    "two-balances": Cut((-100, 10, 1000), points=(("times", 2),)),
}
NAMES = tuple(CUTS)


@cache
def shortened(name):
    """The built-in protocol with every kind of step that it has, but little of each."""
    protocol = load_protocol(name)
    sampling = {"samples": 1, "interval": 15.0, "log_interval": SELDOM}
    short = protocol.model_copy(
        update={
            "sampling": protocol.sampling.model_copy(update=sampling),
            "steps": _cut_all(protocol.steps, CUTS[name]),
        }
    )
    short._text = ""  # the file's text no longer describes it
    return short


@cache
def bench_of(name):
    return load_bench(load_protocol(name).bench if name in CUTS else f"{name}-bench")


def _cut_all(steps, cut):
    return tuple(step.model_copy(update=_changes(step, cut)) for step in steps)


def _changes(step, cut):
    match step.do:
        case "wait":
            return {"duration": min(step.duration, LONGEST_WAIT), "interval": None}
        case "set":
            return {"hold": min(step.hold, LONGEST_WAIT)}
        case "points":
            kept = tuple(p for p in step.pressures if p in cut.pressures)
            return {"pressures": kept, "count": cut.count, "optional": (), **dict(cut.points)}
        case "switch":
            return {"search_rate": 4 * step.rate, "poll": 0.3, "low": 5.3e5, "high": 6.2e5}
        case "repeat":
            passes = 1 if step.counter == "preload" else cut.passes
            return {
                "times": step.times and passes,
                "values": step.values if step.counter == "rotation" else step.values[:passes],
                "between": min(step.between, LONGEST_WAIT),
                "between_interval": None,
                "steps": _cut_all(step.steps, cut),
            }
    return {}
