"""What the Tab key offers, and the scripts that bring it to the shells."""

import os
import shutil
import subprocess
import sys

import pytest

from daq.cli import _whole_program
from daq.cli.offers import _VALUES, offers_for
from tests.daq.support import ENVIRONMENT


@pytest.mark.parametrize(
    ("line", "paths", "words"),
    [
        ("re", "none", "resume read replay"),
        ("--lab 'my record' lab ap", "none", "approve"),
        ("run cdg --s", "none", "--simulate --seed --speed"),
        ("certificate a.run --decimal", "none", "--decimal-comma --decimal-point"),
        ("run --simulate --out a.run dkd", "files", "dkd-r-6-1-a dkd-r-6-1-b dkd-r-6-1-c"),
        ("run cdg --bench stand", "files", "standing-bench"),
        ("run cdg --bench=stand", "files", "standing-bench"),
        ('check "hydr', "files", "hydraulic"),
        ("probe mks-67", "none", "mks-670 mks-670-gpib"),
        ("read gp-370 socket://127.0.0.1:1 --set un", "none", "unit="),
        ("simulate hydr", "files", "hydraulic-bench"),
        ("new standing", "none", "standing-bench standing-job"),
        ("new cdg ", "folders", ""),
        ("evaluate a.run b.run ", "files", ""),
        ("evaluate my\\ table.csv --method pi", "none", "piston-gauge"),
        ("compare a.csv --method me", "none", "mean median"),
        ("lab issue a.run --rule ", "none", "simple guard-band four-outcomes"),
        ("lab issue a.run --who ", "none", ""),
        ("note a.run -- --w", "none", ""),
        ("verify a.run ", "none", "--fingerprint --json --help"),
        ("nonsense ", "none", ""),
    ],
)
def test_what_is_offered(line, paths, words):
    found = offers_for(_whole_program(), f"barobench {line}")
    assert (found.paths, set(found.words)) == (paths, set(words.split()))


def test_a_windows_path_ends_at_its_space():
    found = offers_for(_whole_program(), "barobench new cdg C:\\runs\\ --h", False)
    assert [*found.words] == ["--help"]


def test_each_list_of_names_belongs_to_a_parameter_and_can_be_read():
    def names(command):
        for each in command.params:
            yield from (each.name, f"{command.name} {each.name}")
        for inner in getattr(command, "commands", {}).values():
            yield from names(inner)

    assert _VALUES.keys() <= set(names(_whole_program()))
    assert all([*listed()] for _, *lists in _VALUES.values() for listed in lists)


@pytest.mark.parametrize("shell", ["bash", "zsh", "fish", "powershell"])
def test_each_shell_has_a_script_that_asks_under_its_own_name(cli, monkeypatch, shell):
    assert f"completion {shell} 2>" in cli("completion", shell).out
    monkeypatch.setenv("BAROBENCH_COMPLETE", "barobench ver")
    paths, offer = cli("completion", shell).out.splitlines()
    assert (paths, offer.split("\t")[0]) == ("none", "verify")


TAB = {
    "bash": (
        "source script; COMP_LINE='barobench run cdg'; COMP_POINT=${#COMP_LINE};"
        '_barobench barobench cdg; printf "%s\\n" "${COMPREPLY[@]}"'
    ),
    "fish": "source script; complete --do-complete 'barobench run cdg'",
}


@pytest.mark.skipif(sys.platform == "win32", reason="the command on the path is a shell script")
@pytest.mark.parametrize("shell", TAB)
def test_a_real_shell_offers_built_in_names_and_files_together(cli, tmp_path, shell):
    if not shutil.which(shell):
        pytest.skip(f"{shell} is not installed")
    (tmp_path / "script").write_text(cli("completion", shell).out, encoding="utf-8")
    (tmp_path / "cdg of mine.toml").touch()
    program = tmp_path / "barobench"
    program.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m daq.cli "$@"\n', encoding="utf-8")
    program.chmod(0o755)
    env = ENVIRONMENT | {"PATH": f"{tmp_path}:{os.environ['PATH']}", "HOME": str(tmp_path)}
    said = subprocess.check_output([shell, "-c", TAB[shell]], env=env, encoding="utf-8")
    assert sorted(said.splitlines()) == ["cdg", "cdg of mine.toml", "cdg-expansion"]
