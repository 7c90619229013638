"""How soon the command line answers."""

import subprocess
import sys
import sysconfig
import time
from pathlib import Path
from statistics import median

from tests.benchmarks.figure import Figure


def _seconds(*command):
    began = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - began


def measure(quick=False):
    script = Path(sysconfig.get_path("scripts")) / "barobench"
    rounds = [
        (_seconds(script, "--help"), _seconds(sys.executable, "-c", "import pandas"))
        for _ in range(3 if quick else 15)
    ]
    ours, pandas = map(median, zip(*rounds, strict=True))
    detail = f"{ours * 1e3:.0f} ms and {pandas * 1e3:.0f} ms"
    return [
        Figure(
            "barobench --help",
            "importing pandas",
            ours / pandas,
            "0.5 or less",
            2 * ours <= pandas,
            detail,
        )
    ]
