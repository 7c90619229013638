"""What the page writes: the comparison, its report, and what goes to the participants."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMenu, QPushButton, QWidget

from daq.editing import save_comparison
from evaluation.comparison import (
    Comparison,
    Form,
    Outcome,
    missing,
    write_form,
    write_notices,
    write_participant_reports,
    write_report,
)
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.pages.comparison.dialogs import FormDialog
from gui.widgets import dialogs
from gui.widgets.basic import button


class Writing:
    """``outcome`` is None while there is none that belongs to the choices shown."""

    def __init__(
        self,
        page: QWidget,
        say: Callable[[str, str], None],
        comparison: Callable[[], Comparison | None],
        started: Callable[[], object],
    ) -> None:
        self._page, self._say, self._started = page, say, started
        self._outcome: Outcome | None = None
        self.share: float | None = None
        """Of the participants' reports that is written, while they are."""
        sender = QPushButton("For participants")
        sender.setMenu(menu := QMenu(sender))
        menu.addAction(
            "A form to fill in…", lambda: FormDialog(page, comparison(), self._form).show()
        )
        self._actions = [
            menu.addAction("Notices of anomalies…", self._notices),
            menu.addAction("Confidential reports…", self._reports),
        ]
        save = button("Save as…", self._save, tip="Keep it with these choices and details")
        self.buttons = save, sender, button("Write the report…", self._report, "primary")
        self.take(None)

    def take(self, outcome: Outcome | None) -> None:
        self._outcome = outcome
        for each in self.buttons[::2]:
            each.setEnabled(outcome is not None)
        for action in self._actions:
            action.setEnabled(outcome is not None)

    def _save(self) -> None:
        if outcome := self._outcome:
            write = partial(save_comparison, outcome)
            self._to_file("Save the comparison", "comparison.toml", dialogs.TOML_FILES, write)

    def _report(self) -> None:
        if outcome := self._outcome:
            lacking = " ".join(missing(outcome))
            more = f". It still lacks, under Details: {lacking}" * bool(lacking)
            kinds, write = "PDF (*.pdf);;Workbook (*.xlsx)", partial(write_report, outcome)
            self._to_file("Write the report", "comparison.pdf", kinds, write, more)

    def _form(self, form: Form) -> None:
        kinds = "Workbook (*.xlsx);;CSV (*.csv)"
        self._to_file("Write the form", "form.xlsx", kinds, partial(write_form, form))

    def _reports(self) -> None:
        def write(outcome: Outcome, folder: Path) -> str:
            try:
                count = len(write_participant_reports(outcome, folder, self._progress))
            finally:
                self.share = None
            return f"{count} reports are in {folder}. Keep the list of codes there to yourself."

        if (outcome := self._outcome) and (folder := self._folder("A folder for the reports")):
            self.share = 0.0
            self._started()
            self._run(folder, partial(write, outcome, folder))

    def _notices(self) -> None:
        def write(outcome: Outcome, folder: Path) -> str:
            labs = ", ".join(write_notices(outcome, folder))
            return f"Notices for {labs} are in {folder}." if labs else "No notice is due."

        if (outcome := self._outcome) and (folder := self._folder("A folder for the notices")):
            self._run(folder, partial(write, outcome, folder))

    def _progress(self, done: float, total: float) -> None:
        self.share = done / total

    def _folder(self, title: str) -> Path | None:
        name = QFileDialog.getExistingDirectory(self._page, title, str(preferences().folder))
        return Path(name) if name else None

    def _to_file(
        self, title: str, name: str, kinds: str, write: Callable[[Path], None], more: str = ""
    ) -> None:
        def written(file: Path) -> str:
            write(file)
            return f"Written to {file}{more}"

        if file := dialogs.file_to_save(self._page, title, preferences().folder / name, kinds):
            self._run(file, partial(written, file))

    def _run(self, target: Path, write: Callable[[], str]) -> None:
        self._say(f"Writing {target}…", "muted")
        in_background(
            self._page,
            write,
            lambda said: self._say(f"✓ {said}", "good"),
            lambda error: self._say(f"⚠ {error_text(error)}", "error"),
        )
