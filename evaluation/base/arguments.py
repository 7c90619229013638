"""Checks of what a program passes in. On the command line, the parser of the options does this."""

import math
import os
from collections.abc import Iterable
from numbers import Integral, Real
from pathlib import Path
from typing import TypeVar

from evaluation.base.errors import InputError

Wanted = TypeVar("Wanted")

LONGEST_TEXT = 10_000


def as_path(given: object, name: str) -> Path:
    text = os.fspath(given) if isinstance(given, os.PathLike) else given
    if not isinstance(text, str) or not text.strip() or "\0" in text:
        raise _unfit(given, name, "a file's name, as text or as a Path")
    return Path(text)


def as_text(given: object, name: str, *, needed: bool = False) -> str:
    if not isinstance(given, str):
        raise _unfit(given, name, "text")
    if len(given.strip()) > LONGEST_TEXT or (needed and not given.strip()):
        problem = f"{name} is empty or too long" if needed else f"{name} is too long"
        raise InputError(problem, remedy=f"Give {int(needed)} to {LONGEST_TEXT:,} characters")
    return given


def as_whole(given: object, name: str, least: int = 0) -> int:
    """Also one of numpy's, or a whole float such as a column of a frame gives."""
    whole = isinstance(given, Integral) or (isinstance(given, float) and given.is_integer())
    if whole and not isinstance(given, bool):
        number: int = int(given)  # type: ignore[call-overload]
        if least <= number < 2**63:
            return number
    raise _unfit(given, name, f"a whole number, {least} or more")


def as_number(given: object, name: str, least: float = -math.inf, endless: bool = False) -> float:
    """Finite, unless it may be ``endless``."""
    if isinstance(given, Real) and not isinstance(given, bool):
        try:
            number = float(given)
        except OverflowError:
            number = math.nan if given < 0 else math.inf
        if number >= least and (endless or math.isfinite(number)):
            return number
    raise _unfit(given, name, "a number" + (f", {least:g} or more" if least > -math.inf else ""))


def as_list(given: Iterable[Wanted], name: str) -> list[Wanted]:
    """Text is refused: it would fall apart into its letters."""
    if not isinstance(given, Iterable) or isinstance(given, str | bytes):
        raise _unfit(given, name, "a list")
    return list(given)


def as_kind(given: object, kind: type[Wanted], name: str) -> Wanted:
    if not isinstance(given, kind):
        raise _unfit(given, name, f"an object of the class {kind.__name__}")
    return given


def check_callable(given: object, name: str) -> None:
    if not callable(given):
        raise _unfit(given, name, "a function")


def _unfit(given: object, name: str, wanted: str) -> InputError:
    shown = "this number" if isinstance(given, int) and abs(given) > 1e18 else repr(given)[:60]
    return InputError(f"{shown} does not fit", place=name, remedy=f"Give {wanted}")
