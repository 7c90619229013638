"""Users' text as it can be shown: no control character, and no box for a letter that fonts lack."""

import re
import unicodedata
from collections.abc import Collection, Iterable
from functools import cache
from typing import Any

_CONTROL = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_IN_EVERY_FONT = re.compile("[\x00-\x7e\xa0-\xff−†‡…]")
MOST_NAMED = 12


def for_terminal(text: str) -> str:
    """With escapes, carriage returns and overrides of the writing direction spelt out."""
    return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], text.replace("\r\n", "\n"))


def printable(text: str) -> str:
    """Without the control characters that neither a page nor XML can hold."""
    return _UNPRINTABLE.sub("", text)


def unusual(text: str) -> list[str]:
    """The letters for which a font has to be looked for."""
    return sorted(c for c in set(_IN_EVERY_FONT.sub("", text)) if unicodedata.category(c) != "Cf")


def spelt_out(text: str, lacking: Collection[str]) -> str:
    return text.translate({ord(letter): f"[U+{ord(letter):04X}]" for letter in lacking})


def lack_of(letters: Iterable[str]) -> list[str]:
    """A warning that names them, if there are any."""
    names = [f"U+{ord(c):04X} {unicodedata.name(c, '')}".strip() for c in sorted(set(letters))]
    if len(names) > MOST_NAMED:
        names[MOST_NAMED:] = [f"and {len(names) - MOST_NAMED} more"]
    return [
        f"No font on this PC has these letters, so their codes are printed: {', '.join(names)}. "
        "Install a font for them, such as one of the Noto family."
    ] * bool(names)


def make_legible(figure: Any) -> None:
    """Give each text of a matplotlib figure a font that has its letters, or spell them out."""
    from matplotlib.text import Text

    def mend(text: Any) -> str:
        fonts = {letter: _font_with(letter) for letter in unusual(text.get_text())}
        families = [*text.get_fontfamily(), *filter(None, fonts.values())]
        text.set_fontfamily(list(dict.fromkeys(families)))
        return spelt_out(for_terminal(text.get_text()), [c for c in fonts if not fonts[c]])

    for axes in figure.axes:
        # Named ticks are written anew whenever the figure is drawn.
        labels = axes.get_xticklabels()
        if any(unusual(label.get_text()) for label in labels):
            axes.set_xticks(axes.get_xticks(), [mend(label) for label in labels])
    for text in figure.findobj(Text):
        text.set_text(mend(text))


@cache
def _font_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager, get_font

    for entry in sorted(fontManager.ttflist, key=lambda e: (e.name != "DejaVu Sans", e.name)):
        # Matplotlib's last resort has a box for every letter.
        if entry.style != "normal" or entry.weight != 400 or "Last Resort" in entry.name:
            continue
        try:
            if get_font(entry.fname).get_char_index(ord(letter)):
                return str(entry.name)
        except (OSError, RuntimeError):  # removed since the list was made, or no outline font
            continue
    return None
