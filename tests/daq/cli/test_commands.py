"""The command line's output, keys and exit statuses, which users script against."""

import json
import re
import shlex
import sqlite3
import subprocess
import sys
from contextlib import closing
from datetime import datetime

import pytest

from daq.builtin import protocol_names
from daq.cli.simulate import serve_model
from daq.rig.single import describe_model, model_names
from daq.runfile.reader import read_events
from tests.daq.support import ENVIRONMENT, SAMPLES, barobench, protocol, started

WIRED = [name for name in model_names() if describe_model(name).wired]


def test_the_demo_runs_three_days_and_ends_with_results_and_a_certificate(cli, tmp_path):
    said = cli("demo", "--out", "demo")
    assert (said.status, "SIMULATED" in said.out) == (0, True)
    names = {file.name for file in (tmp_path / "demo").iterdir()}
    assert names >= {"demo.run", "results.csv", "results.png", "certificate.pdf"}
    found = json.loads(cli("verify", "demo/demo.run", "--json").out)
    assert found.keys() >= {"ok", "complete", "last_seq", "fingerprint", "started", "ended"}
    took = datetime.fromisoformat(found["ended"]) - datetime.fromisoformat(found["started"])
    assert found["ok"] and found["complete"] and took.days >= 3
    gauges = json.loads(cli("evaluate", "demo/demo.run", "--json").out)["gauges"]
    assert [(g["name"], g["quantity"], len(g["points"])) for g in gauges] == [
        ("s1", "ratio", 7),
        ("s2", "ratio", 7),
        ("s3", "ratio", 9),
    ]
    assert gauges[0]["points"][0].keys() >= {
        "nominal",
        "direction",
        "value",
        "u",
        "U",
        "budget",
        "truth",
    }
    assert cli("demo", "--out", "demo").status == 2


def test_everything_that_is_listed_can_be_copied_and_each_protocol_checks(cli):
    listed = json.loads(cli("list", "--json").out)
    assert listed.pop("models") == model_names()
    for name in (name for names in listed.values() for name in names):
        assert cli("new", name, name).status == 0
    for name in protocol_names():
        assert "Expected duration" in cli("check", f"{name}/{name}.toml").out
    assert "exists already" in cli("new", "cdg", "cdg").err


def test_a_copied_protocol_uses_the_bench_beside_it(cli, tmp_path):
    cli("new", "cdg", "mine")
    file = tmp_path / "mine" / "cdg-bench.toml"
    file.write_text(
        file.read_text(encoding="utf-8").replace('"2 kPa"', '"500 Pa"'), encoding="utf-8"
    )
    said = cli("check", "mine/cdg.toml")
    assert said.status == 2 and "1 kPa is above the limit" in said.err


def test_a_template_evaluates_with_the_command_that_new_prints(cli):
    command = cli("new", "dkd-r-6-1-table", ".").out.partition("barobench ")[2]
    said = cli(*shlex.split(command), "--json")
    assert json.loads(said.out)["gauges"][0]["quantity"] == "deviation"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run cdg --out a.run", "--simulate"),
        ("run cgd --simulate --out a.run", "cdg"),
        ("run cdg --simulate --out a.run --speed fast", "not a speed"),
        ("run cdg --bench cdg-bench --out a.run --speed 5", "--simulate"),
        ("run cdg --bench none.toml --out a.run", "none.toml"),
        ("verify none.run", "no such run file"),
        ("evaluate readings.csv", "--method"),
        ("new cgd .", "'cdg'"),
        ("simulate mks670", "'mks-670'"),
        ("simulate manual", "no wire"),
        ("read gp-370 COM3", "--set unit"),
        ("read mks-670 COM3 --set chanel=1", "'channel'"),
    ],
)
def test_bad_input_is_one_line_and_status_2(cli, tmp_path, arguments, words):
    said = cli(*arguments.split())
    assert (said.status, said.out, said.err.count("\n")) == (2, "", 1)
    assert words in said.err
    assert not list(tmp_path.iterdir())


def test_run_prints_each_stored_event_and_replay_prints_the_same(cli, tmp_path):
    said = cli(
        "run",
        SAMPLES / "protocol.toml",
        "--simulate",
        "--out",
        "a.run",
        "--json",
        "--job",
        SAMPLES / "job.toml",
    )
    printed = [json.loads(line) for line in said.out.splitlines()]
    assert printed == [event.to_json() for event in read_events(tmp_path / "a.run")]
    assert printed[0]["data"]["job"]["operator"] == "Operator"
    assert cli("replay", "a.run", "--json").out == said.out
    assert "and 0 differ" in cli("replay", "a.run", "--wire").out
    assert cli("resume", "a.run")[:2] == (0, "")


