"""A force-balanced piston gauge: a weighing cell holds a piston that does not turn.

One that sends pascals has applied its own gravity, area and temperature, and is a ``typed`` one.
"""

from collections.abc import Iterator
from typing import Annotated, ClassVar, Literal

from pydantic import Field

from evaluation.base.findings import FindingKind
from evaluation.base.schema import Area, Density, Height, Mass, PerKelvin
from evaluation.base.unused import Rule
from evaluation.physics import Number, piston
from evaluation.setup.assembly import (
    Labels,
    Reads,
    ResidualGauge,
    Rules,
    Thermometer,
    only_in_absolute_mode,
)
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.standards.floor import NO_FLOOR, Floored
from evaluation.standards.scene import Scene
from evaluation.standards.snapshot import Unusable
from evaluation.standards.standard import Standard
from evaluation.uncertainty.inputs import Input, rectangular

NO_CELL_ZERO = FindingKind("cell-not-zeroed", "the weighing cell {gauge} was not read at zero")


class ForceBalanced(Standard, Floored):
    kind: Literal["force-balanced"]
    cell: Annotated[str, Reads("kg", "weighing cell of {}", indicates=True)]
    """The instrument that reads the weighing cell."""
    thermometer: Thermometer
    """The instrument on its piston-cylinder."""
    area: Annotated[Declared[Area, Area], POSITIVE]
    """Its effective area at 20 °C."""
    expansion: Declared[PerKelvin, PerKelvin]
    """α of the piston plus α of the cylinder."""
    calibration_mass: Annotated[Declared[Mass, Mass], POSITIVE]
    """The mass with which the cell was calibrated."""
    calibration_reading: Annotated[Declared[Mass, Mass], POSITIVE]
    """What the cell read with that mass."""
    calibration_density: Density = Field(gt=100)
    """The density of that mass."""
    cell_gas_density: Declared[Density, Density]
    """The density of the gas around that mass."""
    residual_gauge: ResidualGauge = None
    """The instrument on its reference side. Absolute mode needs one."""
    height: Height = 0.0
    """The height of its reference level above the bench's."""

    title = "Force-balanced piston gauge"
    weighs = takes_zero = needs_zero = True
    labels: ClassVar[Labels] = {
        "cell": ("Weighing cell", "An instrument whose quantity is mass."),
        "area": ("Effective area", "At 20 °C."),
        "expansion": ("Thermal expansion", "Piston and cylinder together, such as 9e-6 /K."),
        "calibration_mass": ("Calibration mass", "The true mass with which the cell is spanned."),
        "calibration_reading": ("The cell's reading of it", "Less the cell's zero."),
        "calibration_density": ("Its density",),
        "cell_gas_density": ("Density of the gas round it", "In the cell's chamber. 0 in vacuum."),
    }
    rules: ClassVar[Rules] = (
        only_in_absolute_mode("residual_gauge"),
        NO_FLOOR,
        Rule(
            "never-reached",
            "cell",
            lambda it: it.takes_no_zero,
            "the protocol takes no zero, and without one the cell gives no pressure",
            "Add a zero step before the points, and one after them",
        ),
    )

    def pressure(self, scene: Scene, name: str) -> tuple[Number, float]:
        if scene.snapshot.nominal == 0:
            return 0.0, self.height

        def declared(what: str, stated: Declared[float, float], unit: str) -> Number:
            return scene.inputs.declared(f"{what} of {name}", stated, unit, standard=name)

        gas = declared("gas in the cell", self.cell_gas_density, "kg/m³")
        span = declared("calibration mass", self.calibration_mass, "kg") * scene.gravity
        span = span * (1 - gas / self.calibration_density)
        force = span * self._load(scene) / declared("span", self.calibration_reading, "kg")
        expansion = declared("thermal expansion", self.expansion, "1/K")
        warm = piston.thermal_factor(expansion, scene.temperature(self.thermometer))
        pressure = force / (declared("area", self.area, "m²") * warm)
        above = scene.residual_pressure(self.residual_gauge)
        return pressure + above + self.floor_error(scene, name, self.area), self.height

    def _load(self, scene: Scene) -> Number:
        """The cell's reading less its zero, which may have drifted."""
        cell, reading = self.cell, scene.reading(self.cell)
        if (zero := scene.snapshot.zeros.get(cell)) is None:
            raise Unusable(NO_CELL_ZERO(gauge=cell))
        level = rectangular(f"zero of {cell}", zero.drift, "kg", scene.scope, zero.value)
        scatter = Input(f"zero scatter of {cell}", 0.0, zero.u, "kg", "t", zero.dof, scene.scope)
        shown = reading + scene.errors(cell, reading, "kg")
        return shown - scene.inputs(level) - scene.inputs(scatter)

    @property
    def raised(self) -> bool:
        return bool(self.height)

    def words(self) -> Iterator[str]:
        yield (
            "p comes from a force-balanced piston gauge, whose cell reads r, r(0) at zero and "
            "r(m) for the mass m: p = (r − r(0)) / r(m) · m · g · (1 − ρ(gas) / ρ(m)) / "
            "(A · (1 + α · (t − 20 °C))), plus any residual pressure."
        )
