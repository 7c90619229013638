"""A gauge type, new or changed, which is saved for later jobs. It asks only what applies."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLineEdit, QWidget

from daq.editing import Draft, Stored, catalog, gauge_models, save_type, typed_type
from daq.rig import Model
from evaluation.base import InputError, validate
from evaluation.setup import Catalogue, GaugeType, Output, Tolerance
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.document import Document
from gui.forms.expected import add_expected
from gui.forms.form import Form
from gui.forms.job.form import WORDS
from gui.forms.pickers import One, Switch
from gui.forms.schema import Spec
from gui.widgets.basic import label, named, scrolling, show_text
from gui.widgets.choice import Choice
from gui.widgets.dialogs import Question

_READ = {
    "dial": "By eye, on a dial",
    "display": "By eye, on a display",
    "output": "By its electrical output (a transmitter)",
    "instrument": "By wire, through its own interface",
}
_ONLY = {
    "dial": ("dial", "division", "on_marks"),
    "output": ("output",),
    "instrument": ("instrument",),
}
"""The keys that belong to one way of reading."""
_OF_A_MODEL = ("unit", "channel", "sensor", "bus_address")
_USUAL = ("repeatability", "hysteresis")


class TypeDialog(Question):
    def __init__(
        self,
        parent: QWidget,
        catalogue: Catalogue,
        changed: str | None,
        saved: Callable[[str, Catalogue], None],
    ) -> None:
        """``changed`` names the type to start from. Under another name it is saved as a copy."""
        text = "What all gauges of one kind have in common. Type each pressure with its unit."
        super().__init__(parent, "Gauge type" if changed else "New gauge type", text, "Save")
        self._saved, self._taken = saved, catalogue.types.keys() - {changed}
        self._models: Mapping[str, Model] = {}
        self.name = named(QLineEdit(changed or "", placeholderText="As you will pick it"), "Name")
        self.read, self.message = named(Choice(), "It is read"), label("", "error", wrap=True)
        for key, words in _READ.items():
            self.read.addItem(words, key)
        self._document, self._holder = Document("", self), scrolling("Type", QWidget())
        self._holder.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self._fields = Form(self._document, WORDS)
        draft = typed_type(catalogue.types[changed] if changed else GaugeType(dial=True))
        way = next((key for key in reversed(_ONLY) if draft.get(key)), "display")
        self.read.setCurrentIndex(self.read.findData(way))
        self.form.addRow("Name", self.name)
        self.form.addRow("It is read", self.read)
        self.form.addRow(self._holder)
        self.form.addRow(self.message)
        self.message.hide()
        self.read.currentIndexChanged.connect(self._choose_reading)
        self._document.reshaped.connect(self._build)
        self._document.load(Stored(draft))
        self.resize(880, 660)
        self.name.setFocus()
        in_background(self, catalog, self._know)

    def accept(self) -> None:
        name = self.name.text().strip()
        try:
            kind = self._typed()
        except InputError as error:
            self._fields.show_problem(error)
            if field := self._fields.problem_widget():
                field.setFocus()
                self._holder.ensureWidgetVisible(field)
            show_text(self.message, "" if field else error_text(error))
            return
        self._fields.show_problem(None)
        if not name or name in self._taken:
            lack = "There is a type of this name already." if name else "The type needs a name."
            show_text(self.message, lack)
            self.name.setFocus()
            return

        def done(catalogue: Catalogue) -> None:
            self._saved(name, catalogue)
            Question.accept(self)

        def failed(error: Exception) -> None:
            show_text(self.message, error_text(error))

        in_background(self, lambda: save_type(name, kind), done, failed)

    def _typed(self) -> GaugeType:
        if unreadable := self._fields.first_unreadable():
            raise unreadable
        draft, way = self._document.draft, self.read.currentData()
        needed = {"output": ("output", "high"), "instrument": ("instrument", "model")}
        for keys in (("full_scale",), needed.get(way, ("resolution",))):
            if not draft.get(*keys):
                raise InputError("this must be filled in", place=".".join(keys))
        return validate(self._with_class(draft), GaugeType)

    @staticmethod
    def _with_class(draft: Draft) -> Mapping[str, Any]:
        """A stated tolerance would take the class's place, and here it adds to it."""
        grade, stated = draft.get("accuracy_class"), draft.table("tolerance")
        if (
            isinstance(grade, int | float)
            and stated
            and not {"of_full_scale", "of_span"} & {*stated}
        ):
            draft = draft.set(("tolerance", "of_full_scale"), f"{grade} %")
        return draft.data

    def _know(self, models: Mapping[str, Model]) -> None:
        self._models = gauge_models(models)
        if self.read.currentData() == "instrument":
            self._build()

    def _choose_reading(self) -> None:
        way, draft = self.read.currentData(), self._document.draft
        for key in (key for other, keys in _ONLY.items() if other != way for key in keys):
            draft = draft.set((key,), None)
        self._document.load(Stored(draft.set(("dial",), way == "dial" or None)))

    def _build(self) -> None:
        self._document.edited.disconnect(self._fields.refresh)
        self._fields = form = Form(self._document, WORDS)
        way = self.read.currentData()
        form.setMinimumWidth(780)  # or a small screen leaves its help no room
        form.across(form.note_for(()).label)
        form.fields((), GaugeType, "type", ("description", "manufacturer", "model"))
        form.fields((), GaugeType, "type", ("range_start", "full_scale"))
        form.fields((), GaugeType, "type", ["mode"], when=lambda _: False)  # once a unit gave it
        form.fields((), GaugeType, "type", ["resolution"], when=lambda _: way != "output")
        if way == "dial":
            form.fields(
                (), GaugeType, "type", ("division", "on_marks"), own={"on_marks": Switch(False)}
            )
        elif way == "output":
            form.across(form.note_for(("output",)).label)
            keys = ("low", "high", "shunt", "supply")
            form.fields(("output",), Output, "output", keys, when=self._of_output, within=())
        elif way == "instrument":
            self._add_model(form)
        form.fields((), GaugeType, "type", ["accuracy_class"])
        parts = ("of_reading", "absolute", "of_full_scale")
        shown = ("of_reading",)
        form.fields(("tolerance",), Tolerance, "plus", parts, when=shown.__contains__, within=())
        form.heading("If known, to foresee the uncertainty")
        add_expected(form, (), lambda: _USUAL)
        self._holder.takeWidget().deleteLater()  # one of its fields may be signalling
        self._holder.setWidget(form)
        form.refresh()
        fields = (each for each in form.findChildren(QWidget) if each.objectName())
        chain = [self.read, *(each for each in fields if each.accessibleName()), self.cancel]
        for first, second in pairwise([*chain, self.confirm]):
            self.setTabOrder(first, second)

    def _of_output(self, key: str) -> bool:
        high = str(self._document.draft.get("output", "high") or "").strip()
        return {"shunt": high.endswith("A"), "supply": high.endswith("/V")}.get(key, True)

    def _add_model(self, form: Form) -> None:
        document, titles = self._document, {key: each.title for key, each in self._models.items()}
        field = One(Spec("choice", required=True), lambda: list(titles), titles)
        form.reshapers[field] = lambda: document.change(
            document.draft.set(("instrument",), {"model": field.value()} if field.value() else None)
        )
        form.field(("instrument", "model"), field, *WORDS.of("wire", "model"), within=())
        if model := self._models.get(str(document.draft.get("instrument", "model"))):
            keys = [key for key in _OF_A_MODEL if key in model.options.model_fields]
            form.fields(("instrument",), model.options, "wire", keys)
