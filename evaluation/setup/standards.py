from evaluation.standards.catalog import AnyStandard  # moved
from evaluation.standards.liquid_column import LiquidColumn as LiquidColumn  # moved
from evaluation.standards.orifice_flow import OrificeFlow as OrificeFlow  # moved
from evaluation.standards.pressure_balance import PressureBalance as PressureBalance  # moved
from evaluation.standards.reference_gauge import ReferenceGauge as ReferenceGauge  # moved
from evaluation.standards.standard import Standard as _Standard
from evaluation.standards.static_expansion import StaticExpansion as StaticExpansion  # moved
from evaluation.standards.typed import TypedValue as TypedValue  # moved

Standard = AnyStandard  # moved
Traceable = _Standard  # moved
