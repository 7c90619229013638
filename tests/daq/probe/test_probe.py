"""First contact: every model, each way of failing, and transcripts."""

import json
import re
import socket
import sys

import pytest

from daq.bench.load import parse_bench
from daq.cli.single import bench_for
from daq.probe import probe_instrument, save_transcript
from daq.probe.checks import asking_only, examine
from daq.probe.transcript import findings, replayed
from daq.probe.wire import Tap
from daq.rig.claim import claimed
from daq.rig.serving import ServedBench
from drivers.clock import RealClock, VirtualClock
from drivers.errors import CommandError
from drivers.links import MemoryLink, open_link
from drivers.units import PASCALS
from evaluation.base.errors import InputError
from simulators.serve import Server
from simulators.single import single_port
from tests.drivers.script import Script
from tests.drivers.tampering import START, Tampered
from tests.drivers.trials import CASES, Rig

needs_pty = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no pty")


def probed(far, model=None, address="COM7", lines=lambda line: True, strict=False, **settings):
    """At a line that is not the instrument's, each byte arrives as another."""
    opened, clock = [], getattr(far, "clock", None) or VirtualClock(START)

    def opener(where, line):
        opened.append((where, line))
        return MemoryLink(far if lines(line) else Echoing(lambda data: b"\xf8\x80\0"), clock, where)

    model = model or far.model
    bench = bench_for(model, address, settings)
    outcome = probe_instrument(
        bench, model, as_written=strict, any_mode="mode" not in settings, opener=opener, clock=clock
    )
    assert {where for where, _ in opened} == {address}
    return outcome, {check.name: check for check in outcome.checks}, [line for _, line in opened]


class Echoing(Script):
    def __init__(self, change=lambda data: data):
        super().__init__()
        self._change = change

    def receive(self, data, time):
        self._output += self._change(data)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.name)
def test_every_model_is_probed_unmoved_and_its_transcript_replays(case, tmp_path):
    rig = Rig(case)
    rig.clock.sleep(70)
    before = rig.place.value, rig.instrument.state(rig.clock.now())
    outcome = examine("it", case.model, rig.driver.options, Tap(rig.link), rig.clock)
    assert outcome.ok, outcome.checks
    assert (rig.place.value, rig.instrument.state(rig.clock.now())) == before
    values = [each for each in outcome.readings if each.value is not None]
    assert len(outcome.readings) == 10 and values and all(map(rig.is_true, values))
    save_transcript(tmp_path / "t.json", [outcome])
    ((then, again),) = replayed(tmp_path / "t.json")
    assert findings(again) == then


@pytest.mark.parametrize(
    ("model", "table", "settings", "allowed"),
    [
        ("druck-pace", {}, {}, rb"[^ ]+\?|:LOC"),
        ("paroscientific", {}, {"unit": "bar", "integration_time": "2 s"}, rb"\*0100\w\w"),
        ("keysight-34401a", {}, {}, rb"[^ ]+\?|SYST:(REM|LOC)"),
        ("keysight-34970a", {}, {}, rb"\*IDN\?|MEAS:VOLT:DC\? \(@101\)"),
        ("keithley-2700", {"channel": 103}, {"channel": "103"}, rb"[^ ]+\?( \(@103\))?"),
        ("mks-670", {}, {}, rb"@\d{3}\?"),
        ("mks-670-gpib", {}, {}, rb".+\?|:meas:func"),
        ("mks-srg3", {}, {"measuring_time": "20 s"}, rb"(\x1b1 pro |0 msg 6 fmt )?[a-z][a-z1 ]+"),
    ],
)
def test_nothing_is_set_up(model, table, settings, allowed):
    far = Tampered(model, table)
    assert probed(far, **settings)[0].ok
    lines = {line for _, data in far.sent for line in data.splitlines()}
    assert [line for line in lines if not re.fullmatch(allowed, line)] == []


