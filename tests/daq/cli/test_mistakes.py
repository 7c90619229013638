"""Slips that once passed in silence, or ended in a message that was of no use."""

import json
import signal
import sqlite3
import subprocess
import sys
from contextlib import closing

import pytest

from daq.bench.load import load_bench
from daq.cli.common import print_table
from daq.cli.simulate import serve_model
from daq.protocol.planning import plan
from evaluation.base.errors import InputError
from evaluation.setup.tables import read_weights
from tests.daq.support import BENCH, ENVIRONMENT, PROTOCOL, SAMPLES, Trial, bench, edited, protocol


def alter(run, statement):
    with closing(sqlite3.connect(run)) as database, database:
        database.execute(statement)


@pytest.mark.parametrize(
    "command", [("replay",), ("replay", "--wire"), ("export", "--out", "a.csv")]
)
@pytest.mark.parametrize(
    ("statement", "words"),
    [
        ("UPDATE records SET value = 2 * value WHERE kind = 'reading'", "can be trusted"),
        ("UPDATE records SET data = '{}' WHERE seq = 1", "record 1 was altered"),
    ],
)
def test_an_altered_run_is_not_shown_as_if_it_were_sound(cli, run_file, command, statement, words):
    alter(run_file, statement)
    said = cli(command[0], run_file, *command[1:])
    assert (said.status, words in said.err) == (1, True)


def test_an_index_leaves_a_run_sound_and_a_trigger_does_not(cli, run_file):
    alter(run_file, "CREATE INDEX mine ON records (source)")
    assert cli("verify", run_file).status == 0
    alter(run_file, "CREATE TRIGGER t AFTER INSERT ON records BEGIN DELETE FROM records; END")
    assert cli("note", run_file, "Anything").status == cli("verify", run_file).status == 1


def test_an_exported_bench_needs_none_of_the_tables_that_it_named(cli, tmp_path):
    (name,) = bench().standards
    table = tmp_path / "certificate.csv"
    table.write_text("reading (mbar),correction,U (k=2)\n0,1e-7,1e-5\n13,0.002,0.01\n", "utf-8")
    file = tmp_path / "bench.toml"
    file.write_text(edited(BENCH, {f"standards.{name}.corrections": table.name}), "utf-8")
    used = load_bench(file)
    Trial(protocol({"steps": [{"do": "wait", "duration": "1 s"}]}), used, out=tmp_path / "a.run")
    table.unlink()
    assert cli("export", "a.run", "--out", "elsewhere/b.toml").status == 0
    assert load_bench(tmp_path / "elsewhere" / "b.toml").standards == used.standards


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("run cdg --simulate --out a.csv", "End its name in .run"),
        ("evaluate a.run --unit K", "--unit: 'K' is not a unit of pressure"),
        ("evaluate a.csv --method cdg --set unit=Pa --set unit=bar", "--set unit: it has two"),
        ("read gp-370 COM99", "--set unit=Torr"),
        ("read mks-270 COM99 --set colour=red", "takes: timeout"),
        ("read mks-670 COM99 --set baud=fast", "--set baud: "),
    ],
)
def test_a_bad_option_is_named_before_any_work(cli, tmp_path, arguments, words):
    said = cli(*arguments.split())
    assert (said.status, words in said.err) == (2, True), said.err
    assert not [*tmp_path.glob("a.*")]


@pytest.mark.parametrize("setting", [{"presure": "1 Pa"}, {"pressure": "one"}])
def test_a_simulator_is_not_served_with_a_setting_that_it_would_ignore(setting):
    with (
        pytest.raises(InputError, match="--set pres"),
        serve_model("mks-670", setting, False, 1, 1),
    ):
        pass


def test_a_terminator_is_read_as_a_shell_passes_it(cli):
    with serve_model("generic", {"terminator": '"\\r"'}, False, 1, 100) as (address, _):
        said = cli("read", "generic", address, "--set", "unit=Torr", "--set", "terminator=\\r")
    assert json.loads(said.out)["value"] == pytest.approx(100, rel=0.05)


