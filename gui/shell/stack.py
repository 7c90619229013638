"""The window's pages. Each is imported and built when it is first wanted, for a quick start."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, Literal

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QStackedWidget, QWidget

from gui.base.overrides import guard_overrides
from gui.pages.page import Page, Shell
from gui.widgets.basic import STRETCH, button, column, label, panel, row


@dataclass(frozen=True, slots=True)
class Listing:
    folder: str
    """Under gui/pages. Its page.py has the class, named after it: ``StartPage`` in ``start``."""
    group: int | None
    """In the bar at the left. A page of none has no button."""
    needs: Literal["live", "run"] | None = None
    """A run that was started in this window, or any run that is open."""


LEAST = QSize(810, 430)
"""A page that is squeezed below this is harder to use than one that scrolls."""
SETUP = "Set-up"
LISTINGS = {
    "Start": Listing("start", 0),
    SETUP: Listing("setup", None),
    "Bench": Listing("bench", 1),
    "Protocol": Listing("protocol", 1),
    "Run": Listing("run", 2, "live"),
    "Replay": Listing("replay", 2, "run"),
    "Results": Listing("results", 2, "run"),
    "Certificate": Listing("certificate", 2, "run"),
    "History": Listing("history", 3),
    "Comparison": Listing("comparison", 3),
    "Laboratory": Listing("laboratory", 3),
}
"""A new page is a folder and a line here."""
PAGES = tuple(name for name, listing in LISTINGS.items() if listing.group is not None)
PAGE_KEYS = {name: f"Ctrl+{digit}" for name, digit in zip(PAGES, "1234567890", strict=False)}


class Pages(QStackedWidget):
    def __init__(self, shell: Shell) -> None:
        super().__init__()
        self._shell = shell
        self.made: dict[str, Page] = {}
        self.no_live = _empty("No run is in progress.", "New calibration…", shell.set_up)
        self.no_run = _empty("No run is open.", "Open a run…", shell.browse)
        self.addWidget(self.no_live)
        self.addWidget(self.no_run)

    def minimumSizeHint(self) -> QSize:
        """Of the page that is shown, so that it does not scroll for another's sake."""
        page = self.currentWidget()
        return page.minimumSizeHint().expandedTo(LEAST) if page else LEAST

    def get(self, name: str) -> Any:
        if name not in self.made:
            self.made[name] = page = _build(LISTINGS[name].folder)
            self.addWidget(page)
            page.attach(self._shell)
        return self.made[name]


def _build(folder: str) -> Page:
    module = import_module(f"gui.pages.{folder}.page")
    kind: type[Page] = getattr(module, f"{folder.capitalize()}Page")
    guard_overrides()
    return kind()


def _empty(text: str, offer: str, action: Callable[[], object]) -> QWidget:
    words = label(text, "heading")
    words.setAlignment(Qt.AlignmentFlag.AlignCenter)
    offered = row(STRETCH, button(offer, action, "primary"), STRETCH)
    return panel(column(STRETCH, words, offered, STRETCH, spacing=16))
