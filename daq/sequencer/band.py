"""Whether a set was read where it was meant to be read."""

from collections.abc import Sequence
from dataclasses import dataclass

from daq.protocol.steps.base import Step
from daq.rig.rack import Rack
from daq.runfile.events import Event
from daq.safety.plumbing import ZERO_DOUBT
from daq.safety.rules import FARTHEST_LOAD
from daq.sequencer.measuring import Samples
from daq.sequencer.setters import NEAR_ZERO, Setter
from evaluation.base.units import format_pressure
from evaluation.standards.planning import plan_fill

GROSS = 0.2
"""Gauges under test that all miss a load's pressure by this share do not have that pressure."""


@dataclass(frozen=True, slots=True)
class Miss:
    instrument: str
    found: float
    target: float
    band: float
    retake: bool
    """A wire sets this pressure, so it can be set again with no new question to the operator."""

    def __str__(self) -> str:
        return (
            f"{self.instrument} read {format_pressure(self.found, 4)}, outside "
            f"{format_pressure(self.target)} ± {format_pressure(self.band, 2)}."
        )


class Band:
    def __init__(self, rack: Rack, setter: Setter) -> None:
        self._layout, self._bench, self._setter = rack.layout, rack.bench, setter
        self._state = rack.state

    @property
    def _at_zero(self) -> float:
        header = self._state.header
        lowest = min((abs(step.pressure) for step in header.steps if step.pressure), default=0.0)
        return max(self._setter.band(lowest), NEAR_ZERO * header.highest)

    def miss(self, step: Step, purpose: str, samples: Samples) -> Miss | None:
        """The farthest single reading counts, since a mean would hide a vent in mid-set."""
        standard, point = step.standard or "", step.pressure or 0.0
        target = 0.0 if purpose == "zero" else point
        if purpose not in ("point", "zero", "fill") or standard not in self._bench.standards:
            return None
        if self._layout.fill_gauge(standard):
            if not target:
                return None
            target = plan_fill(self._bench, standard, target)[0]
            standard = self._bench.standards[standard].fill_standard or ""
        if name := self._layout.reference_of(standard):
            return self._by_reference(name, standard, target, samples.get(name, ()))
        return self._by_gauges(step, samples) if purpose == "point" else None

    def _by_reference(
        self, name: str, standard: str, target: float, events: Sequence[Event]
    ) -> Miss | None:
        table, setter = self._bench.instruments[name], self._setter
        band = setter.band(target) if target else self._at_zero
        doubt = 0.0 if target else 10 * ZERO_DOUBT * (table.full_scale or 0.0)
        load = FARTHEST_LOAD * abs(target) if self._bench.piston_gauges else 0.0
        band = max(band, doubt, load, 2 * table.digit(target))
        found = [setter.pressure([event], standard) for event in events]
        worst = max(found, key=lambda pressure: abs(pressure - target), default=target)
        if abs(worst - target) <= band:
            return None
        wired = setter.is_controller or bool(setter.steers_by(standard))
        retake = wired and name in self._layout.wired and not self._bench.piston_gauges
        return Miss(name, worst, target, band, retake)

    def _by_gauges(self, step: Step, samples: Samples) -> Miss | None:
        """A balance has no reading. That its piston was down shows only in the gauges."""
        target, misses = step.pressure or 0.0, []
        for name in samples.keys() & step.instruments:
            band = max(GROSS * abs(target), 10 * self._at_zero)
            values = [event.value or 0.0 for event in samples[name]]
            worst = max(values, key=lambda value: abs(value - target))
            if abs(worst - target) <= band:
                return None
            misses.append(Miss(name, worst, target, band, retake=False))
        return min(misses, key=lambda miss: miss.instrument, default=None)
