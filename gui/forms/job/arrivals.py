"""Today's gauges for a bench that has places: a few choices each, and jobs that wait their turn."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QListWidget, QWidget

from daq import load_job
from daq.bench import Bench
from daq.editing import (
    EarlierGauge,
    earlier_gauges,
    known_customers,
    read_catalogue,
    save_customer,
    with_gauge,
)
from evaluation.base import InputError, format_pressure
from evaluation.setup import Catalogue, Customer, GaugeType, Item, Job
from gui.base.preferences import preferences
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.job.type_dialog import TypeDialog
from gui.forms.pickers import narrow_choice
from gui.widgets.basic import STRETCH, button, column, label, lay_out, named, row, show_text
from gui.widgets.dialogs import file_to_open


class Arrivals(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bench: Bench | None = None
        self.queue: list[Job] = []
        self._job, self._catalogue = Job(), Catalogue()
        self._earlier: list[EarlierGauge] = []
        self._customers: list[Customer] = []
        self.operator = named(QLineEdit(str(preferences().recall("who", ""))), "Your name")
        self.customer, self.type = (
            named(narrow_choice(), "Customer"),
            named(narrow_choice(), "Type"),
        )
        self.customer.setEditable(True)
        self.customer.setInsertPolicy(self.customer.InsertPolicy.NoInsert)
        self.address, self.order = named(QLineEdit(), "Address"), named(QLineEdit(), "Order")
        self.earlier = named(narrow_choice(), "Here before")
        self.serial = named(QLineEdit(placeholderText="Enter adds the gauge"), "Serial number")
        self.gauges = named(QListWidget(), "Gauges of this job")
        self.new_type = button("New type…", lambda: TypeDialog(self, self._know_type).open())
        self.later = button("Queue this job", self._put_off, tip="It comes up after the next run")
        self.open = button("Open a job…", self._open)
        self.message, self.waiting = label("", "error", wrap=True), label("", "muted", wrap=True)
        self._lay_out()
        self.customer.currentTextChanged.connect(self._show_address)
        self.earlier.activated.connect(self._again)
        self.serial.returnPressed.connect(self.add)
        self._show()

    def _lay_out(self) -> None:
        form = QFormLayout(verticalSpacing=10)
        form.addRow("Your name", self.operator)
        form.addRow("Customer", self.customer)
        form.addRow("Address", self.address)
        form.addRow("Order", self.order)
        form.addRow("Type", row(self.type, self.new_type, grow=self.type))
        form.addRow("Serial number", row(self.serial, button("Add", self.add), grow=self.serial))
        form.addRow("Or here before", self.earlier)
        actions = row(
            *(button("Take off", self._remove), button("Clear", self.next_job), self.later),
            *(self.open, STRETCH),
        )
        parts = (form, self.message, self.gauges, actions, self.waiting)
        lay_out(self, column(*parts, grow=self.gauges))

    def job(self) -> Job:
        return self._job.model_copy(update={"operator": self.operator.text().strip()})

    def load_lists(self, simulated: bool) -> None:
        folder, recent = preferences().folder, preferences().recent()

        def read() -> tuple[Catalogue, list[EarlierGauge]]:
            return read_catalogue(), earlier_gauges({*folder.glob("*.run"), *recent}, simulated)

        in_background(self, read, lambda found: self._know(*found), self._complain)

    def add(self) -> bool:
        """The gauge whose serial number stands typed, if any. False if it cannot be added."""
        if not (serial := self.serial.text().strip()):
            return True
        if (kind := self._catalogue.types.get(name := self.type.currentText())) is None:
            self._complain(
                InputError("the gauge has no type", remedy="Pick one, or make a new one")
            )
            return False
        return self._add(kind, serial, name, self._typed_customer())

    def in_sequence(self, parts: Sequence[Job]) -> None:
        self.queue[:0] = parts
        self.next_job()

    def next_job(self) -> None:
        """The first that waits, or an empty one. Nothing of the last gauge stays in the fields."""
        for field in (self.serial, self.order):
            field.clear()
        self.customer.setEditText("")
        self.type.setCurrentIndex(0)
        self._set(self.queue.pop(0) if self.queue else Job())

    def _add(self, gauge: GaugeType, serial: str, type_name: str, owner: Customer | None) -> bool:
        assert self.bench
        item = gauge if isinstance(gauge, Item) else Item(**dict(gauge))
        item = item.model_copy(update={"order": self.order.text().strip()})
        try:
            job = with_gauge(
                self._job, self.bench, item, serial, type_name=type_name, customer=owner
            )
        except InputError as error:
            self._complain(error)
            return False
        if owner and owner.name and owner not in self._customers:
            self._customers.append(owner)
            in_background(self, partial(save_customer, owner), None, self._complain)
        preferences().remember("who", self.operator.text().strip())
        self.serial.clear()
        self._set(job)
        return True

    def _again(self, index: int) -> None:
        self.earlier.setCurrentIndex(0)
        if index:
            item = self._earlier[index - 1].item
            if any(
                (g.serial, g.model) == (item.serial, item.model) for g in self._job.gauges.values()
            ):
                return self._complain(InputError(f"{item.serial} is in this job already"))
            self._add(item, "", "", None)
        return None

    def _remove(self) -> None:
        gauges = [*self._job.gauges.items()]
        kept = dict(each for n, each in enumerate(gauges) if n != self.gauges.currentRow())
        self._set(self._job.model_copy(update={"gauges": kept}) if kept else Job())

    def _put_off(self) -> None:
        if self.add() and self._job.gauges:
            self.queue.append(self._job)
            self.order.clear()
            self.customer.setEditText("")
            self._set(Job())

    def _open(self) -> None:
        if file := file_to_open(self, "Open a job", "Jobs (*.toml)"):
            in_background(self, partial(load_job, file), self._set, self._complain)

    def _set(self, job: Job) -> None:
        self._job = job
        self._show()
        self.changed.emit()

    def _show(self) -> None:
        job = self._job
        self.message.hide()
        self.gauges.clear()
        self.gauges.addItems([_line(name, job) for name in job.gauges])
        waiting = "; ".join(", ".join(each.gauges) for each in self.queue)
        show_text(self.waiting, waiting and f"Waiting, until the window is closed: {waiting}")

    def _know(self, catalogue: Catalogue, earlier: list[EarlierGauge]) -> None:
        self._catalogue, self._earlier = catalogue, earlier
        self._customers = known_customers(catalogue, earlier)
        customer, address, kind = (
            self.customer.currentText(),
            self.address.text(),
            self.type.currentText(),
        )
        for choice, entries in (
            (self.customer, [each.name for each in self._customers]),
            (self.type, ["Choose…", *sorted(catalogue.types)]),
            (self.earlier, ["Choose…", *(f"{each.title} ({each.day})" for each in earlier)]),
        ):
            choice.clear()
            choice.addItems(entries)
        self.customer.setCurrentIndex(-1)
        self.customer.setEditText(customer)
        self.address.setText(address)
        self.type.setCurrentText(kind)

    def _know_type(self, name: str, catalogue: Catalogue) -> None:
        self._know(catalogue, self._earlier)
        self.type.setCurrentText(name)
        self.serial.setFocus()

    def _known(self, name: str) -> Customer:
        same = (each for each in reversed(self._customers) if each.name == name.strip())
        return next(same, Customer(name=name.strip()))

    def _show_address(self, name: str) -> None:
        self.address.setText(self._known(name).address.replace("\n", ", "))

    def _typed_customer(self) -> Customer:
        known, address = self._known(self.customer.currentText()), self.address.text().strip()
        same = address == known.address.replace("\n", ", ")
        return known if same else known.model_copy(update={"address": address})

    def _complain(self, error: Exception) -> None:
        show_text(self.message, error_text(error))


def _line(name: str, job: Job) -> str:
    item, ends = job.gauges[name], (job.gauges[name].range_start, job.gauges[name].full_scale)
    span = " to ".join(format_pressure(end or 0.0, unit=item.unit) for end in ends)
    about = (name, item.type or item.description, span, job.for_gauge(name).customer.name)
    return f"{item.place}:  {', '.join(filter(None, about))}"
