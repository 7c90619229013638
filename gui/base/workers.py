"""Work that may block runs here, so that the window never waits for a port, a disk or a sum."""

import logging
import threading
from collections.abc import Callable
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from shiboken6 import isValid

from gui.content.errors import EXPECTED

T = TypeVar("T")

_log = logging.getLogger("barobench")
_tasks: set["Task"] = set()


class Task:
    """One call in the background."""

    def __init__(self, owner: QObject, call: Callable[["Task"], None]) -> None:
        self._owner = owner
        self.cancelled = False
        self.thread = threading.Thread(target=call, args=(self,), daemon=True)

    def cancel(self) -> None:
        """The work goes on to its end, but nothing is delivered."""
        self.cancelled = True

    @property
    def wanted(self) -> bool:
        return not self.cancelled and isValid(self._owner)


class _Courier(QObject):
    posted = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.posted.connect(self._deliver, Qt.ConnectionType.QueuedConnection)

    def _deliver(self, call: Callable[[], object]) -> None:
        call()


@cache
def _courier() -> _Courier:
    return _Courier()


def in_background(
    owner: QObject,
    work: Callable[[], T],
    done: Callable[[T], object] | None = None,
    failed: Callable[[Exception], object] | None = None,
) -> Task:
    """Call ``work`` on a thread of its own, then ``done`` or ``failed`` on the GUI thread.

    Nothing is delivered once ``owner`` is deleted. Without ``failed`` an error goes to the
    window's message box. ``work`` must touch no widget; it may emit signals.
    """
    courier = _courier()

    def finish(task: Task, receiver: Callable[[Any], object] | None, outcome: object) -> None:
        _tasks.discard(task)
        if task.wanted and receiver:
            receiver(outcome)

    def call(task: Task) -> None:
        receiver: Callable[[Any], object] | None
        outcome: object
        try:
            receiver, outcome = done, work()
        except Exception as error:
            receiver, outcome = failed or _raise, error
            if failed and not isinstance(error, EXPECTED):
                _log.exception("Unexpected error in the background")
        courier.posted.emit(lambda: finish(task, receiver, outcome))

    task = Task(owner, call)
    _tasks.add(task)
    task.thread.start()
    return task


def busy() -> bool:
    """Whether any call has yet to be delivered."""
    return bool(_tasks)


def _raise(error: Exception) -> None:
    raise error
