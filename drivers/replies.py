"""Strict reading of replies. They stay bytes, so that no character can fail to decode."""

import re

from drivers.errors import ReplyError, shown

NUMBER = rb"[-+]?(?:\d{1,20}(?:\.\d{0,20})?|\.\d{1,20})(?:[Ee][-+]?\d{1,2})?"
"""What ``float`` takes, less ``nan``, ``inf`` and ``1_0``."""
TEXT = rb"[ -\]_a-z]"
"""A character of a name or a serial number."""
LINE_END = re.compile(rb"[^\r\n](?:\r\n?|\n)")
"""CR, LF or both, after a line that is not empty."""
MARKER = 9.9e9
"""From here up, in any unit, a number stands for no reading: 9.9e9 or SCPI's 9.9e37."""


def line_of(pattern: bytes, flags: int = 0) -> re.Pattern[bytes]:
    r"""The pattern of a whole line, terminator included: a cut line must not match.

    >>> number = drivers.line_of(rb"\d+")
    >>> bool(number.fullmatch(b"760\r\n")), bool(number.fullmatch(b"76"))
    (True, False)
    """
    return re.compile(rb"[\r\n]*+(?:" + pattern + rb")[\r\n]+", flags)


def naming(model: bytes) -> re.Pattern[bytes]:
    r"""The pattern of an identity: any line of text with this word in it, in any letter case.

    Makers, separators and firmware fields differ between units, so they are left free.

    >>> bool(drivers.naming(b"34401A").fullmatch(b"HEWLETT-PACKARD,34401A,0,11-5-2\n"))
    True
    """
    return line_of(rb"(?=%s{0,120}?(?:%s))(%s{1,200}+)" % (TEXT, model, TEXT), re.IGNORECASE)


def scpi_serial(identity: str) -> str:
    """The third field of an ``*IDN?`` reply, which is 0 where there is no serial number."""
    serial = "".join(identity.split(",")[2:3]).strip()
    return "" if serial == "0" else serial


def matched(pattern: re.Pattern[bytes], reply: bytes) -> re.Match[bytes]:
    r"""The match of a whole reply. Raises DriverError for any other.

    >>> drivers.matched(drivers.line_of(rb"P=(\S+)"), b"P=1.5E-3\r")[1]
    b'1.5E-3'
    """
    found = pattern.fullmatch(reply)
    if found is None:
        raise ill_formed(reply)
    return found


def ill_formed(reply: bytes) -> ReplyError:
    return ReplyError(
        f"The reply {shown(reply)} is not one that this model gives. "
        "Check the cable, the model and the line settings."
    )


def words(data: bytes) -> str:
    r"""Bytes as one line of text, for a message or an identity.

    >>> drivers.words(b" MKS  670\r\n")
    'MKS 670'
    """
    return " ".join(data.decode("ascii", "replace").split())
