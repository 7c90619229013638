"""The manual's pages: where they lie, their HTML, and finding things in them."""

import html
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from pathlib import Path

from markdown_it import MarkdownIt
from markdown_it.token import Token

INDEX = "README.md"
TROUBLE = "operator/troubleshooting.md"
URGENT = f"{TROUBLE}#the-bench-is-not-safe"
GAP = "…"
"""In a message that the manual quotes: the part that varies."""
MOST_FOUND = 30
EXCERPT = 90
FIRST_IN_A_SEARCH = ("operator/", "glossary")

_MARKDOWN = MarkdownIt("commonmark", {"html": False}).enable("table")


@dataclass(frozen=True, slots=True)
class Section:
    topic: str
    """Its page and anchor, such as ``operator/results.md#export-the-results``."""
    page_title: str
    heading: str
    text: str
    quotes: tuple[str, ...]
    terms: frozenset[str]
    """What the rows of its tables explain, such as keys, in small letters."""


def folder(package: Path = Path(__file__).parents[2]) -> Path | None:
    """In a checkout, or under the prefix of the installation that holds this package."""
    places = (package.parent / "docs", *(up / "share" / "barobench" for up in package.parents))
    return next((place for place in places if (place / TROUBLE).is_file()), None)


def anchor(heading: str) -> str:
    """As GitHub makes it, so that one link serves both."""
    return re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-")


class Book:
    def __init__(self, place: Path) -> None:
        self.place = place

    def html(self, page: str) -> str:
        tokens = self._tokens(page)
        for token, words in pairwise(tokens):
            if token.type == "heading_open":
                token.attrSet("id", anchor(_plain(words)))
        made: str = _MARKDOWN.renderer.render(tokens, _MARKDOWN.options, {})
        return made.replace("\n</code></pre>", "</code></pre>")

    def search(self, wanted: str) -> list[Section]:
        """Those that hold every word. A heading counts most, then a row, then the phrase."""
        words = wanted.casefold().split()
        phrase = " ".join(words)

        def rank(section: Section) -> tuple[bool, ...]:
            heading, text = section.heading.casefold(), section.text.casefold()
            return (
                not all(word in heading for word in words),
                phrase not in section.terms,
                section.topic.partition("#")[0].endswith(INDEX),
                phrase not in text and phrase not in heading,
                not section.topic.startswith(FIRST_IN_A_SEARCH),
            )

        found = [
            section
            for section in self._everything
            if all(word in f"{section.heading} {section.text}".casefold() for word in words)
        ]
        quoting = self._quoting(wanted)
        return list(dict.fromkeys([*quoting, *sorted(found, key=rank)])) if words else []

    def explaining(self, said: str) -> str | None:
        """The entry on a message that stands in these words of the window."""
        return next((section.topic for section in self._quoting(said)), None)

    def sections(self, page: str) -> Iterator[Section]:
        tokens = self._tokens(page)
        starts = [n for n, token in enumerate(tokens) if token.type == "heading_open"]
        for start, end in zip(starts, [*starts[1:], len(tokens)], strict=True):
            heading, body = _plain(tokens[start + 1]), tokens[start + 2 : end]
            quotes = (body[n + 2] for n, each in enumerate(body) if each.type == "blockquote_open")
            cells = (body[n + 2] for n, each in enumerate(body) if each.type == "tr_open")
            yield Section(
                f"{page}#{anchor(heading)}",
                _plain(tokens[starts[0] + 1]),
                heading,
                " ".join(" ".join(map(_plain, body)).split()),
                tuple(map(_plain, quotes)),
                frozenset(term for cell in cells for term in _plain(cell).casefold().split(", ")),
            )

    def _quoting(self, said: str) -> list[Section]:
        """An unsafe bench first, and then the longest quotation, since it says the most."""
        line = " ".join(said.casefold().split())
        fitting = [
            ((section.topic != URGENT, -len(quote)), section)
            for section in self.sections(TROUBLE)
            for quote in section.quotes
            if _holds_in_order(line, fixed_parts(quote.casefold()))
        ]
        return [section for _, section in sorted(fitting, key=lambda each: each[0])]

    @cached_property
    def _everything(self) -> list[Section]:
        pages = (path.relative_to(self.place).as_posix() for path in self.place.rglob("*.md"))
        return [section for page in sorted(pages) for section in self.sections(page)]

    def _tokens(self, page: str) -> list[Token]:
        return _MARKDOWN.parse((self.place / page).read_text(encoding="utf-8"))


def fixed_parts(quote: str) -> list[str]:
    return [part for each in quote.split(GAP) if (part := each.strip(" .,:"))]


def found_html(wanted: str, found: list[Section]) -> str:
    """The page that lists what a search has found."""
    lines = [f"<h1>Search: {html.escape(wanted)}</h1>"]
    if not found:
        lines.append(
            "<p>Nothing was found. Try fewer words, or look in "
            f'<a href="{TROUBLE}">Troubleshooting</a> or the '
            '<a href="glossary.md">Glossary</a>.</p>'
        )
    for section in found[:MOST_FOUND]:
        within = "" if section.heading == section.page_title else f" in {section.page_title}"
        lines.append(
            f'<p><a href="{html.escape(section.topic)}"><b>{html.escape(section.heading)}</b></a>'
            f"{html.escape(within)}<br>{html.escape(_excerpt(section.text, wanted))}</p>"
        )
    if len(found) > MOST_FOUND:
        lines.append(f"<p>There are {len(found) - MOST_FOUND} more. Add a word to narrow it.</p>")
    return "\n".join(lines)


def _excerpt(text: str, wanted: str) -> str:
    places = (text.lower().find(each) for each in (wanted.lower(), *wanted.lower().split()))
    middle = next((place for place in places if place >= 0), 0)
    start, end = text.rfind(" ", 0, max(middle - EXCERPT, 0)) + 1, text.find(" ", middle + EXCERPT)
    return f"{GAP} " * (start > 0) + (text[start:] if end < 0 else f"{text[start:end]} {GAP}")


def _holds_in_order(line: str, parts: list[str]) -> bool:
    for part in parts:
        _, found, line = line.partition(part)
        if not found:
            return False
    return True


def _plain(token: Token) -> str:
    if token.type == "inline":
        return "".join(map(_plain, token.children or ()))
    return " " if token.type == "softbreak" else token.content
