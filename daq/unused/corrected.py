"""A bench with which a run is evaluated anew, of which only a part replaces the recorded one."""

from collections.abc import Iterator

from pydantic import BaseModel

from daq.bench.model import Bench
from evaluation.base.entries import Keys
from evaluation.base.unused import UnusedKey
from evaluation.setup.gauge import Gauge
from evaluation.standards.setup import Setup

_REASON = "only standards, piston gauges, meters and budget lines replace those of the run"
_REMEDY = "Add a budget line for an uncertainty, or evaluate the readings from a table"


def not_taken(recorded: Bench, corrected: Bench) -> tuple[Bench, list[UnusedKey]]:
    """The bench that counts, and the figures of ``corrected`` that differ in vain."""
    taken: dict[str, object] = {
        part: {
            name: getattr(corrected, part).get(name, own)
            for name, own in getattr(recorded, part).items()
        }
        for part in ("standards", "piston_gauges")
    }
    taken |= {"meters": corrected.meters, "budget": corrected.budget}
    keys = [key for key in Setup.model_fields if key not in (*taken, "instruments", "roles")]
    places = list(_differing(recorded, corrected, (), keys))
    for name, table in recorded.instruments.items():
        if other := corrected.instruments.get(name):
            places += _differing(table, other, ("instruments", name), list(Gauge.model_fields))
    left = [UnusedKey("not-taken", "bench", place, _REASON, _REMEDY) for place in places]
    return corrected.model_copy(update={**dict(recorded), **taken}), left


def _differing(old: BaseModel, new: BaseModel, at: Keys, keys: list[str]) -> Iterator[Keys]:
    return ((*at, key) for key in keys if getattr(old, key) != getattr(new, key))
