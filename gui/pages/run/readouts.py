"""Each instrument's last reading, with its unit, status and age."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from evaluation.base.units import format_duration
from gui.base.theme import set_role
from gui.content.display import value_text
from gui.content.record import Record, between_values
from gui.pages.run.needle import Needle
from gui.widgets.basic import (
    STRETCH,
    ElidedLabel,
    column,
    enlarge,
    label,
    lay_out,
    panel,
    row,
    tool_tip,
)

_TROUBLE = ("fault", "no reply")


@dataclass(frozen=True, slots=True)
class Shown:
    value: str
    status: str
    role: str = ""
    """Of the value's label. Only a live value has none."""
    detail: str = ""


def shown(record: Record, name: str, now: float) -> Shown:
    state = record.state
    event = record.newest(name)
    if name in state.dropped:
        return Shown("dropped", "", "muted", state.dropped[name])
    if event is None:
        return Shown("–", "not read yet", "muted")
    silent = now - event.time
    if between_values(record.measured.get(name), event):
        event = record.measured[name]
    ago, detail = format_duration(max(now - event.time, 0.0)), event.data.get("detail", "")
    finest = record.channels.finest.get(name, 0.0)
    value = event.status if event.value is None else value_text(event.value, event.unit, finest)
    if name in record.valves and event.value is not None:
        value = record.valves[name]
    if state.status not in ("running", "paused"):
        return Shown(value, "last value", "muted", detail)
    if event.data.get("typed"):
        return Shown(value, f"typed · {ago}", "muted")
    if record.is_stale(name, silent):
        return Shown(f"({value})", f"⚠ stale · {ago}", "warning", detail)
    if event.status in _TROUBLE:
        return Shown(f"⚠ {value}", ago, "error", detail)
    if record.valves.get(valve := state.header.bench.instruments[name].isolation or "") == "closed":
        return Shown(value, f"isolated · {ago}", "muted", f"It is shut off by {valve}.")
    return (
        Shown(value, ago, "muted", detail) if event.value is None else Shown(value, f"ok · {ago}")
    )


class Readout(QFrame):
    def __init__(self, name: str, role: str, large: bool) -> None:
        super().__init__()
        self.value, self.status, title = label(), label(role="muted"), ElidedLabel()
        self.value.setAccessibleName(f"Reading of {name}")
        self.value.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        title.setText(f"{name} · {role}" if role else name)
        enlarge(self.value, 22 if large else 14, bold=True)
        enlarge(self.status, 11)
        if large:
            self.setProperty("role", "card")
            layout = column(row(title, self.status, grow=title), self.value, spacing=0)
        else:
            layout = column(title, row(self.status, STRETCH, self.value), spacing=0)
        lay_out(self, layout)
        layout.setContentsMargins(10, 4 if large else 0, 10, 2)
        self._shown: Shown | None = None

    def display(self, shown: Shown) -> None:
        if shown != self._shown:
            self._shown = shown
            self.value.setText(shown.value)
            self.status.setText(shown.status)
            self.setToolTip(tool_tip(shown.detail))
            set_role(self.value, shown.role)


class Readouts(QScrollArea):
    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setAccessibleName("Readings")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setMinimumWidth(236)
        self.cards: dict[str, Readout] = {}
        self.needle: Needle | None = None

    def build(self, record: Record) -> None:
        channels = record.channels
        self.cards, self.needle = {}, None
        layout = column(spacing=5)
        if channels.indicator:
            self.cards[channels.indicator] = card = Readout(channels.indicator, "", large=True)
            self.needle = Needle()
            (card.layout() or layout).addWidget(self.needle)
        polled_valves = channels.valves if record.state.header.monitor else ()
        for name in (*channels.large, *channels.small, *polled_valves):
            self.cards[name] = Readout(name, channels.roles.get(name, ""), name in channels.large)
        for card in self.cards.values():
            layout.addWidget(card)
        layout.addStretch(1)
        self.setWidget(panel(layout))

    def refresh(self, record: Record, now: float) -> None:
        for name, card in self.cards.items():
            card.display(reading := shown(record, name, now))
            if self.needle and name == record.channels.indicator:
                self._point(self.needle, record, name, live=not reading.role)

    def _point(self, needle: Needle, record: Record, name: str, live: bool) -> None:
        state = record.state
        event = record.newest(name)
        value = (
            None if event is None or event.value is None else event.value - record.indicator_zero
        )
        null = (state.step and state.step.null) or 0.0
        needle.point(value, null, state.header.bench.instruments[name].resolution, live)
