"""Filling in the customer and the items after the run."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from daq.results import RunRecords, job_beside
from evaluation.base import InputError
from evaluation.setup import Job
from gui.content.errors import error_text
from gui.forms.job.form import JobForm
from gui.pages.certificate.fields import scrolled
from gui.widgets.basic import label, show_text
from gui.widgets.dialogs import Question


class JobDialog(Question):
    def __init__(
        self, parent: QWidget, run: Path, records: RunRecords, done: Callable[[Job], object]
    ) -> None:
        text = (
            f"These are kept beside the run, in {job_beside(run).name}. "
            "An empty field keeps what the run recorded."
        )
        super().__init__(parent, "Customer and items", text, "Save")
        self._done = done
        self.job_form, self.problem = JobForm(), label(role="error", wrap=True)
        self.job_form.set_bench(records.bench)
        self.job_form.set_job(records.job)
        self.form.addRow(scrolled(self.job_form))
        self.form.addRow(self.problem)
        self.problem.hide()
        self.resize(920, 500)

    def accept(self) -> None:
        try:
            job = self.job_form.job()
        except InputError as error:
            show_text(self.problem, error_text(error))
            return
        self._done(job)
        super().accept()
