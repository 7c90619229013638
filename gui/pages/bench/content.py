"""What the editor says of a bench that has no fault."""

from daq.bench import Bench
from gui.content.display import Message


def verdict_on(bench: Bench) -> Message:
    if not bench.instruments:
        return Message(
            "Begin with “Add an instrument…”, or open a built-in bench to change.", "muted"
        )
    if not (bench.role("gauges") and bench.role("standard")):
        missing = "a standard" if bench.role("gauges") else "a gauge under test"
        return Message(
            f"This bench can be monitored. A calibration also needs {missing}.", "warning"
        )
    return Message("✓ The bench is complete.", "good")
