"""A value with its uncertainty, on one line."""

from PySide6.QtWidgets import QComboBox, QLineEdit

from gui.forms.declared import WithUncertainty
from gui.forms.schema import Spec


def test_a_k_beside_u_is_shown_and_kept_until_it_is_dealt_with():
    field = WithUncertainty(Spec("declared", dimension="length"))
    typed = {"value": "5 mm", "u": "2 mm", "k": 2}
    field.show(typed)
    k = next(box for box in field.widget.findChildren(QLineEdit) if box.text() == "2")
    assert k.isVisibleTo(field.widget) and field.value() == typed
    kinds = next(box for box in field.widget.findChildren(QComboBox) if box.count() == 3)
    kinds.setCurrentIndex(1)
    assert field.value() == {"value": "5 mm", "U": "2 mm", "k": 2}
    kinds.setCurrentIndex(0)
    assert field.value() == {"value": "5 mm", "u": "2 mm"} and not k.isVisibleTo(field.widget)
