"""Leaving a point out: which of its steps, for which gauges, by whom and why."""

from collections.abc import Callable, Sequence
from statistics import fmean

from PySide6.QtWidgets import QCheckBox, QWidget

from daq.bench import Layout
from daq.results import Observer
from gui.base.preferences import display
from gui.content.display import Display
from gui.widgets.checklist import CheckList
from gui.widgets.dialogs import ReasonDialog


class ExclusionDialog(ReasonDialog):
    def __init__(
        self,
        parent: QWidget,
        observer: Observer,
        gauge: str,
        steps: Sequence[int],
        exclude: Callable[[list[int], str | None, str, str], object],
    ) -> None:
        """``exclude`` gets the steps, the gauge or None for all, who, and the reason."""
        header = observer.state.header
        shown = Display(display().unit or header.bench.own_units.get(gauge))
        unit, planned = Layout(header.bench).units.get(gauge, "Pa"), header.steps
        read = {
            each.step: f", read {shown.value(fmean(s.value for s in each.samples[gauge]), unit)}"
            for each in observer.sets()
            if each.purpose == "point" and gauge in each.samples
        }
        text = (
            f"Exclude what is ticked, of {gauge}? "
            "Its readings stay in the run, "
            "and the results name the exclusion and its reason."
        )
        super().__init__(parent, "Exclude", text, self._send)
        self._gauge, self._exclude, self._numbers = gauge, exclude, steps
        self.steps, self.everywhere = CheckList("Steps to exclude"), QCheckBox("For every gauge")
        self.steps.set_items(
            (f"Step {n}: {shown.step(planned[n - 1])}{read.get(n, '')}" for n in steps), True
        )
        self.steps.fit()
        self.steps.itemChanged.connect(self._check)
        self.form.addRow("Steps", self.steps)
        self.form.addRow("", self.everywhere)
        self.form.setRowVisible(self.everywhere, len(header.bench.roles.get("gauges", ())) > 1)

    def _is_complete(self) -> bool:
        return super()._is_complete() and bool(self.steps.ticked())

    def _send(self, who: str, reason: str) -> None:
        steps = [self._numbers[n] for n in self.steps.ticked()]
        self._exclude(steps, None if self.everywhere.isChecked() else self._gauge, who, reason)
