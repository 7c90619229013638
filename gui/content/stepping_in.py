"""What the operator may repeat, skip, correct or go on without, and what that will do."""

from pathlib import Path

from daq.bench import Layout
from daq.protocol import Reach, Step, reach
from daq.results import Observer
from daq.runfile import Correction, Event, ReadingTaken, RunState, read_events
from daq.safety import Plumbing
from gui.content.display import Display


def to_repeat(state: RunState, selected: Step | None) -> Step | None:
    """The selected step if it has been measured, and else the last that was."""
    begun = selected and (selected.number in state.done or selected is state.step)
    done = (state.header.steps[number - 1] for number in reversed(state.done))
    candidates = (selected, *done) if begun else done
    return next((step for step in candidates if step and step.measures and not step.by_order), None)


def to_skip(state: RunState, selected: Step | None) -> Step | None:
    ahead = selected and selected.number not in state.done and not selected.by_order
    return selected if ahead else state.next_step()


def reach_of_repeat(state: RunState, step: Step) -> Reach:
    plumbing = Plumbing(Layout(state.header.bench))
    return reach(plumbing, state.header.steps, state.done, again=[step.number])


def prospects(run: Path) -> tuple[list[str], Reach]:
    """The instruments that a stored run can go on without, and what it will reach."""
    state = RunState(read_events(run, readings=False))
    layout = Layout(state.header.bench)
    spare = [n for n in layout.units if n not in state.dropped and not layout.is_essential(n)]
    return spare, reach(Plumbing(layout), state.header.steps, state.done)


def typed_readings(observer: Observer) -> dict[int, list[Event]]:
    """By step. A trim is in no set's samples, and belongs to the set that follows it."""
    steps = {
        sample.seq: each.step
        for each in observer.sets()
        for samples in each.samples.values()
        for sample in samples
    }
    found: dict[int, list[Event]] = {}
    step = 0
    for seq, event in sorted(observer.counted_readings().items(), reverse=True):
        taken = event.read_as(ReadingTaken)
        step = steps.get(seq, step if taken.of else 0)
        if step and taken.typed:
            found.setdefault(step, []).insert(0, event)
    return found


def typed_text(observer: Observer, event: Event, display: Display) -> str:
    """What was typed, as it now counts."""
    fixed, of = observer.corrections.get(event.seq), event.read_as(ReadingTaken).of
    value = fixed.read_as(Correction).value if fixed else event.value or 0.0
    return f"{of}{' of ' * bool(of)}{event.source}: {display.value(value, event.unit)}"
