"""One gauge's results at a time: a choice of gauge, its table and its curve."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import QObject, Signal

from evaluation.certificate import StatedResult
from evaluation.results import Evaluation, GaugeResult, Point
from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.pages.results.content import limits_of, table_of
from gui.pages.results.curve import ResultCurve
from gui.widgets.choice import Choice
from gui.widgets.table import TextTable


class GaugeViews(QObject):
    """The page that owns these three widgets lays them out."""

    changed = Signal()
    """Another gauge or another point is shown."""

    def __init__(self, parent: QObject, brief: bool = False) -> None:
        """``brief`` is for little room: the table ends at U."""
        super().__init__(parent)
        self._brief = brief
        self.evaluation: Evaluation | None = None
        self.limits: Mapping[str, Sequence[Sequence[tuple[float, float]]]] = {}
        """By gauge, the tolerance's lines where no result is stated yet."""
        self._stated: Mapping[str, StatedResult] = {}
        self.chooser, self.table, self.curve = Choice(), TextTable("Results"), ResultCurve()
        self.chooser.setAccessibleName("Gauge")
        self.chooser.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.chooser.activated.connect(self._choose)
        self.table.selected.connect(self._select)
        self.curve.picked.connect(self.table.selectRow)
        theme().changed.connect(self._draw)
        preferences().unit_changed.connect(self._draw)

    @property
    def gauge(self) -> GaugeResult | None:
        gauges = self.evaluation.gauges if self.evaluation else ()
        return gauges[self.chooser.currentIndex()] if gauges else None

    @property
    def point(self) -> Point | None:
        gauge, row = self.gauge, self.table.selected_row()
        return gauge.points[row] if gauge and row is not None and row < len(gauge.points) else None

    def show(
        self, evaluation: Evaluation | None, stated: Mapping[str, StatedResult] | None = None
    ) -> None:
        names = [gauge.name for gauge in evaluation.gauges] if evaluation else []
        if names != [self.chooser.itemText(n) for n in range(self.chooser.count())]:
            chosen = self.chooser.currentText()
            self.chooser.clear()
            self.chooser.addItems(names)
            self.chooser.setCurrentText(chosen)
        self.evaluation, self._stated = evaluation, stated or {}
        self.curve.set_simulated(bool(evaluation and evaluation.simulated))
        self._draw()

    def _choose(self) -> None:
        self.table.clearSelection()
        self._draw()

    def _draw(self) -> None:
        gauge, row = self.gauge, self.table.selected_row()
        stated = self._stated.get(gauge.name) if gauge else None
        self.curve.draw(
            gauge,
            self._brief,
            limits_of(stated) or self.limits.get(gauge.name if gauge else "", ()),
        )
        self.table.set_rows(
            *table_of(gauge, display(), self._brief, stated) if gauge else ((), (), ())
        )
        if row is not None:
            self.table.selectRow(min(row, len(self.table.rows) - 1))
        self.changed.emit()

    def _select(self) -> None:
        self.curve.mark(self.table.selected_row())
        self.changed.emit()
