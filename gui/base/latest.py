"""Background work that is asked for faster than it is done."""

from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QObject

from gui.base.workers import in_background

T = TypeVar("T")


class Latest:
    """One call at a time. Only the last that was asked for is delivered."""

    def __init__(self, owner: QObject, failed: Callable[[Exception], object]) -> None:
        self._owner, self._failed = owner, failed
        self._next: tuple[Callable[[], Any], Callable[[Any], object] | None] | None = None
        self.running = False

    @property
    def overtaken(self) -> bool:
        """Whether the call under way is no longer wanted."""
        return self._next is not None

    def run(self, work: Callable[[], T], done: Callable[[T], object] | None = None) -> None:
        if self.running:
            self._next = work, done
            return
        self.running = True
        in_background(
            self._owner,
            work,
            lambda result: self._finish(done, result),
            lambda error: self._finish(self._failed, error),
        )

    def _finish(self, receiver: Callable[[Any], object] | None, outcome: object) -> None:
        self.running, following, self._next = False, self._next, None
        if following:
            self.run(*following)
        elif receiver:
            receiver(outcome)
