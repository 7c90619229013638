"""What a method states about itself. All the rest asks it, and never tests its name."""

import inspect
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from decimal import Decimal
from pathlib import Path
from typing import ClassVar, get_type_hints
from xml.etree.ElementTree import Element

from evaluation.base.findings import Finding
from evaluation.base.unused import Rule
from evaluation.methods.quantities.quantity import Quantity
from evaluation.methods.reduction import options as shared
from evaluation.methods.reduction.calibration import Calibration
from evaluation.methods.tables.columns import Layout
from evaluation.methods.tables.settings import Settings
from evaluation.results.model import GaugeResult
from evaluation.standards.checks import check_instruments, check_standards
from evaluation.standards.setup import Setup

Stated = tuple[Decimal, Decimal, float]
"""A parameter as its certificate states it, in SI: its value, U and k."""


class Method(ABC):
    """The class describes a method, and an instance is that method with a protocol's options."""

    name: ClassVar[str]
    label: ClassVar[str]
    """For a menu."""
    quantities: ClassVar[tuple[Quantity, ...]]
    """All that it may give."""

    options: shared.Options
    """What ``[evaluation]`` may say. A method with more annotates this with its own model."""
    Options: ClassVar[type[shared.Options]]
    """That model. Each field's title is its label in the window."""
    rules: ClassVar[tuple[Rule[shared.Planned], ...]] = ()
    """When its own options have no effect."""
    reads_rotors: ClassVar[bool] = False
    adjustable: ClassVar[bool] = False
    """Its gauges show a pressure, in series from which an ``adjust`` step can take a line."""
    averages_sets: ClassVar[bool] = False
    """Its repeatability comes from a point's sets, so that more of them make U smaller."""
    reads_gauges: ClassVar[bool] = True
    """Whether the items under test show a pressure that enters its results."""
    reduces: ClassVar[str] = "point"
    """What the steps give whose sets it takes: ``point``, ``leak`` or ``switch``."""

    layout: ClassVar[Layout]
    """Of its table of readings."""
    example: ClassVar[Mapping[str, str]]
    """The settings with which its template evaluates."""

    def __init_subclass__(cls) -> None:
        cls.Options = get_type_hints(cls)["options"]

    def __init__(self, options: shared.Options) -> None:
        self.options = options

    # Before a run.

    def check(self, setup: Setup) -> None:
        """Raise an InputError, with its place in the bench file, for what the bench lacks."""
        check_standards(setup, self.name)
        check_instruments(setup, self.name)

    def further_standards(self, setup: Setup, gauge: str) -> tuple[str, ...]:
        """Those on which a gauge's results rest, although they make no point."""
        return ()

    def quantity_of(self, setup: Setup, gauge: str) -> Quantity:
        return self.quantities[0]

    def ideal_extras(self, setup: Setup, name: str, pressure: float) -> Mapping[str, float]:
        """For a forecast: what an instrument sends beside this pressure, if that is evaluated."""
        return {}

    @property
    def corrects_transpiration(self) -> bool:
        """Whether a heated gauge is compared with the pressure in its head."""
        return False

    @property
    def moves_transpiration(self) -> bool:
        """Whether a heated gauge's error is moved to another temperature."""
        return False

    # The results.

    @abstractmethod
    def reduce(self, calibration: Calibration, gauge: str) -> GaugeResult:
        """What may be wrong with the result goes to ``calibration.warn``."""

    def words(self, result: GaugeResult) -> Iterable[str]:
        """The sentences that follow the quantity's meaning on a certificate."""
        return ()

    def constants(
        self, setup: Setup, result: GaugeResult, stated: Mapping[str, Stated]
    ) -> Element | None:
        """A further result of its DCC, from which a bench can take the item as a standard."""
        return None

    def mended(self, setup: Setup, result: GaugeResult) -> Iterable[Finding]:
        """What release 1.0.0 did otherwise for this result."""
        return ()

    # Its table of readings.

    @classmethod
    def template(cls) -> Path:
        """A table with its columns and invented readings, to be copied and filled in."""
        return Path(inspect.getfile(cls)).with_name("templates") / f"{cls.name}.csv"

    @classmethod
    def column_names(cls) -> list[str]:
        """All that its table may have."""
        own = (*cls.layout.columns, *cls.layout.optional.split())
        return list(dict.fromkeys((*cls.layout.first_columns, "nominal", *own, "k", "unit")))

    @classmethod
    def oversights(cls, settings: Settings) -> Iterable[Finding]:
        """What may have been forgotten in ``--set``, and would change the result unnoticed."""
        return settings.oversights()
