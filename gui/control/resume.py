"""Before a run goes on: ports that have changed their names, and instruments that have failed."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from daq.protocol import Reach
from gui.base.workers import in_background
from gui.content.following import Request
from gui.content.stepping_in import prospects
from gui.control.requests import resumption
from gui.widgets.basic import button, named, row
from gui.widgets.checklist import CheckList
from gui.widgets.dialogs import TOML_FILES, Question, file_to_open
from gui.widgets.reach import ReachView


class ResumeDialog(Question):
    def __init__(self, parent: QWidget, run: Path, start: Callable[[Request], object]) -> None:
        text = (
            f"Resume {run.name}?\nYou are asked again before anything moves. "
            "If nothing on the bench has changed, leave the rest as it is."
        )
        super().__init__(parent, "Resume the run", text, "Resume")
        self.bench = named(QLineEdit(placeholderText="Another bench file"), "Bench file")
        self.failed = CheckList("Instruments to go on without")
        self.ahead = ReachView()
        self.form.addRow(self.ahead)
        self.form.addRow("Take the ports from", row(self.bench, button("Browse…", self._browse)))
        self.form.addRow("Go on without", self.failed)
        self.form.setRowVisible(self.failed, False)
        self._run, self._start = run, start
        self.accepted.connect(self._resume)
        self.confirm.setFocus()
        in_background(self, lambda: prospects(run), self._list)

    def _list(self, found: tuple[list[str], Reach]) -> None:
        names, ahead = found
        self.ahead.show_reach(ahead)
        self.failed.set_items(names, ticked=False)
        self.failed.fit()
        self.form.setRowVisible(self.failed, bool(names))
        self.fit()

    def _browse(self) -> None:
        if path := file_to_open(self, "The bench file with today's ports", TOML_FILES):
            self.bench.setText(str(path))

    def _resume(self) -> None:
        drop = [self.failed.item(n).text() for n in self.failed.ticked()]
        bench = self.bench.text().strip()
        self._start(resumption(self._run, Path(bench) if bench else None, drop))
