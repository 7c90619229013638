"""Where a run waited less than the procedure that its certificate names."""

import re
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from daq.builtin import PROTOCOLS, protocol_names
from daq.protocol.expand import expand
from daq.protocol.load import load_protocol
from daq.protocol.model import Protocol
from daq.protocol.steps.base import Step
from evaluation.base.findings import Finding, FindingKind

GUIDES: dict[str, Sequence[str]] = {"DKD-R 6-1": ("dkd-r-6-1-a", "dkd-r-6-1-b", "dkd-r-6-1-c")}
"""A title may name one of these. The least waits of its built-in protocols then stand for it."""
_ANY_RANGE = (0.0, 1e5)


class Waits(NamedTuple):
    """Seconds. None where a protocol has no such step."""

    point: float | None
    top: float | None
    preload: float | None
    longest: float | None


_CUT = (
    FindingKind(
        "cut-wait",
        "The shortest wait at a point was {had:duration}, where {procedure} has {least:duration}.",
    ),
    FindingKind(
        "cut-hold",
        "The hold at the highest pressure, before a falling series, was {had:duration}, "
        "where {procedure} has {least:duration}.",
    ),
    FindingKind(
        "cut-preload",
        "The shortest hold of a pressure that was set outside the points was {had:duration}, "
        "where {procedure} has {least:duration}.",
    ),
    FindingKind(
        "cut-warm-up",
        "The longest wait, as for warming up, was {had:duration}, "
        "where {procedure} has {least:duration}.",
    ),
)
THE_PROCEDURE = FindingKind("the-procedure", "the procedure")


def cut_waits(protocol: Protocol, steps: Sequence[Step]) -> Iterator[Finding]:
    title = _key(protocol.title or protocol.name)
    named: dict[str | Finding, Sequence[str]]
    named = {guide: names for guide, names in GUIDES.items() if _key(guide) in title}
    named = named or {THE_PROCEDURE(): [n for n, each in _titles().items() if title in each]}
    for procedure, names in named.items():
        laid_down = zip(*map(_built_in, names), strict=True)
        for kind, had, asked in zip(_CUT, _waits(steps), laid_down, strict=False):
            least = min(filter(None, asked), default=0.0)
            if had is not None and had < least * (1 - 1e-9):
                yield kind(had=had, least=least, procedure=procedure)


def _waits(steps: Sequence[Step]) -> Waits:
    points = [step.wait for step in steps if step.is_point]
    least, holds, waited, rising = min(points, default=0.0), [], 0.0, False
    for step in steps:
        waited += step.wait
        if step.is_point:
            if rising and step.direction == "down":
                holds.append(waited - least)
            waited, rising = 0.0, step.direction == "up"
    preloads = [step for step in steps if step.sets_pressure and not step.settles and step.pressure]
    return Waits(
        least if points else None,
        min(holds, default=None),
        min((step.wait for step in preloads), default=0.0),
        max((step.wait for step in steps if step.only_waits), default=0.0),
    )


@cache
def _built_in(name: str) -> Waits:
    return _waits(expand(_protocol(name), _ANY_RANGE))


@cache
def _titles() -> dict[str, tuple[str, str]]:
    return {name: (_key(name), _key(_protocol(name).title)) for name in protocol_names()}


@cache
def _protocol(name: str) -> Protocol:
    return load_protocol(PROTOCOLS / f"{name}.toml")


def _key(title: str) -> str:
    return re.sub(r"[\W_]+", "", title).casefold()
