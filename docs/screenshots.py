"""Remakes the pictures in docs/images from simulated runs: python docs/screenshots.py

It needs a display of at least 1366 × 768. Without a desktop, put this in front of the command:
xvfb-run -a -s "-screen 0 1366x768x24"
"""

import gc
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QPushButton, QWidget
from sample_record import fill_record

from daq.bench.load import load_bench, parse_bench
from daq.editing.data import Keys
from daq.rig.control import RunControl
from daq.rig.serving import ServedBench
from daq.run.session import Outcome
from daq.runfile.events import Event, Kind, Listener
from daq.runfile.payloads import Prompted
from daq.runfile.state import RunState
from evaluation.setup import Job
from gui.base import workers
from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.control.confirming import StartDialog
from gui.control.live import LiveRun
from gui.control.requests import by_hand, calibration
from gui.launch import SWITCH_INTERVAL, open_window
from gui.pages.bench.trial import Trial
from gui.pages.editor.page import EditorPage
from gui.pages.setup.content import check

IMAGES = Path(__file__).parent / "images"
SIZE = (1366, 720)
PATIENCE = 300.0
CUT_OFF_AT = 12
BENCH, CONTROLLER = "dkd-r-6-1-b-bench", ("instruments", "controller")


class Studio:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.window = open_window()
        self.window.setGeometry(0, 0, *SIZE)

    @property
    def live(self) -> LiveRun:
        assert self.window.live
        return self.window.live

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("The window did not reach the state for the next picture.")
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)

    def take(self, name: str, at_work: bool = False, part: QWidget | None = None) -> None:
        painted = time.monotonic() + 2
        self.wait(lambda: time.monotonic() > painted and (at_work or not workers.busy()))
        (part or self.window).grab().save(str(IMAGES / f"{name}.png"))

    def edit(self, name: str, file: str, part: Keys, **changes: object) -> EditorPage:
        self.window.show_page(name)
        page: EditorPage = self.window.pages.get(name)
        page.open(file)
        self.wait(lambda: page.document.stored.file and page.verdict.text().startswith("✓"))
        self.wait(lambda: not workers.busy())
        for key, value in changes.items():
            page.document.change(page.document.draft.set((*part, key), value))
        page.outline.setCurrentItem(page.outline.item_for(part))
        return page

    def run_until(self, protocol: str, step: int, wanted: Callable[[Event], object]) -> None:
        """At full speed, and in real time from the first event of the step that is wanted."""
        request = calibration(protocol, path=self.folder / f"{protocol}.run", speed=math.inf)
        state, reached = RunState(), list[Event]()

        def watch(event: Event) -> None:
            state.apply(event)
            if not reached and state.step and state.step.number == step:
                # At full speed the events would come in batches, and too late.
                self.live.set_speed(100.0)
                if wanted(event):
                    reached.append(event)
                    self.live.set_speed(1.0)
                    self.live.control.scripted = event.kind != Kind.PROMPT

        def session(listeners: list[Listener], control: RunControl) -> Outcome:
            return request.session(listeners=[*listeners, watch], control=control)

        self.window.start(replace(request, session=session))
        self.wait(lambda: reached and self.live.digest.state.last_seq >= reached[0].seq)

    def read_a_dial(self) -> None:
        """By hand: one point within its tolerance, and a slip at the next."""
        job = Job.model_validate({"gauges": {"gauge": {"tolerance": {"of_span": "1 %"}}}})
        bench, path = load_bench("dkd-r-6-1-c-bench"), self.folder / "by-hand.run"
        preferences().set_unit("bar")
        self.window.navigation.unit.setCurrentText("bar")
        self.window.start(by_hand(bench, path, simulate=True, job=job, speed=10.0))
        answers = self.window.pages.get("Run").view.banner.answers
        self.wait(lambda: self.live.takes_orders)
        for pressure, read in (("0 bar", "0 bar"), ("15 bar", "15.2 bar"), ("30 bar", "3.02 bar")):
            if pressure == "30 bar":
                self.take("by-hand", at_work=True)
            for order in (f"set {pressure}", "wait 30 s", "take"):
                self.live.order(order, order)
            self.wait(lambda: answers.field)
            answers.field.selectAll()
            answers.field.insert(read)
            answers.buttons["enter"].click()
            self.wait(lambda: not self.live.orders or answers.hint.text().startswith("⚠"))
        self.take("point", at_work=True)
        self.live.abort()
        self.wait(lambda: not self.window.running)
        preferences().set_unit(None)
        self.window.navigation.unit.setCurrentIndex(0)


def cut_off(path: Path) -> Path:
    """A run whose process dies under pressure."""
    code = f"""if True:
        import os, sys, daq

        def die(event):
            if event.kind == "step" and event.data["step"] == {CUT_OFF_AT}:
                os._exit(0)

        daq.run_protocol("dkd-r-6-1-b", None, sys.argv[1], simulate=True, listeners=[die])
    """
    subprocess.run([sys.executable, "-c", code, str(path)], check=True)
    return path


def take_laboratory(studio: Studio) -> None:
    fill_record(studio.folder)
    studio.window.show_page("Laboratory")
    studio.window.pages.get("Laboratory").name.setText(r"\\server\calibration")
    studio.take("laboratory")


def main() -> None:
    with tempfile.TemporaryDirectory() as home:
        os.environ["BAROBENCH_HOME"] = home
        application = QApplication([])
        gc.disable()  # no widget may be collected on a run's thread
        sys.setswitchinterval(SWITCH_INTERVAL)
        studio = Studio(Path(home))
        window = studio.window
        theme().apply(dark=False)

        studio.run_until("cdg", 14, lambda event: event.kind == Kind.STABILITY)
        studio.take("run", at_work=True)
        studio.live.set_speed(math.inf)
        studio.wait(lambda: not window.running)
        window.show_page("Results")
        studio.take("results")

        theme().apply(dark=True)
        studio.run_until(
            "piston-gauge",
            12,
            lambda e: e.kind == Kind.PROMPT and e.read_as(Prompted).task.get("take_off"),
        )
        studio.take("prompt", at_work=True)
        studio.live.interrupt("The window was closed.", attended=False)
        studio.wait(lambda: not window.running)

        theme().apply(dark=False)
        studio.read_a_dial()
        window.show_page("Start")
        studio.take("start")

        ahead = check("dkd-r-6-1-b", BENCH, display()).ahead
        assert ahead
        (question := StartDialog(window, ahead, lambda: None)).show()
        studio.take("question", part=question)
        question.reject()

        preferences().add_recent(cut_off(Path(home) / "cut-off.run"))
        start = window.pages.get("Start")
        start.reload()
        studio.wait(lambda: start.rescues)
        studio.take("crash", part=start.rescues.popitem()[1].parentWidget())

        with ServedBench(load_bench(BENCH)) as served:
            address = parse_bench(served.bench_text()).instruments["controller"].address
            page = studio.edit("Bench", BENCH, CONTROLLER, address=address)
            trial = page.form.findChild(Trial)
            trial.findChild(QPushButton).click()
            studio.wait(trial.reading.text)
            studio.take("bench", at_work=True)
            trial.stop()
        studio.edit("Protocol", "hydraulic", ("steps", 6, "steps", 0))
        studio.take("protocol")
        window.show_page("Comparison")
        window.pages.get("Comparison").open("euromet-m-p-k1a")
        studio.take("comparison")
        take_laboratory(studio)
        application.quit()


if __name__ == "__main__":
    main()
