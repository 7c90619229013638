"""The line that says which run a page shows, and whether it is simulated."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from daq.runfile import Header
from evaluation.setup import Job
from gui.content.whose import whose
from gui.widgets.basic import ElidedLabel, label, lay_out, row, tool_tip


class Heading(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.title, self.file = ElidedLabel("title"), ElidedLabel("muted")
        self.file.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.simulated = label("SIMULATED", "simulated")
        self.simulated.setToolTip("No real instrument took part. This is not a calibration.")
        self.simulated.hide()
        lay_out(self, row(self.simulated, self.title, self.file, grow=self.file, spacing=12))

    def show_run(
        self,
        path: Path,
        header: Header | None = None,
        job: Job | None = None,
        gauge: str | None = None,
    ) -> None:
        if header is None:
            self.title.setText(path.stem)
        elif header.monitor:
            self.title.setText(f"Log of {header.bench.name or 'a bench'}")
        else:
            self.title.setText(header.protocol.title or header.protocol.name)
        self.simulated.setVisible(bool(header and header.simulated))
        about = str(whose(header, job, gauge)) if header and not header.monitor else ""
        self.file.setText(" · ".join(filter(None, (about, path.name))))
        self.file.setToolTip(tool_tip(f"{about}\n{path}".strip()))
