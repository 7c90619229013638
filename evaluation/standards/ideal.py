"""What a standard's own instruments read at a pressure, found from its model."""

from collections.abc import Mapping
from contextlib import suppress

from evaluation.standards.scene import Scene
from evaluation.standards.setup import Setup
from evaluation.standards.snapshot import Snapshot, Unusable, Zero
from evaluation.uncertainty.inputs import Inputs


def ideal_indications(
    setup: Setup, name: str, nominal: float, around: Mapping[str, float]
) -> dict[str, float]:
    """By instrument, such as a column's length. ``around`` are thermometers and the like."""
    standard = setup.standards[name]
    if instrument := standard.reference_instrument:
        return {instrument: nominal}
    found = dict.fromkeys(standard.indicators, 0.0)

    def pressure(reading: float) -> float:
        readings = {**around, **dict.fromkeys(found, reading)}
        snapshot = Snapshot(nominal, name, readings, dict.fromkeys(found, Zero(0.0)))
        return float(standard.pressure(Scene(setup, snapshot, Inputs()), name)[0])

    # Such models are all but straight. One that needs more than its indication gets none here.
    with suppress(Unusable, ArithmeticError):
        if found and nominal:
            start = pressure(0.0)
            return dict.fromkeys(found, (nominal - start) / (pressure(1.0) - start))
    return found
