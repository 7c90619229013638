"""However a program ends, its run's chain is whole and its bench is safe."""

import contextlib
import itertools
import random
import signal
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest

from daq.bench.load import parse_bench
from daq.cli import terminal
from daq.rig.claim import canonical
from daq.rig.control import RunControl
from daq.rig.serving import ServedBench
from daq.run import exits
from daq.run.session import resume_run, run_protocol
from daq.runfile.reader import read_events
from daq.runfile.verify import verify_run
from drivers import clock
from drivers.errors import LinkError
from evaluation.base.errors import InputError
from tests.daq.safety import benches as b
from tests.daq.safety.benches import go, points, wait
from tests.daq.support import ENVIRONMENT, Trial, hidden_worlds

SHORT = go("3 bar"), points("0.2 bar"), wait("1 min")
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals")


def ends_safe(path, outcome="interrupted"):
    *_, safe, ended = read_events(path, readings=False)
    verified = set(safe.data.get("outcomes", {}).values()) == {"verified"}
    return verify_run(path).ok and verified and ended.data["outcome"] == outcome


@pytest.mark.parametrize("seed", range(30))
def test_an_exception_at_any_line_of_the_recording_leaves_the_chain_whole(tmp_path, seed):
    chance, lines = random.Random(seed), itertools.count()
    error, moment = (
        chance.choice((KeyboardInterrupt, SystemExit, MemoryError)),
        chance.randrange(2500),
    )

    def at_each_line(frame, *_):
        if next(lines) == moment:
            raise error
        return at_each_line

    def trace(frame, *_):
        watched = frame.f_code.co_filename.endswith(("recorder.py", "writer.py"))
        return at_each_line if watched and begun else None

    begun, path, before = [], tmp_path / "a.run", sys.gettrace()
    with hidden_worlds() as worlds, contextlib.suppress(SystemExit):
        sys.settrace(trace)
        try:
            listen = [lambda event: event.kind == "step" and begun.append(event)]
            run_protocol(
                b.protocol(*SHORT * 3), b.bench(b.PNEUMATIC), path, simulate=True, listeners=listen
            )
        finally:
            sys.settrace(before)
    assert ends_safe(path, "failed" if error is MemoryError else "interrupted")
    assert not worlds[0].state(4e9)["controller"]["controlling"]
    assert seed % 10 or resume_run(path).status == "complete"


def test_an_exit_in_a_listener_makes_the_bench_safe_and_then_takes_its_course(tmp_path):
    def leave(event, trial):
        if trial.first("step", 2):
            sys.exit(7)

    with pytest.raises(SystemExit, match="7"):
        Trial(b.protocol(*SHORT), b.bench(b.PNEUMATIC), leave, out=tmp_path / "a.run")
    assert ends_safe(tmp_path / "a.run")


def test_ctrl_c_under_the_api_ends_the_run_and_not_the_program(tmp_path):
    def press(event, trial):
        if trial.first("step", 2):
            signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        trial = Trial(b.protocol(*SHORT), b.bench(b.PNEUMATIC), press, out=tmp_path / "a.run")
        assert signal.getsignal(signal.SIGINT) is signal.default_int_handler
    finally:
        signal.signal(signal.SIGINT, before)
    assert "SIGINT" in trial.outcome.message and ends_safe(tmp_path / "a.run")


@posix_only
@pytest.mark.parametrize("name", ["SIGQUIT", "SIGTSTP", "SIGHUP", "SIGTERM"])
def test_a_signal_that_would_end_or_suspend_the_program_does_so_after_the_safe_state(
    tmp_path, monkeypatch, name
):
    number, raised, send = getattr(signal, name), [], signal.raise_signal
    monkeypatch.setattr(
        signal, "raise_signal", lambda n: raised.append((n, ends_safe(tmp_path / "a.run")))
    )
    before = signal.signal(number, signal.SIG_DFL)
    try:
        react = lambda _, trial: trial.first("step", 2) and send(number)  # noqa: E731
        Trial(b.protocol(*SHORT), b.bench(b.PNEUMATIC), react, out=tmp_path / "a.run")
    finally:
        signal.signal(number, before)
    assert raised == [(number, True)]


def test_a_program_that_ends_while_a_run_is_on_another_thread_waits_for_the_safe_state(tmp_path):
    code = """if True:
        import sys, threading, daq
        going = threading.Event()
        options = dict(simulate=True, control=daq.RunControl(1), listeners=[lambda e: going.set()])
        arguments = ("dkd-r-6-1-c", None, sys.argv[1])
        threading.Thread(None, daq.run_protocol, "run", arguments, options, daemon=True).start()
        going.wait()
        options["control"].speed = 100
    """
    command = [sys.executable, "-c", code, tmp_path / "a.run"]
    subprocess.run(command, env=ENVIRONMENT, timeout=120, check=True)
    assert ends_safe(tmp_path / "a.run")


