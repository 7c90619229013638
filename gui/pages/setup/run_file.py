"""Where a run is recorded. Until the operator names a file, its name follows the job."""

from pathlib import Path

from PySide6.QtWidgets import QLineEdit, QWidget

from gui.base.preferences import preferences
from gui.control.requests import new_path
from gui.widgets.basic import ElidedLabel, button, column, lay_out, named, row
from gui.widgets.dialogs import RUN_FILES, file_to_save


class RunFile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.is_own = False
        self.name, self._folder = named(QLineEdit(), "Run file"), ElidedLabel("muted")
        browse = named(button("Browse…", self._browse), "Browse for the run file's place")
        lay_out(self, column(row(self.name, browse), self._folder, spacing=2))
        self.name.textEdited.connect(self._keep)
        self.name.textChanged.connect(lambda: self._folder.setText(f"In {self.path.parent}"))

    @property
    def path(self) -> Path:
        name = self.name.text().strip().strip('"') or new_path("run", False).name
        return preferences().folder / (name if name.lower().endswith(".run") else f"{name}.run")

    def propose(self, stem: str, simulated: bool) -> None:
        if not self.is_own:
            self.name.setText(str(new_path(stem, simulated).relative_to(preferences().folder)))
            self.name.setCursorPosition(0)

    def _keep(self) -> None:
        self.is_own = True

    def _browse(self) -> None:
        if path := file_to_save(self, "Where to record the run", self.path, RUN_FILES):
            self.name.setText(str(path))
            self._keep()
