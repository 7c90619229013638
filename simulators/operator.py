"""The scripted operator, who does by hand what a protocol asks of a person."""

import math
from collections.abc import Callable, Mapping

from simulators.instruments import SimulatedInstrument
from simulators.instruments.sensors.transducer import Transducer
from simulators.plant.balance import Balance
from simulators.plant.hidden import Table
from simulators.plant.references import TypedStandard
from simulators.plant.rig import Rig
from simulators.plant.volume import steady

SECONDS = {"load": 60.0, "float": 30.0, "set-pressure": 40.0, "null": 60.0}
"""How long tasks take. Every other takes ten seconds."""
SETTING_BY_HAND = 5e-4
"""Relative scatter of a pressure set by hand."""
NULLING_BY_EYE = 0.005
"""Pa of scatter that is left after nulling with anything but trim masses."""


class Operator:
    def __init__(
        self,
        rig: Rig,
        instruments: Mapping[str, SimulatedInstrument],
        typed: Mapping[str, TypedStandard],
    ) -> None:
        self._rig, self._instruments, self._typed = rig, instruments, typed
        self._hand = rig.hidden.stream("operator")
        self._tasks: dict[str, Callable[[Table, float], float | None]] = {
            "action": self._act,
            "read": self._read,
            "adjust": self._adjust,
            "load": self._load,
            "float": self._float,
            "set-pressure": self._set_pressure,
            "null": self._null,
            "seal": lambda _, time: rig.hold(time),
            "uncertainty": self._state_uncertainty,
        }

    def operate(self, task: Table, time: float) -> tuple[float | None, float]:
        """The number typed, if any, and the seconds that it took. Other tasks are confirmed."""
        kind = task.get("task", "confirm")
        answer = self._tasks[kind](task, time) if kind in self._tasks else None
        return answer, SECONDS.get(kind, 10.0)

    def _act(self, task: Table, time: float) -> None:
        self._instruments[task["instrument"]].by_hand(task["action"], task.get("value"), time)

    def _adjust(self, task: Table, time: float) -> float | None:
        """A simulated gauge is found with neutral coefficients."""
        gauge = self._instruments[task["instrument"]]
        if "gain" in task and isinstance(gauge, Transducer):
            gauge.trim = task["gain"], task["offset"]
        return {"PA": 0.0, "PM": 1.0}.get(task["part"])

    def _read(self, task: Table, time: float) -> float:
        return self._instruments[task["instrument"]].look(time)

    def _load(self, task: Table, time: float) -> None:
        name = task["balance"]
        balance = self._rig.balances[name]
        balance.load(task["piston"], task["weights"], task.get("trim") or 0.0)
        self._rig.unsettle(name, task["weights"])
        if name in self._rig.piston_gauges:
            balance.moved = self._rig.settings.rotation * task.get("speed", 0.0) ** 2
        self._rig.lower_piston(name, time)
        if balance.table.get("monitor"):  # nobody is asked to float it: the run watches the monitor
            self._rig.float_piston(name, time)
            balance.floats_from += SECONDS["load"]

    def _float(self, task: Table, time: float) -> None:
        self._rig.float_piston(task["balance"], time)

    def _set_pressure(self, task: Table, time: float) -> None:
        if task["pressure"]:
            pressure = task["pressure"] * self._hand.gauss(1.0, SETTING_BY_HAND)
            self._rig.rest_standards()
            self._rig.control(steady(pressure), math.inf, time)
        else:
            self._rig.empty(time)

    def _null(self, task: Table, time: float) -> float | None:
        rig = self._rig
        other = rig.chamber if rig.pair else rig.test_side
        wanted = other.latest.drive.target(time)
        if rig.settings.float_scatter:
            wanted *= self._hand.gauss(1.0, rig.settings.float_scatter)
        balance = rig.balances.get(task["standard"])
        if balance is None:
            rig.control(steady(self._hand.gauss(wanted, NULLING_BY_EYE)), math.inf, time)
            return None
        if task.get("balance", task["standard"]) != task["standard"]:
            return rig.balances[task["balance"]].trim
        if balance.stack is not None:
            balance.trim = balance.trim_for(balance.stack, wanted, time)
            if balance.trim < 0:
                self._trim_piston_gauges(balance, time)
            rig.float_piston(task["standard"], time)
        return balance.trim

    def _trim_piston_gauges(self, standard: Balance, time: float) -> None:
        """Rather than take anything off the standard, load the other side if it has trim."""
        assert standard.stack is not None
        for name in self._rig.piston_gauges:
            other = self._rig.balances[name]
            if other.stack is not None and other.table.get("trim"):
                bare = standard.line_pressure(standard.stack)(time)
                standard.trim, other.trim = 0.0, other.trim_for(other.stack, bare, time)
                self._rig.float_piston(name, time)

    def _state_uncertainty(self, task: Table, time: float) -> float:
        pressure = self._rig.chamber.pressure(time)
        return self._typed[task["standard"]].expanded_uncertainty(pressure)
