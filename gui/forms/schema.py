"""What a form needs to know of a key: its type from the model, and its words from a file."""

import copy
import tomllib
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel

from daq.protocol import OfRange
from evaluation.setup import Declared

Kind = Literal[
    "text", "number", "integer", "switch", "date", "quantity", "level", "choice", "declared",
    "table", "any",
]  # fmt: skip
_PLAIN: dict[Any, Kind] = {
    str: "text", float: "number", int: "integer", bool: "switch", date: "date",
}  # fmt: skip


@dataclass(frozen=True)
class Spec:
    kind: Kind
    many: bool = False
    dimension: str = ""
    choices: tuple[Any, ...] = ()
    model: type[BaseModel] = BaseModel
    default: Any = None
    required: bool = False
    title: str = ""
    description: str = ""

    @property
    def is_list_of_tables(self) -> bool:
        return self.kind == "table" and self.many


class Words:
    """Labels and help by section and key, and the names of choices, from a ``words.toml``."""

    def __init__(self, module_file: str) -> None:
        text = Path(module_file).with_name("words.toml").read_text(encoding="utf-8")
        self._sections = tomllib.loads(text)

    def with_labels(self, section: str, labels: Mapping[str, Any]) -> "Words":
        """With those that a schema states. A dotted key is one of a row or of an inner table."""
        made = copy.copy(self)
        made._sections = {name: dict(keys) for name, keys in self._sections.items()}
        for dotted, words in labels.items():
            outer, _, key = dotted.rpartition(".")
            made._sections.setdefault(outer or section, {})[key] = words
        return made

    def with_names(self, key: str, names: Mapping[str, str]) -> "Words":
        """With more names for a key's choices."""
        return self.with_labels("choices", {key: {**self.names(key), **names}})

    def of(self, section: str, key: str, spec: Spec | None = None) -> tuple[str, str]:
        """A label and its help. Where there are no words for a key, its field's own are used."""
        title, help_text = (spec.title, spec.description) if spec else ("", "")
        for name in (section,) if title else (section, "any"):
            if found := self._sections.get(name, {}).get(key):
                return found[0], "".join(found[1:]) or help_text
        return title or key.replace("_", " ").capitalize(), help_text

    def names(self, key: str) -> Mapping[Any, str]:
        names: Mapping[Any, str] = self._sections.get("choices", {}).get(key, {})
        return names

    def labels(self) -> dict[str, str]:
        tables = (keys for name, keys in self._sections.items() if name != "choices")
        return {key: words[0] for keys in tables for key, words in keys.items()}


@cache
def spec_of(model: type[BaseModel], key: str, dimension: str = "") -> Spec:
    field = model.model_fields[key]
    parts = [*field.metadata, *_parts(field.annotation)]
    dimension = next((part.dimension for part in parts if hasattr(part, "dimension")), dimension)
    spec = Spec(
        "any",
        many=any(part is tuple for part in parts),
        dimension=dimension,
        default=None if field.is_required() else field.get_default(call_default_factory=True),
        required=field.is_required(),
        title=field.title or "",
        description=field.description or "",
    )
    types = [part for part in parts if isinstance(part, type) and part not in (NoneType, tuple)]
    if literal := next((part for part in parts if get_origin(part) is Literal), None):
        return replace(spec, kind="choice", choices=get_args(literal))
    if OfRange in types:
        return replace(spec, kind="level", dimension="pressure")
    if len(types) == 1 and issubclass(types[0], Declared):
        return replace(spec, kind="declared", dimension=spec_of(types[0], "value").dimension)
    if len(types) == 1 and issubclass(types[0], BaseModel):
        return replace(spec, kind="table", model=types[0])
    if dimension:
        return replace(spec, kind="quantity")
    return replace(spec, kind=_PLAIN.get(types[0], "any")) if len(types) == 1 else spec


def by_tag(union: Any, tag: str) -> dict[str, Any]:
    """The members of a tagged union, such as the kinds of standard."""
    models = [part for part in _parts(union) if isinstance(part, type)]
    return {spec_of(each, tag).choices[0]: each for each in models if issubclass(each, BaseModel)}


def _parts(annotation: Any) -> Iterator[Any]:
    origin = get_origin(annotation)
    yield tuple if origin is tuple else annotation
    if origin in (Annotated, Union, UnionType, tuple):
        for argument in get_args(annotation):
            yield from _parts(argument)
