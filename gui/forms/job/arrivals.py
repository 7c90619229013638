"""Today's gauges for a bench that has places: a few choices each, and jobs that wait their turn."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from daq import load_job
from daq.bench import Bench
from daq.editing import (
    EarlierGauge,
    Queued,
    earlier_gauges,
    known_customers,
    read_catalogue,
    save_customer,
    typed_job,
    with_gauge,
    write_draft,
)
from evaluation.base import InputError
from evaluation.setup import Catalogue, Customer, GaugeType, Item, Job
from gui.base.preferences import preferences
from gui.base.theme import set_role
from gui.base.workers import in_background
from gui.content.errors import error_text
from gui.forms.job.content import GAUGES, gauge_row, with_owner
from gui.forms.job.type_dialog import TypeDialog
from gui.forms.job.waiting import Waiting
from gui.forms.pickers import narrow_choice, searchable
from gui.widgets.basic import STRETCH, button, column, label, lay_out, named, row, show_text
from gui.widgets.choice import Choice
from gui.widgets.dialogs import file_to_open, file_to_save
from gui.widgets.table import TextTable

JOBS = "Jobs (*.toml)"


class Arrivals(QWidget):
    changed = Signal()
    queued = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.bench: Bench | None = None
        self.protocol = ""
        """That which stands chosen. A job that is queued keeps it."""
        self._catalogue = Catalogue()
        self._earlier: list[EarlierGauge] = []
        self._customers: list[Customer] = []
        self.operator = named(QLineEdit(str(preferences().recall("who", ""))), "Your name")
        self.customer = searchable(
            named(narrow_choice(), "Customer"), "Pick one, or type a new one"
        )
        self.address, self.order = named(QLineEdit(), "Address"), named(QLineEdit(), "Order")
        self.type, self.place = named(narrow_choice(), "Type"), named(Choice(), "Place")
        self.new_type = button("New type…", lambda: self._edit_type(None))
        self.edit_type = button("Change…", lambda: self._edit_type(self.type.currentText()))
        self.serial = named(QLineEdit(placeholderText="Enter adds the gauge"), "Serial number")
        self.earlier = searchable(named(narrow_choice(), "Here before"), "Its serial number")
        self.gauges, self.waiting = TextTable("Gauges of this job"), Waiting()
        self.gauges.setSelectionMode(TextTable.SelectionMode.SingleSelection)
        self.take_off, self.clear = button("Take off", self._remove), button("Clear", self._clear)
        self.later = button("Queue this job", self._put_off, tip="It comes up in its turn")
        self.open, self.save = (
            button("Open a job…", self._open),
            button("Save the job…", self._save),
        )
        self.message = label("", "error", wrap=True)
        self._lay_out()
        self.customer.currentTextChanged.connect(self._follow_customer)
        for field in (self.address, self.order):
            field.editingFinished.connect(self._complete)
        self.type.currentIndexChanged.connect(self._enable)
        self.earlier.activated.connect(self._again)
        self.serial.returnPressed.connect(self.add)
        self.gauges.selected.connect(self._enable)
        self.waiting.taken_up.connect(self._take_up)
        self.waiting.failed.connect(self._complain)
        self._show()

    def _lay_out(self) -> None:
        form, add = QFormLayout(verticalSpacing=8), button("Add", self.add)
        form.addRow("Your name", self.operator)
        form.addRow("Customer", self.customer)
        form.addRow("Address", self.address)
        form.addRow("Order", self.order)
        form.addRow("Type", row(self.type, self.edit_type, self.new_type, grow=self.type))
        form.addRow("Serial number", row(self.serial, self.place, add, grow=self.serial))
        form.addRow("Or here before", self.earlier)
        actions = row(self.take_off, self.clear, self.later, STRETCH, self.open, self.save)
        parts = (form, self.message, self.gauges, actions, self.waiting)
        lay_out(self, column(*parts, grow=self.gauges))
        self.setFocusProxy(self.customer)
        chain = (self.customer, self.address, self.order, self.type, self.serial, self.place, add)
        for first, second in zip(chain, (*chain[1:], self.earlier), strict=True):
            self.setTabOrder(first, second)

    @property
    def in_hand(self) -> Queued:
        return self.waiting.queue.in_hand

    def job(self) -> Job:
        return self.in_hand.job.model_copy(update={"operator": self.operator.text().strip()})

    def use(self, bench: Bench, source: str, simulated: bool) -> None:
        """``source`` is the bench's file, or its built-in name."""
        self.bench, folder, recent = bench, preferences().folder, preferences().recent()
        self.place.clear()
        self.place.addItem("At a free place", "")
        for name in bench.places:
            self.place.addItem(f"At {name}", name)
        self.waiting.use(source)

        def read() -> tuple[Catalogue, list[EarlierGauge]]:
            runs = {*folder.glob("*.run"), *recent, *[*folder.glob("simulated/*.run")] * simulated}
            return read_catalogue(), earlier_gauges(runs, simulated)

        in_background(self, read, lambda found: self._know(*found), self._complain)

    def add(self) -> bool:
        """The gauge whose serial number stands typed, if any. False if it cannot be added."""
        self._complete()
        if not (serial := self.serial.text().strip()):
            return True
        if (kind := self._catalogue.types.get(name := self.type.currentText())) is None:
            remedy = "Pick one, or press “New type…”"
            self._complain(InputError("the gauge has no type", remedy=remedy))
            self.type.setFocus()
            return False
        return self._add(kind, serial, name)

    def pick_protocol(self, source: str) -> None:
        self.waiting.keep(self.waiting.queue.holding(Queued(job=self.in_hand.job, protocol=source)))

    def in_sequence(self, parts: Sequence[Job]) -> None:
        self.waiting.change(self.waiting.queue.in_parts(*parts))

    def started(self, run: Path) -> None:
        self.waiting.keep(self.waiting.queue.model_copy(update={"run": run}))

    def move_on(self, bench_is_free: bool) -> None:
        """Past a job whose run has begun. On a bench that is free, to the first that waits."""
        queue = self.waiting.queue.settled()
        idle = not (queue.in_hand.job.gauges or self.serial.text().strip())
        if bench_is_free and idle and queue.waiting:
            queue = queue.take_up()
        if queue != self.waiting.queue:
            self.waiting.change(queue)

    def _take_up(self) -> None:
        """Nothing of the last job stays in the fields."""
        job = self.in_hand.job
        last = job.for_gauge([*job.gauges][-1]) if job.gauges else job
        self._customers += [each for each in job.customers if each.name]
        self.serial.clear()
        self.type.setCurrentIndex(0)
        self.place.setCurrentIndex(0)
        self._show_owner(last.customer, last.order)
        self._show()

    def _add(self, gauge: GaugeType, serial: str, type_name: str) -> bool:
        assert self.bench
        job, owner, place = self.in_hand.job, self._typed_customer(), self.place.currentData()
        item = gauge if isinstance(gauge, Item) else Item(**dict(gauge))
        item = item.model_copy(update={"order": self.order.text().strip()})
        try:
            if any((g.serial, g.type) == (serial, type_name) for g in job.gauges.values()):
                raise InputError(f"{serial} is in this job already", remedy="Check its number")
            keys = {"type_name": type_name, "customer": owner, "place": place}
            job = with_gauge(job, self.bench, item, serial, **keys)
        except InputError as error:
            self._complain(error)
            return False
        preferences().remember("who", self.operator.text().strip())
        self.serial.clear()
        self.place.setCurrentIndex(0)
        self._remember(owner)
        self._set(job)
        return True

    def _again(self, index: int) -> None:
        if index < 0:
            return
        # A completer fills in its text after this.
        QTimer.singleShot(0, self.earlier, lambda: self.earlier.setEditText(""))
        self.earlier.setCurrentIndex(-1)
        item = self._earlier[index].item
        self._complete()
        if item.customer and item.customer.name != self.customer.currentText().strip():
            self._show_owner(self._known(item.customer.name), "")
        self._add(item, item.serial, item.type)

    def _complete(self) -> None:
        owner = self._typed_customer()
        job = with_owner(self.in_hand.job, owner, self.order.text().strip())
        if job != self.in_hand.job:
            self._remember(owner)
            self._set(job)

    def _remove(self) -> None:
        job, chosen = self.in_hand.job, self.gauges.selected_row()
        kept = dict(each for n, each in enumerate(job.gauges.items()) if n != chosen)
        self._set(job.model_copy(update={"gauges": kept}) if kept else Job())

    def _clear(self) -> None:
        self.waiting.change(self.waiting.queue.holding(Queued()))

    def _put_off(self) -> None:
        if not self.add():
            return
        if self.in_hand.job.gauges:
            self.pick_protocol(self.protocol)
            self.waiting.change(self.waiting.queue.put_off())
            self.queued.emit()
            self.customer.setFocus()
        else:
            self._complain(InputError("the job has no gauge yet", remedy="Add one first"))

    def _open(self) -> None:
        def opened(job: Job) -> None:
            self.waiting.change(self.waiting.queue.holding(Queued(job=job)))

        if file := file_to_open(self, "Open a job", JOBS):
            in_background(self, partial(load_job, file), opened, self._complain)

    def _save(self) -> None:
        wish = preferences().folder / "job.toml"
        if self.add() and (file := file_to_save(self, "Save the job", wish, JOBS)):
            write = partial(write_draft, typed_job(self.job()), file.absolute())
            in_background(self, write, lambda _: self._say(f"✓ Saved as {file}"), self._complain)

    def _set(self, job: Job) -> None:
        self.message.hide()
        queued = Queued(job=job, protocol=self.in_hand.protocol)
        self.waiting.keep(self.waiting.queue.holding(queued))
        self._show(self.message.isHidden())

    def _show(self, quietly: bool = True) -> None:
        job = self.in_hand.job
        self.message.setVisible(not quietly)
        self.gauges.set_rows(GAUGES, [gauge_row(job, name) for name in job.gauges])
        self.gauges.selectRow(len(job.gauges) - 1)
        self._enable()
        self.changed.emit()

    def _enable(self) -> None:
        self.take_off.setEnabled(self.gauges.selected_row() is not None)
        self.edit_type.setEnabled(self.type.currentIndex() > 0)

    def _know(self, catalogue: Catalogue, earlier: list[EarlierGauge]) -> None:
        owner, order, kind = self._typed_customer(), self.order.text(), self.type.currentText()
        self._catalogue, self._earlier = catalogue, earlier
        self._customers = known_customers(catalogue, earlier)
        for choice, entries in (
            (self.customer, [each.name for each in self._customers]),
            (self.type, ["Choose…", *sorted(catalogue.types)]),
            (self.earlier, [f"{each.title} ({each.day})" for each in earlier]),
        ):
            choice.clear()
            choice.addItems(entries)
        self.earlier.setCurrentIndex(-1)
        self._customers += [each for each in self.in_hand.job.customers if each.name]
        self._show_owner(owner, order)
        self.type.setCurrentText(kind)

    def _edit_type(self, name: str | None) -> None:
        def saved(name: str, catalogue: Catalogue) -> None:
            self._know(catalogue, self._earlier)
            self.type.setCurrentText(name)
            self.serial.setFocus()

        TypeDialog(self, self._catalogue, name, saved).show()

    def _remember(self, owner: Customer) -> None:
        if owner.name and owner != self._known(owner.name, Customer()):
            self._customers.append(owner)
            if self.customer.findText(owner.name) < 0:
                self.customer.addItem(owner.name)
            in_background(self, partial(save_customer, owner), None, self._complain)

    def _known(self, name: str, otherwise: Customer | None = None) -> Customer:
        same = (each for each in reversed(self._customers) if each.name == name.strip())
        return next(same, otherwise or Customer(name=name.strip()))

    def _show_owner(self, owner: Customer, order: str) -> None:
        self.customer.setCurrentIndex(self.customer.findText(owner.name))
        self.customer.setEditText(owner.name)
        self.address.setText(owner.address.replace("\n", ", "))
        self.order.setText(order)

    def _follow_customer(self, name: str) -> None:
        """One customer's order must not reach the certificate of the next."""
        self.address.setText(self._known(name).address.replace("\n", ", "))
        job = self.in_hand.job
        owners = (job.for_gauge(each) for each in job.gauges)
        if any(own.customer.name and own.order == self.order.text().strip() for own in owners):
            self.order.clear()

    def _typed_customer(self) -> Customer:
        known, address = self._known(self.customer.currentText()), self.address.text().strip()
        same = address == known.address.replace("\n", ", ")
        return known if same else known.model_copy(update={"address": address})

    def _complain(self, error: Exception) -> None:
        self._say(error_text(error), "error")

    def _say(self, text: str, role: str = "good") -> None:
        set_role(self.message, role)
        show_text(self.message, text)
