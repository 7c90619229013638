"""What the editor says of a protocol that has no fault, and how its profile is best drawn."""

from collections.abc import Sequence

from daq.editing import Preview
from daq.protocol import Step
from gui.content.display import Message

BEGIN = Message("Open a built-in protocol to change, or begin with the step “Points”.", "muted")


def verdict_on(preview: Preview) -> Message:
    if not preview.bench:
        return Message(
            "Choose a bench beside the profile, to check it there and rehearse.", "warning"
        )
    if preview.protocol and not preview.protocol.evaluation:
        return Message("It can run, but gives no results until Evaluation has a method.", "warning")
    return Message("✓ The protocol can run on this bench.", "good")


def spans_decades(steps: Sequence[Step]) -> bool:
    pressures = [step.pressure for step in steps if step.pressure]
    return bool(pressures) and 0 < 100 * min(pressures) < max(pressures)


def is_mostly_waiting(steps: Sequence[Step]) -> bool:
    """Over time, such a protocol's points would all fall together."""
    waiting = sum(step.seconds for step in steps if step.only_waits)
    return waiting > 0.75 * sum(step.seconds for step in steps)
