"""How long a step is expected to take. Setting and settling vary, so this is an estimate."""

from daq.bench.model import Bench
from daq.protocol.expand import PROMPT_SECONDS
from daq.protocol.model import Protocol
from daq.protocol.step import Step

_MOVES = {"pressure-balance": 9, "static-expansion": 16}
"""How many dwells of ten seconds a standard of this kind takes to generate a pressure."""
_USUAL_MOVES = 6


def expected_seconds(step: Step, protocol: Protocol, bench: Bench | None) -> float:
    reading = step.sets * step.samples * protocol.sampling.interval
    settling = protocol.stability.window * 1.5 if protocol.stability else 0.0
    standard = bench.standards.get(step.standard or "") if bench else None
    setting = _MOVES.get(standard.kind if standard else "", _USUAL_MOVES) * protocol.setting.dwell
    match step.kind:
        case "wait":
            return step.wait
        case "measure":
            return reading
        case "set":
            return setting + step.wait
        case "zero":
            return setting / 2 + step.wait + (settling + reading) * max(1, len(step.ranges))
        case "point":
            zero = setting / 2 + settling + reading / step.sets + step.zero_wait
            return setting + step.wait + settling + reading + (zero if step.zero else 0.0)
    return PROMPT_SECONDS
