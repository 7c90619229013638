"""Going on after a kill, a signal or a night's pause."""

import signal
import sys

import pytest

from daq.bench.load import parse_bench
from daq.protocol.load import load_protocol
from daq.results.evaluate import evaluate_run
from daq.results.observe import Observer
from daq.rig.control import RunControl
from daq.rig.serving import ServedBench
from daq.run.session import resume_run, run_protocol
from daq.runfile.reader import read_events
from daq.runfile.state import RunState
from drivers.errors import IdentityError
from evaluation.base.errors import InputError
from tests.benchmarks.kills import killed_and_resumed
from tests.daq.support import (
    SAFE,
    SAMPLES,
    Trial,
    bench,
    events_of,
    hidden_worlds,
    protocol,
    started,
)


def stopped_at(step, path):
    return Trial(out=path, react=lambda _, t: t.first("step", step) and t.control.interrupt())


@pytest.fixture(scope="module")
def one_cycle(tmp_path_factory):
    """The hydraulic protocol with one preload and one cycle."""
    text = load_protocol("hydraulic").toml
    assert text.count("times = 3") == 2
    file = tmp_path_factory.mktemp("protocol") / "hydraulic.toml"
    file.write_text(text.replace("times = 3", "times = 1"), encoding="utf-8")
    return file


# Seed 2 kills the hydraulic run after its tare, so that steps are repeated; seed 3 repeats none.
@pytest.mark.parametrize(
    ("name", "seed"),
    [("dkd-r-6-1-b", 1), ("vacuum-comparison", 2), ("hydraulic", 3), ("hydraulic", 2)],
)
def test_a_killed_process_loses_nothing_and_its_run_completes(tmp_path, one_cycle, name, seed):
    result = killed_and_resumed(one_cycle if name == "hydraulic" else name, seed, tmp_path)
    assert (result.lost, result.verified, result.each_point_once) == (0, True, True)
    assert result.worst_miss < 2
    assert result.repeated or (name, seed) != ("hydraulic", 2)


@pytest.mark.parametrize("step", [1, 4, 7, 10])
def test_a_resumed_run_asks_first_records_the_gap_and_agrees_with_the_truth(tmp_path, step):
    stopped_at(step, tmp_path / "a.run")
    later = []
    assert resume_run(tmp_path / "a.run", listeners=[later.append]).status == "complete"
    kinds = [event.kind for event in later]
    asked = next(e for e in later if e.kind == "prompt" and "Valves will move" in e.data["text"])
    assert later[0].data["gap"] == pytest.approx(60, abs=1)
    assert kinds.index("connected") < later.index(asked) < kinds.index("command")
    done = [e.data["step"] for e in read_events(tmp_path / "a.run") if e.kind == "step-done"]
    assert done == list(range(1, 12))
    result = evaluate_run(tmp_path / "a.run")
    assert not result.partial
    assert all(abs(p.value - p.truth) < 1.5 * p.U for g in result.gauges for p in g.points)


def test_a_long_wait_goes_on_where_it_stopped(tmp_path):
    def stop(event, trial):
        if trial.of("step") and event.time > trial.events[0].time + 8 * 3600:
            trial.control.interrupt()

    Trial(protocol({"steps.3.interval": "1 min"}), out=tmp_path / "a.run", react=stop)
    assert RunState(read_events(tmp_path / "a.run")).next_step().number == 4
    resume_run(tmp_path / "a.run")
    state = RunState(read_events(tmp_path / "a.run"))
    assert 0 <= state.spent_in(state.header.steps[3]) - 12 * 3600 < 120  # restoring takes a little


def test_nothing_moves_if_the_operator_does_not_let_it_go_on(tmp_path):
    stopped_at(8, tmp_path / "a.run")
    later, control = [], RunControl(scripted=False)

    def decline(event):
        later.append(event)
        if event.kind == "prompt":
            control.answer(event.seq, "stop" if "stop" in event.data["choices"] else "confirm")

    assert (
        resume_run(tmp_path / "a.run", listeners=[decline], control=control).status == "interrupted"
    )
    assert "command" not in [event.kind for event in later]


def test_a_gauge_that_died_meanwhile_can_be_dropped_and_the_standard_cannot(tmp_path):
    stopped_at(8, tmp_path / "a.run")
    with pytest.raises(InputError, match="'head' cannot be dropped"):
        resume_run(tmp_path / "a.run", drop=["head"])
    with hidden_worlds() as worlds:
        assert resume_run(tmp_path / "a.run", drop=["weak"]).status == "complete"
    state = RunState(read_events(tmp_path / "a.run"))
    assert not worlds[0].state(state.time)["shutter"]["open"]
    assert [len(p.steps) for p in evaluate_run(tmp_path / "a.run").gauges[0].points] == [1]


def test_real_ports_must_show_the_same_instruments_and_changed_settings_are_asked_about(tmp_path):
    path, control = tmp_path / "a.run", RunControl()
    waiting = protocol({"steps": [{"do": "wait", "duration": "30 s"}]})
    with ServedBench(bench(), speed=100) as served:
        text = served.bench_text()
        run_protocol(
            waiting,
            parse_bench(text),
            path,
            control=control,
            listeners=[lambda e: e.kind == "step" and control.interrupt()],
        )
        before = path.read_bytes()
        one, other = served.addresses["weak"], served.addresses["head"]
        swapped = parse_bench(text.replace(one, "\0").replace(other, one).replace("\0", other))
        with pytest.raises(IdentityError, match=r"instruments\.weak"):
            resume_run(path, bench=swapped)
        assert path.read_bytes() == before
        with served.server.lock:
            served.world.port("COM5").inject("unit-change", served.clock.now())
        assert resume_run(path).status == "complete"
    observer = Observer()
    for event in read_events(path):
        observer(event)
    assert "Settings have changed since the run stopped. head: unit from" in observer.departures[-1]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has no such signals between processes")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM"])
def test_a_signal_stops_the_run_in_the_safe_state(tmp_path, name):
    arguments = ("--simulate", "--out", tmp_path / "a.run", "--json", "--speed", 40_000)
    slow = tmp_path / "slow.toml"
    slow.write_text(
        protocol({"steps.3.duration": "300 d", "bench": str(SAMPLES / "bench.toml")}).toml,
        encoding="utf-8",
    )
    with started("run", slow, *arguments) as process:
        events = events_of(process.stdout)
        next(event for event in events if event["data"].get("step") == 4)
        process.send_signal(getattr(signal, name))
        *_, safe, ended = (event for event in events if event["kind"] != "reading")
        assert process.wait() == 1
        assert "barobench resume" in process.stderr.read()
    assert safe["data"]["outcomes"] == dict.fromkeys(SAFE, "verified")
    assert ended["data"] == {
        "outcome": "interrupted",
        "reason": f"The run was interrupted ({name}).",
    }
