"""The cost of one frame of the plot and the diagram, beside pyqtgraph's own downsampling."""

import copy
import os
import statistics
import sys
import time

import numpy as np

from tests.benchmarks.figure import Figure

CURVES = 8
NEW_READINGS = 10
"""For each curve and frame."""
START = 1.8e9
SIZE = (1200, 600)


def measure(quick: bool = False) -> list[Figure]:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    application = QApplication.instance() or QApplication([])
    points, rounds = (20_000, 3) if quick else (1_000_000, 40)
    frames = [_peer(points), _ours(points), _ours(10 * points)]
    application.processEvents()
    # They take turns, so that whatever else the PC is doing weighs on all alike.
    times = [[_timed(frame) for frame in frames] for _ in range(rounds + 2)][2:]
    peer, ours, tenfold = map(statistics.median, zip(*times, strict=True))
    return [
        Figure(
            f"A frame with {CURVES} curves of {points:,} points, "
            "the summary's update and the diagram included",
            "pyqtgraph's peak downsampling",
            ours / peer,
            "0.2 or less",
            ours / peer <= 0.2,
            f"{ours * 1e3:.1f} ms and {peer * 1e3:.1f} ms",
        ),
        Figure(
            f"The same frame at {10 * points:,} points",
            f"{points:,} points",
            tenfold / ours,
            "1.5 or less",
            tenfold / ours <= 1.5,
            f"{tenfold * 1e3:.1f} ms and {ours * 1e3:.1f} ms",
        ),
    ]


def _signal(points):
    """A staircase with noise, at 1 Hz."""
    steps = np.floor(np.linspace(0, 10, points, endpoint=False))
    return START + np.arange(points), steps + np.random.default_rng(1).normal(0, 0.05, points)


def _timed(frame):
    """In the processor's time, since a short frame suffers more than a long one from a wait.

    Windows counts that only in steps of 16 ms.
    """
    clock = time.perf_counter if sys.platform == "win32" else time.process_time
    began = clock()
    frame()
    return clock() - began


def _ours(points):
    from gui.base.overrides import guard_overrides
    from gui.content.summary import Summary
    from gui.plots.base import curve_colour
    from gui.plots.trend import Curve, TrendPlot

    guard_overrides()  # as in the window
    first, (times, values) = Summary(), _signal(points)
    for moment, value in zip(memoryview(times), memoryview(values), strict=True):
        first.add(moment, value)
    curves = [Curve(copy.deepcopy(first), curve_colour(n)) for n in range(CURVES)]
    plot, now = _shown(TrendPlot()), float(times[-1])

    diagram = _diagram()

    def frame():
        nonlocal now
        diagram()
        for value in values[-NEW_READINGS:].tolist():
            now += 1
            for curve in curves:
                curve.summary.add(now, value)
        plot.draw(curves, (START, now))
        plot.grab()

    return frame


def _diagram():
    """A frame of a vacuum bench's diagram, in which every gauge has a new reading."""
    from dataclasses import replace

    from gui.pages.run.diagram import Diagram
    from tests.gui.runs import played

    digest, diagram = played("cdg", lambda event: event.kind == "set"), Diagram()
    diagram.build(digest)
    diagram.resize(710, 200)
    diagram.show()

    def frame():
        latest = digest.state.latest
        latest |= {name: replace(e, value=(e.value or 0.0) + 0.01) for name, e in latest.items()}
        diagram.refresh(digest, digest.state.time, "pumped")
        diagram.grab()

    return frame


def _peer(points):
    import pyqtgraph as pg

    times, values = _signal(points + 1000)
    plot, count = _shown(pg.PlotWidget()), points
    plot.setDownsampling(auto=True, mode="peak")
    plot.setClipToView(True)
    lines = [plot.plot(pen=pg.intColor(n)) for n in range(CURVES)]

    def frame():
        nonlocal count
        count += NEW_READINGS
        for line in lines:
            line.setData(times[:count], values[:count])
        plot.grab()

    # With fixed ranges it downsamples once a frame, which is its best.
    plot.setRange(xRange=(times[0], times[-1]), yRange=(-1, 10), padding=0)
    return frame


def _shown(plot):
    plot.resize(*SIZE)
    plot.show()
    return plot
