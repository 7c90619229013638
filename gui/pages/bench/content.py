"""What the editor says of a bench that has no fault."""

from daq.bench import Bench
from gui.content.display import Message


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
    if not (bench.role("room_temperature") or bench.role("thermometer") or bench.places):
        return Message("✓ The bench is complete. The room's temperature will be typed.", "good")
    return Message("✓ The bench is complete.", "good")