def test_a_driver_that_is_only_asked_does_nothing():
    far = Tampered("vat-590")
    driver = asking_only("vat-590", far.driver().options, Tap(far.driver().link), far.clock)
    with pytest.raises(CommandError, match="only being asked"):
        driver.perform("open")
    assert not far.sent


def test_line_settings_and_terminator_are_found():
    def its_own(line):
        return line.baud == 19200

    outcome, checks, _ = probed(Tampered("druck-pace", {"terminator": "CR"}), lines=its_own)
    assert outcome.ok and outcome.keys == {"line": {"baud": 19200}, "terminator": "\r"}
    assert 'line = { baud = 19200 } and terminator = "CR"' in checks["line"].detail
    # A run on the bench as it is written would fail.
    outcome, checks, _ = probed(Tampered("druck-pace"), lines=its_own, strict=True)
    assert not outcome.ok and checks["readings"].ok


def test_an_output_is_sought_with_its_meters_settings():
    far = Tampered("mks-270", {"full_scale": 133.0})
    outcome, _, _ = probed(
        far, lines=lambda line: (line.bits, line.parity) == (7, "E"), full_scale="1 Torr"
    )
    assert outcome.ok and outcome.keys == {"line": {"bits": 7, "parity": "E"}}


def test_a_device_servers_line_is_not_searched():
    outcome, checks, lines = probed(Script(deaf=True), "druck-pace", "socket://127.0.0.1:1")
    assert len(set(lines)) == 1 and not outcome.ok
    assert "those of the server" in checks["identity"].detail


@pytest.mark.parametrize(
    ("far", "words"),
    [
        (lambda: Script(deaf=True), r"^Silence.*Tried: 2400, .*115200 baud"),
        (Echoing, r"^Only an echo"),
        (lambda: Echoing(lambda data: b"\xfe\x98\0\x1e"), r"^Garbage.*fe 98.*baud rate"),
        (lambda: Echoing(lambda data: b"\xfe\x98\r"), r"^Garbage"),
        (lambda: Tampered("keysight-34970a"), r"^Another instrument.*34970A"),
    ],
)
def test_a_failure_is_explained(far, words):
    outcome, checks, _ = probed(far(), "druck-pace")
    assert not outcome.ok and outcome.identity is None and checks["port"].ok
    assert re.search(words, checks["identity"].detail)


@pytest.mark.parametrize(
    ("table", "settings", "failed", "words"),
    [
        ({}, {"unit": "psi"}, "unit", "is mbar"),
        ({"mode": "gauge"}, {"mode": "absolute"}, "mode", "2.00barg"),
        ({}, {"identity": "999"}, "identity", "'999' is expected"),
    ],
)
def test_a_wrong_setting_fails_its_own_check(table, settings, failed, words, tmp_path):
    outcome, checks, lines = probed(Tampered("druck-pace", table), **settings)
    assert [name for name, check in checks.items() if not check.ok] == [failed]
    assert words in checks[failed].detail and "Pace5000" in outcome.identity.text
    assert len(lines) == 1
    save_transcript(tmp_path / "t", [outcome])
    ((then, again),) = replayed(tmp_path / "t")
    assert findings(again) == then and not again.ok


def test_an_unstated_mode_is_reported():
    _, checks, _ = probed(Tampered("druck-pace", {"mode": "gauge"}))
    assert checks["mode"].detail == "It reads gauge pressure."


def test_readings_and_their_timing():
    far = Tampered("gp-370", instead={rb"DS": [(0.25, b"9.90E+09\r\n")]})
    outcome, checks, _ = probed(far, unit="Torr")
    assert outcome.ok and "10 off" in checks["readings"].detail
    assert "takes 250 ms" in checks["timing"].detail and "its panel" in checks["unit"].detail
    far.instead[rb"DS"] = None
    outcome, checks, _ = probed(far, unit="Torr")
    assert not (checks["readings"].ok or checks["timing"].ok) and len(outcome.readings) == 3


