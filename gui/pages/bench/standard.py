"""The forms of a standard and of a piston gauge under test, with certificates and weight sets."""

from functools import partial

from pydantic import BaseModel

from daq.editing import Keys, typed_rows
from evaluation.setup import VALVE, Assembly, Balance, Rows
from evaluation.standards import KINDS, Standard
from evaluation.tables import tables_read, warnings_of
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms import expected
from gui.forms.document import Document
from gui.forms.form import Form
from gui.forms.pickers import Source
from gui.forms.rows import add_grid, add_groups, add_table
from gui.forms.schema import spec_of
from gui.forms.table_dialog import TABLES, TableDialog, TableFile
from gui.pages.bench.choices import instruments, reading, valves
from gui.pages.bench.from_dcc import offer_dcc
from gui.pages.bench.registered import fill_registered
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, button, label, row, show_text

MOST_ROWS_COPIED = 100
_OF_READER = ("sheet", "columns", "table_notes")
"""How a table beside the bench file is read. The form has no fields for these."""


def fill_standard(form: Form, keys: Keys) -> None:
    document = form.document
    if document.draft.get(*keys, "registered") and keys[0] == "standards":
        fill_registered(form, keys, partial(_sources, document, keys))
        return
    kind = KINDS.get(str(document.draft.get(*keys, "kind")))
    model: type[Assembly] | None = kind if keys[0] == "standards" else Balance
    what = "Piston gauge under test" if model is Balance else kind.title if kind else ""
    form.heading(str(keys[1]), what, keys)
    if model is None:
        return
    form.words = form.words.with_labels("standard", model.form_labels())
    form.sources |= _sources(document, keys, model)
    on_paper = [k for k in model.model_fields if k in Standard.model_fields or "drift" in k]
    apart = ("kind", "expected", *on_paper, *model.rows, *_OF_READER)
    own = [key for key in model.model_fields if key not in apart]
    if document.draft.get("mode") == "gauge" and not document.draft.get(*keys, "residual_gauge"):
        own = [key for key in own if key != "residual_gauge"]
    own.sort(key=lambda key: not spec_of(model, key).required)
    add_table(form, keys, model, "standard", own)
    if "dcc" in own:
        offer_dcc(form, keys, "From a digital certificate…")
    for key, listed in model.rows.items():
        if document.draft.get(*keys, key) or not document.draft.get(*keys, "dcc"):
            _add_list(form, (*keys, key), spec_of(model, key).model, listed)
    for n in range(len(document.draft.items(*keys, "stages"))):
        offer_dcc(form, (*keys, "stages", n), f"Ratio of stage {n + 1} from a digital certificate…")
    if "expected" in model.model_fields:
        form.heading(expected.TITLE)
        expected.add_expected(form, keys, lambda: expected.OF_PISTON if model is Balance else ())
    if on_paper:
        form.heading("Traceability")
        form.fields(keys, model, "standard", on_paper)
    form.unknown_keys(keys, model.model_fields)


def _sources(document: Document, keys: Keys, model: type[Assembly]) -> dict[str, Source]:
    def weights() -> list[str]:
        rows = document.draft.items(*keys, "weights")
        return [each["name"] for each in rows if isinstance(each, dict) and "name" in each]

    def standards(kind: str) -> list[str]:
        draft = document.draft
        return [n for n in draft.table("standards") if draft.get("standards", n, "kind") == kind]

    sources = {
        key: reading(document, reads.unit) if reads.unit else instruments(document)
        for key, reads in model.instrument_keys().items()
    }
    for key, names in model.naming_keys().items():
        source = valves(document) if names is VALVE else partial(standards, names.kind)
        sources[key.rpartition(".")[2]] = source
    if not isinstance(document.draft.get(*keys, "weights"), str):
        sources |= dict.fromkeys(("tare", "weights"), weights)
    return sources


def _add_list(form: Form, keys: Keys, model: type[BaseModel], listed: Rows) -> None:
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
        kinds = (
            f"Tables and digital certificates ({TABLES} *.xml)"
            if listed.from_dcc
            else f"Tables ({TABLES})"
        )
        if file := dialogs.file_to_open(form, listed.title, kinds):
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
