"""The bar at the left: the pages, the display unit and the theme."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QPushButton

from gui.base.preferences import PRESSURE_UNITS, preferences
from gui.base.theme import theme
from gui.widgets.basic import STRETCH, button, column, label, lay_out, panel
from gui.widgets.choice import Choice

GROUPS: Sequence[Sequence[str]] = (
    ("Start",),
    ("Bench", "Protocol"),
    ("Run", "Replay", "Results", "Certificate"),
    ("History", "Comparison"),
)
PAGES = tuple(name for group in GROUPS for name in group)


class Navigation(QFrame):
    chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("navigation")
        self.setFixedWidth(132)
        self.buttons: dict[str, QPushButton] = {}
        layout = column(spacing=0)
        for group in GROUPS:
            layout.addSpacing(12)
            for name in group:
                key = f"Ctrl+{PAGES.index(name) + 1}"
                self.buttons[name] = each = button(
                    name, partial(self.chosen.emit, name), "page", key
                )
                each.setCheckable(True)
                layout.addWidget(each)
        self.unit = Choice()
        self.unit.setAccessibleName("Display unit of pressures")
        self.unit.addItems(PRESSURE_UNITS)
        self.unit.setCurrentText(preferences().unit or PRESSURE_UNITS[0])
        self.unit.textActivated.connect(preferences().set_unit)
        self.theme = button("", switch_theme, tip="Ctrl+D")
        foot = column(STRETCH, label("Pressures in", "muted"), self.unit, self.theme, spacing=6)
        layout.addWidget(panel(foot, margin=10), 1)
        lay_out(self, layout)
        layout.setContentsMargins(0, 0, 1, 0)
        theme().changed.connect(self._name_theme)
        self._name_theme()

    def mark(self, page: str) -> None:
        for name, each in self.buttons.items():
            each.setChecked(name == page)

    def _name_theme(self) -> None:
        self.theme.setText("Light theme" if theme().dark else "Dark theme")
        self.theme.setAccessibleName(f"Switch to the {self.theme.text().lower()}")


def switch_theme() -> None:
    theme().apply(dark=not theme().dark)
    preferences().remember("theme", "dark" if theme().dark else "light")
