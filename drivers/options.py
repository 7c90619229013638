"""The keys of a bench table that belong to its driver. Numbers arrive here in SI."""

from dataclasses import dataclass
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

from drivers.units import spelled


@dataclass(frozen=True)
class Dimension:
    """Marks an option that people type with a unit: ``Dimension("pressure")``."""

    name: str


def _one_line(text: str) -> str:
    if not (text.isascii() and text.replace("\t", " ").isprintable()):
        raise ValueError("it must be one line of ASCII text; the terminator is added for you")
    return text


TERMINATOR_NAMES = {"CR": "\r", "LF": "\n", "CRLF": "\r\n"}


def _terminator(text: str) -> str:
    text = TERMINATOR_NAMES.get(text.upper(), text)
    if not text.isascii() or "\\" in text:
        raise ValueError('write CR, LF or CRLF, or the characters in double quotes: "\\r\\n"')
    return text


PressureUnit = Annotated[str, AfterValidator(spelled)]
OptionalPressure = Annotated[float | None, Field(gt=0), Dimension("pressure")]
Message = Annotated[str, Field(min_length=1, max_length=200), AfterValidator(_one_line)]
Terminator = Annotated[str, Field(min_length=1, max_length=4), AfterValidator(_terminator)]


class DriverOptions(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class WiredOptions(DriverOptions):
    timeout: Annotated[float | None, Field(gt=0, le=600), Dimension("time")] = None
    """The time allowed for one reply, where the model's own is too short."""


class TextOptions(WiredOptions):
    """Of an instrument that is sent lines of text."""

    terminator: Terminator | None = None
    """What ends each message, where the model's usual one does not do: ``CR``, ``LF``, ``CRLF`` or
    the characters."""
