"""Setting up a new run: its protocol, its bench, its job and its file. Or monitoring a bench."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QTimer, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QCheckBox, QFormLayout

from daq import builtin
from daq.bench import Bench
from daq.editing import suggest_protocol
from daq.protocol import load_protocol, own_bench
from daq.runfile import folder_warning
from evaluation.base import InputError
from evaluation.setup import Job
from gui.base.preferences import display, preferences
from gui.base.theme import set_role
from gui.base.workers import Task, in_background
from gui.content.errors import Field, error_text, field_of
from gui.content.following import Request
from gui.control.confirming import StartDialog
from gui.control.requests import by_hand, calibration, monitoring
from gui.control.simulation import operator_choice, speed_choice
from gui.forms.job.arrivals import Arrivals
from gui.forms.job.form import JobForm
from gui.pages.page import Page, Shell
from gui.pages.setup.content import Checked, check, file_stem
from gui.pages.setup.foreseen import ForeseenLine
from gui.pages.setup.picker import Picker
from gui.pages.setup.run_file import RunFile
from gui.widgets.basic import (
    STRETCH,
    button,
    column,
    label,
    lay_out,
    panel,
    row,
    scrolling,
    show_text,
)
from gui.widgets.quantity import QuantityField

SHORTEST_INTERVAL = 0.05
TYPING_PAUSE_MS = 500
USUAL = "dkd-r-6-1-c"
"""The protocol that stands chosen until the user has one of their own."""


class SetupPage(Page):
    start_requested = Signal(Request)

    def __init__(self) -> None:
        super().__init__()
        self.title, self.verdict = label(role="title"), label(wrap=True)
        self.protocol = Picker("Protocol", "protocols", builtin.protocol_names(), "built in")
        self.bench = Picker("Bench", "benches", builtin.bench_names(), "simulated")
        for picker, usual in ((self.protocol, USUAL), (self.bench, f"{USUAL}-bench")):
            if picker.is_built_in:
                picker.choose(usual)
        self.simulate = QCheckBox("Simulate this bench: no port is opened")
        self.speed, self.operator = speed_choice(), operator_choice()
        self.interval = QuantityField("time")
        self.interval.setText("1 s")
        self.interval.setAccessibleName("Interval between readings")
        self.run_file = RunFile()
        self.file = self.run_file.name
        self.job = JobForm(before_the_run=True)
        self.start = button("&Start", self._start, "primary")
        self.start.setMinimumSize(140, 42)
        self.arrivals, self.suggestion = Arrivals(), label("", "muted", wrap=True)
        self.in_sequence = button("Run them in sequence", self._split)
        self.show_me = button("Show me", self._show_me)
        for part in (self.arrivals, self.suggestion, self.in_sequence, self.show_me):
            part.hide()
        self._field: Field | None = None
        self._show_field: Callable[[Field], None] = lambda _: None
        self._picked = False
        """The operator has picked the protocol before a bench that has places."""
        self._started: Path | None = None
        """The last run of a bench that holds its gauges."""
        self._running: Callable[[], bool] = lambda: False
        self._typing = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self.checked: Checked | None = None
        self.foreseen = ForeseenLine()
        self._unsaved_edits: Callable[[], str] = lambda: ""
        """Why no run may start: an editor holds changes that its file lacks."""
        self._monitor = self._by_hand = False
        self._job_bench: Bench | None = None
        self._task: Task | None = None
        self._lay_out()
        self.protocol.picked.connect(self._pick_protocol)
        self.arrivals.changed.connect(self._follow_job)
        self.arrivals.queued.connect(self._remember)
        self.bench.picked.connect(self._choose_bench)
        self.simulate.clicked.connect(self._arrange)
        self.job.edited.connect(self._typing.start)
        self._typing.timeout.connect(self._follow_job)

    def attach(self, shell: Shell) -> None:
        self.start_requested.connect(shell.start)
        self._unsaved_edits = shell.unsaved_edits
        self._show_field = shell.show_field
        self._running = lambda: bool(shell.live and shell.live.active)

    def prepare(self, monitor: bool, by_hand: bool = False) -> None:
        self._monitor, self._by_hand, self.run_file.is_own = monitor, by_hand, False
        title = "Work a bench by hand" if by_hand else "New calibration"
        self.title.setText("Monitor a bench" if monitor else title)
        if self._started and self._started.exists():  # a start that was refused keeps its job
            self._started = None
            self.job.clear()
        self._job_bench = None
        self.run_ended()
        self._choose_bench()

    def run_ended(self) -> None:
        if self.arrivals.bench:
            self.arrivals.move_on(not self._running())

    def showEvent(self, event: QShowEvent) -> None:
        new_protocol, new_bench = self.protocol.reload(), self.bench.reload()
        if new_protocol and (self.bench.is_built_in or not new_bench):
            self._choose_protocol()
        else:
            self._choose_bench()

    def _lay_out(self) -> None:
        self._form = form = QFormLayout(verticalSpacing=10)
        form.addRow("&Protocol", self.protocol)
        form.addRow("&Bench", self.bench)
        form.addRow("", self.simulate)
        form.addRow("Speed", self.speed)
        form.addRow("Prompts", self.operator)
        form.addRow("Read every", self.interval)
        form.addRow("Run file", self.run_file)
        actions = row(self.start, self.in_sequence, self.show_me, STRETCH)
        said = scrolling("Verdict", panel(column(self.suggestion, self.verdict, STRETCH)))
        left = panel(column(self.title, form, actions, self.foreseen, said, grow=said, spacing=16))
        left.setFixedWidth(460)
        self._held = scrolling("Job", self.job)
        self._held.setMinimumWidth(620)
        self._job = panel(column(label("Job", "title"), self._held, self.arrivals))
        right = panel(column(self._job))
        lay_out(self, row(left, right, grow=right, spacing=28), 16)

    def _pick_protocol(self) -> None:
        self._picked = not self.arrivals.bench
        if self.arrivals.bench:
            self.arrivals.pick_protocol(self.protocol.source)
        self.suggestion.hide()
        self._choose_protocol()

    def _follow_job(self) -> None:
        """The procedure follows the gauges' class, unless the operator has picked one."""
        bench, found = self.arrivals.bench, None
        if bench and (own := self.arrivals.in_hand.protocol):
            self.protocol.choose(own)
        elif bench and self.protocol.is_built_in:
            with suppress(InputError):  # the check says why
                found = suggest_protocol(self.arrivals.job(), bench)
        if found:
            self.protocol.choose(found.protocol)
        show_text(self.suggestion, f"Suggested: {found.protocol}. {found.reason}" if found else "")
        self._arrange()
        self._check(hold=False)

    def _split(self) -> None:
        if self.checked:
            self.arrivals.in_sequence(self.checked.parts)

    def _show_me(self) -> None:
        if self._field:
            self._show_field(self._field)

    def _offer(self, error: Exception | None, parts: bool = False) -> None:
        self._field = field_of(error, self.bench.source, self.protocol.source) if error else None
        self.show_me.setVisible(bool(self._field))
        self.in_sequence.setVisible(parts)

    def _choose_protocol(self) -> None:
        source = self.protocol.source
        self._begin(
            lambda: own_bench(load_protocol(source)), self._suggest, lambda _: self._choose_bench()
        )

    def _suggest(self, own: Path) -> None:
        """The bench that the protocol names. A built-in one does not displace the user's own."""
        if own.parent != builtin.BENCHES:
            self.bench.choose(str(own))
        elif self.bench.is_built_in and not self.arrivals.bench:
            self.bench.choose(own.stem)
        self._choose_bench()

    def _choose_bench(self) -> None:
        # A built-in bench's addresses are examples, and other things may be on those ports.
        if self.bench.is_built_in or not self.simulate.isEnabled():
            self.simulate.setChecked(self.bench.is_built_in)
        self.simulate.setEnabled(not self.bench.is_built_in)
        self._arrange()
        self._check()

    def _arrange(self) -> None:
        monitor, simulate = self._monitor, self.simulate.isChecked()
        self._form.setRowVisible(self.protocol, not (monitor or self._by_hand))
        self._form.setRowVisible(self.interval, monitor)
        self._form.setRowVisible(self.speed, simulate and not monitor)
        played = simulate or bool(self._job_bench and self._job_bench.simulated)
        self._form.setRowVisible(self.operator, played and not (monitor or self._by_hand))
        self._job.setVisible(not monitor)
        self.start.setText("&Start the simulation" if simulate else "&Start")
        self.arrivals.protocol = self.protocol.source
        job = self.arrivals.job() if self.arrivals.bench else self.job.so_far()
        stem = file_stem("by-hand" if self._by_hand else self.protocol.source, job)
        self.run_file.propose("monitor" if monitor else stem, simulate)

    def _begin(
        self,
        work: Callable[[], Any],
        done: Callable[[Any], None],
        failed: Callable[[Exception], None],
        hold: bool = True,
    ) -> None:
        """Without ``hold``, a click on Start that has ended the typing of a field still counts."""
        if self._task:
            self._task.cancel()
        if hold:
            self.start.setEnabled(False)
        self._task = in_background(self, work, done, failed)

    def _check(self, then_start: bool = False, hold: bool = True) -> None:
        self._typing.stop()
        protocol = None if self._monitor or self._by_hand else self.protocol.source
        jobs = self.arrivals.job(), self.job.so_far()
        work = partial(check, protocol, self.bench.source, display(), *jobs)
        self._begin(work, partial(self._take, then_start), self._unfit, hold)

    def _use(self, bench: Bench) -> None:
        if bench.simulated and bench.places and not self.arrivals.bench:
            self.operator.setCurrentIndex(1)  # a served bench knows no gauge that is entered here
        self._job_bench, self.arrivals.bench = bench, None
        self._arrange()
        self.job.set_bench(bench)
        self.arrivals.setVisible(bool(bench.places))
        self._held.setVisible(not bench.places)
        if bench.places:
            picked = self.protocol.source * self._picked
            simulated = self.simulate.isChecked() or bench.simulated
            self.arrivals.use(bench, self.bench.source, simulated)
            self.run_ended()
            if picked and not self.arrivals.job().gauges:
                self.arrivals.pick_protocol(picked)
            self._picked = False
            focused = self.focusWidget()
            if self.isVisible() and not (focused and self.arrivals.isAncestorOf(focused)):
                self.arrivals.setFocus()

    def _take(self, then_start: bool, checked: Checked) -> None:
        self.checked, task = checked, self._task
        if checked.bench != self._job_bench:
            self._use(checked.bench)
            if self._task is not task:  # it has brought a job, which is being checked
                return
        self._say(checked.summary, "notice" if checked.summary.startswith("⚠") else "")
        self.foreseen.foresee(checked.planned)
        self._offer(checked.refusal, bool(checked.parts))
        self.start.setEnabled(not (checked.parts or (checked.refusal and not checked.bench.places)))
        if then_start and not checked.refusal:
            try:
                if unsaved := self._unsaved_edits():
                    raise InputError(unsaved)
                request = self._request(checked)
            except InputError as error:
                self._say(f"⚠ {error_text(error)}", "notice")
                return
            if checked.ahead is None or self.simulate.isChecked():
                self._go(request)
                return
            dialog = StartDialog(self, checked.ahead, partial(self._go, request))
            if warning := folder_warning(request.path):
                dialog.form.addRow(label(f"⚠ {warning}", "notice", wrap=True))
            dialog.show()

    def _go(self, request: Request) -> None:
        if unsaved := self._unsaved_edits():  # the question is not modal
            self._say(f"⚠ {unsaved}", "notice")
            return
        self._remember()
        if self.run_file.is_own and not self.simulate.isChecked():
            preferences().set_folder(request.path.parent)
        if self.arrivals.bench and not self._monitor:
            self.arrivals.started(request.path)
        elif not self._monitor:
            self._started = request.path
        self.start_requested.emit(request)

    def _remember(self) -> None:
        self.bench.remember()
        self.protocol.remember()

    def _unfit(self, error: Exception) -> None:
        self.checked = None
        self.foreseen.foresee(None)
        self._offer(error)
        self._say(f"⚠ {error_text(error)}", "notice")

    def _say(self, text: str, role: str = "") -> None:
        self.verdict.setText(text)
        set_role(self.verdict, role)

    def _start(self) -> None:
        """The files are read once more, in case they were edited while this page stood open."""
        if self.arrivals.bench and not self.arrivals.add():
            return
        waiting = self.arrivals.bench and not self._monitor and self.arrivals.waiting.queue.waiting
        if waiting and not self.arrivals.job().gauges:
            self.arrivals.move_on(bench_is_free=True)  # to be looked at before it is started
            return
        self._arrange()
        self._check(then_start=True)

    def _typed_job(self, checked: Checked) -> Job:
        if self.arrivals.bench:
            return self.arrivals.job()
        self.job.job()  # which points at a field that cannot be read
        return checked.job

    def _request(self, checked: Checked) -> Request:
        simulate = self.simulate.isChecked()
        if self._by_hand:
            job, speed = self._typed_job(checked), self.speed.currentData()
            return by_hand(
                checked.bench, self.run_file.path, simulate=simulate, job=job, speed=speed
            )
        if checked.protocol is None:
            interval = self.interval.value() or 0.0
            if interval < SHORTEST_INTERVAL:
                remedy = f"Give {SHORTEST_INTERVAL} s or more"
                raise InputError("the interval is too short", remedy=remedy)
            return monitoring(checked.bench, simulate, self.run_file.path, interval)
        return calibration(
            checked.protocol,
            checked.bench,
            self.run_file.path,
            simulate=simulate,
            job=self._typed_job(checked),
            speed=self.speed.currentData(),
            scripted=self.operator.currentIndex() == 0,
        )
