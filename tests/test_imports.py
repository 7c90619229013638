"""The packages as a user's script meets them."""

import subprocess
import sys

import pytest

import daq
import evaluation
from tests.daq.support import ENVIRONMENT


def python(folder, own, *arguments):
    (folder / own).write_text("mine = True\n", encoding="utf-8")
    return subprocess.run(
        [sys.executable, *arguments],
        capture_output=True,
        encoding="utf-8",
        cwd=folder,
        env=ENVIRONMENT,
        timeout=120,
        check=False,
    )


@pytest.mark.parametrize("package", [daq, evaluation])
def test_dir_lists_the_public_names(package):
    assert dir(package) == sorted(package.__all__)
    with pytest.raises(AttributeError, match="no attribute 'evalute_run'"):
        _ = package.evalute_run


@pytest.mark.parametrize("own", ["evaluation.py", "drivers.py", "simulators.py"])
def test_a_file_beside_the_script_is_named(tmp_path, own):
    (tmp_path / "script.py").write_text("import daq\n", encoding="utf-8")
    said = python(tmp_path, own, "script.py").stderr.splitlines()[-1]
    assert said.startswith("ImportError") and f"{own} is in the way" in said
    assert tmp_path.name in said and "Give it another name" in said


def test_evaluation_does_without_the_drivers(tmp_path):
    script = "from evaluation import *; import drivers; print(drivers.mine, compare.__name__)"
    assert python(tmp_path, "drivers.py", "-c", script).stdout.split() == ["True", "compare"]


def test_the_command_line_in_such_a_folder(tmp_path):
    # The installed command, like -P, keeps the current folder off the path.
    installed = python(tmp_path, "evaluation.py", "-P", "-m", "daq.cli", "list")
    assert installed.returncode == 0 and "dkd-r-6-1-c" in installed.stdout
    as_module = python(tmp_path, "evaluation.py", "-m", "daq.cli", "list")
    assert as_module.returncode == 1 and "evaluation.py is in the way" in as_module.stderr
