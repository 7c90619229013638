"""Instruments that do less than their manuals say."""

import pytest

from drivers.clock import VirtualClock
from drivers.errors import NoReplyError
from drivers.gauges.inficon_cdg import InficonCdg
from drivers.links import MemoryLink
from drivers.reading import Status
from tests.drivers.script import Script, scripted


class Stream(Script):
    """One frame every 20 ms, whatever it is sent."""

    def __init__(self, frame):
        super().__init__(deaf=True)
        self._frame, self._due = bytes.fromhex(frame), 0.0

    def transmit(self, time):
        if time < self._due:
            return b""
        self._due = time + 0.02
        return self._frame

    def next_due(self, time):
        return max(self._due, time)


def sky(frame):
    clock = VirtualClock(1.8e9)
    return InficonCdg(MemoryLink(Stream(frame), clock), InficonCdg.Options(), clock)


def test_a_sky_gauge_that_only_streams_the_manuals_frame_reads_1000_torr():
    driver = sky("07 02 10 00 7D 00 14 06 A9")
    assert "takes no commands" in driver.connect().text
    assert driver.read().value == pytest.approx(1000 * 101325 / 760)
    assert not driver.actions


def test_a_stream_with_a_bad_checksum_is_no_gauge():
    with pytest.raises(NoReplyError):
        sky("07 02 10 00 7D 00 14 06 69").connect()


def test_a_controllers_exponent_that_lost_a_digit_is_a_fault():
    with scripted("pfeiffer-tpg", []) as driver:
        driver.restore({"unit": "mbar"})
        assert driver.decode(b"0,+1.4055E-03\r\n").value == pytest.approx(0.14055)
        assert driver.decode(b"0,+1.4055E-0\r\n").status == Status.FAULT


def test_silence_is_told_with_the_question_that_met_it():
    link = MemoryLink(Script(deaf=True), VirtualClock(1.8e9))
    with pytest.raises(NoReplyError, match="of 'ZS'"):
        link.exchange(b"ZS\r\n", InficonCdg.END, 1.0)
