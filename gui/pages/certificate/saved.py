"""With no laboratory's record: what this PC last saved or printed of a gauge's certificate."""

import hashlib
import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from evaluation.certificate import Certificate, Particulars
from gui.base.preferences import preferences
from gui.pages.certificate.particulars import ParticularsForm
from gui.widgets.basic import show_text


class SavedBefore(QLabel):
    """So that one run does not get several certificates unawares."""

    def __init__(self, form: ParticularsForm) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self._form, self._key = form, ""
        self.hide()

    def follow(self, run: Path | None, gauge: str) -> None:
        """For another run or gauge, the form gets back what was typed. None is for no run."""
        key = _key(run, gauge) if run else ""
        if key != self._key:
            self._key = key
            self.hide()
            if kept := self._kept():
                self._form.fill(Particulars(**kept["typed"]))
                self._form.number.setText(kept["typed"]["number"])

    def compare(self, certificate: Certificate) -> None:
        if not (kept := self._kept()):
            return
        text = f"{kept['number']} of {kept['issued']} was {kept['how']}."
        same = (kept["number"], kept["of"]) == (certificate.number, _basis(certificate))
        if not (same or certificate.particulars.replaces.strip()):
            text += " ⚠ This one differs. If that has gone out, name it under “Replaces”."
        show_text(self, text)

    def keep(self, run: Path, certificate: Certificate, how: str) -> None:
        if certificate.draft:
            return
        typed = {**asdict(certificate.particulars), "issued": None}
        kept = {"number": certificate.number, "issued": str(certificate.issued), "how": how}
        kept_as = json.dumps({**kept, "of": _basis(certificate), "typed": typed})
        preferences().remember(key := _key(run, certificate.record.result.name), kept_as)
        if key == self._key:
            self.compare(certificate)

    def _kept(self) -> dict[str, Any]:
        try:
            return dict(json.loads(preferences().recall(self._key, "{}") if self._key else "{}"))
        except (ValueError, TypeError):
            return {}


def _key(run: Path, gauge: str) -> str:
    return f"certificates/{_mark(f'{run.absolute()} {gauge}')}"


def _basis(certificate: Certificate) -> str:
    """It changes with any result that the page states."""
    results = certificate.results()
    return _mark(
        repr([(p.nominal, p.value, p.U, each.outcome) for each in results for p in each.points])
    )


def _mark(text: str) -> str:
    return hashlib.sha256(text.encode(errors="replace")).hexdigest()[:16]