def test_a_failed_verification_is_status_1(cli, run_file):
    with closing(sqlite3.connect(run_file)) as database, database:
        database.execute("UPDATE records SET time = 0 WHERE seq = 7")
    said = cli("verify", run_file, "--json")
    assert (said.status, json.loads(said.out)["ok"]) == (1, False)
    assert "record 7 was altered" in said.err
    assert cli("evaluate", run_file).status == 1
    rescued = cli("export", run_file, "--out", "rescued.csv")
    assert (rescued.status, rescued.out.split()[0]) == (1, "rescued.csv")


def test_annotations_and_corrected_standards_show_in_the_evaluation(cli, run_file, tmp_path):
    assert cli("note", run_file, "Door open.").status == 0
    assert (
        cli(
            "exclude", run_file, "--point", "0.3 kPa", "--direction", "up", "--reason", "Draught."
        ).status
        == 0
    )
    cli("export", run_file, "--out", "bench.toml")
    file = tmp_path / "bench.toml"
    file.write_text(
        file.read_text(encoding="utf-8").replace('"1.3 Pa"', '"2.6 Pa"'), encoding="utf-8"
    )
    said = cli("evaluate", run_file, "--standards", file, "--budget")
    assert all(words in said.out for words in ("Excluded step 8", "Recorded U", "Coverage factor"))


def test_an_archive_is_evaluated_past_a_bad_file(run_file):
    said = barobench("evaluate", run_file, run_file.with_name("none.run"), run_file, "--json")
    first, second = map(json.loads, said.stdout.splitlines())
    assert (said.returncode, first) == (2, second)
    assert "none.run: there is no such run file" in said.stderr


def test_prompts_are_answered_from_standard_input_and_its_end_stops_the_run(tmp_path):
    steps = [{"do": "measure", "role": "gauges"}, {"do": "prompt", "text": "Last."}]
    file = tmp_path / "typed.toml"
    file.write_text(
        protocol({"steps": steps, "bench": str(SAMPLES / "bench.toml")}).toml, encoding="utf-8"
    )
    typed = "\ufeffconfirm\r\nnote Cold today\n12 kg\n0,02 mbar\n"
    said = barobench("run", file, "--simulate", "--ask", "--out", tmp_path / "a.run", typed=typed)
    events = list(read_events(tmp_path / "a.run"))
    assert [e.value for e in events if e.data.get("typed") is True] == [2.0]
    assert [e.data["text"] for e in events if e.kind == "note"] == ["Cold today"]
    assert said.returncode == 1 and "> confirm\n" in said.stderr
    assert "'kg' is not a unit of pressure" in said.stderr and "there is no input" in said.stderr


@pytest.mark.parametrize("model", WIRED)
def test_every_wired_model_is_read_from_its_simulator(cli, model):
    with serve_model(model, {}, pty=False, seed=1, speed=2) as (address, hint):
        assert re.fullmatch(r"socket://127\.0\.0\.1:\d+", address)
        said = cli(*shlex.split(hint.partition("barobench ")[2]))
    lines = [json.loads(line) for line in said.out.splitlines()]
    assert (said.status, [line["status"] for line in lines]) == (0, ["ok"])


@pytest.mark.parametrize(
    ("model", "served"), [("mks-270", {}), ("zero-indicator", {"volts_per_pascal": "0.075006"})]
)
def test_a_unit_alone_scales_an_output_with_a_warning(cli, model, served):
    served = {**served, "pressure": "0.5 Torr", "simulation.ideal": "true", "simulation.zero": "0"}
    with serve_model(model, served, pty=False, seed=1, speed=2) as (address, _):
        assert cli("read", model, address).status == 2
        said = cli("read", model, address, "--set", "unit=Torr")
    assert json.loads(said.out)["value"] == pytest.approx(66.66, rel=1e-3)
    assert "10 V are taken as 1 Torr" in said.err


def test_simulate_prints_its_address_first_and_read_gives_pascals():
    ideal = ("--set", "pressure=0.5 Torr", "--set", "simulation.ideal=true")
    with started("simulate", "mks-670", *ideal) as server:
        said = barobench("read", "mks-670", server.stdout.readline().strip(), "--count", 2)
    _, line = map(json.loads, said.stdout.splitlines())
    assert (line["value"], line["unit"]) == (pytest.approx(66.66, rel=1e-3), "Pa")


def test_help_imports_no_heavy_library():
    script = (
        "import sys, daq.cli, daq.cli.commands as c; c.register(daq.cli.app); print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], env=ENVIRONMENT, text=True)
    assert not {"numpy", "pandas", "pydantic", "GTC", "rich", "PySide6"} & set(loaded.split())
