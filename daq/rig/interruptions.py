"""The ways in which a step is left before its end."""

from daq.runfile.payloads import Ending


class Interruption(Exception):
    pass


class Stop(Interruption):
    """The run ends, as ``aborted``, ``interrupted`` or ``failed``."""

    def __init__(self, outcome: Ending, reason: str) -> None:
        super().__init__(reason)
        self.outcome = outcome


class Pause(Interruption):
    pass


class Skip(Interruption):
    pass


class Redo(Interruption):
    """Take up the first step that is not done, from its beginning."""


class Trouble(Interruption):
    """The run cannot go on without the operator."""

    def __init__(self, text: str, instrument: str = "") -> None:
        super().__init__(text)
        self.instrument = instrument


class Refused(Trouble):
    """The gate did not let a move pass."""


class Tripped(Trouble):
    """A reading is above a limit."""


class LostAdjustment(Trouble):
    """An instrument has forgotten what this step did, so its readings no longer fit together."""

    def __init__(self, text: str, instrument: str, step: int) -> None:
        super().__init__(text, instrument)
        self.step = step


class Withdrawn(Exception):
    """What a prompt asked for has come about by itself."""


class Unanswered(Exception):
    """Nobody is there to answer a prompt on the way out of a run."""
