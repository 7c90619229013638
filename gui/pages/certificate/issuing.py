"""What the laboratory's record has of the open run, and issuing its draft there."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFrame, QLineEdit, QWidget

from daq.laboratory import Details, KeptCertificate, LaboratoryRecord
from daq.results import is_table
from evaluation.base import record_folder
from gui.base.preferences import preferences
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.pages.certificate.particulars import ParticularsForm
from gui.widgets.acts import ActDialog
from gui.widgets.basic import button, label, lay_out, row

Request = dict[str, Any]
"""The arguments of ``LaboratoryRecord.issue``."""


class IssueBar(QFrame):
    """It is there only while this PC uses a record, which then gives the number and the date."""

    show_wanted = Signal(str)

    def __init__(
        self, form: ParticularsForm, request: Callable[[], Request], saving: Sequence[QWidget]
    ) -> None:
        """``saving`` makes loose files, which would go round the numbers and the approval."""
        super().__init__()
        self.setProperty("role", "card")
        self._form, self._request, self._saving = form, request, saving
        self._shown: tuple[Path, str] | None = None
        self._filled: tuple[Path, str] | None = None
        self._last: KeptCertificate | None = None
        self._task: Task | None = None
        self.words = label(wrap=True)
        self.look = button(
            "Show", lambda: self.show_wanted.emit(self._last.number if self._last else "")
        )
        self.issue = button("Issue…", self._issue, "primary")
        lay_out(self, row(self.words, self.look, self.issue, grow=self.words), 8)
        self.hide()

    def follow(self, run: Path, gauge: str) -> None:
        """For another run or gauge, the form gets back what was typed for its certificate."""
        # The record takes runs only, so a table still gives loose files.
        folder, self._shown = None if is_table(run) else record_folder(), (run, gauge)
        fresh = self._filled != self._shown
        if bool(folder) == self.isHidden():
            self._form.number.clear()
            self._form.issued.clear()
            self.setVisible(bool(folder))
            for each in self._saving:
                each.setVisible(not folder)
        for field in (self._form.number, self._form.issued):
            field.setEnabled(not folder)
        if folder is None:
            return

        def read() -> tuple[KeptCertificate | None, Details | None]:
            record = LaboratoryRecord(folder)
            found = [each for each in record.certificates_of(run) if each.gauge == gauge]
            last = next((c for c in reversed(found) if c.state == "draft" or c.approved), None)
            return last, record.review(last.number).details if last and fresh else None

        if self._task:
            self._task.cancel()
        self._task = in_background(
            self, read, lambda found: self._take(*found), lambda e: self._say(None, error_text(e))
        )

    def _take(self, last: KeptCertificate | None, typed: Details | None) -> None:
        self._filled = self._shown
        if last is None:
            self._say(None, "The laboratory's record has no certificate of this yet.")
            return
        text = f"Issued as {last.number} on {last.issued} by {last.issued_by}"
        if last.approved:
            text += f", and approved on {last.approved} by {last.approved_by}"
        then = {"draft": "It waits for its approval.", "approved": ""}
        self._say(last, f"{text}. {then.get(last.state, f'It is {last.standing}.')}".strip())
        if typed and (folder := record_folder()):
            self._form.fill(typed.particulars)
            if (spoken := self._form.language.findData("+".join(typed.languages))) >= 0:
                self._form.language.setCurrentIndex(spoken)
            if typed.as_found:
                self._form.as_found.edit.setText(str(folder / typed.as_found))
                self._form.files_changed.emit()

    def _say(self, last: KeptCertificate | None, text: str) -> None:
        self._last = last
        self.words.setText(text)
        self._form.number.setText(last.number if last else "(not issued)")
        self.look.setVisible(bool(last))
        self.issue.setText(
            "Issue…" if not last else "Reissue…" if last.approved else "Draft again…"
        )

    def _issue(self) -> None:
        if (request := self._request()) and (shown := self._shown):
            dialog = _IssueDialog(self.window(), shown[0], request, self._last)
            dialog.carried_out.connect(self._issued)
            dialog.show()

    def _issued(self) -> None:
        self._filled = None
        if self._shown:
            self.follow(*self._shown)


class _IssueDialog(ActDialog):
    def __init__(
        self, parent: QWidget, run: Path, request: Request, last: KeptCertificate | None
    ) -> None:
        redraft = bool(last and last.state == "draft")
        self._replaces = last.number if last and not redraft else ""
        what = "The run is filed, and this gets the next number"
        if last:
            what = (
                f"{last.number} is made again"
                if redraft
                else f"This replaces {last.number}, under the next number"
            )
        text = f"{what}. It is a draft until another person approves it on the Laboratory page."
        super().__init__(parent, "Issue a draft", text, "Issue")
        self._run, self._request = run, {**request, "redraft": redraft}
        self.reason = self.add(
            "What changed", QLineEdit(placeholderText="It is printed on the certificate")
        )
        self.form.setRowVisible(self.reason, bool(self._replaces))

    def work(self, who: str) -> Callable[[], object]:
        preferences().remember("who", who)
        given = replace(self._request["particulars"], number="", issued=None)
        if self._replaces:
            given = replace(given, replaces=self._replaces, reason=self.reason.text())
        request = {**self._request, "particulars": given}
        return lambda: LaboratoryRecord().issue(self._run, who=who, **request)
