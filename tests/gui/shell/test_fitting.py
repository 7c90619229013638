"""Every page, with something on it, in a laptop's window at a display scale of 200 %.

tour.py goes further, through every tab and dialog on any screen.
"""

import json
import math
import os
import subprocess
import sys
import time
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QPushButton

from gui.shell.stack import LISTINGS
from gui.widgets.dialogs import Question
from gui.widgets.room import Overflow
from tests.gui.shell.tour import OPENED, cut_off, in_sight

ROOM = (1366, 700)
"""What a screen of 1366 × 768 leaves beside a title bar and a task bar."""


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


def test_on_a_small_screen_the_page_scrolls_and_make_safe_stays_in_sight(user):
    window = user.window
    user.press("Ctrl+N")
    window.resize(683, 312)
    user.wait(lambda: (window.width(), window.area.height() < 312) == (683, True))
    assert in_sight(window.navigation.safe)
    last = user.page("Set-up").job.findChildren(QPushButton)[-1]
    assert not in_sight(last)
    user.page("Set-up").start.setEnabled(True)
    user.page("Set-up").start.setFocus()
    assert in_sight(user.page("Set-up").start)


def test_a_dialog_that_outgrows_the_screen_keeps_its_buttons_on_it(user):
    dialog = Question(user.window, "Long", "Some words.", "Go")
    dialog.show()
    for n in range(80):
        dialog.form.addRow(f"Field {n}", last := QLineEdit())
    user.wait(lambda: dialog.findChild(Overflow) and last.y() > dialog.height())
    user.activate(dialog)
    last.setFocus()
    user.wait(lambda: in_sight(last) and in_sight(dialog.confirm))
    assert dialog.height() < dialog.screen().availableSize().height()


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
