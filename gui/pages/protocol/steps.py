"""A protocol's steps: their lines in the outline, and their forms."""

import re
from typing import Any

from daq.editing import Draft, Keys, as_list
from daq.protocol import AnyStep, StepTable
from evaluation.methods import method_named, method_names
from gui.content.rewording import use_name
from gui.forms.form import Form
from gui.forms.inputs import Input, Lines, shown
from gui.forms.pickers import Source, Suggested
from gui.forms.rows import add_table
from gui.forms.schema import Words, by_tag, spec_of
from gui.pages.editor.outline import Node

WORDS = Words(__file__).with_labels(
    "any method",
    {
        key: (field.title,)
        for name in method_names()
        for key, field in method_named(name).Options.model_fields.items()
        if field.title
    },
)
"""With the options of every method, so that a verdict can name each as its form does."""
KINDS: dict[str, type[StepTable]] = by_tag(AnyStep, "do")

_FIRST = ("pressures", "count", "direction", "wait", "sets", "samples", "hold_at_top", "times")


def step_nodes(draft: Draft, within: Keys = ()) -> list[Node]:
    places = [(*within, "steps", n) for n in range(len(draft.items(*within, "steps")))]
    return [Node(keys, _summary(draft.table(*keys)), step_nodes(draft, keys)) for keys in places]


def title_of(kind: str) -> str:
    return WORDS.names("do").get(kind) or (KINDS[kind].TITLE if kind in KINDS else kind)


def new_step(kind: str) -> dict[str, Any]:
    is_loop = "steps" in KINDS[kind].model_fields
    return {"do": kind, "times": 3} if is_loop else {"do": kind}


def fill_step(form: Form, keys: Keys, actions: Source) -> None:
    kind = str(form.document.draft.get(*keys, "do"))
    model = KINDS.get(kind)
    about = WORDS.names("about").get(kind) or (model and model.__doc__) or ""
    form.heading(title_of(kind), about.partition("\n")[0], keys)
    if model is None:
        return
    plain = [key for key in model.model_fields if key not in ("do", "steps")]
    required = [key for key in plain if spec_of(model, key).required]
    own: dict[str, Input] = {}
    if "text" in required:
        own["text"] = Lines(4, "required")
    if "action" in required:
        own["action"] = Suggested(actions, "required")
    add_table(
        form, keys, model, kind, (*required, *filter(plain.__contains__, _FIRST), *plain), own
    )
    form.unknown_keys(keys, model.model_fields)


def _summary(step: dict[str, Any]) -> str:
    def word(key: str) -> str:
        return ", ".join(map(shown, as_list(step.get(key)))).replace("\n", " ")

    kind = word("do")
    keys = KINDS[kind].model_fields if kind in KINDS else {}
    pattern = WORDS.names("summary").get(kind, "")
    if pattern:
        words = {key: word(key)[:80] for key in keys} | {"role": use_name(word("role")).lower()}
        text = pattern.format_map(words)
    elif "pressures" in keys and "count" in keys:
        listed = as_list(step.get("pressures"))
        count = len(listed) or word("count")
        span = f"{listed[0]} to {listed[-1]}" if len(listed) > 1 else word("pressures")
        what = "1 point" if count == 1 else f"{count} points" if count else "Points"
        text = ", ".join(filter(None, (what, span, word("direction").replace("-", " and "))))
    elif "steps" in keys:
        text = f"For {word('values')}" if step.get("values") else f"Repeat {word('times')} times"
    else:
        text = title_of(kind)
    titled = step.get("text") and "{text}" not in pattern
    text = f"{text} ({word('text')[:80]})" if titled else text.strip()
    return re.sub(r"\{\w+\}", "…", text)  # a loop's counter has no value yet
