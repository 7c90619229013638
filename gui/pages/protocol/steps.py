"""A protocol's steps: their lines in the outline, and their forms."""

from typing import Any

from daq.editing.data import Keys, as_list
from daq.editing.draft import Draft
from daq.protocol.model import AnyStep, Scope
from gui.forms.form import Form
from gui.forms.inputs import Input, Lines, shown
from gui.forms.pickers import Source, Suggested
from gui.forms.rows import add_grid
from gui.forms.schema import Words, by_tag
from gui.pages.editor.outline import Node

WORDS = Words(__file__)
KINDS = by_tag(AnyStep, "do")
NEW_STEPS: dict[str, dict[str, Any]] = {"repeat": {"times": 3}}

_FIRST = ("pressures", "count", "direction", "wait", "sets", "samples", "hold_at_top", "times")


def step_nodes(draft: Draft, within: Keys = ()) -> list[Node]:
    places = [(*within, "steps", n) for n in range(len(draft.items(*within, "steps")))]
    return [Node(keys, _summary(draft.table(*keys)), step_nodes(draft, keys)) for keys in places]


def fill_step(form: Form, keys: Keys, actions: Source) -> None:
    kind = str(form.document.draft.get(*keys, "do"))
    form.heading(WORDS.names("do").get(kind, kind), WORDS.names("about").get(kind, ""), keys)
    if not (model := KINDS.get(kind)):
        return
    own: dict[str, Input] = {}
    if kind == "prompt":
        own["text"] = Lines(4, "required")
    elif kind == "command":
        own["action"] = Suggested(actions, "required")
    plain = [key for key in model.model_fields if key not in ("do", "steps", "scope")]
    first = [key for key in _FIRST if key in plain and kind in ("points", "repeat")]
    form.fields(keys, model, kind, dict.fromkeys((*first, *plain)), own=own)
    if kind == "points":
        form.heading("Scope", "For gauges that are read at some of the pressures only.")
        add_grid(form, (*keys, "scope"), Scope, "scope")
    form.unknown_keys(keys, model.model_fields)


def _summary(step: dict[str, Any]) -> str:
    def word(key: str) -> str:
        return ", ".join(map(shown, as_list(step.get(key)))).replace("\n", " ")

    role = word("role").replace("_", " ")
    match step.get("do"):
        case "points":
            listed = as_list(step.get("pressures"))
            count = len(listed) or word("count")
            span = f"{listed[0]} to {listed[-1]}" if len(listed) > 1 else word("pressures")
            what = "1 point" if count == 1 else f"{count} points" if count else "Points"
            text = ", ".join(filter(None, (what, span, word("direction").replace("-", " and "))))
        case "repeat":
            text = (
                f"For {word('values')}" if step.get("values") else f"Repeat {word('times')} times"
            )
        case "prompt":
            text = f"Ask: {word('text')[:80]}"
        case "wait":
            text = f"Wait {word('duration')}"
        case "set":
            text = f"Set {word('pressure')}"
        case "command":
            text = f"Command {role}: {word('action')} {word('value')}"
        case "measure":
            text = f"Read {role}"
        case "check":
            text = f"Check {role}"
        case _:
            text = WORDS.names("do").get(word("do"), word("do"))
    titled = step.get("text") and step.get("do") != "prompt"
    return f"{text} ({word('text')[:80]})" if titled else text.strip()
