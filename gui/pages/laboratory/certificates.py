"""Finding a certificate, and reviewing, approving or withdrawing it."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QUrl, Signal
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QLineEdit, QTextEdit, QWidget

from daq.laboratory import Filed, KeptCertificate, LaboratoryRecord
from gui.base.theme import theme
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.pages.laboratory import content
from gui.pages.laboratory.dialogs import ApproveDialog
from gui.widgets.basic import (
    STRETCH,
    ElidedLabel,
    button,
    column,
    lay_out,
    named,
    panel,
    row,
    splitter,
)
from gui.widgets.choice import Choice
from gui.widgets.dialogs import ReasonDialog
from gui.widgets.table import TextTable


class Certificates(QWidget):
    changed = Signal()
    run_wanted = Signal(Path)

    def __init__(self, failed: Callable[[Exception], object]) -> None:
        super().__init__()
        self.sheet: content.Sheet | None = None
        self._folder: Path | None = None
        self._found: list[content.Found] = []
        self._failed = failed
        self._searching = self._outdated = False
        self._reading: Task | None = None

        hint = "Number, customer, serial number, order, day or standard"
        self.search = named(QLineEdit(placeholderText=hint, clearButtonEnabled=True), "Find")
        self.state, self.table = named(Choice(), "State"), TextTable("Certificates")
        for state, words in content.STATES.items():
            self.state.addItem(words, state)
        self.heading, self.review = (
            ElidedLabel("heading"),
            named(QTextEdit(readOnly=True), "Review"),
        )
        self.open_pdf, self.open_run = button("PDF", self._open_pdf), button("Run", self._open_run)
        self.withdraw = button("Withdraw…", self._withdraw)
        self.approve = button("Approve…", self._approve, "primary")
        left = column(row(self.search, self.state, grow=self.search), self.table, grow=self.table)
        buttons = row(self.open_pdf, self.open_run, STRETCH, self.withdraw, self.approve)
        right = column(self.heading, self.review, buttons, grow=self.review)
        lay_out(self, column(splitter("laboratory", {panel(left): 740, panel(right): 450})))

        self.search.textChanged.connect(self._search)
        self.state.currentIndexChanged.connect(self._search)
        self.table.selected.connect(self._choose)
        self.table.doubleClicked.connect(
            lambda: self._open_pdf() if self.sheet else self._open_run()
        )
        theme().changed.connect(self._show_review)
        self._choose()

    def read(self, folder: Path | None) -> None:
        self._folder = folder
        self._search()

    def select(self, number: str) -> None:
        self.state.setCurrentIndex(0)
        self.search.setText(number)

    def _chosen(self) -> content.Found | None:
        chosen = self.table.selected_row()
        return None if chosen is None else self._found[chosen]

    def _search(self) -> None:
        """One at a time, however fast the typing is."""
        folder, text, state = self._folder, self.search.text(), self.state.currentData()
        self._outdated = self._searching

        def ended(found: list[content.Found] | Exception) -> None:
            self._searching = False
            if self._outdated:
                self._search()
            elif isinstance(found, Exception):
                self._failed(found)
            else:
                self._list(found)

        if not self._searching:
            self._searching = True
            in_background(
                self, lambda: content.search(folder, text, state) if folder else [], ended, ended
            )

    def _list(self, found: list[content.Found]) -> None:
        before = getattr(self._chosen(), "number", "")
        self._found = found
        self.table.set_rows(content.HEADINGS, list(map(content.row_of, found)))
        numbers = [getattr(each, "number", None) for each in found]
        self.table.selectRow(numbers.index(before) if before in numbers else 0)
        self._choose()

    def _choose(self) -> None:
        folder, chosen = self._folder, self._chosen()
        if self._reading:
            self._reading.cancel()
        self._take(None)
        if folder and isinstance(chosen, KeptCertificate):
            self.heading.setText(f"{chosen.number}: {chosen.standing}")
            self._reading = in_background(
                self,
                lambda: content.sheet(folder, chosen.number),
                self._take,
                lambda error: self.review.setPlainText(error_text(error)),
            )
        elif isinstance(chosen, Filed):
            self.heading.setText(f"{chosen.protocol}, {chosen.day}")
            self.review.setPlainText(
                "This run is filed. Open it, and issue its certificate on the Certificate page."
            )
        else:
            self.heading.setText("Nothing was found." if folder else "")

    def _take(self, sheet: content.Sheet | None) -> None:
        self.sheet = sheet
        state = sheet.certificate.state if sheet else ""
        self.open_pdf.setEnabled(bool(sheet))
        self.open_run.setEnabled(self._chosen() is not None)
        self.withdraw.setEnabled(state in ("draft", "approved"))
        self.approve.setEnabled(bool(sheet and state == "draft" and not sheet.review.obstacles))
        self.review.clear()
        self._show_review()

    def _show_review(self) -> None:
        if self.sheet:
            self.review.setHtml(content.sheet_html(self.sheet, theme().colours.bad))

    def _open_pdf(self) -> None:
        if self.sheet:
            QDesktopServices.openUrl(QUrl.fromLocalFile(self.sheet.certificate.pdf))

    def _open_run(self) -> None:
        if self._folder and (chosen := self._chosen()):
            self.run_wanted.emit(
                self._folder / chosen.file if isinstance(chosen, Filed) else chosen.run
            )

    def _approve(self) -> None:
        if self._folder and self.sheet:
            dialog = ApproveDialog(self, self._folder, self.sheet)
            dialog.carried_out.connect(self.changed)
            dialog.show()

    def _withdraw(self) -> None:
        if not (self._folder and self.sheet):
            return
        folder, number = self._folder, self.sheet.certificate.number

        def withdraw(who: str, reason: str) -> None:
            work = lambda: LaboratoryRecord(folder).withdraw(number, who=who, reason=reason)  # noqa: E731
            in_background(self, work, lambda _: self.changed.emit())

        text = (
            f"{number} is then no longer valid, for good. Its files stay. "
            "Tell the customer if it has gone out."
        )
        ReasonDialog(self, "Withdraw", text, withdraw).show()
