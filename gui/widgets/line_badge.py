"""Vented, pumped or under pressure: what a hand must know before it loosens a fitting."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from gui.base.theme import set_role
from gui.content.display import Message
from gui.widgets.basic import enlarge


class LineBadge(QLabel):
    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("line")
        self.setAccessibleName("Pressure in the line")
        self.setTextFormat(Qt.TextFormat.PlainText)
        enlarge(self, 15, bold=True)
        self.hide()

    def display(self, shown: Message | None) -> None:
        self.setVisible(shown is not None)
        if shown:
            self.setText(shown.text)
            set_role(self, shown.role)
