"""The choices of a simulated run: its speed, and who answers its prompts."""

import math

from gui.content.following import WATCHABLE
from gui.widgets.choice import Choice

SPEEDS = {
    "Watchable": WATCHABLE,
    "Real time": 1.0,
    "10 ×": 10.0,
    "100 ×": 100.0,
    "1000 ×": 1000.0,
    "Fastest": math.inf,
}
OPERATORS = ("The scripted operator answers", "I answer the prompts")


def speed_choice() -> Choice:
    choice = Choice()
    choice.setAccessibleName("Speed of the simulated bench")
    choice.setToolTip("Watchable passes each long wait in a few seconds.")
    for name, speed in SPEEDS.items():
        choice.addItem(name, speed)
    return choice


def operator_choice() -> Choice:
    choice = Choice()
    choice.setAccessibleName("Who answers the prompts")
    choice.addItems(OPERATORS)
    return choice
