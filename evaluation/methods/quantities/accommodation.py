"""The constant of a spinning rotor's ball."""

from evaluation.methods.quantities.quantity import Quantity

ACCOMMODATION = Quantity(
    name="accommodation coefficient",
    meaning=(
        "The accommodation coefficient is the pressure that the rotor gives with a coefficient "
        "of 1, over the reference pressure."
    ),
)
