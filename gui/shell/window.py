"""The main window: which page is shown, which run is open, and the run in progress."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QCloseEvent
from PySide6.QtWidgets import QMainWindow, QStatusBar

from gui.base.overrides import guard_overrides
from gui.base.preferences import display, preferences
from gui.base.theme import set_role
from gui.base.workers import in_background
from gui.content.errors import Field
from gui.content.following import Request
from gui.content.recent import RecentRun, summarise
from gui.content.situation import line_shown
from gui.control.abandoning import ABANDONED
from gui.control.commands import Commands
from gui.control.confirming import SafeDialog
from gui.control.filing import file_in_the_record
from gui.control.live import LiveRun
from gui.control.resume import ResumeDialog
from gui.shell.call_settings import CallSettings
from gui.shell.calling import Caller
from gui.shell.making_safe import MakingSafe
from gui.shell.manual.front import Help
from gui.shell.menus import add_menus
from gui.shell.navigation import Navigation
from gui.shell.stack import LISTINGS, SETUP, Pages
from gui.shell.strip import Strip
from gui.widgets.basic import column, panel, row
from gui.widgets.dialogs import RUN_FILES, Question, file_to_open, tell
from gui.widgets.room import Overflow, keep_on_screen

FIRST_SIZE = (1366, 768)


class MainWindow(QMainWindow):
    running_changed = Signal(bool)

    def __init__(self) -> None:
        guard_overrides()
        super().__init__()
        self.live: LiveRun | None = None
        self.run: Path | None = None
        """The one that Replay, Results and Certificate show."""
        self.page = self._came_from = "Start"
        self.commands, self.making_safe = Commands(self), MakingSafe(self, self)
        self.navigation = Navigation(self.making_safe.action)
        self.pages, self.strip = Pages(self), Strip(self.commands.abort)
        self.area = Overflow(self.pages)
        self.pages.currentChanged.connect(self.area.fit)
        right = column(self.strip, self.area, grow=self.area, spacing=0)
        self.setCentralWidget(panel(row(self.navigation, right, grow=right, spacing=0)))
        self.help = Help(self, self)
        add_menus(self, self, self.pages, self.making_safe.action, self._set_calls, self.help)
        self._loaded: dict[str, tuple[Path, int]] = {}
        self.caller = Caller(self)
        self.caller.clicked.connect(self._come_forward)
        self.caller.command_ended.connect(self._note_failed_call)
        self._closing = self._unattended = False
        self.navigation.chosen.connect(self.show_page)
        self.strip.show_requested.connect(lambda: self.show_page("Run"))
        if not (
            (geometry := preferences().recall("layout/window")) and self.restoreGeometry(geometry)
        ):
            self.resize(*FIRST_SIZE)
            keep_on_screen(self)
        self.show_page("Start")
        self.pages.setFocus()

    @property
    def running(self) -> bool:
        return bool(self.live and self.live.active)

    def show_page(self, name: str) -> None:
        needs = LISTINGS[name].needs
        if needs == "live" and self.live is None:
            page = self.pages.no_live
        elif needs == "run" and self.run is None:
            page = self.pages.no_run
        else:
            page = self.pages.get(name)
            if needs == "run":
                self._load(name)
        self.page = name
        self.pages.setCurrentWidget(page)
        focused = self.focusWidget()
        if not (focused and page.isAncestorOf(focused)):  # or its keys would go unheard
            page.setFocus()
        self.navigation.mark("Start" if name == SETUP else name)
        self._follow_live()

    def show_certificate(self, number: str) -> None:
        self.show_page("Laboratory")
        self.pages.get("Laboratory").show_certificate(number)

    def certify(self, gauge: str) -> None:
        """The Certificate page, at this gauge of the open run."""
        self.show_page("Certificate")
        self.pages.get("Certificate").show_gauge(gauge)

    def show_field(self, field: Field) -> None:
        self.pages.get(field.page).show_field(field.source, field.place)
        self.show_page(field.page)

    def go_back(self) -> None:
        """To the page from which the run was started."""
        self.show_page(self._came_from)

    def set_up(self, monitor: bool = False, by_hand: bool = False) -> None:
        self.pages.get(SETUP).prepare(monitor, by_hand)
        self.show_page(SETUP)

    def browse(self) -> None:
        if path := file_to_open(self, "Open a run", RUN_FILES):
            self.open_run(path)

    def open_run(self, path: Path) -> None:
        def opened(run: RecentRun) -> None:
            self.run, self._loaded = run.path, {}
            if run.title:
                preferences().add_recent(run.path)
            self.show_page("Replay" if run.monitor else "Results")

        in_background(self, partial(summarise, path.absolute(), display()), opened)

    def resume(self, path: Path) -> None:
        ResumeDialog(self, path, self.start).show()

    def make_safe(self, path: Path) -> None:
        SafeDialog(self, path, self.start).show()

    def start(self, request: Request) -> None:
        if self.running:
            tell(self, "A run is in progress", "Let it end, or abort it, before you start another.")
            return
        if self.live:
            self.live.deleteLater()
        if self.page != "Run":
            self._came_from = self.page
        self.live = live = LiveRun(request, self)
        live.begun.connect(self._begun)
        live.changed.connect(self._follow_live)
        live.annotated.connect(self._reload)
        live.called.connect(self.caller.call)
        self.caller.watch()
        live.ended.connect(self._ended)
        self.commands.set_live(live)
        self.pages.get("Run").set_live(live)
        self.show_page("Run")
        live.start()
        self.running_changed.emit(True)

    def stop_and_wait(self, reason: str) -> None:
        """Block until the bench is safe, for a process that is about to be ended."""
        if self.live and self.running:
            self.live.interrupt(reason, attended=False)
            self.live.wait()

    def unsaved_edits(self) -> str:
        for name, page in self.pages.made.items():
            if page.unsaved:
                return (
                    f"The {name} page has changes that are not saved, and the run would go "
                    "without them. Save them there, or undo them."
                )
        return ""

    def writer_of(self, path: Path) -> LiveRun | None:
        return self.live if self.live and self.running and self.live.path == path else None

    def run_amended(self) -> None:
        """By the Results page, which has read it again itself."""
        self._loaded = {name: self._loaded[name] for name in self._loaded.keys() & {"Results"}}
        if LISTINGS[self.page].needs == "run":  # its dialogs stay open over other pages
            self._load(self.page)

    def shut_down(self, reason: str) -> None:
        """Close without asking, as for a signal from the system. The run can be resumed."""
        self._closing = self._unattended = True
        if self.live and self.running:
            self.live.interrupt(reason, attended=False)
        else:
            self.close()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        if self.running:
            self._ask_to_stop()
            return
        if self._unattended or all(page.maybe_close() for page in [*self.pages.made.values()]):
            preferences().remember("layout/window", self.saveGeometry())
            self.caller.wait()
            event.accept()
        self._closing = False

    def _ask_to_stop(self) -> None:
        text = (
            "A run is in progress. Closing stops it and brings the bench to its safe state. "
            "All that was read is stored, and a calibration can be resumed."
        )
        question = Question(self, "Stop the run and close?", text, "Stop and close")
        question.cancel.setText("Keep running")
        set_role(question.cancel, "primary")
        set_role(question.confirm, "danger")
        question.cancel.setDefault(True)
        question.cancel.setFocus()
        question.accepted.connect(self._stop_and_close)
        question.show()

    def _stop_and_close(self) -> None:
        if self.live and self.running:
            self._closing = True
            self.live.interrupt("The window was closed.")
            self.show_page("Run")  # a valve may have to be closed by hand
        else:
            self.close()

    def _set_calls(self) -> None:
        CallSettings(self, self.caller).show()

    def _come_forward(self) -> None:
        self.show_page("Run")
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.raise_()
        self.activateWindow()

    def _note_failed_call(self, problem: str) -> None:
        """Whoever relies on being called must learn that it failed, with no box over a prompt."""
        if problem or self.findChild(QStatusBar):
            self.statusBar().showMessage(f"⚠ Your command for calls failed: {problem}")
            self.statusBar().setVisible(bool(problem))

    def _load(self, name: str) -> None:
        if self.run:
            live = self.writer_of(self.run)
            version = self.run, live.digest.state.last_seq if live else 0
            if self._loaded.get(name) != version:
                self._loaded[name] = version
                self.pages.get(name).set_run(self.run)

    def _reload(self) -> None:
        if self.live and self.live.path == self.run:
            self._loaded = {}
            if self.page in ("Results", "Certificate"):
                self._load(self.page)

    def _begun(self) -> None:
        if self.live and self.live.path.name:  # making a bench safe may store nothing
            self.run, self._loaded = self.live.path, {}
            preferences().add_recent(self.run)
            if not self.live.request.only_safe:
                preferences().forget_recent(self.run.absolute(), ABANDONED)

    def _ended(self) -> None:
        self.running_changed.emit(False)
        live = self.live
        if live and live.path.name and live.outcome and live.outcome.status == "complete":
            file_in_the_record(self, live.path)
        self._reload()
        if page := self.pages.made.get(self.page):
            page.run_ended()
        troubled = bool(self.live and self.live.situation(display()).role == "alarm")
        if self._unattended or (self._closing and not troubled):
            self.close()
        self._closing = False

    def _follow_live(self) -> None:
        live = self.live
        if live is None:
            self.setWindowTitle("Barobench")
            return
        situation = live.situation(display())
        simulated = live.has_begun and live.digest.state.header.simulated
        parts = (situation.word.partition(" ")[2], "SIMULATED" * simulated, "Barobench")
        # Once it is over, the title would seem to speak of whichever run is opened next.
        speaks = live.active or self.page == "Run" or situation.role == "alarm"
        self.setWindowTitle(" – ".join(filter(None, parts)) if speaks else "Barobench")
        self.strip.show_situation(situation, simulated, live.active)
        self.strip.line.display(
            line_shown(live.digest, live.now(), display()) if live.has_begun else None
        )
        # How a run ended stays in sight until the Run page has been looked at.
        self.strip.setVisible(self.page != "Run" and (live.active or self.strip.isVisible()))
