"""Arranging a protocol's steps, and what it would do on its bench."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from daq.bench.layout import Layout
from daq.bench.load import load_bench
from daq.bench.model import Bench
from daq.bench.mounting import mount
from daq.editing.data import Keys
from daq.editing.draft import Draft, shifted
from daq.protocol.load import own_bench, parse_protocol
from daq.protocol.model import Protocol
from daq.protocol.planning import plan
from daq.protocol.steps.base import Step
from daq.run.jobs import with_room
from daq.unused import unused_keys
from evaluation.base.errors import InputError
from evaluation.base.unused import first_of
from evaluation.setup.job import Job

NEW_PROTOCOL = 'format = 1\nname = "new-protocol"\n\n[[steps]]\ndo = "points"\n'


@dataclass(frozen=True)
class Preview:
    """As far as it got before its ``problem``."""

    bench: Bench | None = None
    actions: tuple[str, ...] = ()
    """Of the bench's instruments."""
    protocol: Protocol | None = None
    steps: tuple[Step, ...] = ()
    problem: InputError | None = None
    unused: InputError | None = None
    """The first of its keys that have no effect."""


def preview(draft: Draft, file: Path | None) -> Preview:
    found: dict[str, Any] = {}
    try:
        if name := draft.get("bench"):
            named = Protocol.model_construct(name="", steps=(), bench=str(name))
            named._file = file
            bench = found["bench"] = load_bench(own_bench(named))
            can = Layout(bench).actions.values()
            found["actions"] = tuple(sorted({action for each in can for action in each}))
        protocol = found["protocol"] = parse_protocol(draft.text, file)
        on = found.get("bench")
        on = on if on is None or on.places else mount(on, with_room(protocol, on, Job()))
        steps = plan(protocol, on)
        unused = unused_keys(protocol, on, steps)
        own = first_of(each for each in unused if each.file == "protocol")
        return Preview(**found, steps=steps, unused=own)
    except InputError as error:
        return Preview(**found, problem=error)


def is_loop(draft: Draft, keys: Keys) -> bool:
    return bool(draft.get(*keys, "do") == "repeat")


def add_step(draft: Draft, selected: Keys, step: dict[str, Any]) -> tuple[Draft, Keys]:
    """After the selected step, or as the last of the selected loop or of the protocol."""
    if is_loop(draft, selected):
        keys = (*selected, "steps", len(draft.items(*selected, "steps")))
    elif selected and isinstance(selected[-1], int):
        keys = (*selected[:-1], selected[-1] + 1)
    else:
        keys = ("steps", len(draft.items("steps")))
    return draft.insert(keys, step), keys


def put_in_loop(draft: Draft, keys: Keys) -> Draft:
    taken = {draft.get(*keys[:n], "counter") or "cycle" for n in range(2, len(keys), 2)}
    if is_loop(draft, keys):
        taken.add(draft.get(*keys, "counter") or "cycle")
    counter = next((name for name in ("cycle", "run", "day") if name not in taken), "round")
    draft = draft.insert(keys, {"do": "repeat", "counter": counter, "times": 3})
    return draft.move(shifted(keys, keys, 1), (*keys, "steps", 0))


def move_step(draft: Draft, keys: Keys, down: bool) -> tuple[Draft, Keys]:
    """One line up or down the outline, which leads into and out of loops."""
    within, position = keys[:-1], int(keys[-1])
    beside = position + (1 if down else -1)
    if not 0 <= beside < len(draft.items(*within)):
        if len(keys) == 2:
            return draft, keys
        target = (*keys[:-3], int(keys[-3]) + down)
    elif is_loop(draft, (*within, beside)):
        inner = (*within, beside, "steps")
        target = (*inner, 0 if down else len(draft.items(*inner)))
    else:
        target = (*within, beside + down)
    return draft.move(keys, target), shifted(target, shifted(keys, target, 1), -1)
