"""Plain data as TOML, laid out like the built-in files."""

import json
import re
from collections.abc import Iterable
from datetime import date, time
from difflib import SequenceMatcher
from typing import Any

import tomlkit

from daq.editing.data import Keys
from daq.editing.sections import Line, Section, comments
from evaluation.base.files import with_literal_paths

_NAMED = {"instruments", "standards", "piston_gauges", "gauges"}
_LISTED = {"steps", "pistons", "results"}


def has_header(keys: Keys, value: Any) -> bool:
    """Whether a new value is written as tables of its own, and not after an equals sign."""
    if isinstance(value, list):
        return keys[-1] in _LISTED and all(isinstance(item, dict) for item in value)
    on_top = len(keys) == 1 or (len(keys) == 2 and keys[0] in _NAMED)
    return isinstance(value, dict) and on_top and "value" not in value


def new_sections(keys: Keys, value: Any) -> list[Section]:
    if isinstance(value, list):
        return [each for n, item in enumerate(value) for each in new_sections((*keys, n), item)]
    below = [name for name, each in value.items() if has_header((*keys, name), each)]
    lines = [new_line((name,), each) for name, each in value.items() if name not in below]
    own = Section(keys, "\n", header(keys), lines) if keys else Section((), lines=lines)
    implied = below and not lines and len(keys) == 1
    inner = [each for name in below for each in new_sections((*keys, name), value[name])]
    return inner if implied else [own, *inner]


def header(keys: Keys, old: str = "") -> str:
    """With the comment of the ``old`` header."""
    name = _dotted(key for key in keys if isinstance(key, str))
    comment = "".join(f"  {each}" for each in comments(old))
    return (f"[[{name}]]" if isinstance(keys[-1], int) else f"[{name}]") + f"{comment}\n"


def new_line(keys: tuple[str, ...], value: Any) -> Line:
    return Line(keys, f"{_dotted(keys)} = {_laid_out(value)}\n")


def changed_line(line: Line, old: Any, new: Any) -> str:
    before, text, after = line.parts()
    if "\n" in text and isinstance(old, list) and isinstance(new, list) and old and new:
        return before + _changed_rows(text, old, new) + after
    return "".join(f"{each}\n" for each in comments(text)) + before + _laid_out(new) + after


def _changed_rows(text: str, old: list[Any], new: list[Any]) -> str:
    """The rows that stay keep their spelling and their comments."""
    rows: Any = tomlkit.value(text)
    was, now = ([_inline(item) for item in items] for items in (old, new))
    for tag, start, end, first, last in reversed(SequenceMatcher(None, was, now).get_opcodes()):
        if tag == "equal":
            continue
        shared = min(end - start, last - first)
        for n in range(shared):
            rows[start + n] = tomlkit.value(now[first + n])
        for n in reversed(range(start + shared, end)):
            del rows[n]
        for n in range(shared, last - first):
            rows.insert(start + n, tomlkit.value(now[first + n]))
    return str(rows.as_string())


def _laid_out(value: Any) -> str:
    if isinstance(value, list) and any(isinstance(item, dict) for item in value):
        return "[\n" + "".join(f"    {_inline(item)},\n" for item in value) + "]"
    return _inline(value)


def _inline(value: Any) -> str:
    if isinstance(value, dict):
        pairs = ", ".join(f"{_dotted([key])} = {_inline(each)}" for key, each in value.items())
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list):
        return f"[{', '.join(map(_inline, value))}]"
    if isinstance(value, str):
        # In triple quotes, an escape is never taken for the backslash of a Windows path.
        quoted = _quoted(value)
        return quoted if with_literal_paths(quoted) == quoted else f'""{quoted}""'
    if isinstance(value, date | time):
        return value.isoformat()
    return str(value).lower()


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False).replace("\x7f", "\\u007f")


def _dotted(keys: Iterable[str]) -> str:
    return ".".join(key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _quoted(key) for key in keys)
