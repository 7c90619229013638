"""A pressure balance, as a standard or under test: piston-cylinders and a weight set."""

from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field, model_validator

from evaluation.base.entries import Keys
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.schema import (
    SIGNED,
    Area,
    Fraction,
    Height,
    Mass,
    PerKelvin,
    PerPressure,
    Pressure,
    Schema,
    SignedPressure,
    Volume,
)
from evaluation.base.unused import Rule, UnusedKey
from evaluation.setup.assembly import (
    FLOATING,
    Labels,
    ResidualGauge,
    Rows,
    Rules,
    Service,
    Thermometer,
    only_in_absolute_mode,
    unused_in,
)
from evaluation.setup.declared import POSITIVE, Declared
from evaluation.setup.expected import Expected
from evaluation.setup.tables import TableSource, Weight, from_file, read_weights


class Piston(Schema):
    name: str
    """What prompts and certificates call this piston-cylinder."""
    area: Annotated[Declared[Area, Area], POSITIVE]
    """Its effective area A0, at zero pressure and 20 °C."""
    distortion: Annotated[Declared[PerPressure, PerPressure], SIGNED] | None = None
    """The distortion coefficient λ of that area."""
    correlation: Annotated[float, SIGNED] = Field(0.0, ge=-1, le=1)
    """The correlation coefficient between the errors of A0 and λ."""
    expansion: Declared[PerKelvin, PerKelvin]
    """α of the piston plus α of the cylinder."""
    tare: tuple[str, ...] = ()
    """The names of the weights that are always on, such as the piston itself."""
    up_to: Pressure | None = None
    """The highest pressure for which this piston is used."""
    submerged_volume: Annotated[Volume, SIGNED] = 0.0
    """The volume of the piston on which the medium's buoyancy acts."""


class FixedLoad(Schema):
    """The load that a protocol lays down for a pressure, in place of one chosen freely."""

    nominal: SignedPressure
    """The pressure that the load makes."""
    weights: tuple[str, ...]
    """The names of its weights."""


_PISTON_RULES: Rules = (
    Rule(
        "not-in-this-role",
        "distortion correlation",
        lambda it: it.under_test,
        "the distortion of a piston gauge under test is what the calibration finds",
    ),
    Rule(
        "needs-another-key",
        "correlation",
        lambda it: not it.table.distortion,
        "it is between area and distortion",
        "Add distortion, or remove it",
    ),
)


