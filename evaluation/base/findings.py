"""Warnings, flags and departures as data. Their words are made where they are shown.

A kind is declared once, beside the code that raises it:

>>> LEAK = FindingKind("example-leak", "{gauge} lost {loss:pressure} in {time:duration}.")
>>> found = LEAK(gauge="CDG1", step=4, loss=1500.0, time=90)
>>> str(found)
'CDG1 lost 1.5 kPa in 1 min 30 s.'
>>> Finding.from_data(found.as_data()) == found
True
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from string import Formatter
from typing import Any

from evaluation.base.showing import pressures_in, unit_at_hand
from evaluation.base.units import format_duration, format_pressure

Translate = Callable[[str], str]
"""From a template to that of another language, as ``gettext`` does."""

PLAIN = "text"
"""The code of a sentence that came without one: from release 1.0.0, or from a user's program."""
WORDED_IN = "worded_in"
"""The figure that keeps the unit in which its sentence gives pressures. They stay in SI."""
KINDS: dict[str, "FindingKind"] = {}
"""By code, those whose modules have been imported."""
FORMATS: dict[str, Callable[..., str]] = {
    "pressure": format_pressure,
    "pressure_or_pascals": lambda p, digits: (
        format_pressure(p, digits) if unit_at_hand() else f"{p:.{digits}g} Pa"
    ),
    "figure": lambda x: format_pressure(x, 7) if unit_at_hand() else f"{x:.7g}",
    "duration": format_duration,
}
"""For a template's fields. What follows the name, as in ``{was:reading {unit}}``, is passed on."""


@dataclass(frozen=True, slots=True)
class FindingKind:
    """``template`` is a whole sentence. Its fields are the figures, ``gauge``, ``gauges`` and
    ``step``. Beside Python's own formats and ``FORMATS``, there are ``list``, ``pressures`` and
    ``commas``, which leaves no item out."""

    code: str
    template: str
    one: str = ""
    """Takes the template's place where the figure ``count`` is 1."""

    def __post_init__(self) -> None:
        if KINDS.setdefault(self.code, self) != self:
            raise ValueError(f"the finding {self.code!r} is declared twice")

    def __call__(
        self,
        *,
        gauge: str | None = None,
        gauges: Iterable[str] = (),
        step: int | None = None,
        **figures: object,
    ) -> "Finding":
        """Figures are JSON values, in SI. A clause that is itself worded is another finding."""
        about = (gauge, *gauges) if gauge else tuple(gauges)
        values = {name: _figure(value) for name, value in figures.items()}
        template = self.template_for(values)
        if ":pressure" in template and (unit := unit_at_hand(about[0] if about else None)):
            values[WORDED_IN] = unit
        return Finding(self.code, about, step, values, template)

    def template_for(self, figures: Mapping[str, Any]) -> str:
        return self.one if self.one and figures.get("count") == 1 else self.template


@dataclass(frozen=True, slots=True)
class Finding:
    """Something that a reader of a run or of its results should know. ``str`` gives its sentence.

    ``code`` names its kind, and stays the same when the words change.
    """

    code: str
    gauges: tuple[str, ...] = ()
    """The instruments that it is about. With none, it is about the whole run."""
    step: int | None = None
    figures: Mapping[str, Any] = field(default_factory=dict, hash=False)
    template: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self.words()

    def words(self, translate: Translate = str, local: Translate = str) -> str:
        """``local`` writes a number or a day as the reader does."""
        gauge = self.gauges[0] if self.gauges else ""
        fields = {"gauge": gauge, "gauges": self.gauges, "step": self.step, **self.figures}
        with pressures_in(self.figures.get(WORDED_IN)):
            said = _Wording(translate, local).vformat(translate(self.template), (), fields)
        return said.rstrip() if self.figures else said  # a closing reason may be empty

    def as_data(self) -> dict[str, Any]:
        """For JSON and for a run. The text is there for a reader that does not know the code."""
        return {
            "code": self.code,
            "gauges": list(self.gauges),
            "step": self.step,
            "figures": {name: _stored(value) for name, value in self.figures.items()},
            "text": str(self),
        }

    @staticmethod
    def from_data(data: Mapping[str, Any]) -> "Finding":
        """It keeps its stored text unless its kind is known and its figures fill the template."""
        code, about = data.get("code") or PLAIN, tuple(data.get("gauges") or ())
        figures = {name: _figure(value) for name, value in (data.get("figures") or {}).items()}
        if code in KINDS and "figures" in data:
            found = Finding(
                code, about, data.get("step"), figures, KINDS[code].template_for(figures)
            )
            try:
                found.words()
            except (LookupError, TypeError, ValueError, AttributeError):
                pass
            else:
                return found
        return Finding(code, about, data.get("step"), figures, _literal(data.get("text", "")))


