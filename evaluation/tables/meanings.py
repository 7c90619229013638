"""Columns that mean more than their heading says: by the user's word, or by what they hold."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

from evaluation.base.errors import InputError
from evaluation.base.units import dimension_of
from evaluation.tables.cells import split_uncertain
from evaluation.tables.columns import IGNORE, PLUS_MINUS, Name, spellings
from evaluation.tables.grids import letters
from evaluation.tables.headings import Heading, folded, is_unit, parse_heading
from evaluation.tables.layout import Layout

Meanings = Mapping[str, str]
"""From a column's heading or letter to the heading that it should have had, or to ``ignore``."""


def parse_meanings(pairs: Iterable[str]) -> dict[str, str]:
    """From ``HEADING=MEANING``. Either side may hold a ``k=2``."""
    meanings = {}
    for pair in pairs:
        hidden = re.sub(r"(?i)(?<![a-z])k ?= ?\d", lambda found: "_" * len(found[0]), pair)
        at = hidden.find("=")
        heading, meaning = pair[:at].strip(), pair[at + 1 :].strip()
        if at < 0 or not heading or not meaning:
            remedy = f'Write it like "P ref=reference (bar)" or "Notes={IGNORE}"'
            raise InputError(f"{pair!r} sets no meaning", place="--column", remedy=remedy)
        meanings[heading] = meaning
    return meanings


def assign(layout: Layout, meanings: Meanings) -> dict[str, int]:
    """Gives the columns their meanings, and returns the column of each key that has one."""
    found = {key: n for key in meanings if (n := _column(layout, key)) is not None}
    for key, n in found.items():
        old, new = layout.headings[n], parse_heading(meanings[key])
        # A bracket that only looked like a unit is now a remark.
        known = old.unit and (is_unit(old.unit) or dimension_of(old.unit))
        doubtful = (old.unit,) if old.unit and not (known or new.unit) else ()
        layout.headings[n] = Heading(
            old.text,
            new.name,
            new.unit or (old.unit if known else None),
            new.k or (old.k if new.expanded else None),
            new.remarks + doubtful,
        )
    return found


def _column(layout: Layout, key: str) -> int | None:
    headings = list(enumerate(layout.headings))
    found = (
        [n for n, h in headings if h.text == key]
        or [n for n, h in headings if h.name == key]
        or [n for n, _ in headings if letters(n) == key]
        or [n for n, h in headings if folded(key) in (folded(h.text), folded(h.name))]
    )
    if len(found) > 1:
        raise InputError(
            f"several columns are headed {key!r}",
            remedy=f"Name the one you mean by its letter: {' or '.join(map(letters, found))}",
        )
    return found[0] if found else None


def split_uncertainties(layout: Layout, targets: Mapping[Name, str]) -> None:
    """A column of ``1.23 ± 0.04`` or ``1.23(4)`` becomes two, unless the second one is there."""
    for name, target in targets.items():
        words = {folded(word) for word in spellings(name)}
        for n, heading in enumerate(list(layout.headings)):
            own, *spread = (part.strip() for part in re.split(r"±|\+/-", heading.name, maxsplit=1))
            if folded(own) in words and all(
                folded(h.name) != folded(target) for h in layout.headings
            ):
                _split(layout, n, replace(heading, name=own), target, "".join(spread))


def _split(layout: Layout, column: int, heading: Heading, target: str, spread: str) -> None:
    found = [
        (cells, parts)
        for _, cells in layout.rows
        for cell in cells[column : column + 1]
        if isinstance(cell, str) and (parts := split_uncertain(cell))
    ]
    if not found:
        return
    new, signs = len(layout.headings), {parts[2] for _, parts in found}
    for cells, (value, uncertainty, _) in found:
        cells[column] = value
        cells += [*[""] * (new - len(cells)), uncertainty]
    # Digits in brackets are a standard uncertainty (GUM 7.2.2); a ± may be either.
    standard = spread.startswith("u") and "uncert" not in spread if spread else signs == {False}
    layout.headings[column] = replace(heading, k=None)
    remarks = ("standard",) if standard else (PLUS_MINUS,)
    text = f"the uncertainty in {heading.text}"
    layout.headings.append(Heading(text, target, heading.unit, heading.k, remarks))
    layout.origins[new] = column
