"""The laboratory's own budget lines, and meters, that reach no budget."""

from collections.abc import Iterator, Sequence

from daq.unused.use import Use
from evaluation.setup.meter import Meter
from evaluation.setup.own_lines import OwnLine
from evaluation.unused import FileKind, Rule, UnusedKey, apply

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


def unused_lines(use: Use, file: FileKind, lines: Sequence[OwnLine]) -> Iterator[UnusedKey]:
    points = {(name, step.pressure or 0.0) for step in use.points for name in step.instruments}
    points |= {(name, step.pressure or 0.0) for step in use.points for name in use.piston_gauges}
    for n, line in enumerate(lines):
        if use.protocol and not any(line.applies(*point) for point in points):
            reason = f"no point of its gauges lies in the range of {line.name!r}"
            remedy = "Check its gauges, lowest and highest"
            yield UnusedKey("never-reached", file, ("budget", n), reason, remedy)
        else:
            yield from apply(_LINE, line, file, ("budget", n), line)


def unused_of_meters(use: Use) -> Iterator[UnusedKey]:
    counted = {*use.pressures, *use.thermometers, *use.hygrometers, *use.columns}
    for name, meter in use.bench.meters.items():
        if counted.isdisjoint(meter.instruments):
            reason, remedy = "what it reads enters no result", "Check its instruments"
            yield UnusedKey("not-in-the-model", "bench", ("meters", name), reason, remedy)
        else:
            yield from apply(_METER, meter, "bench", ("meters", name), meter)
