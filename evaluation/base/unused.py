"""Keys that a file declares and that have no effect where they stand: the warning and its rule."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, Generic, Literal, TypeVar

from pydantic import BaseModel

from evaluation.base.entries import Keys
from evaluation.base.errors import InputError
from evaluation.base.files import place_name
from evaluation.base.findings import Finding

FileKind = Literal["bench", "protocol", "job", "laboratory", "comparison"]
Subject = TypeVar("Subject")
_NO_EFFECT = "The {file}'s {place} has no effect: {reason}. {remedy}."


class UnusedKey(Finding):
    """Its code says why the key has no effect. All codes share one sentence."""

    def __init__(self, code: str, file: FileKind, keys: Keys, reason: str, remedy: str) -> None:
        figures = {"file": file, "keys": keys, "place": place_name(keys)}
        figures |= {"reason": reason, "remedy": remedy}
        super().__init__(code, figures=figures, template=_NO_EFFECT)

    @property
    def file(self) -> str:
        return str(self.figures["file"])

    @property
    def keys(self) -> Keys:
        """Where the key stands in its file. Lists count from 0."""
        return tuple(self.figures["keys"])

    @property
    def place(self) -> str:
        return str(self.figures["place"])

    @property
    def reason(self) -> str:
        return str(self.figures["reason"])

    @property
    def remedy(self) -> str:
        return str(self.figures["remedy"])

    def as_data(self) -> dict[str, Any]:
        return {**super().as_data(), "file": self.file, "place": self.place}

    def as_error(self) -> InputError:
        """For a refusal, and for an editor, which points at the place."""
        what = "k" if self.keys[-1] == "k" else "this"  # it has no field of its own in a form
        problem = f"{what} has no effect: {self.reason}"
        return InputError(problem, place=self.place, remedy=self.remedy)


@dataclass(frozen=True, slots=True)
class Rule(Generic[Subject]):
    """``keys`` of one table have no effect ``when`` that holds of the subject.

    ``reason`` and ``remedy`` may name the subject's attributes, as in ``{0.name}``.
    """

    code: str
    keys: str
    """With spaces between them."""
    when: Callable[[Subject], object]
    reason: str
    remedy: str = "Remove it"


def apply(
    rules: Iterable[Rule[Subject]], subject: Subject, file: FileKind, at: Keys, table: BaseModel
) -> Iterator[UnusedKey]:
    """For each key that ``table`` declares, the first rule that holds."""
    named: set[str] = set()
    for rule in rules:
        keys = [key for key in rule.keys.split() if key not in named and is_declared(table, key)]
        if keys and rule.when(subject):
            named.update(keys)
            words = rule.reason.format(subject), rule.remedy.format(subject)
            yield from (UnusedKey(rule.code, file, (*at, key), *words) for key in keys)


def is_declared(table: BaseModel, key: str) -> bool:
    """Whether it departs from its default. A run stores every key, typed or not."""
    defaults = _defaults(type(table))
    return key in defaults and bool(getattr(table, key) != defaults[key])


@cache
def _defaults(model: type[BaseModel]) -> dict[str, Any]:
    fields = model.model_fields.items()
    return {key: field.get_default(call_default_factory=True) for key, field in fields}


def first_of(unused: Iterable[UnusedKey]) -> InputError | None:
    """What an editor shows: one at a time, with the number of those that follow."""
    errors = [each.as_error() for each in unused]
    if len(errors) < 2:
        return next(iter(errors), None)
    first = errors[0]
    remedy = f"{first.remedy} (the first of {len(errors)} such keys)"
    return InputError(first.problem, place=first.place, remedy=remedy)
