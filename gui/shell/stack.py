"""The window's pages. Each is imported and built when it is first wanted, for a quick start."""

from collections.abc import Callable
from importlib import import_module
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QStackedWidget, QWidget

from gui.base.overrides import guard_overrides
from gui.widgets.basic import STRETCH, button, column, label, panel, row

SETUP = "Set-up"
OF_A_RUN = ("Replay", "Results", "Certificate")
"""The pages that show the run that is open."""
_CLASSES = {
    "Start": ("gui.pages.start.page", "StartPage"),
    SETUP: ("gui.pages.setup.page", "SetupPage"),
    "Bench": ("gui.pages.bench.page", "BenchPage"),
    "Protocol": ("gui.pages.protocol.page", "ProtocolPage"),
    "Run": ("gui.pages.run.page", "RunPage"),
    "Replay": ("gui.pages.replay.page", "ReplayPage"),
    "Results": ("gui.pages.results.page", "ResultsPage"),
    "Certificate": ("gui.pages.certificate.page", "CertificatePage"),
    "History": ("gui.pages.history.page", "HistoryPage"),
    "Comparison": ("gui.pages.comparison.page", "ComparisonPage"),
}


class Pages(QStackedWidget):
    built = Signal(str, QWidget)

    def __init__(self, new: Callable[[], object], browse: Callable[[], object]) -> None:
        super().__init__()
        self.made: dict[str, Any] = {}
        self.no_live = _empty("No run is in progress.", "New calibration…", new)
        self.no_run = _empty("No run is open.", "Open a run…", browse)
        self.addWidget(self.no_live)
        self.addWidget(self.no_run)

    def get(self, name: str) -> Any:
        if name not in self.made:
            self.made[name] = page = _build(*_CLASSES[name])
            self.addWidget(page)
            self.built.emit(name, page)
        return self.made[name]


def _build(module: str, name: str) -> Any:
    kind = getattr(import_module(module), name)
    guard_overrides()
    return kind()


def _empty(text: str, offer: str, action: Callable[[], object]) -> QWidget:
    words = label(text, "heading")
    words.setAlignment(Qt.AlignmentFlag.AlignCenter)
    offered = row(STRETCH, button(offer, action, "primary"), STRETCH)
    return panel(column(STRETCH, words, offered, STRETCH, spacing=16))
