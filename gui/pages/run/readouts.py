"""Each instrument's last reading, with its unit, status and age."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea

from gui.base.preferences import display
from gui.base.theme import set_role
from gui.content.digest import Digest
from gui.pages.run.content import Readout, readout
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


class ReadoutCard(QFrame):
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
        self._shown: Readout | None = None

    def display(self, shown: Readout) -> None:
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
        self.cards: dict[str, ReadoutCard] = {}
        self.needle: Needle | None = None

    def build(self, digest: Digest) -> None:
        channels = digest.channels
        self.cards, self.needle = {}, None
        layout = column(spacing=5)
        if channels.indicator:
            self.cards[channels.indicator] = card = ReadoutCard(channels.indicator, "", large=True)
            self.needle = Needle()
            (card.layout() or layout).addWidget(self.needle)
        polled_valves = channels.valves if digest.state.header.monitor else ()
        for name in (*channels.large, *channels.small, *polled_valves):
            self.cards[name] = ReadoutCard(
                name, channels.roles.get(name, ""), name in channels.large
            )
        for card in self.cards.values():
            layout.addWidget(card)
        layout.addStretch(1)
        self.setWidget(panel(layout))

    def refresh(self, digest: Digest, now: float) -> None:
        for name, card in self.cards.items():
            card.display(reading := readout(digest, name, now, display()))
            if self.needle and name == digest.channels.indicator:
                self._point(self.needle, digest, name, live=not reading.role)

    def _point(self, needle: Needle, digest: Digest, name: str, live: bool) -> None:
        state = digest.state
        event = digest.newest(name)
        value = (
            None if event is None or event.value is None else event.value - digest.indicator_zero
        )
        null = (state.step and state.step.null_band) or 0.0
        needle.point(value, null, state.header.bench.instruments[name].resolution, live)
