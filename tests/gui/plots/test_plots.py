import math
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import numpy as np
import pyqtgraph as pg
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtGui import QImage

from gui.base.preferences import preferences
from gui.content.summary import Summary
from gui.plots.time_axis import TimeAxis
from gui.plots.trend import Curve, TrendPlot

START = 1.8e9
MAGENTA = "#ff00ff"


@pytest.fixture
def plot(qtbot):
    made = TrendPlot()
    qtbot.addWidget(made)
    made.resize(700, 300)
    made.show()
    qtbot.waitExposed(made)
    return made


def draw(plot, values, **options):
    summary = Summary()
    for n, value in enumerate(values):
        summary.add(START + n, value)
    plot.draw([Curve(summary, MAGENTA)], (START, START + len(values)), **options)


def curve_pixels(plot):
    """Their rows and columns."""
    image = plot.grab().toImage().convertToFormat(QImage.Format.Format_RGBA8888)
    pixels = np.array(image.constBits()).reshape(image.height(), image.width(), 4).astype(int)
    return np.nonzero((pixels[..., 0] > 200) & (pixels[..., 1] < 90) & (pixels[..., 2] > 200))


def place(plot, second, height):
    point = plot.mapFromScene(plot.plotItem.vb.mapViewToScene(QPointF(START + second, height)))
    return point.y(), point.x()


def is_drawn_at(plot, second, height):
    (rows, columns), (row, column) = curve_pixels(plot), place(plot, second, height)
    return bool(((abs(rows - row) <= 3) & (abs(columns - column) <= 4)).any())


def test_a_curve_appears_in_pixels(plot):
    draw(plot, [math.sin(n / 100) for n in range(1000)])
    assert len(set(curve_pixels(plot)[1])) > 500
    assert is_drawn_at(plot, 157, 1.0) and not is_drawn_at(plot, 157, -1.0)
    lines = [item for item in plot.plotItem.items if isinstance(item, pg.PlotCurveItem)]
    assert [line.opts["pen"].widthF() for line in lines] == [1]


@pytest.mark.parametrize("count", [100, 60_000])
def test_one_spike_between_missing_readings_is_visible(plot, count):
    values = [1.0] * count
    values[count // 2 - 1 : count // 2 + 2] = None, 9.0, None
    draw(plot, values)
    assert is_drawn_at(plot, count // 2, 9.0)


def test_zero_and_negative_readings_have_a_place_on_a_log_plot(plot):
    draw(plot, [100.0] * 30 + [0.0] * 30 + [-3.0] * 30 + [1.0] * 30, log=True, band=(50, 200))
    floor = plot.floor.value()
    assert plot.floor.isVisible() and plot.viewRange()[1][0] < floor < 0
    for second, height in ((15, 2), (45, floor), (75, floor), (105, 0)):
        assert is_drawn_at(plot, second, height)
    assert plot.band.getRegion() == pytest.approx((math.log10(50), math.log10(200)))
    axis = plot.getAxis("left")
    ((spacing, ticks),) = axis.tickValues(-3.2, 2.1, 300)
    assert axis.tickStrings(ticks, 1, spacing) == ["0.001", "0.01", "0.1", "1", "10", "100"]


def test_the_plot_is_in_the_display_unit(plot):
    preferences().set_unit("mbar")
    draw(plot, [100.0] * 10 + [300.0] * 10, band=(290, 310))
    assert is_drawn_at(plot, 5, 1.0) and plot.band.getRegion() == pytest.approx((2.9, 3.1))
    assert plot.getAxis("left").labelText == "mbar"


@pytest.mark.parametrize(
    ("day", "hours"),
    [
        ((2026, 3, 29), ["01:00", "03:00", "04:00", "05:00"]),
        ((2026, 10, 25), ["02:00", "02:00", "03:00", "04:00"]),
    ],
)
def test_the_time_axis_follows_summer_time(day, hours):
    # Central Europe changes its clocks at 01:00 UTC on the last Sundays of March and October.
    axis, midnight = TimeAxis(ZoneInfo("Europe/Berlin")), datetime(*day, tzinfo=UTC).timestamp()
    ((spacing, ticks),) = axis.tickValues(midnight, midnight + 3 * 3600, 300)
    assert list(np.diff(ticks)) == [3600] * 3
    assert axis.tickStrings(ticks, 1, spacing) == hours
    ((spacing, ticks),) = axis.tickValues(midnight - 2 * 86400, midnight + 2 * 86400, 400)
    assert all(":" not in text for text in axis.tickStrings(ticks, 1, spacing))


def test_a_curve_is_still_drawn_after_the_view_has_jumped(qtbot):
    plot, summary = TrendPlot(), Summary()
    qtbot.addWidget(plot)
    plot.resize(400, 200)
    plot.show()
    for start, size in ((1.8e9, 1.0), (1.9e9, 1e6), (2e9, 1e-3)):
        for second in range(60):
            summary.add(start + second, size * second)
        plot.draw([Curve(summary, "#ff00ff")], (start + 2, start + 50))
        image = plot.grab().toImage()
        assert "#ff00ff" in {image.pixelColor(250, y).name() for y in range(image.height())}
