"""Each driver against bytes that our simulators had no part in, and against their ruins."""

import math
from functools import cache

import pytest
from hypothesis import given, settings, strategies as st

from drivers.catalog import driver_class, model_names
from drivers.clock import VirtualClock
from drivers.errors import DriverError
from drivers.links import MemoryLink
from drivers.reading import Status
from tests.drivers import transcripts
from tests.drivers.digital_transcripts import DIGITAL
from tests.drivers.script import scripted

TRANSCRIPTS = [*transcripts.TRANSCRIPTS, *DIGITAL]
each_transcript = pytest.mark.parametrize(
    "index", range(len(TRANSCRIPTS)), ids=[f"{t.model}-{t.source}" for t in TRANSCRIPTS]
)


@cache
def played(index):
    transcript = TRANSCRIPTS[index]
    exchanges = transcript.connect + transcript.read
    with scripted(transcript.model, exchanges, **transcript.options) as driver:
        return driver, driver.connect(), driver.read()


def test_every_wired_model_has_a_transcript():
    wired = {model for model in model_names() if driver_class(model).wired}
    assert {transcript.model for transcript in TRANSCRIPTS} == wired


@each_transcript
def test_transcript(index):
    transcript, (_, identity, reading) = TRANSCRIPTS[index], played(index)
    assert reading.status is Status.OK, reading.detail
    assert reading.value == pytest.approx(transcript.value, rel=1e-9, abs=0)
    assert reading.extra == pytest.approx(transcript.extra)
    assert identity.serial == transcript.serial


@each_transcript
def test_no_part_of_a_reply_is_a_reading(index):
    driver, _, reading = played(index)
    for length in range(len(reading.raw.rstrip(b"\r\n>")) + 1):
        if reading.raw[:length] != reading.raw:
            assert driver.decode(reading.raw[:length]).status is not Status.OK


@each_transcript
def test_no_foreign_byte_changes_a_value(index):
    driver, _, reading = played(index)
    raw = reading.raw
    for at in range(len(raw)):
        for byte in (b"\x00", b"\xb0", b"\xce\xa9", b"\xff", b"^", b"~"):
            for spoilt in (raw[:at] + byte + raw[at:], raw[:at] + byte + raw[at + 1 :]):
                assert driver.decode(spoilt).value in (None, reading.value), spoilt


@each_transcript
def test_long_replies_are_refused_without_a_search(index):
    driver, _, reading = played(index)
    for piece in (b"0", b" ", b"\r", b">", b"A", b"1,", b"P= ", reading.raw[:-2]):
        for length in (4000, 1_000_000):
            assert driver.decode(piece * (length // len(piece)) + b"\0").status is Status.FAULT


_PIECES = st.binary(max_size=12) | st.sampled_from(
    [b"", b"9", b"0", b".", b"-", b"E+99", b"9" * 30, b"nan", b"inf", b"_", b" ", b",", b"\r\n"]
)
_EDITS = st.lists(st.tuples(st.integers(0, 99), st.integers(0, 6), _PIECES), max_size=3)


def edited(data, edits):
    for at, removed, piece in edits:
        at %= len(data) + 1
        data = data[:at] + piece + data[at + removed :]
    return data


@given(edits=_EDITS, anything=st.binary(max_size=60))
@settings(max_examples=300)
def test_any_bytes_decode_to_a_status(edits, anything):
    for index in range(len(TRANSCRIPTS)):
        driver, _, good = played(index)
        for raw in (edited(good.raw, edits), anything):
            reading = driver.decode(raw)
            assert reading.raw == raw
            assert math.isfinite(reading.value) if reading.status is Status.OK else reading.detail


class Parrot:
    """Answers each message as the transcript does, but for one reply."""

    def __init__(self, exchanges, victim, edits):
        self.replies = {sent: [] for sent, _ in exchanges}
        for turn, (sent, reply) in enumerate(exchanges):
            self.replies[sent].append(edited(reply, edits) if turn == victim else reply)
        self.output = b""

    def receive(self, data, time):
        replies = self.replies.get(data) or self.replies.get(data.splitlines(True)[-1], [b""])
        self.output += replies.pop(0) if replies[1:] else replies[0]

    def transmit(self, time):
        output, self.output = self.output, b""
        return output

    def next_due(self, time):
        return time if self.output else None

    def connected(self, time):
        return True


@given(victim=st.integers(0, 99), edits=_EDITS)
@settings(max_examples=150)
def test_any_bytes_while_connecting_raise_only_driver_errors(victim, edits):
    for transcript in TRANSCRIPTS:
        exchanges = transcript.connect + transcript.read
        kind, clock = driver_class(transcript.model), VirtualClock(1.8e9)
        link = MemoryLink(Parrot(exchanges, victim % len(exchanges), edits), clock)
        driver = kind(link, kind.Options(**transcript.options), clock)
        try:
            driver.connect()
        except DriverError as error:
            assert str(error)
        reading = driver.read()
        assert reading.status is Status.OK or reading.detail
