"""An event in one line of words, for a log that people read."""

from daq.bench.quantities import format_reading
from daq.protocol.outlook import Reach
from daq.runfile.events import Event
from daq.runfile.payloads import (
    Adjusted,
    Alarm,
    CommandSent,
    Connected,
    Continued,
    Correction,
    Dropped,
    Exclusion,
    LeakFound,
    MoveRefused,
    Note,
    OrderDone,
    Paused,
    Prompted,
    ReachNamed,
    ReadingTaken,
    RunEnded,
    RunResumed,
    RunStarted,
    SafeStateTaken,
    StepBegun,
    StepDone,
    StepRepeated,
    TargetSet,
    Warned,
)
from daq.runfile.state import RunState
from daq.safety.moves import Move
from evaluation.base.units import format_duration, format_pressure


def describe(event: Event, state: RunState | None = None) -> str:
    """Empty for what would only clutter a log: readings, settings, sets and the like.

    With the ``state`` that has taken the event in, pressures are in the units of a job's gauges.
    """
    name, bench = event.source, state and state.header.bench
    match event.payload:
        case RunStarted(protocol, simulated=simulated):
            return f"Started {protocol['name']}{' on a SIMULATED bench' * simulated}."
        case RunResumed(only_safe=True):
            return "Taken up only to make the bench safe."
        case RunResumed(gap):
            return f"Resumed after a gap of {format_duration(max(0.0, gap))}."
        case Connected(identity):
            return f"{name}: {identity}"
        case OrderDone(order, refusal) if refusal:
            return f"Not done: {order}. {refusal}"
        case StepBegun(step, text):
            return f"Step {step}: {text}"
        case StepDone(step, "skipped", reason):
            return f"Skipped step {step}. {reason}"
        case StepRepeated(step, reason):
            return f"Step {step} is done again. {reason}"
        case CommandSent(action, error=str(error)):
            return f"{name} failed at {action}: {error}"
        case ReadingTaken(typed=True) if event.value is not None:
            shown = format_reading(event.value, event.unit)
            if bench and name in bench.own_units:
                shown = bench.shown(event.value, [name])
            return f"Typed for {name}: {shown} (record {event.seq})"
        case TargetSet(pressure, approach=first, instruction=instruction):
            gauges = state.step.instruments if state and state.step else ()
            shown = bench.shown(pressure, gauges) if bench else format_pressure(pressure)
            return f"Going to {shown}{' first' * first}. {instruction}".strip()
        case ReachNamed() as ahead:
            return Reach(**vars(ahead)).words()
        case MoveRefused(action, value, reason):
            return f"Refused: {Move(name, action, value)}, since {reason}."
        case Warned(text) | Adjusted(text) | Alarm(text) | Prompted(text):
            return f"{event.kind.capitalize()}: {text}"
        case LeakFound(_, rate, U, corrected, limit, verdict):
            size = f"{format_pressure(rate, 3)}/s, U = {format_pressure(U, 2)}/s"
            judged = f" Limit {format_pressure(limit)}/s: {verdict}." if limit else ""
            return (
                f"Leak test: {size}, {'not ' * (not corrected)}corrected for temperature.{judged}"
            )
        case Dropped(reason):
            return f"Dropped {name}. {reason}"
        case SafeStateTaken(outcomes) if outcomes:
            if doubts := [f"{each} {how}" for each, how in outcomes.items() if how != "verified"]:
                return f"The safe state was not read back: {', '.join(doubts)}."
            return "The bench is in its safe state."
        case Paused(reason):
            return f"Holding. {reason}"
        case Continued():
            return "Going on."
        case RunEnded(outcome, reason):
            return f"Ended: {outcome}. {reason}".strip()
        case Note(text, who):
            return f"Note{f' by {who}' if who else ''}: {text}"
        case Exclusion(who=who, reason=reason) | Correction(who=who, reason=reason):
            return f"{event.kind.capitalize()} by {who}: {reason}"
    return ""
