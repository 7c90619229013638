"""What a probe has found out about one instrument."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from daq.probe.wire import Passage
from drivers.driver import Identity, Settings
from drivers.reading import Reading


@dataclass(frozen=True, slots=True)
class Check:
    name: str
    ok: bool
    detail: str


@dataclass(frozen=True, slots=True)
class Outcome:
    name: str
    model: str
    checks: tuple[Check, ...]
    identity: Identity | None = None
    readings: tuple[Reading, ...] = ()
    settings: Settings = field(default_factory=dict)
    options: Mapping[str, Any] = field(default_factory=dict)
    """The driver's, in SI."""
    address: str = ""
    bus: bool = False
    wire: tuple[Passage, ...] = ()
    keys: Mapping[str, Any] = field(default_factory=dict)
    """What its bench table needs, if it answers only with other line settings or terminator."""
    adapter: str = ""
    """The name by which its USB adapter can be addressed, if that is not in use yet."""

    @property
    def ok(self) -> bool:
        return all(check.ok for check in self.checks)


def as_json(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    instruments = [
        {
            "name": each.name,
            "model": each.model,
            "address": each.address,
            "identity": each.identity.text if each.identity else None,
            "serial": (each.identity.serial or None) if each.identity else None,
            "ok": each.ok,
            "checks": [asdict(check) for check in each.checks],
            "keys": dict(each.keys),
            "readings": [
                {"value": one.value, "unit": one.unit, "status": one.status}
                for one in each.readings
            ],
        }
        for each in outcomes
    ]
    return {"ok": all(each.ok for each in outcomes), "instruments": instruments}
