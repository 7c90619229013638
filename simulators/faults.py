"""What can go wrong with a simulated instrument, and when."""

import math
import random
import re
from collections.abc import Mapping
from typing import Any, NamedTuple

REPLY_FAULTS = ("no-reply", "late", "cut", "garbled", "noise")
"""They spoil the next reply, or every reply for their duration."""
STATE_FAULTS = ("disconnect", "power-cycle", "unit-change", "wrong-instrument")
KINDS = (*REPLY_FAULTS, *STATE_FAULTS, "filament-break")
ON_REQUEST = ("wrong-digit", "echo")
"""Only some protocols can cope with these, so ``any`` never chooses them."""
NAMES = (*KINDS, *ON_REQUEST, "any")
USUAL_DURATIONS = {"disconnect": 5.0, "power-cycle": 3.0, "wrong-instrument": 60.0}

_MOST_FAULTS = 1000
# Bytes that belong in no dialect's text.
_RUBBISH = bytes([0, *b"^`{|}~", *range(0x80, 0x100)])


class Fault(NamedTuple):
    kind: str
    """One of ``NAMES``. ``any`` is a seeded choice of reply and state faults."""
    at: float | None = None
    """Seconds after the start, for a scheduled fault."""
    probability: float = 0.0
    """With each reply, for a seeded one."""
    duration: float | None = None
    delay: float = 10.0
    """Of a late reply, s."""
    model: str = ""
    """Of the wrong instrument."""


class Injection(NamedTuple):
    """A line in a port's log."""

    time: float
    instrument: str
    kind: str
    reply: bytes = b""
    """What the instrument meant to send, for a reply fault."""
    sent: bytes = b""


def read_faults(tables: Any, instrument: str) -> tuple[Fault, ...]:
    """The ``faults`` of a ``simulation`` table. Raises ValueError naming a bad key."""
    where = f"instruments.{instrument}.simulation.faults"
    if isinstance(tables, Mapping):
        tables = [tables]
    if not isinstance(tables, list | tuple) or len(tables) > _MOST_FAULTS:
        raise ValueError(
            f"{where} must be a list of at most {_MOST_FAULTS} tables, "
            'like [{kind = "late", at = "10 min"}]'
        )
    return tuple(_read_fault(table, f"{where}[{i}]") for i, table in enumerate(tables, 1))


def _read_fault(table: Any, where: str) -> Fault:
    if not isinstance(table, Mapping):
        raise ValueError(f'{where} must be a table, like {{kind = "late", at = "10 min"}}')
    for key, value in table.items():
        if key not in Fault._fields:
            raise ValueError(f"{where}.{key} is not a key; a fault has {', '.join(Fault._fields)}")
        if key == "model" and not isinstance(value, str):
            raise ValueError(f"{where}.model must be the name of a model, not {value!r}")
        if key in ("kind", "model"):
            continue
        highest = 1 if key == "probability" else math.inf
        if isinstance(value, bool) or not isinstance(value, int | float):
            raise ValueError(f"{where}.{key} must be a number, not {value!r}")
        if not 0 <= value <= highest:
            raise ValueError(f"{where}.{key} must be from 0 to {highest}, not {value!r}")
    if table.get("kind") not in NAMES:
        raise ValueError(f"{where}.kind must be one of {', '.join(NAMES)}")
    if ("at" in table) == ("probability" in table):
        raise ValueError(f"{where} needs either at (a time) or probability (with each reply)")
    return Fault(**table)


def spoil(kind: str, reply: bytes, chance: random.Random) -> bytes:
    """What arrives of a reply that has met this fault."""
    if kind == "no-reply":
        return b""
    if kind == "wrong-digit":
        return _wrong_digit(reply, chance)
    body = max(len(reply.rstrip(b"\r\n>")), 1)
    if kind == "cut":
        return reply[: chance.randint(1, body)] if body < len(reply) else _shorter(reply, chance)
    if kind == "garbled":
        at = chance.randrange(body)
        wrong = chance.choice(_RUBBISH.replace(reply[at : at + 1], b""))
        return reply[:at] + bytes([wrong]) + reply[at + 1 :]
    if kind == "noise":
        at = chance.choice((0, chance.randrange(body)))
        return reply[:at] + bytes(chance.choices(_RUBBISH, k=chance.randint(1, 8))) + reply[at:]
    return reply


def _wrong_digit(reply: bytes, chance: random.Random) -> bytes:
    """In text, one digit turns into another. In a binary frame, one bit flips."""
    digits = [at for at, byte in enumerate(reply) if byte in b"0123456789"]
    if digits and re.fullmatch(rb"[ -\x7f]+[\0\r\n]*", reply):
        at = chance.choice(digits)
        wrong = chance.choice(b"0123456789".replace(reply[at : at + 1], b""))
    else:
        at = chance.randrange(len(reply))
        wrong = reply[at] ^ 1 << chance.randrange(8)
    return reply[:at] + bytes([wrong]) + reply[at + 1 :]


def _shorter(reply: bytes, chance: random.Random) -> bytes:
    return reply[: chance.randrange(1, len(reply))] if len(reply) > 1 else b""
