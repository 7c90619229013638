"""The window, worked by a script, for the manual's pictures."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication, QWidget

from daq.bench import Bench
from daq.editing.data import Keys
from daq.rig.control import RunControl
from daq.run.session import Outcome
from daq.runfile.events import Event, Kind, Listener
from daq.runfile.state import RunState
from gui.base import workers
from gui.control.live import LiveRun
from gui.control.requests import calibration
from gui.launch import open_window
from gui.pages.editor.page import EditorPage

IMAGES = Path(__file__).parent / "images"
SIZE = (1366, 720)
PATIENCE = 60.0
PAINTING = 1.0
"""Seconds in which the window lays itself out and draws."""


class Studio:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.window = open_window()
        self.window.setGeometry(0, 0, *SIZE)

    @property
    def live(self) -> LiveRun:
        assert self.window.live
        return self.window.live

    @property
    def band(self) -> QWidget:
        return self.window.pages.get("Run").view.banner

    def wait(self, condition: Callable[[], object]) -> None:
        deadline = time.monotonic() + PATIENCE
        while not condition():
            if time.monotonic() > deadline:
                raise TimeoutError("The window did not reach the state for the next picture.")
            QApplication.processEvents()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            time.sleep(0.01)

    def settle(self, at_work: bool = False) -> None:
        painted, at_work = time.monotonic() + PAINTING, at_work or self.window.running
        self.wait(lambda: time.monotonic() > painted and (at_work or not workers.busy()))

    def take(self, name: str, part: QWidget | None = None, at_work: bool = False) -> None:
        """In 256 colours, which makes the file a third of the size."""
        self.settle(at_work)
        path = IMAGES / f"{name}.png"
        (part or self.window).grab().save(str(path))
        with Image.open(path) as whole:
            small = whole.convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE, dither=0)
        small.save(path, optimize=True)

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

    def run_until(
        self,
        protocol: str,
        step: int,
        wanted: Callable[[Event], object],
        bench: Bench | None = None,
    ) -> None:
        """At full speed, and in real time from the first event of the step that is wanted."""
        request = calibration(protocol, bench, self.folder / f"{protocol}.run", speed=math.inf)
        state, reached = RunState(), list[Event]()

        def watch(event: Event) -> None:
            state.apply(event)
            if not reached and len(state.done) >= step - 1:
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

    def stop(self) -> None:
        self.live.interrupt("The window was closed.", attended=False)
        self.wait(lambda: not self.window.running)
