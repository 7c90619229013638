"""Naming a part of the bench, and choosing the model of a new instrument."""

from collections.abc import Callable, Mapping

from PySide6.QtWidgets import QLineEdit, QListWidget, QWidget

from daq.bench import ROLES
from daq.editing import abilities, bench, quantities_of
from daq.rig import Model
from evaluation.base import InputError
from gui.content.errors import in_form_words
from gui.forms.document import Document
from gui.forms.notes import Note
from gui.pages.bench.choices import WORDS
from gui.widgets.basic import named
from gui.widgets.choice import Choice
from gui.widgets.dialogs import Question

_OF_VALVES = ("setter", "bypass", "pump", "vent")


class NameDialog(Question):
    """``done`` gets a name that is free."""

    def __init__(
        self,
        parent: QWidget,
        document: Document,
        title: str,
        name: str,
        done: Callable[[str], object],
        text: str = "Plots, prompts and results call it by this name.",
    ) -> None:
        super().__init__(parent, title, text, title.split()[0])
        self._document, self._done, self._note = document, done, Note()
        self.name = named(QLineEdit(name, maxLength=60), "Name")
        self.name.selectAll()
        self.form.addRow("Name", self.name)
        self.form.addRow(self._note.label)
        self.name.setFocus()
        # What it was opened for may be gone by then.
        document.reshaped.connect(self.reject)

    def accept(self) -> None:
        name = self.name.text().strip()
        try:
            bench.check_name(self._document.draft, name)
        except InputError as error:
            self._note.say(in_form_words(error, {}))
            return
        super().accept()
        self._done(name)


class InstrumentDialog(NameDialog):
    def __init__(self, parent: QWidget, document: Document, models: Mapping[str, Model]) -> None:
        text = "Choose its model and its use. Its port and its settings follow."
        super().__init__(parent, document, "Add an instrument", "", self._add, text)
        self._models = sorted(models.values(), key=lambda model: model.title.casefold())
        self._roles = [*ROLES, None]
        self.search = named(QLineEdit(placeholderText="Maker or model"), "Search the models")
        self.list = named(QListWidget(), "Models")
        self.list.setMinimumHeight(260)
        self.list.addItems([model.title for model in self._models])
        self.role = Choice()
        self.role.setAccessibleName("Use it as")
        self.role.setMaxVisibleItems(20)
        uses = WORDS.names("use")
        self.role.addItems([uses.get(role) or WORDS.of("roles", role)[0] for role in ROLES])
        self.role.addItem("Something else, or decide later")
        rows = (("Search", self.search), ("Model", self.list), ("Use it as", self.role))
        for n, (title, widget) in enumerate(rows):
            self.form.insertRow(n, title, widget)
        for first, second in (
            (self.search, self.list),
            (self.list, self.role),
            (self.role, self.name),
        ):
            self.setTabOrder(first, second)
        self.search.textChanged.connect(self._filter)
        self.list.currentRowChanged.connect(self._suggest)
        self._role_is_chosen = False
        self.role.activated.connect(lambda: setattr(self, "_role_is_chosen", True))
        self._suggest(-1)
        self.search.setFocus()

    def _filter(self, text: str) -> None:
        words = text.casefold().split()
        found = [
            n
            for n, model in enumerate(self._models)
            if all(word in f"{model.title} {model.name}".casefold() for word in words)
        ]
        for n in range(len(self._models)):
            self.list.setRowHidden(n, n not in found)
        self.list.setCurrentRow(found[0] if found else -1)

    def _suggest(self, row: int) -> None:
        self.confirm.setEnabled(row >= 0)
        if row >= 0 and not self.name.isModified():
            self.name.setText(bench.free_name(self._document.draft, self._models[row].name))
        if row < 0:
            return
        model = self._models[row]
        # A use that was chosen for another model must not make a gauge of a valve.
        reads = self._roles[self.role.currentIndex()] not in (*_OF_VALVES, None)
        if not self._role_is_chosen or (reads and abilities({"model": model.name}).is_valve):
            self.role.setCurrentIndex(self._roles.index(self._likely_role(model)))

    def _likely_role(self, model: Model) -> str | None:
        can = abilities({"model": model.name})
        if {"pressure", "position"} & {*can.actions}:
            return None if self._document.draft.get("roles", "setter") else "setter"
        return "gauges" if can.unit == "Pa" else None

    def _add(self, name: str) -> None:
        model, role = self._models[self.list.currentRow()], self._roles[self.role.currentIndex()]
        draft = bench.add_instrument(
            self._document.draft, name, model.name, role, quantities_of(model)
        )
        self._document.focus = f"instruments.{name}.address"
        self._document.change(draft, ("instruments", name))
