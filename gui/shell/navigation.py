"""The bar at the left: the pages, the control that makes safe, the display unit and the theme."""

from functools import partial
from itertools import groupby

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QFrame, QPushButton

from gui.base.preferences import PRESSURE_UNITS, preferences
from gui.base.theme import theme
from gui.control.commands import action_button
from gui.shell.stack import LISTINGS, PAGE_KEYS, PAGES
from gui.widgets.basic import STRETCH, button, column, label, lay_out, panel
from gui.widgets.choice import Choice
from gui.widgets.room import Overflow

LOW = 560
"""Pixels, below which the bar has no room for all its parts."""


class Navigation(QFrame):
    chosen = Signal(str)

    def __init__(self, make_safe: QAction) -> None:
        super().__init__()
        self.setObjectName("navigation")
        self.setFixedWidth(132)
        self.buttons: dict[str, QPushButton] = {}
        layout = column(spacing=0)
        for _, group in groupby(PAGES, lambda name: LISTINGS[name].group):
            layout.addSpacing(12)
            for name in group:
                key = PAGE_KEYS.get(name, "")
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
        self.safe = action_button(make_safe, between="\n")
        self.safe.setObjectName("safe")
        self._units = label("Pressures in", "muted")
        foot = column(STRETCH, self.safe, STRETCH, self._units, self.unit, self.theme, spacing=6)
        # On a low screen the pages scroll, and the control that makes safe stays in sight.
        self._pages = Overflow(panel(layout))
        self._pages.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for part in (self._pages.viewport(), *self._pages.viewport().findChildren(QFrame)):
            part.setAutoFillBackground(False)
        below = panel(foot, margin=10)
        lay_out(self, whole := column(self._pages, below, grow=below, spacing=0))
        whole.setContentsMargins(0, 0, 1, 0)
        theme().changed.connect(self._name_theme)
        self._name_theme()

    def mark(self, page: str) -> None:
        for name, each in self.buttons.items():
            each.setChecked(name == page)
        self._pages.ensureWidgetVisible(self.buttons[page], 0, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        for each in (self._units, self.theme):  # the View menu has the theme too
            each.setVisible(self.height() >= LOW)

    def _name_theme(self) -> None:
        self.theme.setText("Light theme" if theme().dark else "Dark theme")
        self.theme.setAccessibleName(f"Switch to the {self.theme.text().lower()}")


def switch_theme() -> None:
    theme().apply(dark=not theme().dark)
    preferences().remember("theme", "dark" if theme().dark else "light")
