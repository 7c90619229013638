"""The command itself, each time in a process of its own."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from daq.runfile.reader import read_events
from gui.base.preferences import preferences
from gui.system import diagnosis

ROOT = Path(__file__).parents[2]
LAUNCH = "import sys, gui.launch; sys.exit(gui.launch.main([]))"
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="about X11 and its libraries")


def python(code, **environment):
    kept = {k: v for k, v in os.environ.items() if k not in ("DISPLAY", "WAYLAND_DISPLAY")}
    return subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT,
        env={k: v for k, v in (kept | environment).items() if v},
        capture_output=True,
        text=True,
        timeout=120,
    )


@linux_only
def test_without_a_display_it_says_what_to_do_and_does_not_abort(tmp_path):
    done = python(LAUNCH, QT_QPA_PLATFORM="", XDG_SESSION_TYPE="", XDG_RUNTIME_DIR=str(tmp_path))
    assert done.returncode == 1
    assert "There is no display" in done.stderr and "Traceback" not in done.stderr


def test_a_qt_that_cannot_be_imported_gives_a_message():
    done = python(f"import sys; sys.modules['PySide6.QtWidgets'] = None; {LAUNCH}")
    assert done.returncode == 1
    assert "cannot open its window" in done.stderr and "Traceback" not in done.stderr


def test_exactly_the_missing_libraries_are_named():
    missing = ("libEGL.so.1", "libxcb-cursor.so.0")
    text = diagnosis("", {"DISPLAY": ":0"}, lambda name: name not in missing, "linux")
    assert text.endswith("sudo apt install libegl1 libxcb-cursor0")
    text = diagnosis("could not connect to display :7", {"DISPLAY": ":7"}, lambda _: True, "linux")
    assert "The display :7 does not answer" in text
    assert "pip install" in diagnosis("DLL load failed", {}, lambda _: False, "win32")


def test_an_error_in_an_overridden_method_does_not_crash_the_process():
    done = python("""if True:
        from PySide6.QtWidgets import QApplication, QWidget
        from gui.base.overrides import guard_overrides

        class Faulty(QWidget):
            def resizeEvent(self, event):
                [][1]

        application = QApplication([])
        guard_overrides()
        try:
            Faulty().show()
        except IndexError:
            pass
    """)
    assert done.returncode == 0


@linux_only
def test_the_demo_runs_and_a_termination_signal_ends_it_in_the_safe_state():
    command = [sys.executable, "-m", "gui.launch", "--demo"]
    with subprocess.Popen(command, cwd=ROOT, stderr=subprocess.PIPE, text=True) as demo:
        deadline = time.monotonic() + 60
        while not (runs := list(preferences().folder.glob("simulated/cdg-*.run"))):
            assert demo.poll() is None and time.monotonic() < deadline
            time.sleep(0.05)
        demo.terminate()
        assert "Traceback" not in demo.communicate(timeout=60)[1]
    assert demo.returncode == 0
    first, *_, safe, ended = read_events(runs[0], readings=False)
    assert first.data["simulated"] and safe.kind == "safe"
    assert ended.data["outcome"] == "interrupted"
