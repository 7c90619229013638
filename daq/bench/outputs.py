"""A gauge's electrical output at a place's meter, as the table of an instrument."""

from typing import Any

from daq.bench.model import MeterChannel
from drivers.meters.outputs import AnalogueOptions
from evaluation.base.files import validate
from evaluation.setup.output import Output

OVERSHOOT = 0.05
"""The share of its span by which an output may pass either end, and still be a reading."""


def check_channel(place: str, meter: MeterChannel) -> None:
    """When the bench is read, so that a slip does not wait for the first job that uses it."""
    own = {key: value for key, value in (meter.model_extra or {}).items() if key != "timeout"}
    options = {"meter": meter.model, "unit": "Pa", **own}
    validate(options, AnalogueOptions, within=("places", place, "meter"))


def output_table(output: Output, meter: MeterChannel, low: float, high: float) -> dict[str, Any]:
    """As it would be typed in a bench file. ``low`` and ``high`` are the ends of the range."""
    gain = (high - low) / (output.high - output.low)
    margin = OVERSHOOT * abs(output.high - output.low)
    return {
        **meter.model_dump(exclude_defaults=True),
        "model": "analogue",
        "meter": meter.model,
        "unit": "Pa",
        "gain": gain,
        "offset": low - gain * output.low,
        "lowest_volts": f"{min(output.low, output.high) - margin!r} V",
        "highest_volts": f"{max(output.low, output.high) + margin!r} V",
    }
