"""Degrees of equivalence: all laboratories at one point, and one laboratory at all points."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from evaluation.comparison import Equivalence, NominalPoint, with_unit
from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.forms.pickers import literal
from gui.pages.comparison.content import Compared
from gui.plots.base import ThemedPlot
from gui.widgets.basic import STRETCH, column, label, lay_out, row
from gui.widgets.choice import Choice

_SYMBOLS = {None: "o", "up": "t1", "down": "t"}
_KEY = "Bars are U (k = 2). Hollow: not in the reference value. ✕: not equivalent."
_SCORED_KEY = "Bars are U. ✕: En beyond 1. Dashed and solid lines: scores of 2 and 3."


class EquivalencePlot(ThemedPlot):
    picked = Signal(object)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.marks = pg.ScatterPlotItem()
        self.marks.sigClicked.connect(lambda _, spots, __: self.picked.emit(spots[0].data()))
        self.setMinimumHeight(130)

    def draw(
        self,
        shown: Compared,
        entries: Sequence[Equivalence],
        places: Sequence[float],
        relative: bool = False,
    ) -> None:
        """``relative`` gives d in per cent of the nominal pressure."""
        colours, style = theme().colours, shown.style
        factors = np.array([style.differences[entry.point] for entry in entries])
        if relative:
            factors = 100 / np.array([entry.nominal for entry in entries])
        x, d = np.array(places, float), np.array([entry.d for entry in entries]) * factors
        expanded = np.array([entry.U for entry in entries]) * factors
        width = (float(np.ptp(x)) if len(x) else 0.0) or 1.0
        self.clear()
        self.addItem(pg.InfiniteLine(0, angle=0, pen=colours.muted))
        spots = []
        for entry, across, up in zip(entries, x, d, strict=True):
            colour = colours.curves[0] if entry.equivalent else colours.bad
            spots.append(
                {
                    "pos": (across, up),
                    "data": entry,
                    "symbol": _SYMBOLS[entry.direction] if entry.equivalent else "x",
                    "size": 9 if entry.equivalent else 13,
                    "pen": colour,
                    "brush": colour
                    if entry.in_reference or shown.outcome.scored
                    else colours.surface,
                }
            )
        self.marks.setData(spots)
        if entries:
            bars = {"height": 2 * expanded, "beam": width / 120, "pen": colours.muted}
            self.addItem(pg.ErrorBarItem(x=x, y=d, **bars))
            heights = (min(0, (d - expanded).min()), max(0, (d + expanded).max()))
            ends = (x.min() - width / 25, x.max() + width / 25)
            self.setRange(xRange=ends, yRange=heights, padding=0.04)
        self.addItem(self.marks)
        self.set_title("left", "d (% of p)" if relative else with_unit("d", style.difference_unit))
        self.set_simulated(shown.outcome.comparison.simulated)

    def draw_limits(self, unit: float) -> None:
        """``unit`` is the d of a score of 1."""
        for size, line in ((2, Qt.PenStyle.DashLine), (3, Qt.PenStyle.SolidLine)):
            pen = pg.mkPen(theme().colours.curves[1], style=line)
            for sign in (1, -1):
                self.addItem(pg.InfiniteLine(sign * size * unit, angle=0, pen=pen))
        low, high = self.viewRange()[1]
        self.setYRange(min(low, -3.2 * unit), max(high, 3.2 * unit), padding=0)


class Plots(QWidget):
    """A click on a mark shows its laboratory, or its point, in the other plot."""

    def __init__(self) -> None:
        super().__init__()
        self._shown: Compared | None = None
        self._points: list[NominalPoint] = []
        self.point, self.laboratory = Choice(), Choice()
        self.at_point = EquivalencePlot("Degrees of equivalence of all laboratories at one point")
        self.of_laboratory = EquivalencePlot("Degrees of equivalence of one laboratory")
        self._linked, self._key = QCheckBox(), label(_KEY, "muted")
        for name, box in (("Point", self.point), ("Laboratory", self.laboratory)):
            box.setAccessibleName(name)
            box.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
            box.currentIndexChanged.connect(self._draw)
        self._linked.clicked.connect(self._offer)
        self.at_point.picked.connect(lambda entry: self.laboratory.setCurrentText(entry.lab))
        self.at_point.showGrid(x=False, y=True)
        self.at_point.plotItem.vb.sigResized.connect(self._name_laboratories)
        self.of_laboratory.picked.connect(
            lambda entry: self.point.setCurrentIndex(self._points.index(entry.point))
        )
        self._names: list[str] = []
        layout = column(
            row(label("All laboratories at"), self.point, STRETCH, self._linked),
            self.at_point,
            row(label("All points of"), self.laboratory, STRETCH, self._key),
            self.of_laboratory,
            spacing=4,
        )
        lay_out(self, layout)
        theme().changed.connect(self._draw)
        preferences().unit_changed.connect(self._draw)

    def show_outcome(self, shown: Compared) -> None:
        self._shown, link = shown, shown.outcome.comparison.settings.link
        self._linked.setText(literal(f"Linked to {link.to}") if link else "")
        self._linked.setVisible(bool(shown.outcome.linked))
        self._offer()

    def _entries(self, shown: Compared) -> Sequence[Equivalence]:
        return (self._linked.isChecked() and shown.outcome.linked) or shown.outcome.equivalence

    def _offer(self) -> None:
        if not (shown := self._shown):
            return
        entries = self._entries(shown)
        self._points = list(dict.fromkeys(entry.point for entry in entries))
        points = [shown.style.name(point) or "the only point" for point in self._points]
        labs = list(dict.fromkeys(entry.lab for entry in entries))
        for box, texts in ((self.point, points), (self.laboratory, labs)):
            with QSignalBlocker(box):
                before = box.currentText()
                box.clear()
                box.addItems(texts)
                box.setCurrentIndex(texts.index(before) if before in texts else 0)
        self._draw()

    def _draw(self) -> None:
        if not (shown := self._shown):
            return
        entries, index = self._entries(shown), self.point.currentIndex()
        here = [each for each in entries if each.point == self._points[index]]
        self._names = [each.lab for each in here]
        self._key.setText(_SCORED_KEY if shown.outcome.scored else _KEY)
        self.at_point.draw(shown, here, range(len(here)))
        self.at_point.setXRange(-0.5, len(here) - 0.5, padding=0)
        if here and here[0].z is not None:
            reference = next(r for r in shown.outcome.reference if r.point == here[0].point)
            self.at_point.draw_limits(
                (reference.score_unit or 0) * shown.style.differences[reference.point]
            )
        self._name_laboratories()

        own = [each for each in entries if each.lab == self.laboratory.currentText()]
        x = np.array([each.nominal or 0.0 for each in own])
        title, style = "Nominal value", shown.style
        if style.pressures:
            scale = display().scale("Pa", float(np.abs(x).max(initial=0)))
            x, title = x * scale.factor, f"Pressure ({scale.unit})"
        log = bool(len(x) and 0 < 100 * x.min() <= x.max())
        x = np.log10(x) if log else x
        if any(each.direction == "down" for each in own):
            sides = np.array([1 if each.direction == "down" else -1 for each in own])
            x, title = x + sides * np.ptp(x) / 200, f"{title}\u2003▲ up\u2003▼ down"
        # Over decades, the highest point's bar would hide all others.
        absolute = shown.outcome.dimension == "pressure" and style.difference_unit == style.unit
        self.of_laboratory.draw(shown, own, x.tolist(), log and absolute and style.pressures)
        self.of_laboratory.set_log("bottom", log)
        self.of_laboratory.set_title("bottom", title)

    def _name_laboratories(self) -> None:
        """Names that would touch stand on two lines in turn."""
        axis, names = self.at_point.getAxis("bottom"), self._names
        room = self.at_point.plotItem.vb.width() / max(len(names), 1)
        metrics = self.fontMetrics()
        crowded = any(metrics.horizontalAdvance(name) + 6 > room for name in names)
        ticks = [(n, "\n" * (crowded and n % 2) + name) for n, name in enumerate(names)]
        axis.setHeight(metrics.height() * (1 + crowded) + 10)
        axis.setStyle(hideOverlappingLabels=False)
        axis.setTicks([ticks])
