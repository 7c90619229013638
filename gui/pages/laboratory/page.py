"""The laboratory's record, as a quality manager uses it."""

from collections.abc import Callable
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFileDialog, QTabWidget, QWidget

from daq.laboratory import Audit, Due, Entry, LaboratoryRecord, Standard
from evaluation.base import choose_record, is_record, record_folder
from gui.base.workers import Task, in_background
from gui.content.display import Message
from gui.content.errors import error_text
from gui.pages.laboratory import content
from gui.pages.laboratory.certificates import Certificates
from gui.pages.laboratory.dialogs import CreateDialog, RegisterDialog
from gui.pages.laboratory.trace import Trace
from gui.pages.page import Page, Shell
from gui.widgets import dialogs
from gui.widgets.basic import (
    STRETCH,
    ElidedLabel,
    button,
    column,
    label,
    lay_out,
    named,
    panel,
    row,
    show_message,
)
from gui.widgets.choice import Choice
from gui.widgets.table import TextTable

Result = TypeVar("Result")

MOST_PROBLEMS = 12
NO_RECORD = (
    "This PC uses no record. In a record, finished runs are filed, and certificates get their "
    "numbers, are approved and are found again. Choose its folder, or an empty one to make one."
)


class LaboratoryPage(Page):
    _progressed = Signal(str)

    def __init__(self) -> None:
        super().__init__()
        self._folder: Path | None = None
        self._tasks: dict[str, Task] = {}
        self.name, self.status = ElidedLabel("muted"), label(wrap=True)
        self.status.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.choose = button("Choose a folder…", self._choose)
        self.verify = button("Verify", self._verify, tip="Check every entry, file and signature")
        self.certificates, self.trace = Certificates(self._fail), Trace()
        self.due, self.standards, self.log = map(TextTable, ("Due", "Standards", "Log"))
        self.horizon = named(Choice(), "How far to look ahead")
        self.horizon.addItems(list(content.HORIZONS))
        self.register = button("Register…", self._register, "primary")
        self.retire = button("Take out of use…", self._retire)
        self.trace_it = button("Trace", self._trace, tip="The certificates that rest on it")
        self.tabs = named(QTabWidget(), "The record")
        self._lay_out()

        self._progressed.connect(self.status.setText)
        self.certificates.changed.connect(self.read)
        self.trace.certificate_wanted.connect(self.show_certificate)
        self.horizon.currentIndexChanged.connect(self._read_due)
        self.standards.selected.connect(self._enable)

    def attach(self, shell: Shell) -> None:
        self.certificates.run_wanted.connect(shell.open_run)

    def showEvent(self, event: QShowEvent) -> None:
        if not event.spontaneous():
            self.read()

    def read(self) -> None:
        self._folder = self.trace.folder = folder = record_folder()
        self.name.setText(str(folder or ""))
        self._say(Message("" if folder else NO_RECORD, "notice"))
        self.tabs.setEnabled(bool(folder))
        self.verify.setEnabled(bool(folder))
        if folder:
            self._start("overview", lambda: content.overview(folder), self._take)
        self._enable()

    def show_certificate(self, number: str) -> None:
        self.tabs.setCurrentIndex(0)
        self.certificates.select(number)

    def _lay_out(self) -> None:
        buttons = self.choose, button("Read again", self.read), self.verify
        head = row(label("Laboratory", "title"), self.name, *buttons, grow=self.name)
        ahead = row(label("Overdue, or due"), self.horizon, STRETCH)
        acts = row(STRETCH, self.trace_it, self.retire, self.register)
        tabs: dict[str, QWidget] = {
            "Certificates": self.certificates,
            "Due": panel(column(ahead, self.due, grow=self.due)),
            "Standards": panel(column(self.standards, acts, grow=self.standards)),
            "Trace": self.trace,
            "Log": self.log,
        }
        for title, tab in tabs.items():
            self.tabs.addTab(holder := panel(column(tab)), title)
            holder.setContentsMargins(0, 10, 0, 0)
        lay_out(self, column(head, self.status, self.tabs, grow=self.tabs, spacing=10), 16)

    def _start(
        self, name: str, work: Callable[[], Result], done: Callable[[Result], object]
    ) -> None:
        if name in self._tasks:
            self._tasks[name].cancel()
        self._tasks[name] = in_background(self, work, done, self._fail)

    def _take(self, overview: content.Overview) -> None:
        self.standards.set_rows(Standard.HEADINGS, overview.standards)
        self.log.set_rows(Entry.HEADINGS, overview.log)
        self._say(Message("\n".join(overview.filings[:5]), "notice"))
        self.certificates.read(self._folder)
        self._read_due()
        self._enable()

    def _read_due(self) -> None:
        if folder := self._folder:
            days = content.HORIZONS[self.horizon.currentText()]
            self._start("due", lambda: LaboratoryRecord(folder).due(days), self._show_due)

    def _show_due(self, due: list[Due]) -> None:
        self.due.set_rows(Due.HEADINGS, [each.row() for each in due])
        self.tabs.setTabText(1, content.due_summary(due))

    def _say(self, message: Message) -> None:
        show_message(self.status, message)
        self.status.setVisible(bool(message.text))

    def _fail(self, error: Exception) -> None:
        self._say(Message(error_text(error), "error"))

    def _standard(self) -> str:
        chosen = self.standards.selected_row()
        return "" if chosen is None else self.standards.rows[chosen][0]

    def _enable(self) -> None:
        self.retire.setEnabled(bool(self._standard()))
        self.trace_it.setEnabled(bool(self._standard()))

    def _choose(self) -> None:
        name = QFileDialog.getExistingDirectory(
            self, "The laboratory's record", str(self._folder or "")
        )
        if not name:
            return

        def use() -> None:
            self._start("choice", lambda: choose_record(Path(name)), lambda _: self.read())

        def offer(exists: bool) -> None:
            if exists:
                use()
            else:
                (dialog := CreateDialog(self, Path(name))).carried_out.connect(use)
                dialog.show()

        self._start("choice", lambda: is_record(Path(name)), offer)

    def _verify(self) -> None:
        def progress(done: float, total: float, _: str) -> None:
            self._progressed.emit(f"Verifying entry {done + 1:.0f} of {total:.0f}…")

        def verified(audit: Audit) -> None:
            self._say(content.audit_summary(audit))
            if not audit.ok:
                box = dialogs.tell(
                    self, "The record is damaged", "\n".join(audit.problems[:MOST_PROBLEMS])
                )
                if len(audit.problems) > MOST_PROBLEMS:
                    box.setDetailedText("\n".join(audit.problems))

        if folder := self._folder:
            self._say(Message("Verifying…", "muted"))
            self._start("verify", lambda: LaboratoryRecord(folder).verify(None, progress), verified)

    def _register(self) -> None:
        if self._folder:
            (dialog := RegisterDialog(self, self._folder, self._standard())).carried_out.connect(
                self.read
            )
            dialog.show()

    def _retire(self) -> None:
        folder, name = self._folder, self._standard()

        def retire(who: str, reason: str) -> None:
            work = lambda: LaboratoryRecord(folder).retire(name, who=who, reason=reason)  # noqa: E731
            self._start("retire", work, lambda _: self.read())

        text = f"No run starts with {name} until its next certificate is registered."
        dialogs.ReasonDialog(self, "Take out of use", text, retire).show()

    def _trace(self) -> None:
        """Of the chosen certificate, with the one that came after it."""
        rows, chosen = self.standards.rows, self.standards.selected_row() or 0
        later = rows[chosen - 1] if chosen and rows[chosen - 1][0] == rows[chosen][0] else None
        self.trace.standard.setText(rows[chosen][3 if later else 0])
        self.trace.new.edit.setText(later[3] if later else "")
        self.tabs.setCurrentIndex(3)
        self.trace.trace()
