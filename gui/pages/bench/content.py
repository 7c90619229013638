"""What the editor says of a bench that has no fault."""

from daq.bench import Bench
from evaluation.base import InputError
from gui.content.display import Message


def lack_of(bench: Bench) -> InputError | None:
    """What a bench that is otherwise complete lacks for the commonest procedures."""
    complete = bench.role("gauges") and bench.role("standard")
    # A job that uses a place brings the room's temperature; vacuum work goes by the vessel's.
    if not complete or bench.places or bench.role("room_temperature") or bench.role("thermometer"):
        return None
    return InputError(
        "there is none, and DKD-R 6-1 needs the room's temperature",
        place="roles.room_temperature",
        remedy="Choose one, or have it typed",
    )


def verdict_on(bench: Bench) -> Message:
    if not bench.instruments:
        return Message(
            "Begin with “Add an instrument…”, or open a built-in bench to change.", "muted"
        )
    takes_gauges = bench.role("gauges") or bench.places
    if not (takes_gauges and bench.role("standard")):
        missing = "a standard" if takes_gauges else "a gauge under test, or a place for one"
        return Message(
            f"This bench can be monitored. A calibration also needs {missing}.", "warning"
        )
    return Message("✓ The bench is complete.", "good")
