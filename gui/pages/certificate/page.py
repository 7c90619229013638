"""A run's certificate: a preview that follows its form, and saving it as PDF or DCC."""

import html
from dataclasses import asdict
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QImage, QKeySequence, QShortcut, QShowEvent

from daq.results import (
    Issued,
    is_table,
    issue_certificate,
    prepare_certificates,
    preview_pages,
    save_job,
    signers_warnings,
)
from evaluation.base import InputError
from evaluation.certificate import Certificate, in_language, settings_path, typed_settings
from evaluation.setup import Job
from gui.base.theme import set_role
from gui.base.workers import Task, in_background
from gui.content.errors import error_text
from gui.content.rewording import plain
from gui.pages.certificate import printing
from gui.pages.certificate.content import Sources, file_stem, read_sources, readiness
from gui.pages.certificate.fields import scrolled
from gui.pages.certificate.issuing import IssueBar
from gui.pages.certificate.job import JobDialog
from gui.pages.certificate.laboratory import LaboratoryDialog
from gui.pages.certificate.particulars import READINGS, ParticularsForm
from gui.pages.certificate.preview import Preview
from gui.pages.certificate.saved import SavedBefore
from gui.pages.certificate.table import TableForm
from gui.pages.page import Page, Shell
from gui.widgets import dialogs
from gui.widgets.basic import ElidedLabel, button, column, label, lay_out, panel, row, splitter
from gui.widgets.choice import Choice

TYPING_PAUSE_MS = 400
_KINDS = {
    "pdf": (".pdf", "PDF (*.pdf)"),
    "dcc": (".xml", "Digital Calibration Certificate (*.xml)"),
}


