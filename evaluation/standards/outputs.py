"""What the circuit around an electrical output adds to the pressure that it stands for."""

from evaluation.physics import Number
from evaluation.setup.output import CURRENT, NominalLine
from evaluation.uncertainty.inputs import Input, Inputs


def circuit_errors(line: NominalLine, name: str, reading: float, inputs: Inputs) -> Number:
    """In Pa. Each is one error for the whole run, and is of the whole signal, live zero and all."""
    output, signal = line.output, line.signal(reading)
    error = signal * divisor_error(line, name, inputs)
    if output.supply and output.supply_effect:
        volts = inputs.declared(f"supply of {name}", output.supply, "V") - output.supply.value
        error += volts * output.supply_effect * line.span
    if u := output.u_meter(signal):
        meter = Input(f"meter on {name}", signal, u, output.unit, kind="reading", of=name)
        error += inputs(meter) - signal
    return error / line.slope


def divisor_error(line: NominalLine, name: str, inputs: Inputs) -> Number:
    """The share by which the shunt, or the supply of a ratio, makes the signal wrong."""
    if (divisor := line.output.divisor) is None:
        return 0.0
    if line.output.unit == CURRENT:
        return divisor.value / inputs.declared(f"shunt of {name}", divisor, "Ω") - 1
    return divisor.value / inputs.declared(f"supply of {name}", divisor, "V") - 1
