"""A file's name, typed or chosen."""

from PySide6.QtWidgets import QLineEdit, QSizePolicy, QWidget

from gui.widgets.basic import button, lay_out, row
from gui.widgets.dialogs import file_to_open


class FileField(QWidget):
    def __init__(self, title: str, kinds: str, hint: str = "") -> None:
        super().__init__()
        self._title, self._kinds = title, kinds
        self.edit = QLineEdit(placeholderText=hint)
        self.edit.setAccessibleName(title)
        browse = button("…", self._browse, tip="Choose the file")
        browse.setAccessibleName(f"Choose the file: {title}")
        browse.setAutoDefault(False)
        browse.setFixedWidth(44)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.setFocusProxy(self.edit)
        lay_out(self, row(self.edit, browse, grow=self.edit, spacing=4))

    def _browse(self) -> None:
        if path := file_to_open(self, self._title, self._kinds):
            self.edit.setText(str(path))
            self.edit.editingFinished.emit()