@pytest.mark.parametrize("event_number", [2, 5, 6])
def test_windows_is_kept_waiting_until_the_bench_is_safe(tmp_path, monkeypatch, event_number):
    """Its call, for a closed console, a log-off or a shutdown, is imitated."""
    handlers, found, path = [], [], tmp_path / "a.run"
    monkeypatch.setattr(
        exits, "console_handler", lambda h: contextlib.nullcontext(handlers.append(h))
    )
    windows = threading.Thread(
        target=lambda: found.append((handlers[0](event_number), ends_safe(path)))
    )

    def close(event, trial):
        if trial.first("step", 2):
            assert handlers[0](0) is False  # Ctrl-C is left to Python
            windows.start()
            while not trial.control.requests:
                windows.join(0.001)

    Trial(b.protocol(*SHORT), b.bench(b.PNEUMATIC), close, out=path)
    windows.join()
    assert found == [(False, True)]


def test_the_keyboard_is_read_again_after_ctrl_c_has_ended_a_read(monkeypatch):
    heard, reads = [], iter([b"pause\n", None, b"done\n", b""])

    def readline():
        line = next(reads)
        heard.extend([signal.SIGINT] * (line is None))
        return line or b""

    monkeypatch.setattr(terminal, "SIGNAL_DELAY", 0)
    monkeypatch.setattr(
        sys,
        "stdin",
        SimpleNamespace(buffer=SimpleNamespace(raw=SimpleNamespace(readline=readline))),
    )
    assert list(terminal._lines(heard, typing=True)) == ["pause", "done"]


@pytest.mark.parametrize(
    "call",
    [
        lambda control: control.note(b"bytes"),
        lambda control: control.note(" "),
        lambda control: control.note("x" * 10_001),
        lambda control: control.skip(3, "x" * 10_001),
        lambda control: control.repeat("3", "Why not."),
        lambda control: control.abort(None),
        lambda control: control.answer(3, b"done"),
        lambda control: control.annotate("safe", {"outcomes": {}}),
        lambda control: control.annotate("note", {"text": object(), "who": ""}),
        lambda _: RunControl(speed=-1),
        lambda _: run_protocol("dkd-r-6-1-c", simulate=True, listeners=print),
        lambda _: run_protocol("dkd-r-6-1-c", simulate=True, seed="one"),
        lambda _: run_protocol("dkd-r-6-1-c", simulate=True, job="job.toml"),
    ],
)
def test_a_request_that_cannot_be_stored_is_refused_where_it_is_made(call):
    control = RunControl()
    with pytest.raises(InputError):
        call(control)
    assert not control.requests


@pytest.fixture
def served():
    with ServedBench(b.bench(b.PNEUMATIC), speed=50) as bench:
        bench.bench = parse_bench(bench.bench_text())
        yield bench


def test_a_second_run_on_a_bench_is_refused_and_the_pc_is_kept_awake(served, monkeypatch):
    seen, control = [], RunControl()

    @contextlib.contextmanager
    def awake():
        seen.append("awake")
        yield True
        seen.append("may sleep")

    def intrude(event):
        if event.kind == "step":
            respelt = parse_bench(served.bench_text().replace("127.0.0.1", "localhost"))
            with pytest.raises(LinkError, match="another run on this PC"):
                run_protocol(
                    b.protocol(go("1 bar")), respelt.model_copy(update={"simulator": None})
                )
            seen.append("refused")
            control.abort()

    monkeypatch.setattr("daq.run.running.awake", awake)
    run_protocol(b.protocol(wait("1 h")), served.bench, listeners=[intrude], control=control)
    assert seen == ["awake", "refused", "may sleep"]
    assert run_protocol(b.protocol(wait("1 s")), served.bench).status == "complete"


@pytest.mark.parametrize(
    "spellings",
    [
        ("socket://127.0.0.1:5025", "TCPIP0::localhost::5025::SOCKET", "rfc2217://localhost:5025"),
        ("TCPIP::127.0.0.1::INSTR", "TCPIP0::127.0.0.1::inst0::INSTR", "tcpip::127.0.0.1"),
        ("GPIB::5", "GPIB0::5::INSTR"),
        ("com3", "ASRL3::INSTR", "\\\\.\\COM3"),
    ],
)
def test_an_address_is_known_in_all_its_spellings(spellings):
    assert len(set(map(canonical, spellings))) == 1
    assert canonical(spellings[0]) != canonical(
        spellings[0].replace("5", "6").replace("3", "4").replace(".1::", ".2::")
    )


@pytest.mark.parametrize("which", ["time", "perf_counter"])
def test_a_sleep_or_a_stall_is_recorded_as_a_gap_and_the_point_is_taken_again(
    served, monkeypatch, which
):
    events, jump = [], [0.0]
    real = getattr(clock.time, which)
    shifted = SimpleNamespace(**vars(clock.time) | {which: lambda: real() + jump[0]})
    monkeypatch.setattr(clock, "time", shifted)

    def sleep(event):
        events.append(event)
        if event.kind == "target" and not jump[0]:
            jump[0] = 12.0

    protocol = b.protocol(
        points("0.2 bar"), setting={"timeout": "1 h"}, sampling={"patience": "5 min"}
    )
    assert run_protocol(protocol, served.bench, listeners=[sleep]).status == "complete"
    gap = next(event.data for event in events if event.data.get("code") == "gap")
    assert gap["departure"] and gap["figures"]["seconds"] >= 12 * 50
    assert [event.kind for event in events].count("step") == 2
