"""Bringing a standard to the pressure of a piston gauge under test."""

from daq.protocol.steps.base import Step
from daq.rig.supervisor import Supervisor
from daq.sequencer.balances import Balances
from daq.sequencer.measuring import Measuring
from daq.sequencer.setters import Setter
from evaluation.base.findings import FindingKind
from evaluation.base.units import format_pressure

MOST_TRIMS = 5

NO_NULL = FindingKind(
    "no-null", "No null was found at {pressure:pressure}. The zero indicator is read as it is."
)


class Nulling:
    def __init__(
        self, supervisor: Supervisor, measuring: Measuring, setter: Setter, balances: Balances
    ) -> None:
        self._supervisor, self._rack = supervisor, supervisor.rack
        self._measuring, self._setter, self._balances = measuring, setter, balances

    def null(self, step: Step, offset: float) -> dict[str, int]:
        """``offset`` is the zero indicator's zero. Gives the numbers of the typed trims."""
        bench, band = self._rack.bench, step.null_band or 0.0
        standard, aim = step.standard or "", step.pressure or 0.0
        is_balance, indicator = standard in bench.balances, bench.role("zero_indicator")
        if not aim or bench.piston_gauges.keys().isdisjoint(bench.roles.get("gauges", ())):
            return {}
        if not indicator:
            goal = "both pistons sink at their natural rates"
            return self._balances.trim(standard, goal) if is_balance else {}
        typed: dict[str, int] = {}
        goal = f"the zero indicator is within {format_pressure(band)} of its zero"
        for attempt in range(MOST_TRIMS + 1 if band else 0):
            found = self._measuring.glance(indicator)
            if found is not None and abs(found - offset) <= band:
                break
            if attempt == MOST_TRIMS:
                self._rack.warn(NO_NULL(step=step.number, pressure=step.pressure))
            elif is_balance:
                typed = self._balances.trim(standard, goal)
            elif self._setter.is_controller and found is not None:
                aim += found - offset
                self._setter.set(aim, standard)
            else:
                task = {"task": "null", "standard": standard}
                self._supervisor.confirm(f"Adjust {standard} until {goal}.", task)
            self._supervisor.wait(self._rack.state.header.protocol.setting.dwell)
        return typed
