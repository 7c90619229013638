"""A TOML file that is being edited. It need not make sense yet, and its comments stay."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from daq.editing.data import Keys, is_same, is_within, value_at, with_value
from daq.editing.rendering import changed_line, has_header, header, new_line, new_sections
from daq.editing.sections import Section, comments, split
from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml, with_literal_paths


@dataclass(frozen=True)
class Draft:
    """Each change gives a new draft, so the old ones serve to undo it."""

    text: str
    data: dict[str, Any]

    @classmethod
    def parse(cls, text: str, file: Path | str = "draft") -> "Draft":
        text = with_literal_paths(text if text.endswith("\n") or not text else text + "\n")
        return cls(text, parse_toml(text, file))

    def get(self, *keys: str | int) -> Any:
        return value_at(self.data, keys)

    def table(self, *keys: str | int) -> dict[str, Any]:
        """Empty if anything else stands there."""
        found = self.get(*keys)
        return found if isinstance(found, dict) else {}

    def items(self, *keys: str | int) -> list[Any]:
        found = self.get(*keys)
        return found if isinstance(found, list) else []

    def set(self, keys: Keys, value: Any) -> "Draft":
        """None removes the key."""
        old = self.get(*keys)
        if repr(old) == repr(value):
            return self
        if isinstance(old, dict) and isinstance(value, dict):
            draft = self
            for key in {**value, **old}:
                draft = draft.set((*keys, key), value.get(key))
            return draft
        wanted = with_value(self.data, keys, value)
        return self._edited(wanted, lambda sections: self._set(sections, keys, value, wanted))

    def remove(self, keys: Keys) -> "Draft":
        return self.set(keys, None)

    def insert(self, keys: Keys, item: dict[str, Any]) -> "Draft":
        """``keys`` end with the position that the item takes in its list."""
        return self._put(keys, item, lambda _: new_sections(keys, item))

    def copy(self, source: Keys, target: Keys) -> "Draft":
        """Copy a table with its comments, to a new name or to a position in a list."""

        def block(sections: list[Section]) -> list[Section]:
            own = _under(sections, source)
            if not own or own[0].keys != source:
                return new_sections(target, self.get(*source))
            return [_moved(section, source, target) for section in own]

        return self._put(target, self.get(*source), block, near=source)

    def move(self, source: Keys, target: Keys) -> "Draft":
        """``target`` counts as things stand before the move."""
        return self.copy(source, target).remove(shifted(source, target, 1))

    def _put(
        self,
        keys: Keys,
        item: Any,
        block: Callable[[list[Section]], list[Section]],
        near: Keys = (),
    ) -> "Draft":
        parent, last = keys[:-1], keys[-1]
        if isinstance(last, int):
            items = self.items(*parent)
            whole: Any = [*items[:last], item, *items[last:]]
        else:
            whole = {**self.table(*parent), last: item}
        sections = split(self.text)
        first_of_its_list = self.get(*parent) is None and has_header(parent, whole)
        headed = _under(sections, parent) or (first_of_its_list and _find(sections, parent[:-1]))
        if not (headed and isinstance(item, dict)):
            return self.set(parent, whole)

        def put(sections: list[Section]) -> None:
            following = _under(sections, keys)
            anchor = near if isinstance(last, str) and _under(sections, near) else parent
            at = sections.index(following[0]) if following else _end_of(sections, anchor)
            sections[at:at] = block(sections)

        return self._edited(with_value(self.data, parent, whole), put)

    def _edited(self, wanted: dict[str, Any], edit: Callable[[list[Section]], None]) -> "Draft":
        sections = split(self.text)
        edit(sections)
        try:
            draft = Draft.parse("".join(section.text for section in sections))
            if is_same(draft.data, wanted):
                return draft
        except InputError:
            pass
        # A layout that cannot be changed in place is written anew, below all of its comments.
        kept = "".join(f"{comment}\n" for comment in comments(self.text))
        return Draft.parse(kept + "".join(each.text for each in new_sections((), wanted)))

    def _set(self, sections: list[Section], keys: Keys, value: Any, wanted: dict[str, Any]) -> None:
        for section in sections:
            for line in [line for line in section.lines if line.keys]:
                place = (*(section.keys or ()), *line.keys)
                if is_within(keys, place) and (whole := value_at(wanted, place)) is not None:
                    line.text = changed_line(line, self.get(*place), whole)
                    return
                if is_within(place, keys):
                    section.lines.remove(line)
        for section in _under(sections, keys):
            sections.remove(section)
        if value is not None:
            while len(keys) > 1 and self.get(*keys[:-1]) is None:
                keys = keys[:-1]
            _add(sections, keys, value_at(wanted, keys))


def shifted(keys: Keys, changed: Keys, by: int) -> Keys:
    """Where ``keys`` lead once an item was put in (1) or taken out (-1) at ``changed``."""
    depth, at = len(changed) - 1, changed[-1]
    if isinstance(at, int) and len(keys) > depth and keys[:depth] == changed[:depth]:
        position = keys[depth]
        if isinstance(position, int) and position >= at:
            return (*keys[:depth], position + by, *keys[depth + 1 :])
    return keys


def _add(sections: list[Section], keys: Keys, value: Any) -> None:
    parent, name = keys[:-1], keys[-1]
    if isinstance(name, int) or has_header(keys, value):
        at = _end_of(sections, parent) if parent or name == "steps" else _before_lists(sections)
        sections[at:at] = new_sections(keys, value)
        return
    home = next(each for n in range(len(keys), 0, -1) if (each := _find(sections, keys[: n - 1])))
    rest = tuple(map(str, keys[len(home.keys or ()) :]))
    if len(rest) > 1 and not any(line.keys[:1] == rest[:1] for line in home.lines):
        home, rest = Section(parent, "\n", header(parent)), (name,)
        sections.insert(_end_of(sections, parent), home)
    pairs = [n for n, line in enumerate(home.lines, 1) if line.keys]
    home.lines.insert(pairs[-1] if pairs else len(home.lines), new_line(rest, value))


def _find(sections: list[Section], keys: Keys) -> Section | None:
    return next((section for section in sections if section.keys == keys), None)


def _under(sections: list[Section], keys: Keys) -> list[Section]:
    return [each for each in sections if each.keys is not None and is_within(each.keys, keys)]


def _end_of(sections: list[Section], keys: Keys) -> int:
    while not (own := _under(sections, keys)):
        keys = keys[:-1]
    return sections.index(own[-1]) + 1


def _before_lists(sections: list[Section]) -> int:
    """Settings stand above a protocol's steps."""
    steps = _under(sections, ("steps",))
    at = sections.index(steps[0]) if steps else len(sections)
    return at - (sections[at - 1].keys is None)


def _moved(section: Section, source: Keys, target: Keys) -> Section:
    keys = (*target, *(section.keys or ())[len(source) :])
    lead = section.lead if section.lead.startswith("\n") else "\n" + section.lead
    return replace(section, keys=keys, lead=lead, header=header(keys, section.header))
