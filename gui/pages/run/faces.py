"""What each part of the diagram shows at a moment."""

from dataclasses import dataclass

from gui.content.digest import Digest
from gui.content.display import Display
from gui.content.sketch import Part
from gui.pages.run.content import readout

_DOING = {"pressure": "controlling", "hold": "holding", "vent": "vented"}


@dataclass(frozen=True, slots=True)
class Face:
    value: str = ""
    """A reading, or a valve's state."""
    note: str = ""
    role: str = ""
    """As a readout's."""
    shut_off: bool = False
    lit: bool = False
    """Its filament burns, or the operator is to read it."""

    def words(self, part: Part) -> str:
        return f"{part.name}: {', '.join(filter(None, (self.value, self.note)))}".rstrip(": ")


def face_of(part: Part, digest: Digest, now: float, display: Display) -> Face:
    name, channels = part.name, digest.channels
    if part.shape == "end":
        return Face()
    if part.shape != "box":
        return Face(digest.valves.get(name, "unknown"))
    shut_off = digest.valves.get(part.behind) == "closed"
    if name not in channels.units:
        load = digest.loads.get(name)
        shown = "–" if load is None else digest.display(display).pressure(load)
        return Face(shown, f"{part.caption}{', load' * (load is not None)}", "muted")
    read, note = readout(digest, name, now, display), part.caption
    lit = digest.filaments.get(name)
    if name in channels.filaments:
        note = f"filament {'unknown' if lit is None else 'on' if lit else 'off'}"
    elif name in digest.controllers:
        doing = _DOING.get(digest.controllers[name], "unknown")
        note = f"{note}, {doing}" if note == "standard" else doing
    elif read.status.startswith("typed"):
        note = "standard, typed" if note == "standard" else read.status
    asked = digest.state.prompt.task if digest.state.prompt else {}
    if (asked.get("task"), asked.get("instrument")) == ("read", name):
        return Face("?", "read it now", lit=True)
    if shut_off:
        note = "shut off, filament on" if lit else "shut off"
    return Face(read.value, note, read.role, shut_off, bool(lit))
