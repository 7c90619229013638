"""A tab for each of a method's further tables, such as a transmission coefficient."""

from PySide6.QtWidgets import QTabWidget

from evaluation.results import Evaluation, GaugeResult, further_rows, result_rows
from gui.base.preferences import display
from gui.widgets.table import TextTable

ADJUSTMENT = "Adjustment"


class FurtherTabs:
    def __init__(self, tabs: QTabWidget) -> None:
        self._tabs = tabs
        self.tables: dict[str, TextTable] = {}

    def show(self, gauge: GaugeResult | None, evaluation: Evaluation | None) -> None:
        found = further_rows(gauge, display().unit) if gauge else {}
        for before in evaluation.as_found if evaluation else ():
            if gauge and before.name == gauge.name:
                found["As found"] = result_rows(before, display().unit)
                told = (
                    each for each in gauge.remarks if evaluation and each not in evaluation.warnings
                )
                found[ADJUSTMENT] = ["The results above are as left"], [[each] for each in told]
        for title, rows in found.items():
            if title not in self.tables:
                self.tables[title] = TextTable(title)
                if title == ADJUSTMENT:
                    self.tables[title].wrap()
                self._tabs.addTab(self.tables[title], title)
            self.tables[title].set_rows(*rows)
        for title, table in self.tables.items():
            self._tabs.setTabVisible(self._tabs.indexOf(table), title in found)
