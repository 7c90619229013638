"""A TOML text cut into its tables, each with the comment above it.

tomlkit counts that comment to the table before, so a step that moved would leave it behind.
"""

import re
import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from daq.editing.data import Keys

_TOKEN = re.compile(
    r'"""(?:[^\\]|\\.)*?"{3,5}'
    r"|'''.*?'{3,5}"
    r'|"(?:[^"\\\n]|\\.)*"'
    r"|'[^'\n]*'|#[^\n]*|[][{}=\n]",
    re.DOTALL,
)


@dataclass
class Line:
    """A key with its value, which may take several lines; with no keys, a comment or a blank."""

    keys: tuple[str, ...]
    text: str

    def parts(self) -> tuple[str, str, str]:
        """What stands before the value, the value, and what follows it."""
        tokens = list(_TOKEN.finditer(self.text))
        start = next(token.end() for token in tokens if token[0] == "=")
        end = tokens[-2].start() if tokens[-2][0].startswith("#") else len(self.text)
        value = self.text[start:end].strip()
        start = self.text.index(value, start)
        return self.text[:start], value, self.text[start + len(value) :]


@dataclass(eq=False)
class Section:
    keys: Keys | None
    """None for comments that stand apart, between two tables."""
    lead: str = ""
    header: str = ""
    lines: list[Line] = field(default_factory=list)

    @property
    def text(self) -> str:
        return self.lead + self.header + "".join(line.text for line in self.lines)


def split(text: str) -> list[Section]:
    """``text`` is valid TOML that ends with a line break."""
    sections, lengths = [Section(())], dict[Keys, int]()
    for statement in _statements(text):
        start, last = statement.lstrip(), sections[-1]
        if not start.startswith("["):
            is_pair = start and not start.startswith("#")
            last.lines.append(Line(_keys_of(statement) if is_pair else (), statement))
            continue
        lead, apart = _cut_off_comments(last)
        if apart:
            sections.append(Section(None, apart))
        sections.append(Section(_place_of(statement, lengths), lead, statement))
    return sections


def comments(text: str) -> list[str]:
    return [token for token in _TOKEN.findall(text) if token.startswith("#")]


def _statements(text: str) -> Iterator[str]:
    start = depth = 0
    for token in _TOKEN.finditer(text):
        depth += (token[0] in ("[", "{")) - (token[0] in ("]", "}"))
        if token[0] == "\n" and not depth:
            yield text[start : token.end()]
            start = token.end()


def _cut_off_comments(section: Section) -> tuple[str, str]:
    """From a table's end: the next table's own comment, and those that stand apart before it."""
    lines = section.lines
    pairs = [n for n, line in enumerate(lines, 1) if line.keys]
    after = pairs[-1] if pairs else 0
    blanks = [n for n in range(after, len(lines)) if not lines[n].text.strip()]
    if not blanks:
        blanks = [after if pairs or section.header else len(lines)]
    lead, apart = lines[blanks[-1] :], lines[blanks[0] : blanks[-1]]
    del lines[blanks[0] :]
    return "".join(line.text for line in lead), "".join(line.text for line in apart)


@lru_cache(4096)
def _keys_of(pair: str) -> tuple[str, ...]:
    return _names(tomllib.loads(Line((), pair).parts()[0] + "0"))


def _names(data: Any) -> tuple[str, ...]:
    if not (isinstance(data, dict) and data):
        return ()
    ((name, inner),) = data.items()
    return (name, *_names(inner))


def _place_of(header: str, lengths: dict[Keys, int]) -> Keys:
    names = _names(tomllib.loads(header))
    keys: Keys = ()
    for n, name in enumerate(names, 1):
        keys += (name,)
        if n == len(names) and header.lstrip().startswith("[["):
            lengths[keys] = lengths.get(keys, 0) + 1
        if keys in lengths:
            keys += (lengths[keys] - 1,)
    return keys
