"""The readings of a run in which everything behaves as it is expected to."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from daq.bench.layout import Layout
from daq.protocol.forecast.scatter import Scatter, level, ranked
from daq.protocol.forecast.takes import Take
from daq.protocol.steps.base import Step
from evaluation.methods import Method
from evaluation.physics import STANDARD_ATMOSPHERE, STANDARD_GRAVITY, T20
from evaluation.setup.readings import Load, ReadingSet, Sample
from evaluation.standards.ideal import ideal_indications
from evaluation.standards.loads import plan_load

USUAL_HUMIDITY = 0.5


class IdealReadings:
    def __init__(
        self, layout: Layout, method: Method, scatter: Scatter, interval: float, start: float
    ) -> None:
        """``interval`` is between the readings of a set, and ``start`` the time of the run's."""
        self._layout, self._bench, self._method = layout, layout.bench, method
        self._scatter, self._interval, self._start = scatter, interval, start
        self._indicator = layout.of_role("zero_indicator")
        self._helpers: dict[str | None, dict[str, float]] = {}
        self._loads: dict[tuple[str | None, float], dict[str, Load]] = {}

    def sets(self, take: Take) -> Iterator[ReadingSet]:
        step, layout, scatter = take.step, self._layout, self._scatter
        nominal, standard = step.pressure or 0.0, self._bench.standards.get(step.standard or "")
        is_point, steady = take.purpose == "point", not (take.lasts or take.ramp)
        gauges = scatter.gauges_at(step) if is_point and steady else []
        errors = {g: (scatter.at_visit(g, step), scatter.between_sets(g, step)) for g in gauges}
        values, rates = self._values(take)
        noises = self._noises(take, gauges)
        ranged = [n for n in step.instruments if "range" in layout.actions.get(n, ())]
        for n, pattern in enumerate(level(take.sets)):
            time = take.time + (take.lasts * n / (take.sets - 1) if take.lasts else 0.0)
            off = {g: at_visit + between * pattern for g, (at_visit, between) in errors.items()}
            if not errors:
                counts = {name: scatter.count(name, step) for name in noises}
                off = {name: noises[name] * pattern / math.sqrt(counts[name]) for name in noises}
            samples = {name: [Sample(0, self._start + time, x)] for name, x in values.items()}
            for name in filter(values.__contains__, take.names):
                rate, noise = rates.get(name, 0.0), noises.get(name, 0.0)
                mean = values[name] + off.get(name, 0.0) + scatter.zero_at(name, time)
                mean += rate * (time - take.time)
                samples[name] = self._samples(name, step, time, mean, rate, noise)
            yield ReadingSet(
                step.number,
                take.purpose,
                self._start + time,
                samples | self._edge(take),
                nominal if step.is_point else None,
                step.direction,
                step.labels,
                step.standard,
                dict.fromkeys(ranged, take.factor) if take.factor else {},
                self._loaded(take, off),
                standard.plan_fill(self._bench, nominal)[1] if standard else 0,
                typed_U=0.0 if standard and standard.typed_coverage else None,
            )

    def _values(self, take: Take) -> tuple[dict[str, float], Mapping[str, float]]:
        """What each instrument reads, and how fast that changes."""
        bench, name = self._bench, take.step.standard
        nominal = (take.step.pressure or 0.0) if take.purpose in ("point", "fill") else 0.0
        values = dict(self._around(name))
        values |= {n: nominal for n in take.names if self._layout.units.get(n) == "Pa"}
        values |= dict.fromkeys(self._indicator, 0.0)
        for gauge in values.keys() & self._layout.gauges:
            values[gauge] *= 1 + self._scatter.of(gauge).error
        if name is None:
            return values, {}
        standard = bench.standards[name]
        values |= ideal_indications(bench, name, nominal, values)
        if filled := self._layout.fill_gauge(name):
            values[filled] = standard.plan_fill(bench, nominal)[0]
        if take.lasts:
            leak = sum(self._scatter.of(item).leak for item in bench.roles.get("gauges", ()))
            # Gas is lost above the room's pressure, and gained below it.
            above = nominal > (STANDARD_ATMOSPHERE if bench.mode == "absolute" else 0.0)
            return values, dict.fromkeys(take.names, -leak if above else leak)
        return values, standard.ideal_rates(bench, nominal) if nominal else {}

    def _around(self, standard: str | None) -> Mapping[str, float]:
        """Thermometers, the room and residual gauges."""
        if standard not in self._helpers:
            layout = self._layout
            usual = dict.fromkeys(layout.of_role("room_pressure"), STANDARD_ATMOSPHERE)
            usual |= dict.fromkeys(layout.of_role("room_humidity"), USUAL_HUMIDITY)
            rooms = [name for role in layout.asked_twice for name in layout.of_role(role)]
            self._helpers[standard] = {
                name: self._kelvin(name) if layout.units[name] == "K" else usual.get(name, 0.0)
                for name in (*layout.helpers(standard), *rooms)
            }
        return self._helpers[standard]

    def _kelvin(self, name: str) -> float:
        names = self._bench.thermometers_with(name)
        stated = [self._scatter.of(each) for each in names]
        mean = next((each.temperature for each in stated if each.temperature), T20)
        return mean + max(each.gradient for each in stated) * ranked(len(names))[names.index(name)]

    def _noises(self, take: Take, gauges: Sequence[str]) -> dict[str, float]:
        """Within a set. One of the instruments that are compared shows the noise of them all."""
        scatter, step = self._scatter, take.step
        fill = self._layout.fill_gauge(step.standard) if step.standard else None
        at = dict.fromkeys(take.names, 0.0 if take.purpose != "point" else step.pressure or 0.0)
        if fill in at and take.purpose != "zero" and step.standard:
            standard = self._bench.standards[step.standard]
            at[fill or ""] = standard.plan_fill(self._bench, step.pressure or 0.0)[0]
        noises = {name: scatter.noise(name, pressure) for name, pressure in at.items()}
        reference = self._layout.reference_of(step.standard)
        joint: dict[str, float] = {}
        for gauge in gauges:
            shows = next((n for n in (gauge, *self._indicator, reference) if n in at), None)
            joint |= {shows: scatter.joint_noise([gauge, shows], step)} if shows else {}
        return noises | ({reference: 0.0} if reference and joint else {}) | joint

    def _samples(
        self, name: str, step: Step, time: float, mean: float, rate: float, noise: float
    ) -> list[Sample]:
        count, samples = self._scatter.count(name, step), []
        gain = 1 + self._scatter.of(name).error
        for n, pattern in enumerate(level(count)):
            later = (n - (count - 1) / 2) * self._interval
            value = mean + rate * later + noise * pattern
            extra = self._method.ideal_extras(self._bench, name, value / gain)
            samples.append(Sample(0, self._start + time + later, value, extra))
        return samples

    def _edge(self, take: Take) -> dict[str, list[Sample]]:
        """A contact changes between two polls, while its reference gauge sees the ramp."""
        if take.ramp is None:
            return {}
        (rate, poll), (contact, reference), step = take.ramp, take.names, take.step
        at = (step.pressure or 0.0) + self._scatter.at_visit(contact, step)
        times = [self._start + take.time + side * poll / 2 for side in (-1, 1)]
        return {
            contact: [Sample(0, time, float(n)) for n, time in enumerate(times)],
            reference: [Sample(0, t, at + rate * poll * (n - 0.5)) for n, t in enumerate(times)],
        }

    def _loaded(self, take: Take, errors: Mapping[str, float]) -> dict[str, Load]:
        """A piston gauge shows its error as a load that floats."""
        bench, step = self._bench, take.step
        loads = dict(self._planned(step.standard, step.pressure or 0.0))
        if take.purpose == "null" and (pair := self._layout.pair_of(step.standard)):
            loads |= {n: plan_load(bench, n, pair.line_pressure) for n in (pair.high, pair.low)}
        for name in loads.keys() & errors.keys():
            load = loads[name]
            piston = next(p for p in bench.balances[name].pistons if p.name == load.piston)
            more = errors[name] * piston.area.value / STANDARD_GRAVITY
            loads[name] = replace(load, trim=load.trim + more)
        return loads

    def _planned(self, name: str | None, pressure: float) -> Mapping[str, Load]:
        if (name, pressure) not in self._loads:
            bench, loads = self._bench, {}
            for balance, own in self._layout.loads_for(name, pressure).items():
                if balance in bench.piston_gauges or name is None:
                    loads[balance] = plan_load(bench, balance, own)
                    continue
                load = bench.standards[name].planned_load(bench, balance, own)
                if bench.piston_gauges and load.weights and not load.trim:  # a null takes some
                    load = replace(load, trim=bench.balances[balance].trim or 0.0)
                loads[balance] = load
            self._loads[name, pressure] = loads
        return self._loads[name, pressure]
