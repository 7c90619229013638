"""The kinds of standard. A new one is a line here."""

from importlib import import_module
from typing import TYPE_CHECKING, Annotated, Union

from pydantic import Field

from evaluation.standards.standard import Standard

_CLASSES = (
    "reference_gauge.ReferenceGauge",
    "pressure_balance.PressureBalance",
    "static_expansion.StaticExpansion",
    "orifice_flow.OrificeFlow",
    "liquid_column.LiquidColumn",
    "typed.TypedValue",
    "diving_bell.DivingBell",
    "force_balanced.ForceBalanced",
    "two_balances.TwoBalances",
    "flowmeters.ConstantPressureFlow",
    "flowmeters.ConstantVolumeFlow",
    "expansion_stage.ExpansionStage",
)


def _load(place: str) -> tuple[str, type[Standard]]:
    module, name = place.split(".")
    found = getattr(import_module(f"evaluation.standards.{module}"), name)
    return found.model_fields["kind"].annotation.__args__[0], found


KINDS = dict(map(_load, _CLASSES))
"""By the ``kind`` of a bench file."""

if TYPE_CHECKING:  # so that no other module can reach for the keys of one kind
    AnyStandard = Standard
else:
    AnyStandard = Annotated[Union[*KINDS.values()], Field(discriminator="kind")]
