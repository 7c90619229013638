"""A whole simulated bench: the plant, the instruments on it, and the scripted operator."""

from collections.abc import Mapping
from typing import Any

from simulators.instruments import SimulatedInstrument, build
from simulators.operator import Operator
from simulators.plant.hidden import Hidden
from simulators.plant.mounting import Mounting
from simulators.plant.rig import Rig
from simulators.port import Port


class SimulatedBench:
    """``description`` is a bench file as plain tables in SI. A bad setting raises ValueError.

    The seed fixes every hidden error, so the same commands at the same times repeat a run.
    """

    def __init__(self, description: Mapping[str, Any], seed: int, start: float) -> None:
        self._rig = rig = Rig(description, Hidden(seed), start)
        mounting = Mounting(rig)
        self._certified = set(mounting.references)
        self._instruments: dict[str, SimulatedInstrument] = {}
        addresses: dict[str, list[SimulatedInstrument]] = {}
        for name, declared in description.get("instruments", {}).items():
            table = mounting.as_built(name, declared)
            simulation = dict(table.get("simulation") or {})
            if name in mounting.references:  # its errors are those of its certificate
                simulation.setdefault("ideal", True)
            place = mounting.mount(name, table, _voltage(name, simulation.pop("voltage", 0.0)))
            mode = "absolute" if name in rig.role("room_pressure") else description["mode"]
            stated = {"mode": table.get("mode") or mode, "simulation": simulation}
            instrument = build(name, {**table, **stated}, place, seed, start)
            self._instruments[name] = instrument
            if table.get("address"):
                addresses.setdefault(table["address"], []).append(instrument)
        self._ports = {address: Port(shared) for address, shared in addresses.items()}
        self._operator = Operator(rig, self._instruments, mounting.typed)
        for name, state in self.state(start).items():
            if state.get("open"):
                rig.set_valve(name, True, start)
        rig.manifold.before_change = self._warn_instruments

    def port(self, address: str) -> Port:
        """The far end of the link at this address."""
        return self._ports[address]

    def truth(
        self, time: float, nominal: float, direction: str | None
    ) -> dict[str, dict[str, float]]:
        """What a perfect calibration would find at this point, by gauge and quantity."""
        leak = self._rig.manifold.leaks.get(self._rig.chamber)
        leaks = leak.truth(time) if leak else {}
        found = {
            name: self._rig.balances[name].truth(nominal)
            if name in self._rig.piston_gauges
            else self._instruments[name].truth(time, nominal, direction)
            | leaks
            | self._rig.truth(name)
            for name in self._rig.role("gauges")
        }
        for name in found.keys() & self._certified:
            moved = found[name].get("deviation", 0.0) - self._standards_error(time, nominal)
            found[name]["difference"] = moved
        return found

    def _standards_error(self, time: float, nominal: float) -> float:
        """What the first standard that covers a point has moved, unknown to its certificate."""
        for name in self._rig.role("standard"):
            table = self._rig.bench["standards"][name]
            if abs(nominal) <= (table.get("up_to") or abs(nominal)):
                gauge = self._instruments.get(table.get("instrument"))
                return gauge.truth(time, nominal, None).get("deviation", 0.0) if gauge else 0.0
        return 0.0

    def state(self, time: float) -> dict[str, dict[str, Any]]:
        """What is open, on or controlling, by instrument."""
        return {name: dict(each.state(time)) for name, each in self._instruments.items()}

    def operate(self, task: Mapping[str, Any], time: float) -> tuple[float | None, float]:
        """Have the operator do a task: the number typed, if any, and the seconds that it took."""
        return self._operator.operate(task, time)

    def _warn_instruments(self, time: float) -> None:
        for instrument in self._instruments.values():
            instrument.moved(time)


def _voltage(name: str, value: object) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float):
        raise ValueError(
            f"instruments.{name}.simulation.voltage must be a voltage, such as '180 V'"
        )
    return value
