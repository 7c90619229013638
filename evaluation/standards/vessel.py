"""The temperature of a vessel that has several thermometers."""

import math
from collections.abc import Iterator, Mapping, Sequence

from evaluation.base.findings import Finding, FindingKind
from evaluation.physics import Number
from evaluation.setup.apparatus import Apparatus
from evaluation.setup.readings import ReadingSet

SENSOR_LEFT_OUT = FindingKind(
    "thermometer-left-out",
    "{instrument} gave no temperature at some points. The others on its vessel share its part.",
)


def shares(setup: Apparatus, names: Sequence[str]) -> dict[str, float]:
    """Of the volume, rescaled to the whole. Those that state none divide what is left."""
    stated = {name: setup.instruments[name].volume_share for name in names}
    silent = [name for name, share in stated.items() if share is None]
    rest = max(0.0, 1 - sum(filter(None, stated.values()))) / (len(silent) or 1)
    return {name: share or rest for name, share in stated.items()}


def mean_temperature(temperatures: Mapping[str, Number], shares: Mapping[str, float]) -> Number:
    """That of the same gas at the same pressure: a warmer part holds less of it."""
    whole = sum(shares[name] for name in temperatures)
    return whole / sum(shares[name] / kelvin for name, kelvin in temperatures.items())


def gradient_uncertainty(temperatures: Mapping[str, float], shares: Mapping[str, float]) -> float:
    """Each thermometer is one sample of the wall. With equal shares this is s/√N."""
    count, whole = len(temperatures), sum(shares[name] for name in temperatures)
    if count < 2:
        return 0.0
    centre = sum(temperatures.values()) / count
    variance = sum((kelvin - centre) ** 2 for kelvin in temperatures.values()) / (count - 1)
    return math.sqrt(variance * sum((shares[name] / whole) ** 2 for name in temperatures))


def left_out(setup: Apparatus, sets: Sequence[ReadingSet]) -> Iterator[Finding]:
    for names in filter(lambda names: len(names) > 1, setup.thermometer_groups()):
        for each in (each for each in sets if each.purpose in ("point", "fill")):
            read = {n for n in names if any(s.value > 0 for s in each.samples.get(n, ()))}
            yield from (SENSOR_LEFT_OUT(instrument=n) for n in names if read and n not in read)
