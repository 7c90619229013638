"""A form over part of a document, built from the part's model."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace

from pydantic import BaseModel
from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QLayout, QWidget

from daq.editing import Keys
from evaluation.base import InputError, place_name
from gui.base.theme import set_role
from gui.content.errors import in_form_words
from gui.forms import inputs
from gui.forms.declared import WithUncertainty
from gui.forms.document import Document
from gui.forms.inputs import Input
from gui.forms.notes import Note, is_at
from gui.forms.pickers import One, Several, Source, Switch
from gui.forms.schema import Spec, Words, spec_of
from gui.widgets.basic import label, tool_tip

LABEL_WIDTH, FIELD_WIDTH = 190, 280
_TYPED = {
    "text": inputs.Text,
    "number": inputs.Number,
    "integer": inputs.Number,
    "date": inputs.Date,
    "quantity": inputs.Quantity,
    "level": inputs.Quantity,
    "any": inputs.Anything,
}


@dataclass(eq=False)
class Entry:
    """A place in the file, and where its problems are shown. Table cells share a note."""

    keys: Keys
    note: Note
    input: Input | None = None
    label: QLabel | None = None
    prefix: str = ""
    when: Callable[[], bool] | None = None
    unreadable: str = ""
    visible: bool = True


class Form(QWidget):
    """Rows of label, field and help. A ``compact`` one has its help in tool tips."""

    def __init__(self, document: Document, words: Words, compact: bool = False) -> None:
        super().__init__()
        self.document, self.words, self._compact = document, words, compact
        self.sources: dict[str, Source] = {}
        """The choices for keys that name something else in the file."""
        self.reshapers: dict[Input, Callable[[], object]] = {}
        """Fields that decide which others there are, each with the change that it makes."""
        self._entries: list[Entry] = []
        self._titles: dict[str, str] = {}
        self._headings: list[tuple[QLabel, int]] = []
        self._problem: tuple[Entry, str] | None = None
        self._grid = QGridLayout(self)
        self._grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._grid.setHorizontalSpacing(12)
        self._grid.setVerticalSpacing(6)
        self._grid.setColumnStretch(1 if compact else 2, 1)
        if not compact:
            self._grid.setColumnMinimumWidth(0, LABEL_WIDTH)
            self._grid.setColumnMinimumWidth(1, FIELD_WIDTH)
        document.edited.connect(self.refresh)

    @property
    def labels(self) -> dict[str, str]:
        return self.words.labels() | self._titles

    def heading(self, title: str, text: str = "", keys: Keys | None = None) -> None:
        """With ``keys``, problems there that belong to no field are shown under it."""
        made = label(title, "heading")
        made.setContentsMargins(0, 12 if self._grid.count() else 0, 0, 0)
        self.across(made)
        if text:
            self.across(label(text, "muted", wrap=True))
        if keys is not None:
            self.across(self.note_for(keys).label)
        elif not text:
            self._headings.append((made, len(self._entries)))

    def across(self, part: QWidget | QLayout, column: int = 0) -> None:
        where = (self._grid.rowCount(), column, 1, 3 - column)
        if isinstance(part, QWidget):
            self._grid.addWidget(part, *where)
        else:
            self._grid.addLayout(part, *where)

    def note_for(self, keys: Keys) -> Note:
        self._entries.append(Entry(keys, Note()))
        return self._entries[-1].note

    def fields(
        self,
        table: Keys,
        model: type[BaseModel],
        section: str,
        keys: Iterable[str] | None = None,
        *,
        own: Mapping[str, Input] | None = None,
        when: Callable[[str], bool] | None = None,
        within: Keys | None = None,
    ) -> None:
        """Rows for a table's keys. ``when`` says which apply now; one with a value always shows."""
        for key in model.model_fields if keys is None else keys:
            spec, place = spec_of(model, key), (*table, key)
            outer = table if within is None else within
            if spec.kind == "table":
                self.fields(place, spec.model, key, when=when, within=outer)
                continue
            title, help_text = self.words.of(section, key, spec)
            self._titles[key] = title
            self.field(
                place,
                (own or {}).get(key) or self.input_for(spec, key),
                title,
                help_text,
                within=outer,
                when=(lambda key=key: when(key)) if when else None,  # type: ignore[misc]
            )

    def field(
        self,
        keys: Keys,
        field: Input,
        title: str,
        help_text: str = "",
        *,
        within: Keys | None = None,
        when: Callable[[], bool] | None = None,
    ) -> None:
        line, name = self._grid.rowCount(), label(title, wrap=not self._compact)
        entry = Entry(keys, Note("" if self._compact else help_text), field, name, when=when)
        self._grid.addWidget(name, line, 0)
        if field.wide or self._compact:
            self._grid.addWidget(field.widget, line, 1, 1, 2)
            self.across(entry.note.label, 1)
        else:
            field.widget.setFixedWidth(FIELD_WIDTH)
            self._grid.addWidget(field.widget, line, 1)
            self._grid.addWidget(entry.note.label, line, 2)
        field.widget.setAccessibleDescription(help_text)
        field.widget.setToolTip(tool_tip(help_text) if self._compact else "")
        self.bind(entry, title, keys[:-1] if within is None else within)

    def optional_table(self, keys: Keys, text: str) -> bool:
        """A box that adds or removes a whole table. Gives whether it is there."""
        document, box = self.document, QCheckBox(text)
        box.setObjectName(place_name(keys))
        box.setChecked(document.draft.get(*keys) is not None)
        box.clicked.connect(
            lambda on: document.change(document.draft.set(keys, {} if on else None))
        )
        self.across(box, 1 if len(self._entries) > 1 else 0)
        return box.isChecked()

    def unknown_keys(self, table: Keys, known: Iterable[str]) -> None:
        """Fields for the keys that do not belong here, so that they can be seen and emptied."""
        for key in sorted(self.document.draft.table(*table).keys() - set(known)):
            text = "This does not belong here. Empty the field to remove it."
            self.field((*table, key), inputs.Anything(Spec("any")), key, text)

    def input_for(self, spec: Spec, key: str) -> Input:
        source = self.sources.get(key) or (spec.choices and (lambda: spec.choices))
        if source and spec.many:
            return Several(source, self.words.names(key))
        if source:
            return One(replace(spec, default=spec.default or None), source, self.words.names(key))
        if spec.many:
            return inputs.Listed(inputs.read_level if spec.kind == "level" else str)
        if spec.kind == "switch" and spec.default is None and not spec.required:
            return One(spec, lambda: (True, False), self.words.names(key))
        if spec.kind == "switch":
            return Switch(bool(spec.default))
        return WithUncertainty(spec) if spec.kind == "declared" else _TYPED[spec.kind](spec)

    def bind(self, entry: Entry, name: str, within: Keys) -> None:
        field = entry.input
        assert field is not None
        with QSignalBlocker(field):
            field.show(self.document.draft.get(*entry.keys))
        field.set_name(name)
        field.widget.setObjectName(place_name(entry.keys))
        field.changed.connect(lambda: self._store(entry, field, within))
        field.finished.connect(lambda: self._check(entry))
        self._entries.append(entry)
        self._read(entry)

    def refresh(self) -> None:
        for entry in self._entries:
            if entry.input:
                with QSignalBlocker(entry.input):
                    entry.input.refresh()
        self._show_notes()

    def show_problem(self, error: InputError | None) -> None:
        """At the field that is nearest to the error's place."""
        place = error.place or "" if error else ""
        near = [each for each in self._entries if error and is_at(place, place_name(each.keys))]
        entry = max(reversed(near), key=lambda each: len(each.keys), default=None)
        self._problem = (entry, in_form_words(error, self.labels)) if entry and error else None
        self._show_notes()

    def first_unreadable(self) -> InputError | None:
        for entry in self._entries:
            self._read(entry)
        self._show_notes()
        first = next((each for each in self._entries if each.unreadable), None)
        return InputError(first.unreadable, place=place_name(first.keys)) if first else None

    def problem_widget(self) -> QWidget | None:
        if self._problem is None:
            return None
        entry = self._problem[0]
        return entry.input.widget if entry.input else entry.note.label

    def _store(self, entry: Entry, field: Input, within: Keys) -> None:
        if entry.unreadable:
            self._read(entry)
        if field in self.reshapers:
            self.reshapers[field]()
        else:
            self.document.type_in(entry.keys, field.value(), within)

    def _check(self, entry: Entry) -> None:
        self._read(entry)
        self._show_notes()

    def _read(self, entry: Entry) -> None:
        entry.unreadable = ""
        try:
            if entry.input:
                entry.input.check()
        except InputError as error:
            entry.unreadable = in_form_words(error, {})

    def _show_notes(self) -> None:
        notes: dict[Note, tuple[str, bool]] = {}
        for entry in self._entries:
            blamed = self._problem[1] if self._problem and self._problem[0] is entry else ""
            problem = entry.unreadable or blamed
            if entry.when and entry.input and entry.label:
                in_use = entry.input.widget.hasFocus() or self.document.draft.get(*entry.keys)
                entry.visible = bool(problem or in_use or entry.when())
                entry.label.setVisible(entry.visible)
                entry.input.widget.setVisible(entry.visible)
            if entry.input:
                set_role(entry.input.widget, "invalid" if problem else "")
            if not notes.get(entry.note, ("",))[0]:
                notes[entry.note] = (problem and entry.prefix + problem, entry.visible)
        for note, (problem, visible) in notes.items():
            note.say(problem, visible)
        ends = [start for _, start in self._headings[1:]] + [len(self._entries)]
        for (heading, start), end in zip(self._headings, ends, strict=False):
            below = self._entries[start:end]
            heading.setVisible(not below or any(entry.visible for entry in below))
