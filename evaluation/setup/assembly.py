"""What a standard and a piston gauge under test both state about their own keys."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Annotated, Any, ClassVar, get_args

from evaluation.base.entries import Keys
from evaluation.base.schema import Schema
from evaluation.base.unused import Rule, UnusedKey, apply

Labels = Mapping[str, tuple[str, ...]]
"""By key, its label in a form and perhaps a line of help. ``stages.ratio`` is a key of a row."""


@dataclass(frozen=True, slots=True)
class Reads:
    """Marks a key that names an instrument, and says what that reads."""

    unit: str | None
    """In SI. None where any instrument serves."""
    purpose: str = ""
    """As a certificate lists it, with ``{}`` for "the standard" or "the item". Empty: unlisted."""
    indicates: bool = False
    """It is the standard's own indication, and is read as often as the gauges."""


@dataclass(frozen=True, slots=True)
class Names:
    """Marks a key that names a valve, or another standard of one kind."""

    kind: str


PRESSURE = Reads("Pa", "indication of {}", indicates=True)
"""The pressure of the line itself, so a setter can steer by it."""
TEMPERATURE = Reads("K", "temperature of {}")
RESIDUAL = Reads("Pa", "residual pressure of {}")
FLOATING = Reads(None)
VALVE = Names("valve")

PressureGauge = Annotated[str, PRESSURE]
Thermometer = Annotated[str, TEMPERATURE]
ResidualGauge = Annotated[str | None, RESIDUAL]
Valve = Annotated[str, VALVE]


@dataclass(frozen=True, slots=True)
class Rows:
    """A key that holds a list of rows, as an editor offers it."""

    title: str
    text: str
    thing: str
    """What one row is called."""
    as_grid: bool = True
    first: Sequence[Mapping[str, Any]] = ()
    """The rows with which a new one starts."""
    read: Callable[..., Sequence[Schema]] | None = None
    """Reads them from a table beside the bench file, given its path, columns and sheet."""
    from_dcc: bool = False


@dataclass(frozen=True, slots=True)
class Service:
    """How a standard or a piston gauge is used: the subject of its rules for unused keys."""

    name: str
    mode: str
    under_test: bool
    cross_float: bool
    """The bench has a piston gauge under test."""
    takes_no_zero: bool
    """The protocol is known, and never goes to base pressure."""
    table: Any = field(default=None, repr=False)
    """The one whose keys a rule is about."""


Rules = Sequence[Rule[Service]]


class Assembly(Schema):
    """Keys, some of which name instruments, valves and other standards."""

    labels: ClassVar[Labels] = {
        "instrument": ("Instrument", "The one that reads it."),
        "thermometer": ("Thermometer", "Add one under Instruments first."),
        "residual_gauge": (
            "Residual gauge",
            "In absolute mode: reads the vacuum on the reference side.",
        ),
        "height": ("Height", "Of its reference level, upwards from the bench's."),
    }
    """Each class gives those of its own keys."""
    rows: ClassVar[Mapping[str, Rows]] = {}
    rules: ClassVar[Rules] = ()
    """When a key has no effect."""
    weighs: ClassVar[bool] = False
    """It needs gravity, and on its reference side the room's air or a residual gauge."""

    @classmethod
    def form_labels(cls) -> Labels:
        inherited = (vars(base).get("labels", {}) for base in reversed(cls.__mro__))
        return {key: words for labels in inherited for key, words in labels.items()}

    @classmethod
    def instrument_keys(cls) -> Mapping[str, Reads]:
        return _marked(cls, Reads)

    @classmethod
    def naming_keys(cls) -> Mapping[str, Names]:
        """Those of its rows too, as ``stages.inlet``."""
        return _marked(cls, Names)

    def named_instruments(self, *reads: Reads) -> dict[str, str]:
        """By key: all, or those that read one of these."""
        keys = (key for key, what in self.instrument_keys().items() if not reads or what in reads)
        return {key: name for key in keys if (name := getattr(self, key)) is not None}

    def named_valves(self) -> Iterator[tuple[str, str]]:
        """Each with its place in this table."""
        for key in (key for key, what in self.naming_keys().items() if what is VALVE):
            outer, _, inner = key.partition(".")
            if inner:
                for n, row in enumerate(getattr(self, outer), 1):
                    yield f"{outer}[{n}].{inner}", getattr(row, inner)
            elif name := getattr(self, key):
                yield key, name

    def named_standards(self) -> dict[str, str]:
        """By key, the other standards on which it rests."""
        keys = (key for key, what in self.naming_keys().items() if what is not VALVE)
        needed = {key for key, field in type(self).model_fields.items() if field.is_required()}
        return {key: name for key in keys if (name := getattr(self, key)) or key in needed}

    @property
    def raised(self) -> bool:
        """Whether its pressure may hold at another height than the bench's."""
        return False

    def unused_keys(self, service: Service, at: Keys) -> Iterator[UnusedKey]:
        return unused_in(self, self.rules, service, at)


def unused_in(table: Schema, rules: Rules, service: Service, at: Keys) -> Iterator[UnusedKey]:
    return apply(rules, replace(service, table=table), "bench", at, table)


def only_in_absolute_mode(keys: str) -> Rule[Service]:
    return Rule(
        "not-in-this-mode",
        keys,
        lambda it: it.mode == "gauge",
        "in gauge mode the reference side is open to the room",
        'Remove it, or give the bench mode = "absolute"',
    )


@cache
def _marked(schema: type[Schema], mark: type) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for key, declared in schema.model_fields.items():
        found.update((key, each) for each in declared.metadata if isinstance(each, mark))
        for row in get_args(declared.annotation) if mark is Names else ():
            if isinstance(row, type) and issubclass(row, Schema):
                found |= {f"{key}.{inner}": each for inner, each in _marked(row, mark).items()}
    return found
