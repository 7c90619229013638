"""A language of certificates: one file that gives each English sentence its translation."""

import re
from collections.abc import Iterable, Mapping
from functools import cached_property, lru_cache
from pathlib import Path
from string import Formatter

from pydantic import field_validator

from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml, read_text, validate
from evaluation.base.findings import FindingKind
from evaluation.base.schema import FormatVersion, Schema
from evaluation.base.sentences import Joined, Said, Sentence, Typed

ENGLISH = "en"
BUILTIN_LANGUAGES = Path(__file__).with_name("languages")
GERMAN = BUILTIN_LANGUAGES / "de.toml"
_DAY = re.compile(r"\d{4}-\d\d-\d\d")
_NUMBER = re.compile(r"[−+-]?\d+\.\d+(e[−+-]?\d+)?(\s.*)?")
_NAMES = ("serial", "number", "name", "file", "sheet", "table")
"""Fields that may look like a number or a day, and are none."""
_FORMULA_OR_UNIT = re.compile(r"^[^a-z]*$|^(?!.*[a-z]{3,} [a-z]{2,})(?!^[A-Z][a-z]{3,}\.?$)", re.S)

UNTRANSLATED = FindingKind(
    "untranslated", "These have no usable translation in {language}, and stay English: {texts:list}"
)


class Language(Schema):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    code: str
    """The language's two letters in ISO 639-1."""
    name: str = ""
    """The language's own name."""
    date: str = "YYYY-MM-DD"
    """The form of a date, such as ``DD/MM/YYYY``."""
    decimal_comma: bool = False
    """The language writes a decimal comma."""
    sentences: Mapping[str, str] = {}
    """Each English text with its translation, which must keep the ``{fields}``."""

    @field_validator("code")
    @classmethod
    def _two_letters(cls, code: str) -> str:
        if not re.fullmatch(r"[A-Za-z]{2}", code.strip()):
            raise InputError(f"{code!r} is no language code", remedy='Write two letters, like "fr"')
        return code.strip().lower()

    @field_validator("date")
    @classmethod
    def _whole_day(cls, pattern: str) -> str:
        if any(pattern.count(part) != 1 for part in ("YYYY", "MM", "DD")):
            raise InputError(
                f"{pattern!r} is no form of a date", remedy='Write it like "DD.MM.YYYY"'
            )
        return pattern

    @cached_property
    def usable(self) -> dict[str, str]:
        """One whose fields are not the original's would lose a figure, or fail."""
        pairs = self.sentences.items()
        return {key: own for key, own in pairs if own.strip() and _fields(key) == _fields(own)}

    @cached_property
    def names(self) -> list[tuple[re.Pattern[str], str]]:
        """For names that are put together, such as ``resolution of {a}``; the longest first."""
        keys = sorted((k for k in self.usable if re.search(r"\{[a-d]\}", k)), key=len, reverse=True)
        patterns = (re.sub(r"\\\{([a-d])\\\}", r"(?P<\1>.+?)", re.escape(key)) for key in keys)
        pairs = zip(patterns, keys, strict=True)
        return [(re.compile(p), self.usable[k]) for p, k in pairs if _is_pattern(k)]

    def day(self, iso: str) -> str:
        year, month, day = iso.split("-")
        return self.date.replace("YYYY", year).replace("MM", month).replace("DD", day)


def _is_pattern(key: str) -> bool:
    names = re.findall(r"\{(.*?)\}", key)
    return len(set(names)) == len(names) and set(names) <= set("abcd") and _fields(key) is not None


def _fields(template: str) -> frozenset[tuple[str | None, ...]] | None:
    try:
        return frozenset(part[1:] for part in Formatter().parse(template) if part[1] is not None)
    except ValueError:
        return None


def builtin_languages() -> list[str]:
    return [ENGLISH, *sorted(file.stem for file in BUILTIN_LANGUAGES.glob("*.toml"))]


def load_language(name: str) -> Language:
    """A built-in one by its code, or a laboratory's by its file."""
    if name == ENGLISH:
        return Language(code=ENGLISH, name="English")
    file = BUILTIN_LANGUAGES / f"{name}.toml" if name in builtin_languages() else Path(name)
    return _parsed(read_text(file), file)


@lru_cache(maxsize=8)
def _parsed(text: str, file: Path) -> Language:
    return validate(parse_toml(text, file), Language, file=file)


class Translator:
    """Says a certificate's texts in one language. What it lacks stays English, and is noted."""

    def __init__(self, language: Language, comma: bool = False, dates: bool = True) -> None:
        self.language, self._comma, self._dates = language, comma, dates
        self.lacking: dict[str, None] = {}

    def __call__(self, text: str) -> str:
        if self.language.code == ENGLISH and self.language.date == "YYYY-MM-DD" and not self._table:
            return str(text)
        if isinstance(text, Typed):
            return str(text)
        if isinstance(text, Joined):
            said = text.by.join(self(part).strip() for part in text.parts)
            return said[:1].upper() + said[1:] if text.capital else said
        if isinstance(text, Said) and (text.finding.figures or text.finding.gauges):
            return text.finding.words(self._template, self._figure)
        if isinstance(text, Sentence) and text.fields:
            fields = {key: self._field(key, value) for key, value in text.fields.items()}
            return self._template(text.template).format(**fields)
        return self._figure(text) if _DAY.fullmatch(text) else self._plain(str(text))

    @property
    def _table(self) -> Mapping[str, str]:
        return self.language.usable

    def _field(self, key: str, value: object) -> object:
        if isinstance(value, Sentence | Joined | Said):
            return self(value)
        return self._figure(value) if isinstance(value, str) and key not in _NAMES else value

    def _figure(self, text: str) -> str:
        if _DAY.fullmatch(text) and self._dates and not isinstance(text, Typed):
            return self.language.day(text)
        return text.replace(".", ",", 1) if self._comma and _NUMBER.fullmatch(text) else text

    def _template(self, template: str) -> str:
        if template not in self._table:
            self._note(re.sub(r"\{.*?\}", "…", template))
        return self._table.get(template, template)

    def _plain(self, text: str, whole: bool = True) -> str:
        if text in self._table:
            return self._table[text]
        if (lower := text[:1].lower() + text[1:]) in self._table:
            return self._table[lower][:1].upper() + self._table[lower][1:]
        for pattern, own in self.language.names if " " in text and len(text) < 400 else ():
            if found := pattern.fullmatch(text):
                parts = found.groupdict().items()
                return own.format(**{key: self._plain(part, False) for key, part in parts})
        if whole:
            self._note(text)
        return text

    def _note(self, text: str) -> None:
        if self.language.code != ENGLISH and not _FORMULA_OR_UNIT.search(text):
            self.lacking[text] = None


def side_by_side(texts: Iterable[str], stacked: bool = False) -> str:
    """One text in several languages. Short ones share a line."""
    distinct = list(dict.fromkeys(texts))
    return ("\n" if stacked or max(map(len, distinct)) > 44 else " / ").join(distinct)
