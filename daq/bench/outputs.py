"""A gauge's electrical output, as the options with which a meter's volts are read."""

from typing import Any

from daq.bench.model import Instrument, MeterChannel
from drivers.meters.outputs import AnalogueOptions
from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.setup.output import CURRENT, RATIO, Output

OVERSHOOT = 0.05
"""The share of its span by which an output may pass either end, and still be a reading."""
LOOP, LIVE = [4e-3, 20e-3], (3.81e-3, 20.49e-3)
"""A. Such a loop saturates at 3.8 and 20.5 mA, and signals a fault beyond (NAMUR NE 43)."""

_SCALE = ("gain", "offset", "curve", "quantity")
_DIVISORS = {
    CURRENT: 'shunt = { value = "250.01 Ω", U = "0.01 Ω" }',
    RATIO: 'supply = { value = "10.000 V", U = "1 mV" }',
}


def check_channel(place: str, meter: MeterChannel) -> None:
    """When the bench is read, so that a slip does not wait for the first job that uses it."""
    own = {key: value for key, value in (meter.model_extra or {}).items() if key != "timeout"}
    options = {"meter": meter.model, "unit": "Pa", **own}
    validate(options, AnalogueOptions, within=("places", place, "meter"))


def output_table(output: Output, meter: MeterChannel) -> dict[str, Any]:
    """The instrument of a job's gauge. It takes the place's shunt and supply if it has none."""
    shunt = output.shunt or (meter.shunt if output.unit == CURRENT else None)
    return {
        **meter.model_dump(exclude_defaults=True, exclude={"shunt", "supply"}),
        "model": "analogue",
        "meter": meter.model,
        "output": output.model_copy(
            update={"shunt": shunt, "supply": output.supply or meter.supply}
        ),
    }


def output_options(table: Instrument) -> dict[str, Any]:
    """Of the model ``analogue``, in SI. Its readings are the pressures of its nominal line."""
    if (output := table.output) is None:
        return {}

    def refuse(problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy=remedy)

    if table.model != "analogue":
        remedy = 'Use model = "analogue", or type the meter\'s readings into a table'
        raise refuse(f"an output is read through a meter, and not by a {table.model}", remedy)
    for key in (key for key in _SCALE if key in (table.model_extra or {})):
        raise refuse(f"{key} says how to read it too", f"Remove {key}")
    if (line := table.line_of_output) is None:
        raise refuse("an output needs the range that it stands for", "Add full_scale")
    if output.divisor is None and output.unit in _DIVISORS:
        remedy = f"Add to it, or to its place's meter, {_DIVISORS[output.unit]}"
        raise refuse("the meter's volts cannot be turned into this output", remedy)
    output.check_supply()
    volts = output.divisor.value if output.divisor else 1.0
    low, high = ends = sorted(output.ends)
    low, high = (
        LIVE if ends == LOOP else (low - OVERSHOOT * line.span, high + OVERSHOOT * line.span)
    )
    return {
        "unit": "Pa",
        "gain": 1 / (line.slope * volts),
        "offset": line.pressure(0.0),
        "lowest_volts": low * volts,
        "highest_volts": high * volts,
    }
