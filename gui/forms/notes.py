"""A field's help, and in its place what is wrong, in the words of the form."""

import re
from collections.abc import Mapping

from PySide6.QtWidgets import QLabel

from evaluation.base import InputError
from gui.base.theme import set_role
from gui.widgets.basic import label

_OF_THE_FILE = (
    (r"this key is missing\. Add it\.$", "this must be filled in."),
    (r"this key is missing", "this must be filled in"),
    (r"Add its port, like .*", "Pick its port, or type its address."),
    (r",? like \w+ = .*", "."),
    (r" in quotes with its unit, such as \"(.*)\"", r" like \1"),
    (r"Give exactly one of u, U .*", "Fill in the field after ±."),
    (r"Give an expanded one as U, or remove k", "Choose “Expanded uncertainty”, or clear k"),
    (r"Add confirm = true", "Tick “Ask first”"),
    (r"Add optional = true", "Tick “Optional”"),
    (r"Give it value = true or false", "Give it the value on or off"),
    (r", in quotes", ""),
    (r"Use a step with do = \"set\"", "Use the step “Set a pressure”"),
    (r"Give either pressures or count", "Give either the pressures or their number"),
    (r"Give either times or values", "Give either the number of passes or their names"),
    (r"Give one of: .*leave\.$", "Choose one."),
    (r"under \[roles\]", "to the bench's roles"),
    (r"Describe it in (this|the bench) file", "Add it to the bench"),
    (r"\[.*does not fit\. Tuple should have at least (\d+) item.*", r"this needs at least \1."),
)


def in_form_words(error: InputError, labels: Mapping[str, str]) -> str:
    """The problem and its remedy, without the file's syntax."""
    text = ". ".join(filter(None, (error.problem, error.remedy))) + "."
    for pattern, words in _OF_THE_FILE:
        text = re.sub(pattern, words, text)

    def labelled(key: re.Match[str]) -> str:
        return f"“{labels[key[0]]}”" if key[0] in labels else key[0]

    text = re.sub(r"(?<![\w'.-])[a-z]+(_[a-zU]+)+(?![\w'-])", labelled, text)
    # Only plain words get a capital: a name or a unit must stay as it is.
    return re.sub(r"^(a|an|it|its|no|the|this|there|with|in)\b", lambda m: m[0].capitalize(), text)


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
