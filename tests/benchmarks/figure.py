"""One measured ratio, as every benchmark reports it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Figure:
    what: str
    beside: str
    ratio: float
    target: str
    met: bool
    detail: str = ""
