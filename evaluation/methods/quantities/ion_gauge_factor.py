"""An ionization gauge's indication over the pressure."""

from evaluation.methods.quantities.quantity import Quantity

ION_GAUGE_FACTOR = Quantity(
    name="ion gauge factor",
    meaning="The ion gauge factor is the indication over the reference pressure.",
    ideal=1.0,
)