def as_finding(said: Finding | str) -> Finding:
    return said if isinstance(said, Finding) else Finding(PLAIN, template=_literal(said))


def sentences(findings: Iterable[Finding | str]) -> tuple[str, ...]:
    return tuple(map(str, findings))


def behind(said: Iterable[str], known: Iterable[Finding]) -> tuple[Finding, ...]:
    """A finding for each sentence of a public field, which a user's program may have changed."""
    by_text: dict[str, list[Finding]] = {}
    for each in known:
        by_text.setdefault(str(each), []).append(each)
    return tuple(by_text[text].pop(0) if by_text.get(text) else as_finding(text) for text in said)


def listed(words: Sequence[str], most: int = 8, translate: Translate = str) -> str:
    if len(words) > most:
        words = [*words[: most - 1], translate("{count} more").format(count=len(words) - most + 1)]
    if len(words) < 2:
        return "".join(words)
    return translate("{first} and {last}").format(first=", ".join(words[:-1]), last=words[-1])


class _Wording(Formatter):
    def __init__(self, translate: Translate, local: Translate) -> None:
        self._translate, self._local = translate, local

    def format_field(self, value: Any, format_spec: str) -> str:
        said = self._formatted(value, format_spec)
        # A day or a quantity may have been worded already.
        worded = isinstance(value, str) and (value.count("-") == 2 or value.count(" ") == 1)
        figure = isinstance(value, float) or worded
        return self._local(said) if figure else said

    def _formatted(self, value: Any, format_spec: str) -> str:
        name, _, argument = format_spec.partition(" ")
        if name in FORMATS:
            return FORMATS[name](value, argument) if argument else FORMATS[name](value)
        match format_spec:
            case "commas":
                return ", ".join(self.format_field(item, "") for item in value)
            case "list" | "pressures":
                each = "pressure" if format_spec == "pressures" else ""
                words = [self.format_field(item, each) for item in value]
                return listed(words, translate=self._translate)
        if isinstance(value, Finding):
            return value.words(self._translate, self._local)
        return format(value, format_spec)


def _literal(text: object) -> str:
    return str(text).replace("{", "{{").replace("}", "}}")


def _figure(value: Any) -> Any:
    """In one form, whether it comes from a calculation or from JSON."""
    if isinstance(value, float):
        return float(value)
    if value is None or isinstance(value, str | int | Finding):
        return value
    if isinstance(value, Mapping):
        if {"code", "text"} <= value.keys():
            return Finding.from_data(value)
        return {key: _figure(each) for key, each in value.items()}
    if isinstance(value, Iterable):
        return tuple(map(_figure, value))
    if hasattr(value, "item"):  # numpy's scalars
        return value.item()
    raise TypeError(f"a finding's figure must be a JSON value, and not {value!r}")


def _stored(value: Any) -> Any:
    if isinstance(value, Finding):
        return value.as_data()
    if isinstance(value, tuple):
        return [_stored(each) for each in value]
    if isinstance(value, dict):
        return {key: _stored(each) for key, each in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value
