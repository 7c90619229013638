"""The laboratory's own budget lines, and meters, that reach no budget."""

from collections.abc import Iterator, Sequence

from daq.bench.signals import signals
from daq.unused.use import Use
from evaluation.base.unused import FileKind, Rule, UnusedKey, apply
from evaluation.setup.meter import Meter
from evaluation.setup.own_lines import OwnLine

_LINE: tuple[Rule[OwnLine], ...] = (
    Rule(
        "needs-another-key",
        "add",
        lambda line: not (line.absolute and line.relative),
        "the line has only one part",
        "Give both absolute and relative, or remove it",
    ),
)
_METER: tuple[Rule[Meter], ...] = (
    Rule(
        "needs-another-key",
        "k",
        lambda meter: meter.distribution != "normal",
        "a half-width has no coverage factor",
        'Write distribution = "normal" for a certificate\'s U, or remove it',
    ),
)


def unused_of_lines(file: FileKind, lines: Sequence[OwnLine]) -> Iterator[UnusedKey]:
    for n, line in enumerate(lines):
        yield from apply(_LINE, line, file, ("budget", n), line)


def unreached_lines(use: Use, file: FileKind, lines: Sequence[OwnLine]) -> Iterator[UnusedKey]:
    """By the plan. Afterwards evaluation says so, by the points that were measured."""
    points = {
        (name, step.pressure or 0.0)
        for step in use.points
        for name in (*step.instruments, *use.piston_gauges)
    }
    for n, line in enumerate(lines if use.evaluated else ()):
        if not any(line.applies(*point) for point in points):
            reason = f"the line {line.name!r} applies to no point"
            remedy = "Check its gauges, lowest and highest"
            yield UnusedKey("never-reached", file, ("budget", n), reason, remedy)


def unused_of_meters(use: Use) -> Iterator[UnusedKey]:
    counted = {*use.pressures, *use.thermometers, *use.hygrometers, *use.columns}
    for name, meter in use.bench.meters.items():
        yield from apply(_METER, meter, "bench", ("meters", name), meter)
        for n, instrument in enumerate(meter.instruments):
            if instrument not in signals(use.bench):
                reason = f"{instrument} is not read as a voltage"
                remedy = "Give that instrument its own uncertainty instead"
            elif instrument not in counted:
                reason, remedy = f"the readings of {instrument} enter no result", "Remove it"
            else:
                continue
            keys = ("meters", name, "instruments", n)
            yield UnusedKey("not-in-the-model", "bench", keys, reason, remedy)
