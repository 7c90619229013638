"""The live plot with its choices, its legend and the stability indicator."""

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtWidgets import QCheckBox, QFrame, QListView

from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.content.at_the_point import tightest_tolerance
from gui.content.channels import PRESSURE
from gui.content.digest import Digest
from gui.pages.run.content import stability_text, starts_logarithmic
from gui.plots.base import curve_colour, swatch
from gui.plots.trend import Curve, TrendPlot
from gui.widgets.basic import (
    ElidedLabel,
    button,
    column,
    enlarge,
    label,
    lay_out,
    row,
    show_message,
    show_text,
    tool_tip,
)
from gui.widgets.checklist import CheckList
from gui.widgets.choice import Choice

RECENT, WHOLE = 0.0, -1.0
SPANS = {
    "Recent steps": RECENT,
    "Last minute": 60.0,
    "Last 10 min": 600.0,
    "Last hour": 3600.0,
    "Last 6 h": 21600.0,
    "Last day": 86400.0,
    "Whole run": WHOLE,
}
SHORTEST_SPAN = 60.0
LEGEND_ROWS = 3
LEAST_SHARE = 1e-3
"""Of the highest pressure."""


class TrendPanel(QFrame):
    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.plot = TrendPlot()
        self.plot.setMinimumHeight(130)
        self.which, self.span, self.log = Choice(), Choice(), QCheckBox("Logarithmic")
        self.which.setAccessibleName("Quantity to plot")
        self.which.setSizeAdjustPolicy(Choice.SizeAdjustPolicy.AdjustToContents)
        self.span.setAccessibleName("Time span of the plot")
        self.span.addItems(list(SPANS))
        self.follow = button("Back to now", self._follow)
        self.follow.hide()
        self.stability = ElidedLabel()
        enlarge(self.stability, 13, bold=True)
        self.stability.setAccessibleName("Stability")
        self.stability.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
        self.legend = CheckList("Curves shown")
        self.legend.setFlow(QListView.Flow.LeftToRight)
        self.legend.setStyleSheet("QListView { border: none; }")
        self.legend.setSelectionMode(QListView.SelectionMode.NoSelection)
        self.legend.setIconSize(QSize(14, 4))
        self.legend.setWrapping(True)
        self.legend.setResizeMode(QListView.ResizeMode.Adjust)
        self.legend.setFixedHeight(self.fontMetrics().height() + 8)
        self.legend.verticalScrollBar().rangeChanged.connect(self._fit_legend)
        tools = row(
            self.which, self.span, self.log, self.follow, self.stability, grow=self.stability
        )
        self._target = label("- - target ", "muted")
        self._tolerance = label(role="error")
        key = row(self.legend, self._tolerance, self._target, grow=self.legend)
        lay_out(self, column(tools, self.plot, key, grow=self.plot, spacing=2), 6)
        self._digest: Digest | None = None
        self._now, self._seq, self._log_pressure = 0.0, 0, False
        self.which.activated.connect(self._choose)
        self.span.activated.connect(self._follow)
        self.log.clicked.connect(self._draw)
        self.legend.itemChanged.connect(self._draw)
        self.plot.plotItem.vb.sigRangeChangedManually.connect(self._hold)
        theme().changed.connect(self._colour_legend)
        for signal in (theme().changed, preferences().unit_changed):
            signal.connect(self._draw)

    def build(self, digest: Digest) -> None:
        header, plots = digest.state.header, digest.channels.plots
        self._digest, self._now = digest, digest.state.time
        self._log_pressure = starts_logarithmic(header)
        self.which.clear()
        self.which.addItems([name for name in plots if plots[name] or not header.monitor])
        self.span.setCurrentText("Last hour" if header.monitor else "Recent steps")
        self.plot.set_simulated(header.simulated)
        self.follow.hide()
        self._choose()

    def refresh(self, digest: Digest, now: float) -> None:
        step = digest.state.step
        shown = digest.display(display(), next(iter(step.instruments if step else ()), ""))
        show_message(self.stability, stability_text(digest.state, shown))
        start, end = self._span(digest)
        moved = abs(now - self._now) > (end - start) / max(self.plot.width(), 1)
        # Most frames of a three-day run bring nothing new, and should cost nothing.
        if moved or digest is not self._digest or digest.state.last_seq != self._seq:
            self._digest, self._now, self._seq = digest, now, digest.state.last_seq
            self._draw()

    def _names(self) -> list[str]:
        return self._digest.channels.plots.get(self.which.currentText(), []) if self._digest else []

    def _choose(self) -> None:
        self.log.setChecked(self._log_pressure and self.which.currentText() == PRESSURE)
        self.legend.set_items((f"{name}  " for name in self._names()), ticked=True)
        self._colour_legend()
        self._fit_legend()
        self._draw()

    def _fit_legend(self) -> None:
        rows = {
            self.legend.visualItemRect(self.legend.item(n)).y() for n in range(self.legend.count())
        }
        height = max(self.legend.sizeHintForRow(0), self.fontMetrics().height())
        self.legend.setFixedHeight(height * min(max(len(rows), 1), LEGEND_ROWS) + 4)

    def _colour_legend(self) -> None:
        with QSignalBlocker(self.legend):
            for n in range(self.legend.count()):
                self.legend.item(n).setIcon(swatch(curve_colour(n)))

    def _hold(self) -> None:
        self.follow.show()
        self._draw()

    def _follow(self) -> None:
        self.follow.hide()
        self._draw()

    def _draw(self) -> None:
        digest, names = self._digest, self._names()
        if digest is None:
            return
        channels, target, band = digest.channels, digest.state.target, None
        ticked = self.legend.ticked()
        curves = [
            Curve(
                digest.traces.readings[name],
                curve_colour(n),
                dots=name not in channels.wired,
                latest=_glance(digest, name),
            )
            for n, name in enumerate(names)
            if n in ticked
        ]
        aimed = self.which.currentText() == PRESSURE and not digest.state.header.monitor
        self._target.setVisible(aimed)
        if aimed:
            curves.insert(0, Curve(digest.traces.target, theme().colours.muted, held=True))
            if target and target.band and self.follow.isHidden():
                band = target.pressure - target.band, target.pressure + target.band
        gauge, limits = tightest_tolerance(digest, [names[n] for n in ticked])
        if not (aimed and self.follow.isHidden()):
            gauge, limits = "", []
        whose = f" of {gauge[:14]}" * (len(names) <= 4)  # a long legend needs the room
        show_text(self._tolerance, f"╌ tolerance{whose} " * bool(limits))
        self._tolerance.setToolTip(tool_tip(f"Of {gauge}, which has the tightest here"))
        unit = channels.units[names[0]] if names else "Pa"
        log, header = self.log.isChecked(), digest.state.header
        least = LEAST_SHARE * header.highest * (aimed and header.bench.mode != "absolute")
        span, shown = self._span(digest), digest.display(display())
        self.plot.draw(
            curves,
            span,
            now=self._now,
            unit=unit,
            log=log,
            band=band,
            units=shown,
            limits=limits,
            least=least,
        )

    def _span(self, digest: Digest) -> tuple[float, float]:
        if not self.follow.isHidden():
            start, end = self.plot.viewRange()[0]
            return start, end
        span, start = SPANS[self.span.currentText()], digest.state.header.started
        if span > 0:
            start = max(start, self._now - span)
        elif span == RECENT and digest.step_starts:
            start = digest.step_starts[0]
        return start, start + 1.02 * max(self._now - start, SHORTEST_SPAN)


def _glance(digest: Digest, name: str) -> tuple[float, float] | None:
    """A pressure that stands is not stored, and its curve would seem to have broken off."""
    event = digest.glances.get(name)
    return (event.time, event.value) if event and event.value is not None else None
