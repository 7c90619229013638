"""The window's memory while it monitors 8 simulated channels at 1 Hz for 72 hours.

The whole application runs, in a process of its own: drivers, run file, plot and diagram.
The instruments' traffic takes the diagram's place for one hour in four.
"""

import json
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.figure import Figure

CHANNELS = 8
HOUR = 3600.0
MOST_MB = 30.0


def measure(quick: bool = False) -> list[Figure]:
    if sys.platform != "linux":  # the resident size is read from /proc
        return []
    hours = 1.2 if quick else 72
    with tempfile.TemporaryDirectory() as home:
        found = subprocess.run(
            [sys.executable, "-m", __spec__.name, str(hours)],
            cwd=Path(__file__).parents[2],
            env=os.environ | {"BAROBENCH_HOME": home, "QT_QPA_PLATFORM": "offscreen"},
            capture_output=True,
            check=True,
        )
    first, last, events = json.loads(found.stdout)
    return [
        Figure(
            f"Memory after {hours:g} simulated hours of {CHANNELS} channels at 1 Hz in the window",
            "after the first hour",
            last / first,
            f"at most {MOST_MB:g} MB more",
            last - first <= MOST_MB,
            f"{last - first:.1f} MB more than {first:.0f} MB, after {events:,} events",
        )
    ]


def _bench():
    from daq.bench.load import parse_bench

    tables = (
        f'[instruments.head-{n}]\nmodel = "mks-670"\naddress = "COM{n}"\nfull_scale = "10 Torr"\n'
        for n in range(1, CHANNELS + 1)
    )
    return parse_bench('name = "eight-heads"\nmode = "absolute"\n' + "".join(tables))


def _resident_mb():
    pages = int(Path("/proc/self/statm").read_text("ascii").split()[1])
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6


def _watch(hours):
    from PySide6.QtWidgets import QApplication

    from gui.control.requests import monitoring
    from gui.launch import open_window, serve

    application, sizes = QApplication([]), []
    window = open_window()
    window.start(monitoring(_bench(), simulate=True))
    live, view = window.live, window.pages.get("Run").view
    live.set_speed(math.inf)

    def look():
        state = live.digest.state
        elapsed = state.time - state.header.started if live.has_begun else 0
        view.tabs.setCurrentWidget(view.wire if elapsed // HOUR % 4 == 3 else view.bench)
        if len(sizes) < 2 and elapsed >= HOUR * (hours if sizes else 1):
            view.trend.span.setCurrentText("Whole run")
            sizes.append(_resident_mb())
        if len(sizes) == 2 or not live.active:
            window.shut_down("The measurement is over.")

    live.changed.connect(look)
    serve(application, window)
    assert len(view.diagram.faces) == CHANNELS
    assert len(sizes) == 2, live.outcome
    print(json.dumps([*sizes, live.digest.state.last_seq]))


if __name__ == "__main__":
    _watch(float(sys.argv[1]))