def test_a_transcript_shows_a_driver_that_has_changed(tmp_path, monkeypatch):
    path = tmp_path / "t.json"
    save_transcript(path, [probed(Tampered("mks-670", {"pressure": 50.0}))[0]])
    monkeypatch.setitem(PASCALS, "Torr", 133.0)
    ((then, now),) = replayed(path)
    assert then["readings"][0][1] == pytest.approx(50, rel=1e-3)
    assert now.readings[0].value == pytest.approx(then["readings"][0][1] * 133.0 / 133.322368)
    path.write_text("{", encoding="utf-8")
    with pytest.raises(InputError, match="no transcript"):
        replayed(path)


SERVED = """
mode = "gauge"
[instruments.pace]
model = "druck-pace"
address = "a"
safe = "vent"
[instruments.dial]
model = "manual"
[instruments.first]
model = "pfeiffer-tpg"
address = "b"
mode = "absolute"
[instruments.second]
model = "pfeiffer-tpg"
address = "b"
mode = "absolute"
channel = 2
"""


def test_a_whole_bench_from_the_command_line(cli, tmp_path):
    with ServedBench(parse_bench(SERVED), speed=100) as served:
        (tmp_path / "b.toml").write_text(served.bench_text(), encoding="utf-8")
        refused = cli("probe", "--bench", "b.toml", "--out", "b.toml")
        said = cli("probe", "--bench", "b.toml", "--json", "--out", "t.txt")
    assert refused.status == 2 and "no transcript" in refused.err
    result = json.loads(said.out)
    assert (said.status, result["ok"]) == (0, True)
    assert [each["name"] for each in result["instruments"]] == ["pace", "first", "second"]
    for each in result["instruments"]:
        assert each["identity"] and each["ok"]
        assert all(check.keys() == {"name", "ok", "detail"} for check in each["checks"])
    assert all(findings(now) == then for then, now in replayed(tmp_path / "t.txt"))


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        ([], "MODEL ADDRESS"),
        (["mks-670"], "MODEL ADDRESS"),
        (["mks-670", "x", "--bench", "b.toml"], "either"),
        (["mks-671", "x"], "mks-670"),
        (["gp-370", "x"], "--set unit=Torr"),
        (["manual", "x"], "no wire"),
    ],
)
def test_bad_input(cli, words, remedy):
    said = cli("probe", *words)
    assert said.status == 2 and remedy in said.err


def test_an_address_that_leads_nowhere(cli):
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"127.0.0.1:{unheard.getsockname()[1]}"
        bare, full = (
            cli("probe", "mks-670", address),
            cli("probe", "mks-670", f"socket://{address}"),
        )
    assert (bare.status, full.status) == (1, 1) and "FAILED" in full.out
    assert f"Write socket://{address}" in bare.err and "no connection" in full.err


@pytest.mark.parametrize("command", ["probe", "read"])
def test_a_runs_connection_is_not_taken_from_it(cli, command):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        address = f"socket://127.0.0.1:{listener.getsockname()[1]}"
        with claimed(bench_for("druck-pace", address, {})):
            said = cli(command, "druck-pace", address)
        listener.setblocking(False)
        with pytest.raises(BlockingIOError):
            listener.accept()
    assert said.status == 1 and "busy" in said.err


@needs_pty
def test_a_real_port_in_use_and_at_another_rate(cli):
    import termios

    clock = RealClock(100)
    with Server(clock.now, 100) as server:
        port = single_port("mks-670", start=clock.now())
        path, receive = server.pty(port), port.receive

        def at_4800(data, time):
            with open(path, "rb", buffering=0) as line:  # noqa: PTH123
                if termios.tcgetattr(line)[4] == termios.B4800:
                    receive(data, time)

        port.receive = at_4800
        with open_link(path):
            assert "in use by another program" in cli("probe", "mks-670", path).err
        said = cli("probe", "mks-670", path, "--set", "timeout=0.3 s")
    assert said.status == 0 and "line = { baud = 4800 }" in said.out
