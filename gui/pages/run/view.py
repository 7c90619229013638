"""The views of a run, live or replayed: readouts, plot, diagram, results, log, wire and steps."""

from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from daq.runfile import Event
from gui.base.preferences import display, preferences
from gui.base.theme import theme
from gui.content.digest import Digest, Traces
from gui.content.situation import line_shown
from gui.pages.results.so_far import ResultsSoFar
from gui.pages.run.banner import Banner
from gui.pages.run.consoles import Console, WireConsole
from gui.pages.run.content import log_lines
from gui.pages.run.diagram import Diagram
from gui.pages.run.hand_panel import HandPanel
from gui.pages.run.readouts import Readouts
from gui.pages.run.steps import StepList
from gui.pages.run.trend_panel import TrendPanel
from gui.pages.run.verdict_card import VerdictCard
from gui.widgets.basic import column, lay_out, named, splitter
from gui.widgets.heading import Heading


class RunView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.heading, self.banner = Heading(), Banner()
        self.readouts, self.trend, self.steps = Readouts(), TrendPanel(), StepList()
        self.results, self.wire = ResultsSoFar(), WireConsole()
        self.log, self.diagram = Console("Log", self._log_lines), Diagram()
        self.bench = self.diagram.in_frame()
        self.tabs = named(QTabWidget(), "Details of the run")
        self.tabs.setUsesScrollButtons(False)
        tabs = {
            self.bench: "Bench",
            self.results: "Results",
            self.log: "Log",
            self.wire: "Instrument traffic",
        }
        for tab, name in tabs.items():
            self.tabs.addTab(tab, name)
        self.tabs.setCornerWidget(self.results.chooser)
        middle = splitter("run-middle", {self.trend: 270, self.tabs: 240}, vertical=True)
        self._side, self.verdict = QWidget(), VerdictCard()
        self.verdict.judged.connect(self._mark_failed)
        lay_out(self._side, column(self.verdict, self.steps, grow=self.steps))
        self.body = splitter("run", {self.readouts: 240, middle: 700, self._side: 230})
        policy = self.body.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.body.setSizePolicy(policy)
        self.hand = HandPanel()
        lay_out(self, column(self.heading, self.banner, self.hand, self.body, grow=self.body))
        preferences().unit_changed.connect(self.log.restart)
        self._traces: Traces | None = None
        self._shown: tuple[Digest, float] | None = None
        for signal in (self.tabs.currentChanged, theme().changed, preferences().unit_changed):
            signal.connect(self._again)

    def empty(self, path: Path) -> None:
        """Nothing of the run before may stay in sight."""
        self._traces = self._shown = None
        self.heading.show_run(path)
        self.banner.show_progress(None)
        self.banner.line.display(None)
        self.body.hide()

    def refresh(self, digest: Digest, now: float, path: Path) -> None:
        if digest.traces is not self._traces:
            self._build(digest, path)
        self._shown = digest, now
        self.banner.show_progress(digest.state, now)
        self.banner.line.display(line := line_shown(digest, now, display()))
        self.diagram.refresh(digest, now, line.role)
        self.readouts.refresh(digest, now)
        self.trend.refresh(digest, now)
        self.steps.refresh(digest.state, digest.display(display()))
        self.verdict.refresh(digest)
        self.results.refresh(digest)
        self.wire.refresh(digest)
        if self.log.isVisible():
            self.log.follow(digest.log)
        self.results.chooser.setVisible(
            self.results.isVisible() and self.results.chooser.count() > 1
        )
        log = f"Log (⚠ {digest.warnings})" if digest.warnings else "Log"
        self.tabs.setTabText(self.tabs.indexOf(self.log), log)

    def _build(self, digest: Digest, path: Path) -> None:
        self._traces, self._shown, header = digest.traces, None, digest.state.header
        self.heading.show_run(path, header)
        self.readouts.build(digest)
        self.trend.build(digest)
        self.steps.build(digest.state)
        self.wire.build(digest)
        self.results.build(digest)
        self.diagram.build(digest)
        self.verdict.build(digest)
        self._side.setVisible(not header.monitor)
        evaluated = header.protocol.evaluation is not None
        self.tabs.setTabVisible(self.tabs.indexOf(self.results), evaluated)
        self.tabs.setCurrentWidget(self.bench)
        self.body.show()

    def _log_lines(self, event: Event) -> list[str]:
        return log_lines(event, self._shown[0], display()) if self._shown else []

    def _mark_failed(self) -> None:
        judged = self.verdict.verdicts.items()
        self.steps.mark_failed({n for n, verdicts in judged if any(v.fails for v in verdicts)})

    def _again(self) -> None:
        if self._shown:
            self.steps.viewport().update()
            self.verdict.show_last()
            self.refresh(*self._shown, Path())
