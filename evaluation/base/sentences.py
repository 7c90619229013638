"""A sentence that remembers its template, so that it can be said again in another language."""

from collections.abc import Callable, Mapping
from typing import Any, Self

from evaluation.base.findings import Finding


class Sentence(str):
    """Text, made from a whole template with named fields. Plain text is its own template.

    >>> said = Sentence("Order {order} is {state}.", order="A-7", state=Sentence("late"))
    >>> said
    'Order A-7 is late.'
    >>> said.words({"Order {order} is {state}.": "Auftrag {order}: {state}.", "late": "spät"}.get)
    'Auftrag A-7: spät.'
    """

    template: str
    fields: Mapping[str, object]

    def __new__(cls, template: str, /, **fields: object) -> Self:
        made = super().__new__(cls, template.format(**fields))
        made.template, made.fields = template, fields
        return made

    def __getnewargs_ex__(self) -> tuple[tuple[str], dict[str, Any]]:
        return (self.template,), dict(self.fields)

    def words(self, translate: Callable[[str], str]) -> str:
        """Only fields that are sentences are translated: the others are names and numbers."""
        fields = self.fields.items()
        said = {k: x.words(translate) if isinstance(x, Sentence) else x for k, x in fields}
        return translate(self.template).format(**said)


class Typed(str):
    """A person's words, which are in no language of ours and are never translated."""


class Joined(str):
    """Parts with something between them. Each is translated by itself."""

    parts: tuple[str, ...]
    by: str
    capital: bool

    def __new__(cls, parts: tuple[str, ...], by: str, capital: bool = False) -> Self:
        text = by.join(part.strip() for part in parts)
        made = super().__new__(cls, text[:1].upper() + text[1:] if capital else text)
        made.parts, made.by, made.capital = parts, by, capital
        return made

    def __getnewargs__(self) -> Any:
        return self.parts, self.by, self.capital


class Said(str):
    """A finding among other text."""

    finding: Finding

    def __new__(cls, finding: Finding) -> Self:
        made = super().__new__(cls, str(finding))
        made.finding = finding
        return made

    def __getnewargs__(self) -> Any:
        return (self.finding,)
