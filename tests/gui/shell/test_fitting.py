"""Every page, with something on it, in a laptop's window at a display scale of 200 %."""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

from gui.shell.stack import LISTINGS

ROOM = (1366, 700)
"""What a screen of 1366 × 768 leaves beside a title bar and a task bar."""
OPENED = {"Bench": "cross-float-bench", "Protocol": "hydraulic", "Comparison": "euromet-m-p-k1a"}


def test_every_page_fits_a_laptop_at_twice_the_scale(tmp_path):
    # Qt takes its scale once, as the process starts.
    scaled = {"QT_SCALE_FACTOR": "2", "QT_QPA_PLATFORM": "offscreen"}
    done = subprocess.run(
        [sys.executable, "-m", "tests.gui.shell.test_fitting", str(tmp_path)],
        env={**os.environ, **scaled, "BAROBENCH_HOME": str(tmp_path)},
        cwd=Path(__file__).parents[3],
        capture_output=True,
        encoding="utf-8",
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    fitting = {"pixels": [2 * ROOM[0], 2 * ROOM[1]], "cut": []}
    assert json.loads(done.stdout) == dict.fromkeys(LISTINGS, fitting)


def cut_off(window):
    """Texts that lack room, and forms that scroll sideways."""
    from PySide6.QtWidgets import QAbstractButton, QLabel, QScrollArea, QWidget

    for each in window.findChildren(QWidget):
        if not each.isVisible():
            continue
        if isinstance(each, QScrollArea) and each.horizontalScrollBar().maximum():
            yield f"{type(each.widget()).__name__} scrolls sideways"
        elif type(each) is QLabel and each.wordWrap():
            if each.text() and each.heightForWidth(each.width()) > each.height() + 2:
                yield each.text()
        elif type(each) is QLabel or isinstance(each, QAbstractButton):
            needed = each.fontMetrics().size(0, each.text().replace("&", "")).width()
            if needed > each.width():
                yield each.text()


def measure(folder):
    import gc

    from PySide6.QtWidgets import QApplication

    from gui.base import workers
    from gui.base.theme import theme
    from gui.control.requests import calibration
    from gui.shell.window import MainWindow
    from tests.protocols.shortened import bench_of, shortened

    def settle():
        quiet = 0
        while quiet < 5:
            application.processEvents()
            time.sleep(0.005)
            quiet = 0 if workers.busy() or window.running else quiet + 1

    application = QApplication([])
    gc.disable()
    theme().apply(dark=False)
    window, name = MainWindow(), "dkd-r-6-1-c"
    window.resize(*ROOM)
    window.show()
    window.start(calibration(shortened(name), bench_of(name), folder / "a.run", speed=math.inf))
    settle()
    found = {}
    for name in LISTINGS:
        window.show_page(name) if LISTINGS[name].group is not None else window.set_up()
        if name in OPENED:
            window.pages.get(name).open(OPENED[name])
        settle()
        picture = window.grab()
        picture.save(str(folder / f"{name}.jpg"))  # to look at when it fails
        found[name] = {"pixels": [picture.width(), picture.height()], "cut": [*cut_off(window)]}
    return found


if __name__ == "__main__":
    print(json.dumps(measure(Path(sys.argv[1]))), flush=True)
    os._exit(0)
