"""A gauge's indication over the pressure inside it."""

from evaluation.methods.quantities.quantity import Quantity

RATIO = Quantity(
    name="ratio",
    meaning="The ratio is the indication over the pressure in the gauge's head.",
    ideal=1.0,
)
