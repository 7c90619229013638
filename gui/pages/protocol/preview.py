"""Below the form: the bench that the protocol is tried on, its duration, and its profile."""

from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QCheckBox, QFrame

from daq.editing import Preview
from daq.protocol import Step, duration_words
from gui.base.preferences import preferences
from gui.forms.document import Document
from gui.forms.pickers import narrow_choice
from gui.pages.protocol.content import is_mostly_waiting, spans_decades
from gui.pages.protocol.profile import Profile
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, column, enlarge, label, lay_out, panel, row


class PreviewPanel(QFrame):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._benches: list[str | None] = []
        self._steps: tuple[Step, ...] = ()
        self._place = ""
        self.builtin_benches: list[str] = []
        self.bench = narrow_choice()
        self.bench.setAccessibleName("Bench")
        self.bench.opening.connect(self.list_benches)
        self.bench.activated.connect(self._choose)
        self.duration, self.counts = label(wrap=True), label("", "muted", wrap=True)
        self.duration.setAccessibleName("Expected duration")
        self.duration.setToolTip("An estimate: setting and settling vary.")
        enlarge(self.duration, 18, bold=True)
        self._log, self._by_step = QCheckBox("Logarithmic"), QCheckBox("By step")
        self._automatic = {self._log: spans_decades, self._by_step: is_mostly_waiting}
        for box in self._automatic:
            box.clicked.connect(lambda _, box=box: self._choose_scale(box))
        self.profile = Profile()
        self.profile.setMinimumHeight(120)
        facts = column(
            row(label("Bench"), self.bench, grow=self.bench),
            self.duration,
            self.counts,
            STRETCH,
            row(self._log, self._by_step, STRETCH),
        )
        side = panel(facts)
        side.setFixedWidth(270)
        self.setProperty("role", "card")
        lay_out(self, row(side, self.profile, grow=self.profile, spacing=12), 10)
        document.reshaped.connect(self.list_benches)

    def list_benches(self) -> None:
        named = self._document.draft.get("bench")
        current = None if named is None else str(named)
        own, files = self._document.stored.file, preferences().recent("benches")[:8]
        recent = [
            file.name if own and file.parent == own.parent else file.as_posix() for file in files
        ]
        offered = [*recent, *self.builtin_benches]
        self._benches = [*([] if current in offered else [current]), *offered]
        with QSignalBlocker(self.bench):
            self.bench.clear()
            for name in self._benches:
                built_in = " (built in)" * (name in self.builtin_benches)
                self.bench.addItem(Path(name).name + built_in if name else "None yet")
            self.bench.addItem("Another file…")
            self.bench.setCurrentIndex(self._benches.index(current))
        self.bench.setToolTip(current or "")
        self.bench.view().setMinimumWidth(self.bench.view().sizeHintForColumn(0) + 30)

    def show_preview(self, preview: Preview) -> None:
        steps = self._steps = preview.steps
        points = sum(step.is_point for step in steps)
        self.duration.setText(f"About {duration_words(steps)}" if steps else "")
        counts = f"Steps: {len(steps)}. Points read: {points}."
        self.counts.setText(
            counts if steps else "The profile is drawn once the protocol is complete."
        )
        for box, suits in self._automatic.items():
            box.setChecked(suits(steps))
        self._draw()

    def select(self, place: str) -> None:
        self._place = place
        self._draw()

    def _choose_scale(self, box: QCheckBox) -> None:
        self._automatic.pop(box, None)
        self._draw()

    def _draw(self) -> None:
        log, by_step = self._log.isChecked(), self._by_step.isChecked()
        self.profile.show_steps(self._steps, self._place, log, by_step)

    def _choose(self, index: int) -> None:
        document = self._document
        if index < len(self._benches):
            document.change(document.draft.set(("bench",), self._benches[index]))
        elif file := dialogs.file_to_open(self, "Choose the bench", dialogs.TOML_FILES):
            document.change(document.draft.set(("bench",), file.absolute().as_posix()))
        self.list_benches()
