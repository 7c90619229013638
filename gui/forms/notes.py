"""A field's help, and in its place what is wrong."""

from PySide6.QtWidgets import QLabel

from gui.base.theme import set_role
from gui.widgets.basic import label


def is_at(place: str, outer: str) -> bool:
    """Whether a place in a file, such as ``steps[2].wait``, is ``outer`` or inside it."""
    return not outer or place == outer or place.startswith((f"{outer}.", f"{outer}["))


class Note:
    def __init__(self, help_text: str = "") -> None:
        self.label: QLabel = label(help_text, "muted", wrap=True)
        self._help = help_text
        if not help_text:
            self.label.hide()

    def say(self, problem: str, visible: bool = True) -> None:
        self.label.setText(f"⚠ {problem}" if problem else self._help)
        set_role(self.label, "error" if problem else "muted")
        self.label.setVisible(visible and bool(self.label.text()))
