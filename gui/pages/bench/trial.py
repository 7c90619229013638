"""Trying one instrument: who answers, and what it reads."""

import threading
import time
from dataclasses import dataclass, field

from PySide6.QtCore import QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QFrame

from daq.editing import Draft, abilities, bench_of_one
from daq.rig import Identity, Reading, connected
from evaluation.base import InputError
from gui.base.preferences import display
from gui.base.theme import set_role
from gui.base.workers import in_background
from gui.content.errors import error_text, in_form_words
from gui.forms.document import Document
from gui.pages.bench.probing import ProbeDialog, ports_in_use
from gui.widgets.basic import button, column, enlarge, label, lay_out, row, show_text

READ_INTERVAL = 0.5
STALE_AFTER = 3.0


@dataclass
class _Contact:
    """Written by the reading thread, and looked at by the window."""

    stop: threading.Event = field(default_factory=threading.Event)
    identity: Identity | None = None
    latest: tuple[Reading, float] | None = None

    def read(self, draft: Draft, name: str) -> None:
        # A test that was stopped holds its port until its last exchange is over.
        with ports_in_use, connected(bench_of_one(draft, name), name) as (driver, self.identity):
            while not self.stop.is_set():
                self.latest = driver.read(), time.monotonic()
                self.stop.wait(READ_INTERVAL)


class Trial(QFrame):
    """It reads until it is stopped or goes out of sight, and moves nothing."""

    def __init__(self, document: Document, name: str) -> None:
        super().__init__()
        self._document, self._name = document, name
        self._contact: _Contact | None = None
        self._tried: object = None
        self._serial = ""
        self.setProperty("role", "card")
        self._button = button("Test", self._toggle, tip="Connect and read. Nothing is moved.")
        self._button.setMinimumWidth(80)
        self._probe = button(
            "Probe…", self._open_probe, tip="First contact: find its settings, and what is wrong."
        )
        self._expect = button("Expect this serial number", self._expect_serial)
        self.identity = label(
            "See who answers at this port, and what it reads.", "muted", wrap=True
        )
        self.reading, self._detail = label(), label("", "muted", wrap=True)
        self.reading.setAccessibleName("Live reading")
        enlarge(self.reading, 20, bold=True)
        self._expect.hide()
        self._detail.hide()
        words = column(self.identity, self._detail, spacing=2)
        lay_out(
            self,
            row(self._button, self._probe, words, self._expect, self.reading, grow=words),
            8,
        )
        self._timer = QTimer(self, interval=100)
        self._timer.timeout.connect(self._show)
        document.edited.connect(self._edited)

    def stop(self) -> None:
        if self._contact:
            self._contact.stop.set()
        self._contact = None
        self._timer.stop()
        self._button.setText("Test")
        self.reading.clear()

    def hideEvent(self, event: QHideEvent) -> None:
        self.stop()

    def _open_probe(self) -> None:
        self.stop()
        ProbeDialog(self.window(), self._document, [self._name]).open()

    def _toggle(self) -> None:
        if self._contact:
            self.stop()
            return
        contact = self._contact = _Contact()
        draft, name = self._document.draft, self._name
        self.destroyed.connect(lambda: contact.stop.set())
        self._tried = draft.get("instruments", name, "address")
        self._button.setText("Stop")
        self._tell("Connecting…", "muted")
        self._timer.start()
        in_background(
            self,
            lambda: contact.read(draft, name),
            failed=lambda error: self._failed(contact, error),
        )

    def _tell(self, text: str, role: str) -> None:
        self.identity.setText(text)
        set_role(self.identity, role)
        self._expect.hide()
        self._detail.hide()

    def _failed(self, contact: _Contact, error: Exception) -> None:
        if contact is not self._contact:
            return
        self.stop()
        if isinstance(error, InputError):
            key = (error.place or "").rpartition(".")[2].replace("_", " ").capitalize()
            self._tell(f"⚠ {key}{': ' * bool(key)}{in_form_words(error, {})}", "error")
        else:
            self._tell(f"⚠ {error_text(error)}", "error")

    def _show(self) -> None:
        if not (self._contact and (identity := self._contact.identity)):
            return
        self._serial = identity.serial
        serial = f", serial number {identity.serial}" * (identity.serial not in identity.text)
        self.identity.setText(f"✓ {identity.text}{serial}")
        set_role(self.identity, "good")
        expected = self._document.draft.get("instruments", self._name, "identity")
        self._expect.setVisible(bool(identity.serial) and not expected)
        details = [f"Check on its panel: {key} {fact}." for key, fact in identity.stated.items()]
        if latest := self._contact.latest:
            reading, age = latest[0], time.monotonic() - latest[1]
            text = self._text_of(reading)
            self.reading.setText(f"{text} ({age:.0f} s ago)" if age > STALE_AFTER else text)
            details.insert(0, reading.detail)
        show_text(self._detail, " ".join(details).strip())

    def _text_of(self, reading: Reading) -> str:
        if reading.value is None:
            return str(reading.status)
        table = self._document.draft.table("instruments", self._name)
        can = abilities(table)
        if "position" in can.actions and reading.value:
            return f"{display().value(reading.value, reading.unit)} open"
        if can.is_valve:
            return "Open" if reading.value else "Closed"
        if table.get("quantity") == "switch":
            return "On" if reading.value else "Off"
        return display().value(reading.value, reading.unit)

    def _edited(self) -> None:
        """What was shown belongs to the address that was tried."""
        address = self._document.draft.get("instruments", self._name, "address")
        if self._tried not in (None, address):
            self._tried = None
            self.stop()
            self._tell("Test it again at this port.", "muted")

    def _expect_serial(self) -> None:
        document = self._document
        document.change(document.draft.set(("instruments", self._name, "identity"), self._serial))
