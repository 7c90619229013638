"""Writing down, beside a reduction, each correction that it applied and what went into it."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from statistics import fmean

from evaluation.base.sentences import Sentence
from evaluation.methods.reduction.calibration import Calibration, Row
from evaluation.methods.reduction.repeats import Values
from evaluation.physics import Number
from evaluation.results.model import GaugeResult
from evaluation.results.workings import Figure, Workings
from evaluation.standards.models import standard_pressure
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable

Model = Callable[[Scene], Number]

DIFFERENCE = "ΔK"
"""The unit of a difference of temperatures, which is never shown in °C."""
HEAD = "p includes the head Δp(h) = {head}."
_TRANSPIRATION = {
    "vessel": ("p · (X + 1) / (X + √(T / T(head)))", "p"),
    "head": ("p · (X + √(T(head) / T)) / (X + 1)", "p(head)"),
}


class Worksheet:
    """For one gauge. ``points`` holds the sets of each point, in the order of the results."""

    def __init__(self, calibration: Calibration, gauge: str, points: Sequence[Values]) -> None:
        self.calibration, self.gauge = calibration, gauge
        self.rows = [[row for row, _ in values] for values in points]
        self.zeroed = False
        self.gas_temperature: float | None = None
        self._equations: list[str] = []
        self._constants: dict[str, Figure] = {}
        self._columns: dict[str, Figure] = {}

    def say(self, *equations: str) -> None:
        self._equations += equations

    def constant(
        self, symbol: str, name: str, unit: str, value: float, declared: bool = True
    ) -> None:
        self._constants[symbol] = Figure(symbol, name, unit, (float(value),), declared)

    def listed(self, group: str, unit: str, values: Mapping[str, float]) -> None:
        for symbol, value in values.items():
            self._constants[f"{group}: {symbol}"] = Figure(symbol, "", unit, (value,), True, group)

    def column(self, symbol: str, name: str, unit: str, values: Sequence[float | None]) -> None:
        self._columns[symbol] = Figure(symbol, name, unit, tuple(values))

    def exact_column(self, symbol: str, name: str, unit: str, values: Sequence[float]) -> None:
        """Its values are printed with the digits that they have."""
        self._columns[symbol] = Figure(symbol, name, unit, tuple(values), declared=True)

    def measured(self, symbol: str, name: str, unit: str, model: Model) -> None:
        self.column(symbol, name, unit, self.means(model))

    def declared(self, symbol: str, name: str, unit: str, model: Model) -> None:
        """A constant, unless it changes with the standard or the piston."""
        values = [mean and float(f"{mean:.13g}") for mean in self.means(model)]
        if len(set(values)) == 1 and values[0] is not None:
            self.constant(symbol, name, unit, values[0])
        else:
            self._columns[symbol] = Figure(symbol, name, unit, tuple(values), declared=True)

    def means(self, model: Model) -> list[float | None]:
        """A point whose own model did without a reading may lack it."""
        found: list[list[float]] = [[] for _ in self.rows]
        for values, rows in zip(found, self.rows, strict=True):
            for row in rows:
                with suppress(Unusable):
                    values.append(model(row.scene))
        return [fmean(values) if values else None for values in found]

    def attach(self, result: GaugeResult) -> GaugeResult:
        if not result.points:
            return result
        figures = tuple(self._constants.values()), tuple(self._columns.values())
        workings = Workings(tuple(self._equations), *figures, self.zeroed, self.gas_temperature)
        return replace(result, workings=workings)

    def temperature(self) -> None:
        self.measured("T", "temperature of the gas", "K", lambda scene: scene.gas_temperature)
        first, *others = self.calibration.setup.roles.get("thermometer") or ("",)

        def gradient(scene: Scene) -> float:
            read = scene.temperatures_with(first).values()
            return max(read, default=0.0) - min(read, default=0.0)

        if others:
            name = "gradient: the vessel's warmest thermometer less its coldest"
            self.measured("ΔT", name, DIFFERENCE, gradient)

    def refer_to(self, kelvin: float) -> None:
        self.gas_temperature = kelvin
        self.constant("T(ref)", "to which the results are referred", "K", kelvin)
        self.temperature()

    def air(self) -> None:
        self.measured("ρ(air)", "density of the air", "kg/m³", lambda scene: scene.air_density)

    def gravity(self) -> None:
        self.declared("g", "gravity", "m/s²", lambda scene: scene.gravity)

    def zero(self) -> None:
        """For an indication that has lost the zero taken nearest to it."""
        if any(self.gauge in row.scene.snapshot.zeros for rows in self.rows for row in rows):
            self.zeroed = True
            name = "zero reading, already subtracted from x"
            self.measured("z", name, "Pa", lambda scene: scene.zero_value(self.gauge))

    def reference(self, applied: Model | None = None, sentence: str = HEAD) -> None:
        """What brings the standard's pressure to the gauge: ``applied``, if not the plain head."""
        self.standards()
        self._heated_standards()
        if not any(self.means(self.depth)):
            return
        in_air = self.calibration.setup.mode == "gauge"
        density = "(ρ(medium) − ρ(air))" if in_air else "ρ(medium)"
        self.say(Sentence(sentence, head=f"{density} · g · h"))
        self.level()
        self.gravity()
        self.medium()
        if in_air:
            self.air()
        self.measured("Δp(h)", "head of the medium", "Pa", applied or self._head)

    def standards(self) -> None:
        """What each standard in use says of itself, and a vessel's several thermometers."""
        setup = self.calibration.setup
        used = setup.standards_behind(r.scene.snapshot.standard for each in self.rows for r in each)
        self.say(*dict.fromkeys(said for each in used.values() for said in each.words()))
        if len(setup.roles.get("thermometer", ())) > 1:
            self.say("T is the mean of the vessel's thermometers, 1 / Σ(share / T).")
            self.temperature()

    def medium(self) -> None:
        def density(scene: Scene) -> Number:
            return scene.medium_density(standard_pressure(scene)[0])

        self.measured("ρ(medium)", "density of the medium", "kg/m³", density)

    def level(self) -> None:
        name = "height of the standard's reference level above the item's"
        if len({round(self.depth(row.scene), 9) for rows in self.rows for row in rows}) == 1:
            self.declared("h", name, "m", self.depth)
        else:  # it changes with the standard, or with a column's moving surface
            self.measured("h", name, "m", self.depth)

    def depth(self, scene: Scene) -> Number:
        return scene.depth_of(self.gauge, standard_pressure(scene)[1])

    def transpiration(self) -> str:
        """Gives the symbol of the pressure inside the gauge."""
        form = self.calibration.options.transpiration_form
        head = self.calibration.setup.heated_head(self.gauge, form)
        if head is None:
            return "p"
        inner, pressure = _TRANSPIRATION[form]
        self.say(
            Sentence(
                "Thermal transpiration (Takaishi and Sensui): p(head) = {inner}, with "
                "Y = 2 · {pressure} · d / (T + T(head)) and X = a · Y² + b · Y + c · √Y. "
                "Temperatures are in K; in Y, the pressure is in Torr and d in mm.",
                inner=inner,
                pressure=pressure,
            )
        )
        declared = self.calibration.setup.instruments[self.gauge]
        if not (declared.u_head_temperature or declared.u_bore or declared.u_transpiration):
            self.say("This equation, T(head) and d are taken as exact.")
        self.constant("T(head)", "temperature of the head", "K", head.temperature)
        self.constant("d", "bore of its tube", "m", head.bore)
        for symbol, value in zip("abc", head.constants, strict=True):
            self.constant(symbol, "", "1", value)
        self.temperature()

        def inside(scene: Scene) -> Number:
            return scene.in_head(self.gauge, standard_pressure(scene)[0] + self._head(scene))

        self.measured("p(head)", "pressure in the head", "Pa", inside)
        return "p(head)"

    def _head(self, scene: Scene) -> Number:
        pressure = standard_pressure(scene)[0]
        return scene.lower_down(pressure, self.depth(scene)) - pressure

    def _heated_standards(self) -> None:
        setup = self.calibration.setup
        rows: dict[str, Row] = {r.scene.snapshot.standard: r for rows in self.rows for r in rows}
        names = filter(None, map(self.calibration.standard_instrument, rows.values()))
        heads = sorted({head.temperature for head in map(setup.heated_head, names) if head})
        if heads:
            self.say("In p, the thermal transpiration of the standard's own head is taken out.")
            self.temperature()
        for n, kelvin in enumerate(heads, 1):
            symbol = f"T(standard {n})" if len(heads) > 1 else "T(standard)"
            self.constant(symbol, "temperature of the standard's head", "K", kelvin)
