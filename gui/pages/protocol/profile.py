"""The pressure that a protocol will set, over its time or its steps."""

import math
from collections.abc import Sequence
from itertools import accumulate

import pyqtgraph as pg

from daq.protocol import Step
from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.forms.notes import is_at
from gui.plots.base import ThemedPlot

_TIME_UNITS = (("h", 3600.0), ("min", 60.0))


class Profile(ThemedPlot):
    """Dots are the points that are read. Those of the selected step are larger."""

    def __init__(self) -> None:
        super().__init__("Pressure profile")
        self.line = pg.PlotCurveItem()
        self.points, self.selected = pg.ScatterPlotItem(size=5), pg.ScatterPlotItem(size=9)
        for item in (self.line, self.points, self.selected):
            self.addItem(item)
        self._steps: Sequence[Step] = ()
        self._place, self._log, self._by_step = "", False, False
        theme().changed.connect(self._draw)
        preferences().unit_changed.connect(self._draw)

    def show_steps(self, steps: Sequence[Step], place: str, log: bool, by_step: bool) -> None:
        self._steps, self._place, self._log, self._by_step = steps, place, log, by_step
        self._draw()

    def _draw(self) -> None:
        steps, colours = self._steps, theme().colours
        total = sum(step.seconds for step in steps)
        unit, seconds = next((u for u in _TIME_UNITS if total >= 3 * u[1]), ("s", 1.0))
        ends = list(accumulate(1.0 if self._by_step else s.seconds / seconds for s in steps))
        pressures = [step.pressure for step in steps if step.pressure]
        scale = display().scale("Pa", max(map(abs, pressures), default=0.0))
        log = self._log and any(pressure > 0 for pressure in pressures)
        floor = min((p for p in pressures if p > 0), default=1.0) / 10

        def height(pressure: float) -> float:
            return (
                math.log10(max(pressure, floor) * scale.factor) if log else pressure * scale.factor
            )

        xs, ys, read, chosen, level = [], [], [], [], height(0.0)
        for step, start, end in zip(steps, [0.0, *ends], ends, strict=False):
            level = level if step.pressure is None else height(step.pressure)
            xs += [start, end]
            ys += [level, level]
            if self._place and is_at(step.place, self._place):
                chosen.append(((start + end) / 2, level))
            elif step.settles:
                read.append(((start + end) / 2, level))
        self.line.setData(xs, ys, pen=colours.curves[0])
        for item, spots, colour in ((self.points, read, 0), (self.selected, chosen, 1)):
            item.setData(
                [x for x, _ in spots], [y for _, y in spots], pen=None, brush=colours.curves[colour]
            )
        self.set_log("left", log)
        self.set_title("left", f"Pressure ({scale.unit})")
        self.getAxis("left").setTicks([_decades(min(ys), max(ys), height(0.0))] if log else None)
        self.set_title("bottom", "Step" if self._by_step else f"Time ({unit})")
        self.plotItem.setVisible(bool(steps))
        self.enableAutoRange()


def _decades(low: float, high: float, zero: float) -> list[tuple[float, str]]:
    """Ticks for logarithms, with a place for zero below them."""
    stride = math.ceil((high - low + 1) / 6)
    powers = range(math.floor(high + 1e-9), math.floor(zero + 0.9 * stride), -stride)
    return [(zero, "0"), *((power, f"{10.0**power:g}") for power in powers)]
