"""The row of controls with which the bench is worked by hand."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Signal
from PySide6.QtGui import QShortcut
from PySide6.QtWidgets import QFrame, QMenu, QPushButton

from evaluation.base import InputError
from gui.base.preferences import display
from gui.content.by_hand import first_jog, orders_for, typing_unit, with_unit
from gui.content.digest import Digest
from gui.pages.run.stray_keys import StrayKeys
from gui.widgets.basic import STRETCH, button, column, label, lay_out, named, row, show_text
from gui.widgets.dialogs import Question
from gui.widgets.quantity import QuantityField

ORDERS = {
    "H&old": ("hold", "Seal the line: controllers stop, and dosing, vent and pump valves close"),
    "V&ent": ("vent", "Let the line go to the room's pressure"),
    "Read &zeros": ("zero", "Go to zero, and read every gauge's zero. Nothing is adjusted"),
    "&Take a point": ("take", "Read the gauges and the standard at the pressure that was set"),
}


class HandPanel(QFrame):
    ordered = Signal(str, str)
    """The order, and its name in the window."""

    def __init__(self) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.pressure = named(QuantityField("pressure"), "Pressure to set")
        self.jog = named(QuantityField("pressure"), "Pressure of one jog")
        self._names = label("&Pressure"), label("&Jog")
        for name, field in zip(self._names, (self.pressure, self.jog), strict=True):
            name.setBuddy(field)
            field.setFixedWidth(96)
        self.set = button("&Set", self._set, tip="Enter")
        self.down = button("−", partial(self._jog, -1), tip="Jog down (Alt+Down)")
        self.up = button("+", partial(self._jog, 1), tip="Jog up (Alt+Up)")
        self.down.setAccessibleName("Jog down")
        self.up.setAccessibleName("Jog up")
        self.buttons: dict[str, QPushButton] = {
            order: button(text, partial(self._send, order, text.replace("&", "")), tip=tip)
            for text, (order, tip) in ORDERS.items()
        }
        self.leak = button("&Leak test…", lambda: LeakDialog(self, self._send).show())
        self.parts, self.menu = QPushButton("V&alves and gauges"), QMenu(self)
        self.parts.setMenu(self.menu)
        self.problem = label(role="error", wrap=True)
        self.problem.hide()
        setting = (self._names[0], self.pressure, self.set)
        jogging = (self._names[1], self.jog, self.down, self.up)
        others = (*self.buttons.values(), self.leak, self.parts)
        controls = row(*setting, STRETCH, *jogging, STRETCH, *others, spacing=5)
        lay_out(self, column(controls, self.problem, spacing=3), 5)
        self.pressure.returnPressed.connect(self._set)
        for key, each in (("Alt+Down", self.down), ("Alt+Up", self.up)):
            QShortcut(key, self, autoRepeat=False).activated.connect(each.click)
        self._digest: Digest | None = None
        self._keys = StrayKeys(self)
        self.hide()

    def offer(self, digest: Digest | None, free: bool) -> None:
        """None while no order would be taken. It is not ``free`` while the operator is asked."""
        usable = self.isVisible() and self.isEnabled()
        self.setVisible(digest is not None)
        self.setEnabled(free)
        if digest is None:
            return
        if digest is not self._digest:
            self._build(digest)
        unit = typing_unit(digest.state, digest.display(display()))
        if unit != self.pressure.default_unit:
            self.pressure.default_unit = self.jog.default_unit = unit
            self._names[0].setText(f"&Pressure ({unit})")
        if free and not usable:
            # An Enter or a reading that was meant for a prompt must set no pressure.
            self.pressure.clear()
            self._keys.begin(takes_text=True)
            self.take_focus()

    def take_focus(self) -> None:
        if self.isVisible():
            self.pressure.setFocus()
            self.pressure.selectAll()

    def menu_for(self, name: str, place: QPoint) -> None:
        """A click on a part of the diagram moves nothing until its order is chosen."""
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        if self._add_orders(menu, name):
            menu.popup(place)

    def _build(self, digest: Digest) -> None:
        self._digest = digest
        self.pressure.clear()
        self.jog.setText(first_jog(digest.state, digest.display(display())))
        self.problem.hide()
        self.menu.clear()
        for name in digest.channels.units:
            if self._add_orders(self.menu, name):
                self.menu.addSeparator()
        self.parts.setVisible(not self.menu.isEmpty())

    def _add_orders(self, menu: QMenu, name: str) -> bool:
        orders = orders_for(name, self._digest.channels) if self._digest else {}
        for text, order in orders.items():
            menu.addAction(text.replace("&", "&&"), partial(self._send, order, text.rstrip("…")))
        return bool(orders)

    def _set(self) -> None:
        self._send_typed("set", "Set", self.pressure, 1)
        self.pressure.selectAll()

    def _jog(self, sign: int) -> None:
        self._send_typed("jog", "Jog up by" if sign > 0 else "Jog down by", self.jog, sign)

    def _send_typed(self, verb: str, words: str, field: QuantityField, sign: int) -> None:
        try:
            pressure = with_unit(field.text(), "pressure", field.default_unit, sign)
        except InputError as error:
            show_text(self.problem, f"⚠ {str(error)[0].upper()}{str(error)[1:]}")
            field.setFocus()
        else:
            shown = self._digest.display(display()) if self._digest else display()
            self._send(f"{verb} {pressure}", f"{words} {shown.pressure(field.value() or 0.0)}")

    def _send(self, order: str, words: str) -> None:
        self.problem.hide()
        self.ordered.emit(order, words)


class LeakDialog(Question):
    def __init__(self, parent: QFrame, send: Callable[[str, str], None]) -> None:
        text = "The line is sealed as it stands, and its change is followed."
        super().__init__(parent, "Leak test", text, "Start the test")
        self.time = named(QuantityField("time"), "For how long")
        self.time.setText("5 min")
        self.time.selectAll()
        self.limit = named(QuantityField("pressure rate"), "Largest change")
        self.limit.setPlaceholderText("Such as 1 mbar/min. Without it, nothing is judged")
        self._problem, self._send = label(role="error", wrap=True), send
        self.form.addRow("For how long", self.time)
        self.form.addRow("Largest change", self.limit)
        self.form.addRow(self._problem)
        self.time.setFocus()

    def accept(self) -> None:
        try:
            order = f"leak {with_unit(self.time.text(), 'time', None)}"
            if self.limit.text().strip():
                order += f" within {with_unit(self.limit.text(), 'pressure rate', None)}"
            self._send(order, "Leak test")
        except InputError as error:
            self._problem.setText(f"⚠ {error}")
        else:
            super().accept()
