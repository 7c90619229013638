"""The constant of a piston in its cylinder."""

from evaluation.dcc.elements import AREA
from evaluation.methods.quantities.quantity import Quantity

EFFECTIVE_AREA = Quantity(
    name="effective area",
    unit="m²",
    dimension="area",
    meaning="The effective area is that at 20 °C and the reference pressure.",
    ref_type=AREA,
    drifts_as_a_whole=True,
)
