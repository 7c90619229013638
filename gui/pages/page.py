"""What a page is, and what it may ask of the window around it."""

from pathlib import Path
from typing import Protocol

from PySide6.QtWidgets import QWidget

from gui.content.errors import Field
from gui.content.following import Request
from gui.control.commands import Commands
from gui.control.live import LiveRun


class Shell(Protocol):
    commands: Commands
    live: LiveRun | None

    def show_page(self, name: str) -> None: ...
    def show_certificate(self, number: str) -> None: ...
    def certify(self, gauge: str) -> None: ...
    def show_field(self, field: Field) -> None: ...
    def go_back(self) -> None: ...
    def set_up(self, monitor: bool = False, by_hand: bool = False) -> None: ...
    def browse(self) -> None: ...
    def open_run(self, path: Path) -> None: ...
    def start(self, request: Request) -> None: ...
    def resume(self, path: Path) -> None: ...
    def make_safe(self, path: Path) -> None: ...
    def unsaved_edits(self) -> str: ...
    def writer_of(self, path: Path) -> LiveRun | None: ...
    def run_amended(self) -> None: ...


class Page(QWidget):
    """A page overrides what concerns it."""

    def attach(self, shell: Shell) -> None:
        """Called once, when it has been built."""

    def set_run(self, path: Path) -> None:
        """For a page that needs the open run: there is another, or more of it."""

    def run_ended(self) -> None:
        """The run in progress has ended while this page was shown."""

    @property
    def unsaved(self) -> bool:
        """While it holds changes that their file lacks, no run starts."""
        return False

    def maybe_close(self) -> bool:
        """Whether the window may close. It may ask the user."""
        return True
