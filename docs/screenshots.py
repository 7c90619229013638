"""Remakes the pictures in docs/images from simulated runs: python -m docs.screenshots

It needs a display of at least 1366 × 768. Without a desktop, put this in front of the command:
xvfb-run -a -s "-screen 0 1366x768x24"
"""

import gc
import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from PySide6.QtWidgets import QApplication, QPushButton

from daq import builtin
from daq.bench.load import load_bench, parse_bench
from daq.rig.serving import ServedBench
from daq.runfile.events import Kind
from daq.runfile.payloads import Prompted
from docs.sample_record import OPERATOR, fill_record
from docs.studio import Studio
from gui.base.preferences import preferences
from gui.base.theme import theme
from gui.control.confirming import StartDialog
from gui.launch import SWITCH_INTERVAL
from gui.pages.bench.trial import Trial
from gui.pages.run.hand_panel import HandPanel
from gui.shell.stack import SETUP
from gui.widgets.basic import ElidedLabel

BENCH, CONTROLLER = "dkd-r-6-1-b-bench", ("instruments", "controller")
CUT_OFF_AT = 12
FOLDER = r"C:\Barobench"
"""Shown in place of the temporary folder."""
TYPES = """
customers = [{ name = "Example Works", address = "2 Example Street" }]

[types."Dial 10 bar"]
description = "Bourdon gauge, 100 mm"
full_scale = "10 bar"
resolution = "0.04 bar"
division = "0.2 bar"
dial = true
accuracy_class = 1.6
"""


def enter_a_job(studio: Studio) -> None:
    (studio.folder / "gauge-types.toml").write_text(TYPES, encoding="utf-8")
    studio.window.set_up()
    page = studio.window.pages.get(SETUP)
    page.bench.choose("standing-bench")
    page.bench.picked.emit()
    job = page.arrivals
    studio.wait(lambda: job.type.count() > 1)
    job.operator.setText(OPERATOR)
    job.customer.setCurrentText("Example Works")
    job.order.setText("A-1001")
    job.type.setCurrentText("Dial 10 bar")
    for serial in ("D-4711", "D-4712"):
        job.serial.setText(serial)
        job.add()
    page.operator.setCurrentIndex(1)
    studio.settle()
    page.file.setText("A-1001.run")
    page.run_file.is_own = True
    page.run_file.findChild(ElidedLabel).setText(f"In {FOLDER}")
    studio.take("new-calibration")
    (question := StartDialog(studio.window, page.checked.ahead, lambda: None)).show()
    studio.take("question", question)
    question.reject()
    page.start.click()
    studio.wait(lambda: studio.window.running)


def read_the_dials(studio: Studio) -> None:
    """With one slip that is queried, and one that goes unnoticed."""
    answers = studio.band.answers

    def go_to(words: str) -> None:
        studio.settle()  # the window takes no answer that comes too soon
        while not (answers.prompt and words in answers.prompt.text):
            if answers.prompt:
                next(iter(answers.buttons.values())).click()
            studio.settle()

    def enter(value: str) -> None:
        answers.field.selectAll()
        answers.field.insert(value)
        answers.buttons["enter"].click()

    go_to("D-4711 (A) at 4 bar up")
    answers.field.setText("4.04")
    answers.hint.setText("In bar, unless you type a unit")  # as on a real bench
    studio.take("reading", studio.band)
    enter("4.4")
    go_to("D-4711 (A) at 6 bar up")
    enter("7.04")
    studio.take("queried", studio.band)
    enter("6.04")
    go_to("D-4711 (A) at 8 bar up")
    studio.live.pause()
    studio.wait(lambda: studio.live.takes_orders and studio.live.digest.state.safe)
    studio.take("paused")
    studio.take("by-hand", studio.window.findChild(HandPanel))
    studio.live.control.scripted = True
    studio.live.set_speed(math.inf)
    studio.live.control.proceed()
    studio.wait(lambda: not studio.window.running)


def take_what_follows(studio: Studio) -> None:
    window = studio.window
    window.show_page("Results")
    studio.settle()
    results = window.pages.get("Results")
    results.tabs.setCurrentWidget(results.readings)
    studio.take("results")
    window.show_page("Certificate")
    certificate = window.pages.get("Certificate")
    studio.wait(lambda: certificate.certificate)
    certificate.gauge.setCurrentIndex(1)
    certificate.gauge.activated.emit(1)
    studio.settle()
    certificate.name.setText(rf"{FOLDER}\A-1001.run")
    studio.take("certificate")


def take_other_benches(studio: Studio) -> None:
    studio.run_until("cdg", 14, lambda event: event.kind == Kind.STABILITY)
    studio.take("run")
    studio.stop()
    studio.run_until(
        "pressure-balance-gauge",
        6,
        lambda e: e.kind == Kind.PROMPT and e.read_as(Prompted).task.get("take_off"),
    )
    studio.take("load", studio.band)
    studio.stop()
    text = (builtin.BENCHES / f"{BENCH}.toml").read_text(encoding="utf-8")
    fault = '[[instruments.gauge.simulation.faults]]\nkind = "no-reply"\nat = "15 min"\n'
    studio.run_until(
        "dkd-r-6-1-b",
        1,
        lambda e: e.kind == Kind.PROMPT and e.read_as(Prompted).alarm,
        parse_bench(f'{text}\n{fault}duration = "2 h"'),
    )
    studio.take("alarm", studio.band)
    studio.stop()


def take_a_crash(studio: Studio) -> None:
    """A run whose process dies under pressure."""
    code = f"""if True:
        import os, sys, daq

        def die(event):
            if event.kind == "step" and event.data["step"] == {CUT_OFF_AT}:
                os._exit(0)

        daq.run_protocol("dkd-r-6-1-b", None, sys.argv[1], simulate=True, listeners=[die])
    """
    subprocess.run(
        [sys.executable, "-c", code, str(path := studio.folder / "A-1002.run")], check=True
    )
    preferences().add_recent(path)
    studio.window.show_page("Start")
    start = studio.window.pages.get("Start")
    studio.wait(lambda: path in start.rescues)
    studio.take("crash", start.rescues[path].parentWidget())


def take_the_other_pages(studio: Studio) -> None:
    window = studio.window
    with ServedBench(load_bench(BENCH)) as served:
        address = parse_bench(served.bench_text()).instruments["controller"].address
        trial = studio.edit("Bench", BENCH, CONTROLLER, address=address).form.findChild(Trial)
        trial.findChild(QPushButton).click()
        studio.wait(trial.reading.text)
        studio.take("bench", at_work=True)
        trial.stop()
    studio.edit("Protocol", "hydraulic", ("steps", 6, "steps", 0))
    studio.take("protocol")
    window.show_page("Comparison")
    window.pages.get("Comparison").open("euromet-m-p-k1a")
    studio.take("comparison")
    fill_record(studio.folder)
    window.show_page("Laboratory")
    window.pages.get("Laboratory").name.setText(r"\\server\calibration")
    studio.take("laboratory")


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["BAROBENCH_HOME"] = home
        application = QApplication([])
        gc.disable()  # no widget may be collected on a run's thread
        sys.setswitchinterval(SWITCH_INTERVAL)
        studio = Studio(Path(home))
        theme().apply(dark=False)
        studio.take("start")
        enter_a_job(studio)
        read_the_dials(studio)
        take_what_follows(studio)
        take_other_benches(studio)
        take_a_crash(studio)
        take_the_other_pages(studio)
        application.quit()


if __name__ == "__main__":
    main()
