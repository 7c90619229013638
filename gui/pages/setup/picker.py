"""A choice among recent files and built-in names, with a button for any other file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QWidget

from gui.base.preferences import preferences
from gui.widgets.basic import button, lay_out, row, tool_tip
from gui.widgets.choice import Choice
from gui.widgets.dialogs import TOML_FILES, file_to_open


class Picker(QWidget):
    picked = Signal()

    def __init__(self, name: str, kind: str, built_in: Sequence[str], remark: str) -> None:
        """``kind`` names the list of recent files, and ``remark`` follows each built-in name."""
        super().__init__()
        self._name, self._kind, self._built_in, self._remark = name, kind, built_in, remark
        self._latest: list[Path] = []
        self.choice = Choice()
        self.choice.setAccessibleName(name)
        self.choice.setMaxVisibleItems(20)
        self.choice.setSizeAdjustPolicy(
            Choice.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.browse = button("Browse…", self._browse)
        self.browse.setAccessibleName(f"Browse for a {name.lower()} file")
        lay_out(self, row(self.choice, self.browse, grow=self.choice))
        self.setFocusProxy(self.choice)
        self.choice.activated.connect(self.picked)
        self.reload()
        self._latest = []  # so that its owner hears of the first choice as of any later one

    @property
    def source(self) -> str:
        """A file's whole path, or a built-in name."""
        return str(self.choice.currentData())

    @property
    def is_built_in(self) -> bool:
        return self.source in self._built_in

    def choose(self, source: str) -> None:
        if self.choice.findData(source) < 0:
            self._insert(0, Path(source))
        self.choice.setCurrentIndex(self.choice.findData(source))

    def reload(self) -> bool:
        """A file that was saved or used since the last time is chosen. Says whether one was."""
        before, recent = self.choice.currentData(), preferences().recent(self._kind)
        news, self._latest = recent[:1] != self._latest, recent[:1]
        self.choice.clear()
        for index, path in enumerate(recent):
            self._insert(index, path)
        for name in self._built_in:
            self.choice.addItem(f"{name} ({self._remark})", name)
        if before and not news:
            self.choose(before)
        return news

    def remember(self) -> None:
        if not self.is_built_in:
            preferences().add_recent(Path(self.source), self._kind)
            self.reload()

    def _insert(self, index: int, path: Path) -> None:
        self.choice.insertItem(index, f"{path.name} (in {path.parent.name})", str(path))
        self.choice.setItemData(index, tool_tip(str(path)), Qt.ItemDataRole.ToolTipRole)

    def _browse(self) -> None:
        if path := file_to_open(self, f"Choose a {self._name.lower()}", TOML_FILES):
            self.choose(str(path))
            self.picked.emit()
