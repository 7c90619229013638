"""Lists of tables in a form: as a grid of cells, or as one group of fields for each."""

from collections.abc import Iterable, Mapping, Sequence

from pydantic import BaseModel
from PySide6.QtWidgets import QGridLayout, QPushButton, QWidget

from daq.editing import Keys
from evaluation.base import place_name
from gui.forms.form import Entry, Form
from gui.forms.inputs import Input
from gui.forms.schema import spec_of
from gui.widgets.basic import STRETCH, button, label, row, tool_tip


def add_table(
    form: Form,
    keys: Keys,
    model: type[BaseModel],
    section: str,
    shown: Iterable[str],
    own: Mapping[str, Input] | None = None,
) -> None:
    """The ``shown`` keys of any model: its fields, and then each of its lists under a heading."""
    specs = {key: spec_of(model, key) for key in shown}
    lists = {key: spec for key, spec in specs.items() if spec.is_list_of_tables}
    form.fields(keys, model, section, [key for key in specs if key not in lists], own=own)
    for key, spec in lists.items():
        form.heading(*form.words.of(section, key, spec))
        columns = (spec_of(spec.model, each) for each in spec.model.model_fields)
        fits_a_row = not any(column.kind in ("table", "declared") for column in columns)
        (add_grid if fits_a_row else add_groups)(form, (*keys, key), spec.model, "row")


def add_grid(
    form: Form, keys: Keys, model: type[BaseModel], thing: str, extra: Sequence[QWidget] = ()
) -> None:
    """``thing`` is what one row is called. ``extra`` stands beside the button that adds one."""
    count, section = len(form.document.draft.items(*keys)), str(keys[-1])
    grid, note = QGridLayout(), form.note_for(keys)
    grid.setSpacing(4)
    form.across(grid)
    specs = {key: spec_of(model, key) for key in model.model_fields}
    columns = {key: form.words.of(section, key, spec) for key, spec in specs.items()}
    for column, (key, (title, help_text)) in enumerate(columns.items() if count else ()):
        heading = label(title, wrap=True)
        heading.setToolTip(tool_tip(help_text))
        grid.addWidget(heading, 0, column)
        grid.setColumnStretch(column, 6 if specs[key].many else 1 if key == "k" else 2)
    for n in range(count):
        for column, (key, (title, _)) in enumerate(columns.items()):
            cell, name = form.input_for(specs[key], key), f"{title}, row {n + 1}"
            grid.addWidget(cell.widget, n + 1, column)
            form.bind(Entry((*keys, n, key), note, cell, prefix=f"{name}: "), name, (*keys, n))
        grid.addWidget(_remover(form, (*keys, n), f"{thing} {n + 1}"), n + 1, len(columns))
    form.across(note.label)
    form.across(row(_adder(form, keys, model, thing), *extra, STRETCH))


def add_groups(form: Form, keys: Keys, model: type[BaseModel], thing: str) -> None:
    form.across(form.note_for(keys).label)
    for n in range(len(form.document.draft.items(*keys))):
        title = label(f"{thing.capitalize()} {n + 1}", "muted")
        form.across(row(title, STRETCH, _remover(form, (*keys, n), f"{thing} {n + 1}")))
        form.fields((*keys, n), model, str(keys[-1]))
    form.across(row(_adder(form, keys, model, thing), STRETCH))


def _adder(form: Form, keys: Keys, model: type[BaseModel], thing: str) -> QPushButton:
    document = form.document
    new = (*keys, len(document.draft.items(*keys)))

    def add() -> None:
        document.focus = place_name((*new, next(iter(model.model_fields))))
        document.change(document.draft.insert(new, {}))

    return button(f"Add a {thing}", add)


def _remover(form: Form, keys: Keys, name: str) -> QPushButton:
    document = form.document

    def remove() -> None:
        is_last = len(document.draft.items(*keys[:-1])) == 1
        document.change(document.draft.remove(keys[:-1] if is_last else keys))

    made = button("Remove", remove)
    made.setAccessibleName(f"Remove {name}")
    return made
