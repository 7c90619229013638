"""The operator, the customer, and each gauge's identity and tolerance."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTabWidget, QWidget

from daq.bench import Bench
from daq.editing import Draft, Stored, read_job, typed_job, write_draft
from evaluation.base import InputError, place_name, validate
from evaluation.setup import Customer, Item, Job, Tolerance, ToleranceRange
from gui.base.preferences import PRESSURE_UNITS, preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.budget import add_own_lines
from gui.forms.document import Document
from gui.forms.form import Form
from gui.forms.inputs import Lines
from gui.forms.notes import is_at
from gui.forms.pickers import literal
from gui.forms.rows import add_groups
from gui.forms.schema import Words
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, button, clear, column, label, lay_out, named, row, show_text

WORDS = Words(__file__)
_OWNER = ("name", "address")
_IDENTITY = ("description", "manufacturer", "model", "serial", "condition")


def _never(key: str) -> bool:
    """For a key that is shown only where the job has it."""
    return False


class JobForm(QWidget):
    """What was typed for a gauge is kept while another bench is chosen."""

    edited = Signal()

    def __init__(self, before_the_run: bool = False) -> None:
        """Afterwards a gauge's unit and marks stay as the run had them."""
        super().__init__()
        self._before = before_the_run
        self._bench: Bench | None = None
        self._document = Document("", self)
        self._gauges: tuple[str, ...] = ()
        self._forms: list[Form] = []
        self._tabs = QTabWidget()
        self._columns = row(spacing=16)
        self._message = label("", "error", wrap=True)
        self._message.hide()
        files = row(
            *(button("Open a job…", self._open), button("Save the job…", self._save)),
            *(button("Clear", self.clear), STRETCH),
        )
        lay_out(self, column(self._columns, files, self._message, STRETCH))
        self._document.reshaped.connect(self._build)
        self._document.edited.connect(self._forget_problem)
        self._document.edited.connect(self.edited)
        self.clear()

    def clear(self) -> None:
        self.set_job(Job(operator=str(preferences().recall("who", ""))))

    def set_bench(self, bench: Bench | None) -> None:
        gauges = tuple(bench.roles.get("gauges", ())) if bench else ()
        if bench != self._bench:
            self._bench, self._gauges = bench, gauges
            self._build()

    def set_job(self, job: Job) -> None:
        self._document.load(Stored(typed_job(job)))

    def job(self) -> Job:
        """For the bench's gauges. Raises InputError, which is also shown at its field."""
        try:
            for form in self._forms:
                if unreadable := form.first_unreadable():
                    raise unreadable
            job = self._validated()
        except InputError as error:
            raise self._point_at(error) from None
        if job.operator:
            preferences().remember("who", job.operator)
        return job

    def so_far(self) -> Job:
        """Empty while something in it cannot be read. No field is marked."""
        try:
            return self._validated()
        except InputError:
            return Job()

    def _validated(self) -> Job:
        draft = self._document.draft
        gauges = {
            name: item for name, item in draft.table("gauges").items() if name in self._gauges
        }
        return validate({**draft.data, "gauges": gauges}, Job)

    def _build(self) -> None:
        for form in self._forms:
            self._document.edited.disconnect(form.refresh)
        clear(self._columns)
        order = Form(self._document, WORDS, compact=True)
        order.fields((), Job, "job", ("operator", "order", "received"))
        order.fields(("customer",), Customer, "customer", own={"address": Lines(3)}, within=())
        self._forms, self._tabs = [order], named(QTabWidget(), "Gauges under test")
        for name in self._gauges:
            self._forms.append(form := self._gauge_form(name))
            self._tabs.addTab(form, literal(name))
        order.sources["gauges"] = lambda: list(self._gauges)
        add_own_lines(order)
        self._columns.addWidget(order, 1)
        self._columns.addWidget(self._tabs, 1)
        for form in self._forms:
            form.refresh()

    def _gauge_form(self, name: str) -> Form:
        form, keys = Form(self._document, WORDS, compact=True), ("gauges", name)
        table = self._bench.instruments.get(name) if self._bench else None
        dial, by_eye = bool(table and table.dial), bool(table and table.model == "manual")
        placed = bool(table and table.from_job and table.from_job.place)
        form.fields(keys, Item, "item", _IDENTITY)
        form.fields(keys, Item, "item", ["order"], when=lambda _: placed)
        owner, lines = (*keys, "customer"), {"address": Lines(2)}
        form.fields(owner, Customer, "owner", _OWNER, own=lines, when=_never, within=keys)
        if self._before and table and table.full_scale:
            form.sources["unit"] = lambda: PRESSURE_UNITS[1:]
            form.fields(keys, Item, "item", ["unit"])
            form.fields(keys, Item, "item", ["division"], when=lambda _: dial)
        form.across(label("Tolerance: give the parts that apply.", "muted", wrap=True))
        unasked = {"of_span": True, "digits": dial, "amount": by_eye}
        parts = [key for key in Tolerance.model_fields if key != "ranges"]
        tolerance = (*keys, "tolerance")
        form.fields(
            tolerance, Tolerance, "tolerance", parts, when=lambda k: not unasked.get(k), within=()
        )
        add_groups(form, (*tolerance, "ranges"), ToleranceRange, "tolerance range")
        return form

    def _point_at(self, error: InputError) -> InputError:
        """Gives the error under the field's label."""
        place = error.place or ""
        gauge = next((n for n in self._gauges if is_at(place, place_name(("gauges", n)))), None)
        form = self._forms[self._gauges.index(gauge) + 1 if gauge else 0]
        if gauge:
            self._tabs.setCurrentWidget(form)
        form.show_problem(error)
        if field := form.problem_widget():
            field.setFocus()
            place = ", ".join(filter(None, (gauge, field.accessibleName())))
        return InputError(error.problem, place=place, remedy=error.remedy)

    def _forget_problem(self) -> None:
        self._message.hide()
        for form in self._forms:
            form.show_problem(None)

    def _open(self) -> None:
        if file := dialogs.file_to_open(self, "Open a job", dialogs.TOML_FILES):
            in_background(self, lambda: read_job(file), self._document.load, self._failed)

    def _save(self) -> None:
        draft, opened = self._document.draft, self._document.stored
        wish = opened.file or preferences().folder / "job.toml"
        if file := dialogs.file_to_save(self, "Save the job", wish, dialogs.TOML_FILES):
            target = file.absolute()
            in_background(
                self,
                lambda: write_draft(draft, target, opened),
                lambda _: self._saved(draft, target),
                self._failed,
            )

    def _saved(self, draft: Draft, file: Path) -> None:
        self._document.mark_saved(Stored(draft, file))

    def _failed(self, error: Exception) -> None:
        show_text(self._message, f"⚠ {error_text(error)}")
