"""Beside the plots: the method, and the laboratories that make up the reference value."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QListWidget, QListWidgetItem, QWidget

from evaluation.comparison import CONSENSUS, METHODS, Comparison, Outcome, leave_out
from gui.forms.pickers import narrow_choice
from gui.pages.comparison.content import Choices
from gui.pages.comparison.dialogs import LeaveOutDialog
from gui.widgets.basic import column, label, lay_out, named, tool_tip


class Controls(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.comparison: Comparison | None = None
        self.method, self.reference = narrow_choice(), narrow_choice()
        self.method.setAccessibleName("Method")
        self.method.addItems([CONSENSUS[name].title for name in METHODS])
        self.reference.setAccessibleName("Reference laboratory")
        self.laboratories = named(QListWidget(), "Laboratories in the reference value")
        self.laboratories.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._about = label("", "muted", wrap=True)
        layout = column(
            label("Reference value", "heading"),
            self.method,
            self.reference,
            self._about,
            label("Laboratories in it", "heading"),
            self.laboratories,
            grow=self.laboratories,
        )
        lay_out(self, layout)
        self.method.currentIndexChanged.connect(self._method_changed)
        self.reference.currentIndexChanged.connect(self.changed)
        self.laboratories.itemChanged.connect(self._ticked)

    @property
    def choices(self) -> Choices:
        return Choices(METHODS[self.method.currentIndex()], self.reference.currentText() or None)

    def set_comparison(self, comparison: Comparison) -> None:
        self.comparison = comparison
        for dialog in self.findChildren(LeaveOutDialog):
            dialog.reject()
        with QSignalBlocker(self):
            self.reference.clear()
            self.reference.addItems([lab.name for lab in comparison.laboratories])
            self.reference.setCurrentIndex(-1)
            self.method.setCurrentIndex(METHODS.index(comparison.settings.reference.method))
            self._method_changed()
        self._list()

    def show_outcome(self, outcome: Outcome) -> None:
        with QSignalBlocker(self):
            if outcome.reference_lab:
                self.reference.setCurrentText(outcome.reference_lab)

    def _method_changed(self) -> None:
        method = CONSENSUS[METHODS[self.method.currentIndex()]]
        self._about.setText(method.about)
        self.reference.setVisible(method.takes_laboratory)
        self.laboratories.setEnabled(not method.takes_laboratory)
        self.changed.emit()

    def _list(self) -> None:
        labs, box = self.comparison.laboratories if self.comparison else (), self.laboratories
        with QSignalBlocker(box):
            while box.count() > len(labs):
                box.takeItem(0)
            for n, lab in enumerate(labs):
                item = box.item(n) or QListWidgetItem(box)
                item.setText(f"{lab.name} ({lab.left_out})" if lab.left_out else lab.name)
                item.setToolTip(tool_tip(item.text()))
                item.setCheckState(
                    Qt.CheckState.Unchecked if lab.left_out else Qt.CheckState.Checked
                )

    def _ticked(self, item: QListWidgetItem) -> None:
        if not self.comparison:
            return
        lab = self.comparison.laboratories[self.laboratories.row(item)]
        self._list()
        if lab.left_out:
            self._leave_out(lab.name, None)
        else:
            LeaveOutDialog(self, lab.name, lambda reason: self._leave_out(lab.name, reason)).show()

    def _leave_out(self, lab: str, reason: str | None) -> None:
        if self.comparison:
            self.comparison = leave_out(self.comparison, {lab: reason})
            self._list()
            self.changed.emit()
