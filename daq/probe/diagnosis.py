"""What came back in place of an instrument's identity, in an operator's words."""

from collections.abc import Sequence
from enum import IntEnum

from daq.probe.wire import Passage
from drivers.errors import shown

_TEXT = frozenset((*range(0x20, 0x7F), *b"\r\n\t\x03\x05\x06\x15\x1b"))
_LEGIBLE = 0.9
"""The share of its bytes that are characters, in a reply that was sent at the right rate."""


class Heard(IntEnum):
    """In the order in which they say more about what is at the far end."""

    SILENCE = 0
    ECHO = 1
    GARBAGE = 2
    OTHER_INSTRUMENT = 3


def heard(wire: Sequence[Passage]) -> Heard:
    if not any(each.data for each in wire if each.kind != "sent"):
        return Heard.SILENCE
    if not (rest := _beyond_the_echo(wire)):
        return Heard.ECHO
    return Heard.OTHER_INSTRUMENT if _is_legible(rest) else Heard.GARBAGE


def explained(wire: Sequence[Passage], title: str, address: str) -> str:
    came = _beyond_the_echo(wire)
    match heard(wire):
        case Heard.SILENCE:
            return (
                f"Silence: no reply came from {address}. Check that the instrument is switched "
                "on, its interface enabled and its bus address right, and that the cable is in "
                "this port and of the right kind (straight or null-modem)."
            )
        case Heard.ECHO:
            return (
                "Only an echo: each message came back as it was sent, and nothing else did. An "
                "RS-485 adapter or a loop does that when no instrument has this bus address, and "
                "so does a loopback plug. Check the bus address and the wiring."
            )
        case Heard.GARBAGE:
            return (
                f"Garbage came back ({came[:8].hex(' ')}{' …' * (len(came) > 8)}). Most likely the "
                "baud rate or the parity differs from the instrument's: look them up on its panel. "
                "Otherwise the line is noisy, or another instrument sends binary data."
            )
        case Heard.OTHER_INSTRUMENT:
            return (
                f"Another instrument answers, or this one in another language: {shown(came)} is "
                f"not how the {title} names itself. Check the port, since USB ports can swap "
                "names, and the command set that is chosen on its panel."
            )


def _beyond_the_echo(wire: Sequence[Passage]) -> bytes:
    rest = b"".join(each.data for each in wire if each.kind != "sent")
    messages = {line for each in wire if each.kind == "sent" for line in each.data.splitlines()}
    without = rest
    for message in sorted(messages, key=len, reverse=True):
        without = without.replace(message, b"")
    # Whole, since an instrument's own reply may begin with the query.
    return rest if without.strip(b"\r\n") else b""


def _is_legible(data: bytes) -> bool:
    return sum(byte in _TEXT for byte in data) >= _LEGIBLE * len(data)
