"""A folder's exports, each imported when it is first used, so that commands start quickly."""

import ast
import sys
from collections.abc import Callable
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any


def exports(package: str) -> tuple[Callable[[str], Any], Callable[[], list[str]]]:
    """Its ``__getattr__`` and ``__dir__``, from what it imports under ``if TYPE_CHECKING``."""

    def find(name: str) -> Any:
        if name not in homes(package):
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        return getattr(import_module(homes(package)[name]), name)

    return find, lambda: sorted(homes(package))


@cache
def homes(package: str) -> dict[str, str]:
    """The module of each export."""
    source = Path(sys.modules[package].__file__ or "").read_text(encoding="utf-8")
    return {
        alias.name: statement.module or ""
        for block in ast.parse(source).body
        if isinstance(block, ast.If)
        for statement in block.body
        if isinstance(statement, ast.ImportFrom)
        for alias in statement.names
    }
