"""Frames by length, by ;FF and by NUL, and an adapter's echo, however the bytes are cut up."""

import re

import pytest
from hypothesis import given, strategies as st

from drivers.clock import VirtualClock
from drivers.errors import NoReplyError
from drivers.links import MemoryLink
from drivers.links.framing import ByLength, ending_in

COUNTED = ByLength(re.compile(rb"\x01\x03.", re.DOTALL), lambda head: 5 + head[2])
EXCHANGES = [
    (COUNTED, b"\x01\x03\x00\x00\x00\x02\xc4\x0b", b"\x01\x03\x04\r\n\x00\x01\x03\x00"),
    (ending_in(b";FF"), b"@253PR3?;FF", b"@253ACK1.23E-3;FF"),
    (ending_in(b";FF"), b"@253CP1?;FF", b"@253ACKOFF;FF"),
    (ending_in(b"\0"), b"255:R:MRMD\0", b"001:F:MRMD:100.00:KPA\0"),
]


class Trickle:
    """Answers each message with the next reply, so many bytes at a time."""

    def __init__(self, replies, step=1, echo=False, ahead=b""):
        self.replies, self.step, self.echo, self.ahead = list(replies), step, echo, ahead
        self.output = b""

    def receive(self, data, time):
        self.output += (self.ahead + data) * self.echo + self.replies.pop(0)

    def transmit(self, time):
        data, self.output = self.output[: self.step], self.output[self.step :]
        return data

    def next_due(self, time):
        return time if self.output else None

    def connected(self, time):
        return True


def line(*arguments, **keywords):
    link = MemoryLink(Trickle(*arguments, **keywords), VirtualClock())
    link.allow_echo()
    return link


@given(st.sampled_from(EXCHANGES), st.integers(1, 40), st.booleans())
def test_a_reply_is_whole_and_free_of_the_echo(exchange, step, echo):
    end, message, reply = exchange
    link = line([reply, reply], step, echo)
    assert [link.exchange(message, end, 1) for _ in range(2)] == [reply, reply]
    received = b"".join(data for sent, data in link.take_traffic() if not sent)
    assert received == (message * echo + reply) * 2


@pytest.mark.parametrize(("end", "message", "reply"), EXCHANGES)
def test_a_reply_that_lacks_its_last_byte_is_none(end, message, reply):
    with pytest.raises(NoReplyError, match="Only part"):
        line([reply[:-1]]).exchange(message, end, 1)


@pytest.mark.parametrize("echo", [False, True])
def test_a_reply_that_equals_its_request_is_told_from_the_echo(echo):
    end, link = ending_in(b"\r"), line([b"0\r", b"ON\r", b""], echo=echo)
    assert link.exchange(b"?\r", end, 1) == b"0\r"
    assert link.exchange(b"ON\r", end, 1) == b"ON\r"
    with pytest.raises(NoReplyError, match="but the adapter's echo" if echo else "No reply came"):
        link.exchange(b"ON\r", end, 1)


def test_a_binary_frame_is_shown_in_hexadecimal():
    with pytest.raises(NoReplyError, match=r"\(01 03 04\) .* of 01 03 00 00 00 02 C4 0B\. Check"):
        line([b"\x01\x03\x04"]).exchange(EXCHANGES[0][1], COUNTED, 1)


def test_an_echo_after_a_glitch_and_after_a_message_that_gets_no_reply():
    link = line([b"1\r"], step=99, echo=True, ahead=b"\xff")
    assert link.exchange(b"?\r", ending_in(b"\r"), 1) == b"1\r"
    link = line([b"", b"1\r"], echo=True)
    link.send(b"SET\r")
    assert link.exchange(b"?\r", ending_in(b"\r"), 1) == b"1\r"


def test_a_driver_that_does_not_allow_for_an_echo_gets_every_byte():
    link = MemoryLink(Trickle([b"1\r"], echo=True), VirtualClock())
    assert link.exchange(b"?\r", ending_in(b"\r"), 1) == b"?\r"


def test_what_precedes_a_counted_frame_is_passed_over():
    _, message, reply = EXCHANGES[0]
    assert COUNTED.frame(line([b"\xff\x01" + reply]).exchange(message, COUNTED, 1)) == reply
