"""A bench with which a run is evaluated anew: only its standards replace the recorded ones."""

from collections.abc import Iterator

from pydantic import BaseModel

from daq.bench.model import Bench
from evaluation.entries import Keys
from evaluation.setup.bench import Setup
from evaluation.setup.gauge import Gauge
from evaluation.unused import UnusedKey

_TAKEN = ("standards", "piston_gauges")
_REASON = "of a bench that is given for its standards, nothing else is taken"
_REMEDY = "The run's own value counts. To change it, evaluate the readings from a table"


def not_taken(recorded: Bench, corrected: Bench) -> tuple[Bench, list[UnusedKey]]:
    """The bench that counts, and the figures of ``corrected`` that differ in vain."""
    taken = {
        part: {
            name: getattr(corrected, part).get(name, own)
            for name, own in getattr(recorded, part).items()
        }
        for part in _TAKEN
    }
    keys = [key for key in Setup.model_fields if key not in (*_TAKEN, "instruments", "roles")]
    places = list(_differing(recorded, corrected, (), keys))
    for name, table in recorded.instruments.items():
        if other := corrected.instruments.get(name):
            places += _differing(table, other, ("instruments", name), list(Gauge.model_fields))
    left = [UnusedKey("not-taken", "bench", place, _REASON, _REMEDY) for place in places]
    return corrected.model_copy(update={**dict(recorded), **taken}), left


def _differing(old: BaseModel, new: BaseModel, at: Keys, keys: list[str]) -> Iterator[Keys]:
    return ((*at, key) for key in keys if getattr(old, key) != getattr(new, key))
