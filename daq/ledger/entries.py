"""An entry as the bytes of its file, sealed by their hash."""

import hashlib
import re

from pydantic import ValidationError

from daq.ledger.acts import FORMAT, Entry

FIRST_HASH = "0" * 64
_SEALED = re.compile(rb'\{ "hash": "([0-9a-f]{64})",\n')


class BadEntryError(ValueError):
    """Its text ends a sentence that begins with the entry."""


class NewerEntryError(BadEntryError):
    pass


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def sealed(entry: Entry) -> bytes:
    """JSON whose first line holds the hash of all the others."""
    text = entry.model_dump_json(indent=2, exclude={"hash"})
    rest = f"{text.partition(chr(10))[2]}\n".encode()
    return b'{ "hash": "%s",\n%s' % (digest(rest).encode(), rest)


def unsealed(content: bytes) -> Entry:
    first = _SEALED.match(content)
    if not first or digest(content[first.end() :]) != first[1].decode():
        raise BadEntryError("was changed")
    try:
        entry = Entry.model_validate_json(content)
        if entry.format == FORMAT:
            return entry
    except ValidationError:
        pass
    raise NewerEntryError("is sound, but not understood")


def following(content: bytes, before: Entry | None) -> Entry:
    entry = unsealed(content)
    seq, previous = (before.seq + 1, before.hash) if before else (1, FIRST_HASH)
    if entry.seq != seq:
        raise BadEntryError(f"is out of place: it was written as entry {entry.seq}")
    if entry.previous != previous:
        raise BadEntryError("does not follow the one before it: one of the two was rewritten")
    return entry
