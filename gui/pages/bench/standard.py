"""The forms of a standard and of a piston gauge under test, with certificates and weight sets."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pydantic import BaseModel

from daq.editing.bench import typed_rows
from daq.editing.data import Keys
from evaluation.base.schema import Schema
from evaluation.setup.balance import Balance
from evaluation.setup.standards import Standard, Traceable
from evaluation.setup.tables import read_corrections, read_weights
from evaluation.tables.account import tables_read, warnings_of
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.form import Form
from gui.forms.rows import add_grid, add_groups, add_table
from gui.forms.schema import by_tag, spec_of
from gui.forms.table_dialog import TABLES, TableDialog, TableFile
from gui.pages.bench.choices import instruments, reading, valves
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, button, label, row, show_text

KINDS = by_tag(Standard, "kind")
MOST_ROWS_COPIED = 100
_OF_READER = ("sheet", "columns", "table_notes")
"""How a table beside the bench file is read. The form has no fields for these."""


@dataclass(frozen=True)
class _List:
    title: str
    text: str
    thing: str
    as_grid: bool = True
    read: Callable[..., Sequence[Schema]] | None = None
    files: str = f"Tables ({TABLES})"


_LISTS = {
    "corrections": _List(
        "Corrections",
        "From its certificate: pressure = reading + correction. Type each with its unit. "
        "No point may lie outside the table.",
        "row",
        read=read_corrections,
        files=f"Tables and digital certificates ({TABLES} *.xml)",
    ),
    "weights": _List(
        "Weight set",
        "Type each value with its unit. The piston itself and its carrier are weights too.",
        "weight",
        read=read_weights,
    ),
    "pistons": _List("Piston-cylinders", "From the lowest range up.", "piston", as_grid=False),
    "loads": _List(
        "Fixed loads", "For pressures whose weights are not to be chosen freely.", "load"
    ),
    "stages": _List("Stages", "The last one's vessel holds the gauges.", "stage", as_grid=False),
}


def fill_standard(form: Form, keys: Keys) -> None:
    document = form.document
    kind = str(document.draft.get(*keys, "kind"))
    is_standard = keys[0] == "standards"
    model: type[BaseModel] | None = KINDS.get(kind) if is_standard else Balance
    what = form.words.names("kind").get(kind, "") if is_standard else "Piston gauge under test"
    form.heading(str(keys[1]), what, keys)
    if model is None:
        return

    def weights() -> list[str]:
        rows = document.draft.items(*keys, "weights")
        return [each["name"] for each in rows if isinstance(each, dict) and "name" in each]

    def fill_gauges() -> list[str]:
        draft = document.draft
        names = draft.table("standards")
        return [n for n in names if draft.get("standards", n, "kind") == "reference-gauge"]

    form.sources |= {
        "instrument": reading(document, "m" if kind == "liquid-column" else "Pa"),
        "residual_gauge": reading(document, "Pa"),
        "monitor": instruments(document),
        "fill": fill_gauges,
        **dict.fromkeys(("thermometer", "fill_thermometer"), reading(document, "K")),
        **dict.fromkeys(("inlet", "valve"), valves(document)),
    }
    if not isinstance(document.draft.get(*keys, "weights"), str):
        form.sources |= dict.fromkeys(("tare", "weights"), weights)
    on_paper = [k for k in model.model_fields if k in Traceable.model_fields or "drift" in k]
    own = [
        key for key in model.model_fields if key not in ("kind", *on_paper, *_LISTS, *_OF_READER)
    ]
    add_table(
        form, keys, model, "standard", sorted(own, key=lambda k: not spec_of(model, k).required)
    )
    for key, listed in _LISTS.items():
        if key in model.model_fields:
            _add_list(form, (*keys, key), spec_of(model, key).model, listed)
    if on_paper:
        form.heading("Traceability")
        form.fields(keys, model, "standard", on_paper)
    form.unknown_keys(keys, model.model_fields)


def _add_list(form: Form, keys: Keys, model: type[BaseModel], listed: _List) -> None:
    document, read = form.document, listed.read
    form.heading(listed.title, listed.text)
    if read is None:
        (add_grid if listed.as_grid else add_groups)(form, keys, model, listed.thing)
        return
    refusal = label("", "error", wrap=True)
    refusal.hide()

    explain = button("Set its columns…", lambda: TableDialog(form, last[0], _use, use).show())
    explain.hide()
    last: list[TableFile] = []

    def take(table: TableFile) -> tuple[object, list[str]]:
        with tables_read() as tables:
            rows = read(table.file, table.columns, table.sheet)
        # A digital certificate stays a file, since its traceability is read from it too.
        linked = table.file.suffix.lower() == ".xml" or len(rows) > MOST_ROWS_COPIED
        return table.file.absolute().as_posix() if linked else typed_rows(rows), warnings_of(tables)

    def taken(table: TableFile, found: tuple[object, list[str]]) -> None:
        rows, warnings = found
        # Rows that are copied in no longer say how they were read, so this is the one chance.
        window, draft = form.window(), document.draft.set(keys, rows)
        for key, how in (("columns", dict(table.columns)), ("sheet", table.sheet)):
            draft = draft.set((*keys[:-1], key), how if how and isinstance(rows, str) else None)
        document.change(draft)
        if warnings:
            dialogs.tell(window, listed.title, "\n\n".join(warnings))

    def refused(error: Exception) -> None:
        show_text(refusal, f"⚠ {error_text(error)}")
        explain.show()

    def use(table: TableFile) -> None:
        last[:] = [table]
        in_background(form, lambda: take(table), lambda found: taken(table, found), refused)

    def load() -> None:
        if file := dialogs.file_to_open(form, listed.title, listed.files):
            use(TableFile(file, str(keys[-1])))

    loader = button(
        "From a file…", load, tip="A CSV file or a workbook, with units in its headings"
    )
    if isinstance(name := document.draft.get(*keys), str):
        where = label(f"They are read from {name}", wrap=True)
        typing = button("Type them in", lambda: document.change(document.draft.set(keys, [{}])))
        form.across(where)
        form.across(form.note_for(keys).label)
        form.across(row(loader, typing, STRETCH))
    else:
        add_grid(form, keys, model, listed.thing, [loader])
    form.across(refusal)
    form.across(row(explain, STRETCH))


def _use(_: str) -> str:
    return "Use it"
