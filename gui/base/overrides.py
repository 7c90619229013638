"""Keeps an error in an overridden Qt method from crashing the process, and its run with it.

PySide6 6.12 on Python 3.11 reads such an error's arguments before Python has built the exception
object, which is a segmentation fault. Catching the error and raising it again builds that object.
"""

import functools
from collections.abc import Callable, Iterator
from types import FunctionType
from typing import Any

from PySide6.QtCore import QObject

_CALLED_BY_QT = {
    "boundingRect", "columnCount", "data", "event", "eventFilter", "flags", "headerData",
    "itemChange", "minimumSizeHint", "paint", "rowCount", "sizeHint",
}  # fmt: skip
_guarded: set[type] = set()


def guard_overrides() -> None:
    """Covers every class that has been imported so far, pyqtgraph's too."""
    for kind in set(_descendants(QObject)) - _guarded:
        _guarded.add(kind)
        for name, method in list(vars(kind).items()):
            if isinstance(method, FunctionType) and (
                name in _CALLED_BY_QT or name.endswith("Event")
            ):
                setattr(kind, name, _guard(method))


def _descendants(kind: type) -> Iterator[type]:
    children: list[type] = kind.__subclasses__()
    for child in children:
        yield child
        yield from _descendants(child)


def _guard(method: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(method)
    def guarded(*arguments: Any, **named: Any) -> Any:
        try:
            return method(*arguments, **named)
        except Exception:
            raise

    return guarded
