"""An event in one line of words, for a log that people read."""

from daq.bench.quantities import format_reading
from daq.protocol.outlook import Reach
from daq.runfile.events import Event, Kind
from daq.safety.moves import Move
from evaluation.base.units import format_duration, format_pressure


def describe(event: Event) -> str:
    """Empty for what would only clutter a log: readings, settings, sets and the like."""
    data, name = event.data, event.source
    match event.kind:
        case Kind.STARTED:
            simulated = " on a SIMULATED bench" if data["simulated"] else ""
            return f"Started {data['protocol']['name']}{simulated}."
        case Kind.RESUMED if data.get("only_safe"):
            return "Taken up only to make the bench safe."
        case Kind.RESUMED:
            return f"Resumed after a gap of {format_duration(max(0.0, data['gap']))}."
        case Kind.CONNECTED:
            return f"{name}: {data['identity']}"
        case Kind.STEP:
            return f"Step {data['step']}: {data['text']}"
        case Kind.STEP_DONE if data["outcome"] == "skipped":
            return f"Skipped step {data['step']}. {data['reason']}"
        case Kind.REPEAT:
            return f"Step {data['step']} is done again. {data['reason']}"
        case Kind.COMMAND if data["error"]:
            return f"{name} failed at {data['action']}: {data['error']}"
        case Kind.READING if data.get("typed") and event.value is not None:
            return (
                f"Typed for {name}: {format_reading(event.value, event.unit)} (record {event.seq})"
            )
        case Kind.TARGET:
            first = " first" * data.get("approach", False)
            going = f"Going to {format_pressure(data['pressure'])}{first}."
            return f"{going} {data.get('instruction', '')}".strip()
        case Kind.REACH:
            return Reach(**data).words()
        case Kind.REFUSED:
            return f"Refused: {Move(name, data['action'], data['value'])}, since {data['reason']}."
        case Kind.WARNING | Kind.ALARM | Kind.PROMPT:
            return f"{event.kind.capitalize()}: {data['text']}"
        case Kind.DROPPED:
            return f"Dropped {name}. {data['reason']}"
        case Kind.SAFE:
            doubts = [f"{n} {how}" for n, how in data["outcomes"].items() if how != "verified"]
            if doubts:
                return f"The safe state was not read back: {', '.join(doubts)}."
            return "The bench is in its safe state." if data["outcomes"] else ""
        case Kind.PAUSED:
            return f"Holding. {data['reason']}"
        case Kind.CONTINUED:
            return "Going on."
        case Kind.ENDED:
            return f"Ended: {data['outcome']}. {data['reason']}".strip()
        case Kind.NOTE:
            return f"Note{' by ' + data['who'] if data['who'] else ''}: {data['text']}"
        case Kind.EXCLUSION | Kind.CORRECTION:
            return f"{event.kind.capitalize()} by {data['who']}: {data['reason']}"
    return ""