class CertificatePage(Page):
    def __init__(self) -> None:
        super().__init__()
        self.certificate: Certificate | None = None
        """The one in the preview."""
        self._run: Path | None = None
        self._job: Job | None = None
        self._sources: Sources | None = None
        self._reading: Task | None = None
        self._drawing: Task | None = None
        self._budget: bool | None = None
        self._wanted = ""
        """The gauge that was in view on the page that led here."""
        self._pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        self._pause.timeout.connect(self._draw)

        self.name, self.status = ElidedLabel("muted"), label(wrap=True)
        self.gauge, self.form, self.preview = Choice(), ParticularsForm(), Preview()
        self.table = TableForm()
        self.gauge.setAccessibleName("Gauge")
        self.save_pdf = button("Save PDF…", lambda: self._save("pdf"), "primary", "Ctrl+S")
        self.save_dcc = button(
            "Save XML…",
            lambda: self._save("dcc"),
            tip="The digital calibration certificate (DCC). The PDF carries it too.",
        )
        self.print = button("Print…", self._print, tip="Ctrl+P")
        self.edit_job = button("Customer and items…", self._edit_job)
        self.edit_laboratory = button("Laboratory…", self._edit_laboratory)
        self.record = IssueBar(self.form, self._request, (self.save_pdf, self.save_dcc, self.print))
        self.before = SavedBefore(self.form)
        self._lay_out()

        self.gauge.activated.connect(self._choose_gauge)
        self.form.changed.connect(self._outdated)
        self.form.files_changed.connect(self._read)
        key = QKeySequence.StandardKey
        for keys, pressed in ((key.Save, self.save_pdf), (key.Print, self.print)):
            shortcut = QShortcut(keys, self, pressed.click)
            shortcut.setContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
        self.table.edited.connect(self._outdated)
        self.table.changed.connect(self._read)
        self.table.hide()
        self.preview.show_text("Open a run or a table of readings to see its certificate.")
        self._say("")
        self._enable()

    def attach(self, shell: Shell) -> None:
        self.record.show_wanted.connect(shell.show_certificate)

    def set_run(self, path: Path) -> None:
        if Path(path) != self._run:
            self._run, self._job, self._sources = Path(path), None, None
            self.before.follow(None, "")
            self.form.clear()
            self.gauge.clear()
            self.table.setVisible(is_table(path))
            self.table.day.clear()
            self.name.setText(str(path))
            self.preview.show_text("Verifying and evaluating the run…")
            self._say("")
        self._read()

    def show_gauge(self, name: str) -> None:
        self._wanted = name
        if not self._reading:
            self._read()

    def showEvent(self, event: QShowEvent) -> None:
        # Points may have been excluded on another page.
        if not (event.spontaneous() or self._reading):
            self._read()

    def _lay_out(self) -> None:
        title, form = label("Certificate", "title"), scrolled(panel(column(self.table, self.form)))
        opener = button("Open a run…", self._open)
        table = button("Open a table…", self._open_table)
        saving = self.print, self.save_dcc, self.save_pdf
        head = row(title, self.name, opener, table, *saving, grow=self.name)
        chooser = row(label("Gauge"), self.gauge, grow=self.gauge)
        left = panel(column(chooser, row(self.edit_job, self.edit_laboratory), form, grow=form))
        left.setMinimumWidth(340)
        right = panel(
            column(self.record, self.before, self.status, self.preview, grow=self.preview)
        )
        body = splitter("certificate", {left: 370, right: 830})
        lay_out(self, column(head, body, grow=body, spacing=10), 16)

    def _open(self) -> None:
        if path := dialogs.file_to_open(self, "Open a run", dialogs.RUN_FILES):
            self.set_run(path)

    def _open_table(self) -> None:
        if path := dialogs.file_to_open(self, "Open a table of readings", READINGS):
            self.set_run(path)

    def _read(self) -> None:
        run, job, (standards, as_found) = self._run, self._job, self.form.files()
        if run is None:
            return

        def failed(error: Exception) -> None:
            self._reading = self._sources = None
            self._fail(error)

        if self._reading:
            self._reading.cancel()
        try:
            use = self.table.use() if is_table(run) else None
        except InputError as error:
            self._outdated()
            failed(error)
            return
        self._reading = in_background(
            self, lambda: read_sources(run, job, standards, as_found, use), self._take, failed
        )
        self._outdated()

    def _take(self, sources: Sources) -> None:
        self._reading, self._sources, chosen = None, sources, self.gauge.currentText()
        self.gauge.clear()
        self.gauge.addItems(list(sources.left.records))
        self.gauge.setCurrentText(self._wanted or chosen)
        if chosen and chosen != self.gauge.currentText():
            self.form.clear_gauge()
        self._wanted = ""
        if self._budget != sources.laboratory.budget:
            self._budget = sources.laboratory.budget
            self.form.budget.setChecked(self._budget)
        self._draw()

    def _choose_gauge(self) -> None:
        if not self.certificate or self.certificate.record.result.name != self.gauge.currentText():
            self.form.clear_gauge()
            self._draw()

    def _outdated(self) -> None:
        """Nothing can be saved that the preview has not shown."""
        if self._drawing:
            self._drawing.cancel()
        self.certificate = None
        self._enable()
        self._pause.start()

    def _draw(self) -> None:
        self._outdated()
        self._pause.stop()
        run, sources, gauge = self._run, self._sources, self.gauge.currentText() or None
        if run is None or sources is None or self._reading or self.table.typing():
            return
        self.record.follow(run, gauge or "")
        self.before.follow(run if self.record.isHidden() else None, gauge or "")
        try:
            given = self.form.particulars()
        except InputError as error:
            self._fail(error)
            return
        laboratory = sources.laboratory.model_copy(update={"budget": self.form.budget.isChecked()})
        if language := self.form.language.currentData():
            laboratory = in_language(laboratory, language)
        resolution = 120 * self.devicePixelRatioF()

        def draw() -> tuple[Certificate, list[QImage]]:
            (made,) = prepare_certificates(
                run, sources.left, laboratory, gauge, sources.found, given
            )
            return made, [QImage.fromData(page) for page in preview_pages(made, resolution)]

        self._drawing = in_background(self, draw, lambda made: self._show(*made), self._fail)

    def _show(self, certificate: Certificate, pages: list[QImage]) -> None:
        self.certificate = certificate
        self.preview.show_pages(pages)
        self.before.compare(certificate)
        warnings = [plain(each) for each in signers_warnings(certificate)]
        state = readiness(certificate, len(pages), warnings)
        self._say(state.text, state.role)
        self.status.setToolTip("".join(f"<p>{html.escape(each)}</p>" for each in warnings[:30]))
        self._enable()

    def _fail(self, error: Exception) -> None:
        self.preview.show_text("No certificate can be made.")
        self._complain(error)
        self._enable()

    def _complain(self, error: Exception) -> None:
        self._say(error_text(error), "error")

    def _say(self, text: str, role: str = "") -> None:
        self.status.setText(text)
        self.status.setToolTip("")
        self.status.setVisible(bool(text))
        set_role(self.status, role)

    def _enable(self) -> None:
        self.save_pdf.setEnabled(bool(self.certificate) and self.record.isHidden())
        self.print.setEnabled(self.save_pdf.isEnabled())
        self.record.issue.setEnabled(bool(self.certificate and not self.certificate.record.table))
        self.save_dcc.setEnabled(bool(self.certificate))
        self.edit_job.setEnabled(bool(self._sources))

    def _request(self) -> dict[str, Any]:
        """What makes the certificate that the preview shows."""
        if (shown := self.certificate) is None:
            return {}
        standards, as_found = self.form.files()
        return {
            "gauge": shown.record.result.name,
            "laboratory": shown.laboratory,
            "job": self._job,
            "standards": standards,
            "as_found": as_found,
            "particulars": shown.particulars,
        }

    def _save(self, form: str) -> None:
        run, shown, (ending, kinds) = self._run, self.certificate, _KINDS[form]
        if run is None or shown is None:
            return
        name = file_stem(shown) + ending
        file = dialogs.file_to_save(self, "Save the certificate", run.with_name(name), kinds)
        if file is None:
            return
        request: dict[str, Any] = {form: file, **self._request()}
        if self._sources and self._sources.use:
            request |= asdict(self._sources.use)

        def saved(issued: Issued) -> None:
            what = "a draft of " * issued.draft + issued.certificates[0].number
            self._say(f"Saved {what} as {file}", "good")
            self.before.keep(run, shown, f"saved as {file}")

        in_background(self, lambda: issue_certificate(run, **request), saved, self._complain)

    def _print(self) -> None:
        if (shown := self.certificate) is None or (run := self._run) is None:
            return
        printer = printing.choose_printer(self, shown.number, len(self.preview.pages))
        if printer is None:
            return

        def send() -> int:
            return printing.print_pages(printer, preview_pages(shown, printing.DOTS_PER_INCH))

        def sent(pages: int) -> None:
            self._say(f"Sent {pages} page{'s' * (pages != 1)} to the printer", "good")
            self.before.keep(run, shown, "printed")

        self._say("Printing…")
        in_background(self, send, sent, self._complain)

    def _edit_job(self) -> None:
        if self._run and self._sources:
            run = self._run
            JobDialog(self, run, self._sources.left, lambda job: self._keep_job(run, job)).show()

    def _keep_job(self, run: Path, job: Job) -> None:
        def use(unsaved: Job | None) -> None:
            if run == self._run:
                self._job = unsaved
                self._read()

        def failed(error: Exception) -> None:
            use(job)
            text = f"{error_text(error)} The details are used until another run is opened."
            dialogs.tell(self, "Not saved", text)

        in_background(self, lambda: save_job(run, job), lambda _: use(None), failed)

    def _edit_laboratory(self) -> None:
        path = settings_path()

        def edit(typed: dict[str, Any]) -> None:
            dialog = LaboratoryDialog(self, path, typed)
            dialog.saved.connect(self._read)
            dialog.show()

        in_background(self, lambda: typed_settings(path), edit, self._complain)
