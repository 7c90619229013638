"""What is expected of a part that cannot show it. None of it bears on a result."""

from collections.abc import Iterator
from typing import NamedTuple

from daq.unused.use import Use
from evaluation.base.unused import FileKind, Rule, UnusedKey, apply
from evaluation.setup.job import Job

_OF_PRESSURE = "repeatability noise hysteresis zero_drift"


class _Part(NamedTuple):
    use: Use
    name: str

    @property
    def unit(self) -> str | None:
        return self.use.layout.units.get(self.name)

    @property
    def under_test(self) -> bool:
        return self.name in self.use.bench.roles.get("gauges", ())

    @property
    def is_compared(self) -> bool:
        return self.under_test or self.name in (*self.use.references, *self.use.indicator)


_RULES: tuple[Rule[_Part], ...] = (
    Rule(
        "not-this-quantity",
        "temperature gradient",
        lambda part: part.unit != "K",
        "{0.name} reads no temperature",
        "Give it to the thermometer",
    ),
    Rule(
        "not-in-this-role",
        "gradient",
        lambda part: len(part.use.bench.thermometers_with(part.name)) < 2,
        "{0.name} is not one of several thermometers on a vessel",
    ),
    Rule(
        "not-in-this-role",
        _OF_PRESSURE,
        lambda part: not part.is_compared,
        "{0.name} is no gauge under test, no reference gauge and no zero indicator",
        "Count its scatter into what is expected of the gauges under test",
    ),
    Rule(
        "not-in-this-role",
        "error leak",
        lambda part: not part.under_test,
        "{0.name} is not under test",
    ),
    Rule(
        "not-this-quantity",
        "error zero_drift",
        lambda part: part.unit != "Pa",
        "{0.name} shows no pressure",
    ),
)


def unused_expectations(use: Use, job: Job) -> Iterator[UnusedKey]:
    bench = use.bench
    files: dict[str, FileKind] = {"instruments": "bench", "piston_gauges": "bench", "gauges": "job"}
    for table, file in files.items():
        for name, part in getattr(job if file == "job" else bench, table).items():
            if part.expected:
                at = (table, name, "expected")
                yield from apply(_RULES, _Part(use, name), file, at, part.expected)
