"""The form that says how a table of readings is to be read."""

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from daq.results import TableUse
from evaluation.methods import method_named, method_names
from gui.pages.certificate.content import pairs_in
from gui.pages.certificate.fields import add, choice, line, lines
from gui.widgets.basic import label

TYPING_PAUSE_MS = 600


class TableForm(QWidget):
    edited = Signal()
    changed = Signal()
    """Typing has paused, so the table can be read again."""

    def __init__(self) -> None:
        super().__init__()
        form = QFormLayout(self)
        form.setContentsMargins(0, 0, 0, 0)
        form.addRow(label("The table", "heading"))
        methods = {"": "Choose one", **{name: method_named(name).label for name in method_names()}}
        self.method = add(form, "Method", choice(methods))
        self.method.setSizeAdjustPolicy(
            QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.method.setMinimumContentsLength(12)
        self.day = add(form, "Calibrated on", line("YYYY-MM-DD"))
        self.settings = add(form, "Settings", lines(4, "One on each line: unit = bar"))
        self.columns = add(form, "Columns", lines(2, "If needed: P ref = reference (bar)"))
        self.sheet = add(form, "Sheet", line("The one that fits"))
        pause = QTimer(self, singleShot=True, interval=TYPING_PAUSE_MS)
        pause.timeout.connect(self.changed)
        self.edited.connect(pause.start)
        self.method.currentIndexChanged.connect(self._choose)
        for field in (self.day, self.settings, self.columns, self.sheet):
            field.textChanged.connect(self.edited)
        self.typing = pause.isActive

    def use(self) -> TableUse:
        """Raises InputError."""
        settings = pairs_in(self.settings.toPlainText(), "Settings")
        day = {"calibrated": text} if (text := self.day.text().strip()) else {}
        columns = pairs_in(self.columns.toPlainText(), "Columns")
        sheet = self.sheet.text().strip() or None
        return TableUse(self.method.currentData(), settings | day, columns, sheet)

    def _choose(self) -> None:
        if name := self.method.currentData():
            example = "\n".join(f"{k} = {v}" for k, v in method_named(name).example.items())
            self.settings.setPlaceholderText(example)
        self.edited.emit()
