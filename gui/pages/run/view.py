"""The views of a run, live or replayed: readouts, plot, results so far, log, wire and steps."""

from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabWidget, QWidget

from gui.base.preferences import preferences
from gui.base.theme import theme
from gui.content.record import Record, Traces
from gui.content.situation import line_shown
from gui.pages.results.so_far import ResultsSoFar
from gui.pages.run.banner import Banner
from gui.pages.run.consoles import Console, WireConsole, log_lines
from gui.pages.run.readouts import Readouts
from gui.pages.run.steps import StepList
from gui.pages.run.trend_panel import TrendPanel
from gui.widgets.basic import column, lay_out, named, splitter
from gui.widgets.heading import Heading
from gui.widgets.table import TextTable

MOST_VALVE_ROWS = 6


class RunView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.heading, self.banner = Heading(), Banner()
        self.readouts, self.trend, self.steps = Readouts(), TrendPanel(), StepList()
        self.results, self.wire = ResultsSoFar(), WireConsole()
        self.log, self.valves = Console("Log", log_lines), TextTable("Valves")
        self.valves.horizontalHeader().hide()
        self.valves.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.valves.setSelectionMode(TextTable.SelectionMode.NoSelection)
        self.tabs = named(QTabWidget(), "Details of the run")
        for tab, name in ((self.results, "Results"), (self.log, "Log"), (self.wire, "Wire")):
            self.tabs.addTab(tab, name)
        self.tabs.setCornerWidget(self.results.chooser)
        middle = splitter("run-middle", {self.trend: 290, self.tabs: 220}, vertical=True)
        self._side = QWidget()
        lay_out(self._side, column(self.steps, self.valves, grow=self.steps))
        self.body = splitter("run", {self.readouts: 240, middle: 700, self._side: 230})
        policy = self.body.sizePolicy()
        policy.setRetainSizeWhenHidden(True)
        self.body.setSizePolicy(policy)
        lay_out(self, column(self.heading, self.banner, self.body, grow=self.body))
        self._traces: Traces | None = None
        self._shown: tuple[Record, float] | None = None
        for signal in (self.tabs.currentChanged, theme().changed, preferences().unit_changed):
            signal.connect(self._again)

    def empty(self, path: Path) -> None:
        """Nothing of the run before may stay in sight."""
        self._traces = self._shown = None
        self.heading.show_run(path)
        self.banner.show_progress(None)
        self.banner.line.display(None)
        self.body.hide()

    def refresh(self, record: Record, now: float, path: Path) -> None:
        if record.traces is not self._traces:
            self._build(record, path)
        self._shown = record, now
        self.banner.show_progress(record.state, now)
        self.banner.line.display(line_shown(record, now))
        self.readouts.refresh(record, now)
        self.trend.refresh(record, now)
        self.steps.refresh(record.state)
        self.results.refresh(record)
        self.wire.refresh(record)
        if self.log.isVisible():
            self.log.follow(record.log)
        self.results.chooser.setVisible(
            self.results.isVisible() and self.results.chooser.count() > 1
        )
        self.tabs.setTabText(1, f"Log (⚠ {record.warnings})" if record.warnings else "Log")
        valves = [(name, record.valves.get(name, "unknown")) for name in record.channels.valves]
        if valves != self.valves.rows:
            self.valves.set_rows(("Valve", "State"), valves)

    def _build(self, record: Record, path: Path) -> None:
        self._traces, self._shown, header = record.traces, None, record.state.header
        self.heading.show_run(path, header)
        self.readouts.build(record)
        self.trend.build(record)
        self.steps.build(record.state)
        self.wire.build(record)
        self.results.build(record)
        valves = len(record.channels.valves)
        self._side.setVisible(not header.monitor)
        self.valves.setVisible(valves > 0)
        pitch = self.valves.verticalHeader().defaultSectionSize()
        self.valves.setFixedHeight(min(valves, MOST_VALVE_ROWS) * pitch + 2)
        evaluated = header.protocol.evaluation is not None
        self.tabs.setTabVisible(0, evaluated)
        self.tabs.setCurrentIndex(0 if evaluated else 2 if header.monitor else 1)
        self.body.show()

    def _again(self) -> None:
        if self._shown:
            self.steps.viewport().update()
            self.refresh(*self._shown, Path())
