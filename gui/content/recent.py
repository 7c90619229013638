"""A stored run in a line: how it ended, and whether it left its bench safe. It reads the disk."""

from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from daq.results import completed_job, job_beside
from daq.runfile import Header, is_being_written, last_line_pressure, left_unsafe
from evaluation.base import InputError
from evaluation.setup import Job
from gui.content.display import Display, clock_text
from gui.content.whose import Whose, whose


@dataclass(frozen=True, slots=True)
class RecentRun:
    path: Path
    state: str
    title: str = ""
    started: str = ""
    unfinished: str = ""
    """Where it stopped, if it can be resumed."""
    simulated: bool = False
    monitor: bool = False
    unsafe: str = ""
    """The warning, if it did not leave its bench safe."""
    whose: Whose = field(default_factory=Whose)


def summarise(path: Path, display: Display) -> RecentRun:
    try:
        state, line = last_line_pressure(path)
        header = state.header
    except (InputError, OSError, ValueError, LookupError, AttributeError):
        # One bad file must not hide the others. Opening it gives the reason.
        return RecentRun(path, "unreadable" if path.exists() else "not found")
    display = Display(display.unit or header.bench.unit_for())
    word, where, unsafe = str(state.status), "", left_unsafe(state, line, display.pressure)
    if is_being_written(path):
        word, unsafe = "recording", ""
    elif header.monitor:
        word = "log"
    elif header.by_hand:
        word = "by hand"
    elif state.status != "complete":
        word = "cut off" if state.status in ("running", "paused") else word
        step = state.next_step()
        planned = [each for each in header.steps if not each.by_order]  # not given in a pause
        place = f"at step {step.number} of {len(planned)}" if step else "after its last step"
        where = f"{word.capitalize()} {place}, on {clock_text(state.time)}."
        if highest := max(abs(step.pressure or 0.0) for step in planned):
            where += f" Its protocol goes up to {display.pressure(highest)}."
    title, started = header.protocol.name, clock_text(header.started)
    about = Whose() if header.monitor else whose(header, job_of(path, header))
    return RecentRun(
        path, word, title, started, where, header.simulated, header.monitor, unsafe, about
    )


def job_of(path: Path, header: Header) -> Job:
    """With what was added after the run."""
    with suppress(InputError, OSError):  # the certificate's page says what is wrong with it
        if (beside := job_beside(path)).is_file():
            return completed_job(header.job, beside, header.bench.roles.get("gauges", ()))
    return header.job