class Balance(TableSource):
    pistons: tuple[Piston, ...] = Field(min_length=1)
    """Its piston-cylinders."""
    weights: Annotated[tuple[Weight, ...], from_file(read_weights)] = Field(min_length=1)
    """Its weights: written out, or the name of a table beside the bench file."""
    masses: Literal["true", "conventional"] = "true"
    """Whether the masses are true or conventional ones."""
    correlated: bool = False
    """The weights were calibrated against one reference, so their uncertainties add."""
    loads: tuple[FixedLoad, ...] = ()
    """Loads that are laid down, and not to be chosen freely."""
    trim: Mass | None = Field(None, gt=0)
    """The smallest trim mass, if the balance has a set of them. Trim is stated as a sum."""
    most_trim: Mass = Field(0.1, gt=0)
    """All the trim masses together."""
    u_trim: Mass = Field(0.0, ge=0)
    """The standard uncertainty of a sum of trim: one error for all loads that have trim."""
    instability: Fraction = Field(0.0, ge=0)
    """Relative standard uncertainty of its areas from long-term instability."""
    height: Height = 0.0
    """The height of its reference level above the bench's."""
    thermometer: Thermometer
    """The instrument on its piston-cylinder."""
    residual_gauge: ResidualGauge = None
    """The instrument under its bell jar. Absolute mode needs one."""
    monitor: Annotated[str | None, FLOATING] = None
    """An instrument that reports when the piston floats. Without one the operator does."""
    expected: Expected | None = None
    """Of a piston gauge under test: how its floats scatter, from which U is foreseen."""

    weighs = True
    to_float: ClassVar[str] = "Bring the piston of {name} to float."
    labels: ClassVar[Labels] = {
        "masses": ("The masses are",),
        "correlated": ("Weights share a reference", "Their uncertainties then add up."),
        "trim": ("Smallest trim mass", "If it has a set of them."),
        "most_trim": ("All trim masses together", "More than this is made up of weights."),
        "u_trim": (
            "Uncertainty of the trim",
            "Standard uncertainty of the sum of the trim masses.",
        ),
        "monitor": ("Floating is seen by", "It says when the piston floats. Otherwise you do."),
        "weights.u_mass": ("u of the mass", "Standard uncertainty."),
        "weights.u_density": ("u of the density", "Standard uncertainty."),
        "loads.nominal": ("Pressure",),
        "loads.weights": ("Weights, besides the tare",),
        "pistons.area": (
            "Effective area",
            "At zero pressure and 20 °C, such as 4.91 cm². Under test, a nominal value.",
        ),
        "pistons.distortion": ("Distortion", "Such as 8e-7 /MPa."),
        "pistons.correlation": (
            "Their correlation",
            "Of the area and the distortion, from -1 to 1, as their certificate states it.",
        ),
        "pistons.expansion": (
            "Thermal expansion",
            "The piston's and the cylinder's coefficients together, such as 9e-6 /K.",
        ),
        "pistons.tare": (
            "Always on",
            "The weights that stand for the piston itself and its carrier.",
        ),
        "pistons.up_to": ("Used up to", "Above this, the next piston is mounted."),
    }
    rows: ClassVar[Mapping[str, Rows]] = {
        "weights": Rows(
            "Weight set",
            "Type each value with its unit. The piston itself and its carrier are weights too.",
            "weight",
            first=({},),
            read=read_weights,
        ),
        "pistons": Rows(
            "Piston-cylinders",
            "From the lowest range up.",
            "piston",
            as_grid=False,
            first=({"name": "piston"},),
        ),
        "loads": Rows(
            "Fixed loads", "For pressures whose weights are not to be chosen freely.", "load"
        ),
    }
    rules: ClassVar[Rules] = (
        only_in_absolute_mode("residual_gauge"),
        Rule(
            "not-in-this-role",
            "expected",
            lambda it: not it.under_test,
            "{0.name} is not under test",
            "Count its scatter into what is expected of the gauges under test",
        ),
        Rule(
            "needs-another-key",
            "u_trim most_trim",
            lambda it: not it.table.trim and (it.under_test or not it.cross_float),
            "no trim is put on {0.name}",
            "Give the smallest trim mass as trim",
        ),
    )

    @model_validator(mode="after")
    def _known_names(self) -> Self:
        for kind, parts in (("weights", self.weights), ("pistons", self.pistons)):
            names = [part.name for part in parts]
            if len(set(names)) < len(names):
                twice = next(name for name, n in Counter(names).items() if n > 1)
                raise InputError(f"there are two {kind} {twice!r}", remedy="Rename one")
        known = {weight.name for weight in self.weights}
        for used in (*(p.tare for p in self.pistons), *(load.weights for load in self.loads)):
            for name in used:
                if name not in known:
                    remedy = suggestion(name, known)
                    raise InputError(f"the weight {name!r} is not in the set", remedy=remedy)
        return self

    @property
    def raised(self) -> bool:
        return bool(self.height)

    def unused_keys(self, service: Service, at: Keys) -> Iterator[UnusedKey]:
        yield from super().unused_keys(service, at)
        reach = -1.0
        for n, piston in enumerate(self.pistons):
            keys, top = (*at, "pistons", n), piston.up_to or float("inf")
            if top <= reach:
                reason = "a point goes to the first piston that reaches it, and an earlier one does"
                remedy = "List the pistons from low to high, each with its up_to"
                yield UnusedKey("never-reached", "bench", keys, reason, remedy)
            else:
                yield from unused_in(piston, _PISTON_RULES, service, keys)
            reach = max(reach, top)
        nominals = [load.nominal for load in self.loads]
        for n, nominal in enumerate(nominals):
            if nominal in nominals[:n] or not nominal:
                reason = (
                    "an earlier load has this pressure" if nominal else "at 0 nothing is loaded"
                )
                yield UnusedKey("never-reached", "bench", (*at, "loads", n), reason, "Remove it")