def test_the_version_is_shown(cli):
    assert cli("--version").out.startswith("Barobench 1.")


def test_a_long_table_keeps_its_columns(capsys):
    print_table("Steps", ("Step", "What"), ((n, "Wait") for n in range(1, 2001)))
    lines = capsys.readouterr().out.splitlines()
    assert (lines[2], lines[3], lines[2002]) == ("Step   What", "1      Wait", "2000   Wait")


@pytest.mark.skipif(sys.platform == "win32", reason="SIGTERM ends a process at once there")
def test_sigterm_leaves_no_half_file(run_file, tmp_path):
    script = (
        "import signal, daq.cli, evaluation.tables.writing as w\n"
        "w._write_xlsx = lambda draft, *_: (draft.touch(), signal.raise_signal(signal.SIGTERM))\n"
        "daq.cli.main()"
    )
    command = [sys.executable, "-c", script, "export", run_file, "--out", tmp_path / "a.xlsx"]
    assert subprocess.run(command, env=ENVIRONMENT, check=False).returncode == 128 + signal.SIGTERM
    assert not [*tmp_path.glob("*xlsx*")]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap")
@pytest.mark.parametrize(
    ("command", "name"), [("check", "loops.toml"), ("check", "huge.toml"), ("compare", "huge.csv")]
)
def test_input_past_a_limit_is_refused_under_a_cap_on_memory(command, name, tmp_path):
    step = {"do": "wait", "duration": "1 s"}
    for counter in "abc":
        step = {"do": "repeat", "times": 1000, "counter": counter, "steps": [step]}
    loops = edited(PROTOCOL, {"steps": [step], "bench": str(SAMPLES / "bench.toml")})
    with (tmp_path / name).open("w", encoding="utf-8") as file:
        file.write(loops) if name == "loops.toml" else file.truncate(2**31)
    script = (
        "import resource, daq.cli\n"
        "resource.setrlimit(resource.RLIMIT_DATA, (2**29, 2**29))\n"
        "daq.cli.main()"
    )
    said = subprocess.run(
        [sys.executable, "-c", script, command, tmp_path / name],
        env={**ENVIRONMENT, "OPENBLAS_NUM_THREADS": "1"},
        capture_output=True,
        encoding="utf-8",
        check=False,
    )
    assert said.returncode == 2 and name in said.stderr and "the limit" in said.stderr


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"instruments.weak.address": bench().instruments["head"].address}, "the same instrument"),
        ({"instruments.weak.instability": 2}, '"2 %"'),
        ({"instruments.weak.instability": "50"}, '"50 ppm"'),
        ({"instruments.weak.head_temperature": "45 K"}, "below freezing"),
        ({f"standards.{next(iter(bench().standards))}.instrument": ""}, "not an instrument"),
    ],
)
def test_a_bench_that_would_give_wrong_numbers_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        bench(changes)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"ranges": [{"up_to": "1 Pa", "factor": 0.2}]}, r"ranges\[1\].factor: .* 1, 0.1, 0.01"),
        ({"steps": [{"do": "command", "role": "gauges", "action": "range", "value": 10}]}, "0.01"),
        ({"steps": [{"do": "prompt", "text": "x" * 2001}]}, "2000 characters"),
    ],
)
def test_a_protocol_that_would_fail_days_later_is_refused(changes, words):
    with pytest.raises(InputError, match=words):
        plan(protocol(changes), bench())


def test_a_total_is_not_taken_for_a_weight(tmp_path):
    file = tmp_path / "weights.csv"
    rows = "NAME,MASS (G),u_mass,DENSITY (KG/M3)\nA,100,0.001,7920\n"
    file.write_text(rows, "utf-8")
    assert read_weights(file)[0].density == 7920
    file.write_text(f"{rows}Total,100,0.001,7920\n", "utf-8")
    assert len(read_weights(file)) == 1
