"""The quantity field reads the same in every locale, and the wheel changes nothing."""

import pytest
from PySide6.QtCore import QLocale, QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QApplication

from evaluation.base.errors import InputError
from gui.widgets.choice import Choice
from gui.widgets.quantity import QuantityField, quantity_text


def typed(qtbot, text, locale="en_US", **options):
    field = QuantityField("pressure", **options)
    qtbot.addWidget(field)
    field.setLocale(QLocale(locale))
    qtbot.keyClicks(field, text)
    qtbot.keyClick(field, Qt.Key.Key_Return)
    return field


def turn_wheel(widget):
    for notches in (120, -120, -120):
        event = QWheelEvent(
            QPointF(5, 5),
            QPointF(5, 5),
            QPoint(),
            QPoint(0, notches),
            Qt.MouseButton.NoButton,
            Qt.KeyboardModifier.NoModifier,
            Qt.ScrollPhase.NoScrollPhase,
            False,
        )
        QApplication.sendEvent(widget, event)


@pytest.mark.parametrize("locale", ["de_DE", "en_US", "fr_FR"])
@pytest.mark.parametrize(
    ("text", "pascals"),
    [
        ("0.02 Pa", 0.02),
        ("0,02 mbar", 2.0),
        ("1e-3 Pa", 0.001),
        ("1e-4 Pa", 0.0001),
        ("3e-6 Pa", 0.000003),
        ("1 Torr", 133.322368421),
    ],
)
def test_a_number_means_the_same_in_every_locale(qtbot, locale, text, pascals):
    field = typed(qtbot, text, locale)
    assert field.value() == pytest.approx(pascals, rel=1e-10)
    assert field.text() == text
    assert not field.problem


@pytest.mark.parametrize(
    ("text", "said"),
    [("1,000 Pa", "thousands"), ("5", "no unit"), ("5 kg", "not a unit"), ("1 Mbar", "mbar")],
)
def test_what_is_ambiguous_is_refused_in_words(qtbot, text, said):
    field = typed(qtbot, text)
    assert said in field.problem
    assert said in field.accessibleDescription()
    with pytest.raises(InputError):
        field.value()


def test_the_warning_goes_as_soon_as_the_text_is_mended(qtbot):
    field = typed(qtbot, "5")
    qtbot.keyClicks(field, " Pa")
    assert not field.problem


def test_a_bare_number_takes_the_unit_that_is_shown_beside_it(qtbot):
    assert typed(qtbot, "5", default_unit="kPa").value() == 5000


def test_a_small_value_is_shown_unrounded(qtbot):
    text = quantity_text(1e-4, "pressure", "mbar")
    assert text == "1e-06 mbar"
    assert typed(qtbot, text).value() == pytest.approx(1e-4, rel=1e-12)


def test_the_wheel_changes_no_field_and_no_choice(qtbot):
    field, choice = typed(qtbot, "5 Pa"), Choice()
    qtbot.addWidget(choice)
    choice.addItems(["a", "b", "c"])
    for widget in (field, choice):
        widget.show()
        widget.setFocus()
        turn_wheel(widget)
    assert (field.value(), choice.currentText()) == (5, "a")
