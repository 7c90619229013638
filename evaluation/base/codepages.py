"""Telling legacy code pages apart by how much their readings look like words.

A table often holds one foreign name among thousands of digits. That is too little for a general
detector, so only the words that are not ASCII are judged, against each alphabet's usual letters.
"""

import re
from itertools import pairwise

_WESTERN = "éäüöáóíèñçàßãåøúêõæôâîëïòùìûœ"
_CENTRAL = "áéíěčřšžłýóőęąśżńćůăşţöüäúűňťďľđźâîôß"
_RUSSIAN = "оеаинтсрвлкмдпуяыьгзбчйіхжшюцщэфъёїєґў"
_GREEK = "αοιετνσηρπκμυςλάίόέωδγήύχθώφβξζψ"
# Commonest letters first. Of code pages that fit equally, the earlier one is taken.
_ALPHABETS = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp1254": "ıüşçğöâİ",
    "cp1251": _RUSSIAN,
    "cp1253": _GREEK,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp866": _RUSSIAN,
    "koi8_r": _RUSSIAN,
}
_LESS_USUAL = {"cp1250": 0.1, "cp1254": 0.1, "cp850": 0.3, "mac_roman": 0.3, "koi8_r": 0.1}
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "big5"]
_SIGNS = "°µμ±²³×·–—‘’“”„«»…€§©®№º\u00a0"
_STRAY = re.compile("[\udc80-\udcff]")
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]{0,30}[\x80-\xff][A-Za-z\x80-\xff]{0,30}")


def decode_legacy(data: bytes) -> str:
    mixed = data.decode("utf-8", errors="surrogateescape")
    strays = len(_STRAY.findall(mixed))
    if len(mixed) - len(mixed.encode("ascii", errors="ignore")) > 2 * strays:
        # UTF-8, into which another editor has put a few characters.
        return _STRAY.sub(lambda s: bytes([ord(s[0]) % 256]).decode("cp1252", "replace"), mixed)
    for page in _EAST_ASIAN:
        # A file in English, with a degree sign that takes two bytes.
        text = data.decode(page, errors="replace")
        if "°" in text and all(sign in _SIGNS for sign in set(text) if not sign.isascii()):
            return text
    words = list(dict.fromkeys(_WORD.findall(data)))[:300]
    fits = {page: _fit(words, page) - _LESS_USUAL.get(page, 0) for page in _ALPHABETS}
    best = max(fits, key=fits.__getitem__)
    if fits[best] < 0.55 and sum(bool(re.search(rb"[\x80-\xff].[\x80-\xff]", w)) for w in words):
        from charset_normalizer import from_bytes

        if match := from_bytes(data, cp_isolation=_EAST_ASIAN).best():
            return str(match)
    return data.decode(best, errors="replace")


def _fit(words: list[bytes], page: str) -> float:
    """From 1, where every character is a common letter in its place, down to below 0."""
    alphabet = _ALPHABETS[page]
    latin = alphabet not in (_RUSSIAN, _GREEK)
    total, count = 0.0, 0
    for word in (word.decode(page, errors="replace") for word in words):
        for n, sign in enumerate(word):
            if sign.isascii():
                continue
            count += 1
            rank = max(alphabet.find(sign), alphabet.find(sign.lower()))
            if sign in _SIGNS and not (sign == "μ" and len(word) > 3 and not word[1:].isascii()):
                after_word = n > 2 or 0 < n < len(word) - 1
                total += 0 if after_word and sign not in "’–—”“»…\u00a0" else 1
                total -= 0.3 * (page == "cp866")  # its ° is the ø of Western files
            elif rank < 0:
                total -= 0.2 if sign.isalpha() else 1
            else:
                total += 1 - 0.7 * rank / len(alphabet) if not latin else 0.9 - rank / 200
        for first, second in pairwise(word):
            if first.isalpha() and second.isalpha() and not {first, second} & set(_SIGNS):
                foreign = (not first.isascii()) + (not second.isascii())
                total -= 0.8 * (foreign == 2) if latin else 1.0 * (foreign == 1)
                total -= 0.8 * (foreign > 0 and first.islower() and second.isupper())
    return total / max(count, 1)
