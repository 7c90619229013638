"""Leaving a point out: which of its steps, for which gauges, by whom and why."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QListWidget, QListWidgetItem, QWidget

from daq.state import Header
from evaluation.results import Point
from gui.display import value_text
from gui.run.situation import step_text
from gui.widgets.dialogs import ReasonDialog


def point_text(point: Point) -> str:
    return f"{value_text(point.nominal, 'Pa')} {point.direction or ''}".strip()


class ExclusionDialog(ReasonDialog):
    def __init__(
        self,
        parent: QWidget,
        header: Header,
        gauge: str,
        point: Point,
        exclude: Callable[[list[int], str | None, str, str], object],
    ) -> None:
        """``exclude`` gets the steps, the gauge or None for all, who, and the reason."""
        text = (
            f"Exclude {point_text(point)} of {gauge}? Its readings stay in the run, "
            "and the results name the exclusion and its reason."
        )
        self.steps = QListWidget(accessibleName="Steps to exclude")
        self.everywhere = QCheckBox("For every gauge")
        self._gauge, self._exclude, self._numbers = gauge, exclude, point.steps
        for number in point.steps:
            item = QListWidgetItem(f"{number}  {step_text(header.steps[number - 1])}", self.steps)
            item.setCheckState(Qt.CheckState.Checked)
        super().__init__(parent, "Exclude", text, self._send)
        self.steps.setFixedHeight(self.steps.sizeHintForRow(0) * min(len(point.steps), 8) + 6)
        self.steps.itemChanged.connect(self._check)
        self.form.addRow("Steps", self.steps)
        self.form.addRow("", self.everywhere)
        self.form.setRowVisible(self.everywhere, len(header.bench.roles.get("gauges", ())) > 1)

    def _chosen(self) -> list[int]:
        checked = Qt.CheckState.Checked
        return [
            n for i, n in enumerate(self._numbers) if self.steps.item(i).checkState() == checked
        ]

    def _check(self) -> None:
        super()._check()
        if not self._chosen():
            self.confirm.setEnabled(False)

    def _send(self, who: str, reason: str) -> None:
        self._exclude(
            self._chosen(), None if self.everywhere.isChecked() else self._gauge, who, reason
        )
