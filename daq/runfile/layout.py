"""The tables of a run file, and how a record is hashed. See docs/reference/run-format.md."""

import hashlib
import json
import struct
from typing import Any

from daq.runfile.events import Event

FORMAT = 1
APPLICATION_ID = int.from_bytes(b"Baro")
FIRST_HASH = bytes(32)

SCHEMA = (
    """CREATE TABLE records (
    seq INTEGER PRIMARY KEY,
    time INTEGER NOT NULL, -- UTC, in microseconds since 1970
    kind TEXT NOT NULL,
    source TEXT NOT NULL,  -- the instrument
    value REAL,            -- in SI; only a reading whose status is ok has one
    unit TEXT NOT NULL,
    status TEXT NOT NULL,
    data TEXT NOT NULL,    -- JSON
    raw BLOB NOT NULL,     -- the reply from which a reading was parsed
    wire TEXT NOT NULL,    -- JSON: [[sent, bytes as Latin-1], ...]
    hash BLOB NOT NULL     -- SHA-256 over the hash before and this record
)""",
    "CREATE TABLE head (seq INTEGER NOT NULL, hash BLOB NOT NULL)",
    """CREATE VIEW readings AS
SELECT seq, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1e6, 'unixepoch') AS utc,
    source AS instrument, value, unit, status, data, raw
FROM records WHERE kind = 'reading'""",
    """CREATE VIEW events AS
SELECT seq, strftime('%Y-%m-%dT%H:%M:%fZ', time / 1e6, 'unixepoch') AS utc, kind, source, data
FROM records WHERE kind != 'reading'""",
)
COLUMNS = "seq, time, kind, source, value, unit, status, data, raw, wire"

Row = tuple[int, int, str, str, float | None, str, str, str, bytes, str]

_FIXED = struct.Struct(">qq?d7I")
to_json = json.JSONEncoder(separators=(",", ":"), allow_nan=False, check_circular=False).encode
_quoted = json.encoder.encode_basestring_ascii


def to_row(event: Event) -> Row:
    wire = ",".join([f"[{sent:d},{_quoted(data.decode('latin-1'))}]" for sent, data in event.wire])
    return (
        event.seq,
        round(event.time * 1e6),
        str(event.kind),
        event.source,
        event.value,
        event.unit,
        event.status,
        to_json(event.data) if event.data else "{}",
        event.raw,
        f"[{wire}]",
    )


def to_event(row: Any) -> Event:
    seq, time, kind, source, value, unit, status, data, raw, wire = row
    traffic = () if wire == "[]" else json.loads(wire)
    return Event(
        seq,
        time / 1e6,
        kind,
        source,
        value,
        unit,
        status,
        json.loads(data),
        raw,
        tuple([(bool(sent), text.encode("latin-1")) for sent, text in traffic]),
    )


def chain(before: bytes, row: Row) -> bytes:
    """A record's hash. The lengths are hashed too, so no byte can pass to its neighbour."""
    seq, time, kind, source, value, unit, status, data, raw, wire = row
    parts = (
        kind.encode(),
        source.encode(),
        unit.encode(),
        status.encode(),
        data.encode(),
        raw,
        wire.encode(),
    )
    fixed = _FIXED.pack(
        seq, time, value is not None, 0 if value is None else value, *map(len, parts)
    )
    return hashlib.sha256(b"".join((before, fixed, *parts))).digest()
