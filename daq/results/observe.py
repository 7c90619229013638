"""From a run's events to its sets of readings, with how it departed from its protocol."""

from daq.results.departures import departure, repetition
from daq.runfile.events import Event, Kind
from daq.runfile.gathering import Gathering
from daq.runfile.payloads import Adjusted, StepRepeated
from evaluation.base.findings import Finding, sentences


class Observer(Gathering):
    def __init__(self) -> None:
        super().__init__()
        self.departed: list[Finding] = []
        """How the run differed from its protocol."""
        self.adjusted: dict[str, Finding] = {}
        """What an ``adjust`` step did to each gauge."""
        self._first_in_row = 0
        self._next_in_row: tuple[int, int, str] | None = None

    @property
    def departures(self) -> list[str]:
        return list(sentences(self.departed))

    def __call__(self, event: Event) -> None:
        super().__call__(event)
        if event.kind == Kind.READING:
            return
        match event.payload:
            case StepRepeated(step=step, reason=reason):
                self._note_repeat(event.seq, step, reason)
            case Adjusted():
                self.adjusted[event.source] = Finding.from_data(event.data)
        if found := departure(self.state, event):
            self.departed.append(found)

    def _note_repeat(self, seq: int, step: int, reason: str) -> None:
        """A row of steps that are repeated together, for one reason, is one departure."""
        if (seq, step, reason) == self._next_in_row:
            self.departed.pop()
        else:
            self._first_in_row = step
        self.departed.append(repetition(self.state.header, self._first_in_row, step, reason))
        self._next_in_row = (seq + 1, step + 1, reason)
