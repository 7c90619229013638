"""The Start page: begin a run, resume one, open a recent one, or try a simulated bench."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QLineEdit, QPushButton, QWidget

from daq.editing import jobs_waiting
from gui.base.latest import Latest
from gui.base.preferences import display, preferences
from gui.base.workers import Task, in_background
from gui.content.recent import RecentRun, summarise
from gui.control.abandoning import ABANDONED, abandon
from gui.control.requests import calibration
from gui.pages.page import Page, Shell
from gui.pages.start.content import HEADINGS, Example, examples, found_in, matching, row_of, waiting
from gui.widgets.basic import (
    STRETCH,
    ElidedLabel,
    button,
    clear,
    column,
    enlarge,
    label,
    lay_out,
    panel,
    row,
    scrolling,
)
from gui.widgets.table import TextTable


class StartPage(Page):
    new_requested = Signal()
    monitor_requested = Signal()
    hand_requested = Signal()
    browse_requested = Signal()
    open_requested = Signal(Path)
    resume_requested = Signal(Path)
    safe_requested = Signal(Path)
    example_requested = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self.runs: list[RecentRun] = []
        self._listed: list[RecentRun] = []
        self._benches_wanted: bool | None = None
        self.offers: dict[Path, QPushButton] = {}
        self.rescues: dict[Path, QPushButton] = {}
        self.tries: dict[str, QPushButton] = {}
        self.new = button("&New calibration…", self.new_requested.emit, "primary")
        self.monitor = button("&Monitor a bench…", self.monitor_requested.emit)
        browse = button("&Open a run…", self.browse_requested.emit)
        self.by_hand = button("&By hand…", self.hand_requested.emit)
        for each in (self.new, self.by_hand, self.monitor, browse):
            each.setMinimumHeight(42)
        self.table = TextTable("Recent runs")
        self.table.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.open = button("Open", self._open)
        self.resume = button("Resume…", self._resume)
        self.forget = button("Take off the list", self._forget, tip="The file is not deleted")
        self._none = label("No runs yet. To see one, try a simulated bench.", "muted")
        self.search = QLineEdit(placeholderText="Find a customer, gauge, order or date")
        self.search.setAccessibleName("Find a run")
        self.search.setClearButtonEnabled(True)
        self.search.setFixedWidth(290)
        self.search.setToolTip("It looks through the whole folder of runs")
        self.demonstrations = button("Try a simulated bench", self._toggle)
        self.demonstrations.setCheckable(True)
        self._offers, self._examples = column(), column(spacing=0)
        left = column(
            label("Barobench", "title"),
            label("Run, record and evaluate pressure and vacuum calibrations.", "muted"),
            row(self.new, self.by_hand, self.monitor, browse, STRETCH),
            self._offers,
            row(label("Recent runs", "heading"), STRETCH, self._none, self.search),
            self.table,
            row(self.open, self.resume, STRETCH, self.forget, self.demonstrations),
            grow=self.table,
            spacing=12,
        )
        self._benches = self._simulated_benches()
        layout = row(left, self._benches, spacing=24)
        layout.setStretch(0, 6)
        layout.setStretch(1, 5)
        lay_out(self, layout, 16)
        self.search.textChanged.connect(self._find)
        self.table.selected.connect(self._enable)
        self.table.activated.connect(self._open)
        self._task: Task | None = None
        self._searching = Latest(self, lambda _: None)
        self._list([])
        in_background(self, examples, self._list_examples)

    def attach(self, shell: Shell) -> None:
        self.new_requested.connect(shell.set_up)
        self.monitor_requested.connect(lambda: shell.set_up(monitor=True))
        self.hand_requested.connect(lambda: shell.set_up(by_hand=True))
        self.browse_requested.connect(shell.browse)
        self.open_requested.connect(shell.open_run)
        self.resume_requested.connect(shell.resume)
        self.safe_requested.connect(shell.make_safe)
        self.example_requested.connect(lambda name: shell.start(calibration(name)))

    def reload(self) -> None:
        if self._task:
            self._task.cancel()
        paths, shown = preferences().recent(), display()
        self._task = in_background(
            self, lambda: [summarise(path, shown) for path in paths], self._list
        )
        bench = next(map(str, preferences().recent("benches")), "")
        in_background(self, partial(jobs_waiting, bench), self._count_jobs)

    def run_ended(self) -> None:
        self.reload()

    def showEvent(self, event: QShowEvent) -> None:
        self.reload()

    def _simulated_benches(self) -> QWidget:
        scroll = scrolling("Simulated benches", panel(self._examples, "card", 8))
        scroll.setMinimumWidth(280)
        words = label(
            "No instrument is needed, and a three-day run takes minutes.", "muted", wrap=True
        )
        return panel(column(label("Try a simulated bench", "heading"), words, scroll, spacing=6))

    def _list_examples(self, found: list[Example]) -> None:
        for example in found:
            title, description = ElidedLabel(), label(role="muted", wrap=True)
            title.setText(example.title)
            description.setText(example.description)
            enlarge(description, 11)
            start = button("Try", partial(self.example_requested.emit, example.name))
            start.setAccessibleName(f"Try: {example.title}")
            self.tries[example.name] = start
            words = column(STRETCH, title, description, STRETCH, spacing=1)
            self._examples.addWidget(panel(row(words, start, grow=words), margin=6))

    def _list(self, runs: list[RecentRun]) -> None:
        self.runs, self.offers, self.rescues = runs, {}, {}
        self._none.setVisible(not runs)
        self.search.setVisible(bool(runs))
        self._show_benches()
        clear(self._offers)
        for run in waiting(runs, preferences().recent(ABANDONED)):
            self._offers.addWidget(self._offer(run))
        self._find()

    def _find(self) -> None:
        search, listed = self.search.text(), [run.path for run in self.runs]
        recent = matching(self.runs, search)
        self._show(recent)
        older = partial(found_in, preferences().folder, search, listed, display())

        def add(found: list[RecentRun]) -> None:
            if found and search == self.search.text():
                self._show([*recent, *found])

        if search.strip():
            self._searching.run(older, add)

    def _count_jobs(self, count: int) -> None:
        waiting = f"&Next job ({count} waiting)…"
        self.new.setText(waiting if count else "&New calibration…")

    def _show(self, runs: list[RecentRun]) -> None:
        self._listed = runs
        self.table.set_rows(HEADINGS, [row_of(run) for run in self._listed])
        self.table.selectRow(0)
        self._enable()

    def _toggle(self) -> None:
        self._benches_wanted = self.demonstrations.isChecked()
        self._show_benches()

    def _show_benches(self) -> None:
        """They give way to the list once there is real work."""
        at_work = any(run.title and not run.simulated for run in self.runs)
        shown = not at_work if self._benches_wanted is None else self._benches_wanted
        self._benches.setVisible(shown)
        self.demonstrations.setChecked(shown)
        self.demonstrations.setVisible(at_work or not shown)

    def _offer(self, run: RecentRun) -> QWidget:
        name = ElidedLabel("heading")
        what = ("Unfinished" if run.unfinished else "Not safe") + " (simulated)" * run.simulated
        name.setText(f"{what}: {run.path.name}")
        words, buttons = column(name, spacing=6), column()
        if about := str(run.whose):
            words.addWidget(label(about, wrap=True))
        if run.unsafe:
            words.addWidget(warning := label(f"⚠ {run.unsafe}", "error", wrap=True))
            enlarge(warning, 14, bold=True)
            safe = button("Make safe…", partial(self.safe_requested.emit, run.path), "danger")
            safe.setAccessibleName(f"Make the bench of {run.path.name} safe")
            self.rescues[run.path] = safe
            buttons.addWidget(safe)
        if run.unfinished:
            words.addWidget(label(run.unfinished, wrap=True))
            resume = button("Resume…", partial(self.resume_requested.emit, run.path), "primary")
            resume.setAccessibleName(f"Resume {run.path.name}")
            self.offers[run.path] = resume
            buttons.addWidget(resume)
            give_up = button("Abandon…", partial(abandon, self, run.path, self.reload))
            give_up.setAccessibleName(f"Abandon {run.path.name}")
            buttons.addWidget(give_up)
        return panel(row(words, buttons, grow=words), "notice", 10)

    def _chosen(self) -> RecentRun | None:
        chosen = self.table.selected_row()
        return None if chosen is None else self._listed[chosen]

    def _enable(self) -> None:
        run = self._chosen()
        self.open.setEnabled(run is not None)
        self.forget.setEnabled(run is not None)
        self.resume.setEnabled(bool(run and run.unfinished))

    def _open(self) -> None:
        if run := self._chosen():
            self.open_requested.emit(run.path)

    def _resume(self) -> None:
        if run := self._chosen():
            self.resume_requested.emit(run.path)

    def _forget(self) -> None:
        if run := self._chosen():
            preferences().forget_recent(run.path)
            self.reload()
