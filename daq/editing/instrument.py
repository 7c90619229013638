"""One instrument of a bench that is not finished: what it can do, and trying it on its own."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, get_args

from daq.bench.model import SAFE_ACTIONS, Bench
from daq.bench.options import find_driver
from daq.editing.data import as_list
from daq.editing.draft import Draft
from daq.rig.single import DriverError, Model, describe_model, model_names
from drivers.clock import VirtualClock
from drivers.units import SCALES, SI_UNIT
from evaluation.base.errors import InputError
from evaluation.base.files import validate

_OF_A_DESCRIPTION = {"meter", "registers", "query"}
_DECIDING = ("quantity", "ion_gauge", "channel", "meter")


@dataclass(frozen=True)
class Abilities:
    unit: str = "Pa"
    """Of its readings."""
    actions: tuple[str, ...] = ()
    wired: bool = True
    rotor: bool = False

    @property
    def is_valve(self) -> bool:
        return "close" in self.actions and self.unit != "Pa"

    @property
    def by_hand(self) -> bool:
        """The operator reads it."""
        return not (self.wired or self.is_valve)

    @property
    def safe_states(self) -> tuple[str, ...]:
        states = [state for state, (action, _) in SAFE_ACTIONS.items() if action in self.actions]
        return (*states, "leave") if states else ()


@cache
def catalog() -> dict[str, Model]:
    """Every model whose driver loads. The first call imports them all, which takes a while."""
    models = {}
    for name in model_names():
        try:
            models[name] = describe_model(name)
        except DriverError:
            continue
        abilities({"model": name})
    return models


def quantities_of(model: Model) -> tuple[str, ...]:
    field = model.options.model_fields.get("quantity")
    return get_args(field.annotation) if field else ()


def units_of(table: dict[str, Any]) -> list[str]:
    """In which an instrument may give its readings."""
    return list(SCALES.get(str(table.get("quantity")), SCALES["pressure"]))


def abilities(table: dict[str, Any]) -> Abilities:
    """They depend on a few options only, so stand-ins do for those that are still missing."""
    deciding = ((key, table.get(key)) for key in _DECIDING)
    plain = tuple((key, value) for key, value in deciding if isinstance(value, str | int))
    return _abilities(str(table.get("model")), plain)


@lru_cache(512)
def _abilities(model: str, deciding: tuple[tuple[str, str | int], ...]) -> Abilities:
    chosen = dict(deciding)
    unit = SI_UNIT.get(str(chosen.get("quantity")), "Pa")
    stand_ins = {"full_scale": 1.0, "volts_per_pascal": 1.0, "unit": unit}
    for options in (chosen, stand_ins | chosen, {}):
        try:
            driver = find_driver(model)
            known = {k: v for k, v in options.items() if k in driver.Options.model_fields}
            built = driver(None, driver.Options(**known), VirtualClock())
        except (ValueError, DriverError):
            continue
        return Abilities(built.unit, tuple(built.actions), built.wired, built.ROTOR)
    return Abilities(unit)


def bench_of_one(draft: Draft, name: str) -> Bench:
    """A bench with this instrument alone, so that it can be tried before the rest is filled in."""
    table = draft.table("instruments", name)
    if not table.get("address"):
        raise InputError("it has no port yet", remedy="Pick one, or type its address")
    owners = [(part, n) for part in ("standards", "piston_gauges") for n in draft.table(part)]
    if any(draft.get(*owner, "residual_gauge") == name for owner in owners):
        table = {"mode": "absolute", **table}
    roles = {role: [name] for role, names in draft.table("roles").items() if name in as_list(names)}
    shared = {key: draft.get(key) for key in ("mode", "gas") if draft.get(key)}
    return validate({**shared, "roles": roles, "instruments": {name: table}}, Bench)


def gauge_models(models: Mapping[str, Model]) -> dict[str, Model]:
    """Those of a customer's gauge that has an interface of its own, and needs no description."""

    def fits(name: str, model: Model) -> bool:
        can, options = abilities({"model": name}), model.options.model_fields
        required = {key for key, field in options.items() if field.is_required()}
        described = required - {"unit"} or options.keys() & _OF_A_DESCRIPTION
        return can.wired and can.unit == "Pa" and "pressure" not in can.actions and not described

    return {name: model for name, model in models.items() if fits(name, model)}
