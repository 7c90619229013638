"""Taking a balance, or an expansion's ratio, from the digital certificate of its calibration."""

from functools import partial

from daq.editing import Keys, with_dcc
from gui.forms.form import Form
from gui.widgets import dialogs
from gui.widgets.basic import STRETCH, button, row


def offer_dcc(form: Form, keys: Keys, text: str) -> None:
    form.across(row(button(text, partial(_choose, form, keys)), STRETCH))


def _choose(form: Form, keys: Keys) -> None:
    if file := dialogs.file_to_open(form, "Digital certificate", "Digital certificates (*.xml)"):
        form.document.change(with_dcc(form.document.draft, keys, file))
