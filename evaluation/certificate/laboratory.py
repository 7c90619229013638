"""The laboratory's settings file: who it is, what it can measure at best, and how it decides."""

import math
import os
import re
from collections.abc import Mapping
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationInfo,
    field_validator,
    model_validator,
)

from evaluation.base.errors import InputError
from evaluation.base.files import (
    beside,
    load_toml,
    parse_toml,
    read_text,
    validate,
    with_literal_paths,
)
from evaluation.base.outputs import replacing
from evaluation.base.places import home, record_folder
from evaluation.base.schema import FOLDER, FormatVersion, Fraction, Pressure, Schema, SignedPressure
from evaluation.certificate.language import Language, builtin_languages, load_language

BUILTIN_SETTINGS = Path(__file__).with_name("laboratory.toml")
BUILTIN_TEMPLATE = Path(__file__).with_name("certificate.typ")
SETTINGS_VARIABLE = "BAROBENCH_LABORATORY"

DecisionRule = Literal["simple", "guard-band", "four-outcomes"]


def _located(name: str, info: ValidationInfo) -> str:
    if "\0" in name:
        raise InputError("this is no file's name", remedy='Write it like "logo.png"')
    return str(beside((info.context or {}).get(FOLDER), name)) if name.strip() else ""


FileName = Annotated[str, AfterValidator(_located)]


def _listed(typed: Any) -> Any:
    return re.split(r"\s*[+,]\s*", typed.strip()) if isinstance(typed, str) else typed


def _languages(names: tuple[str, ...], info: ValidationInfo) -> tuple[str, ...]:
    """A language that is not built in is a file, and ``fr`` stands for ``fr.toml``."""
    if not 1 <= len(set(names)) == len(names) <= 2:
        raise InputError("give one language, or two", remedy='Write it like "de" or "de+en"')
    known, found = builtin_languages(), []
    for name in names:
        file = name if name in known else _located(name.removesuffix(".toml") + ".toml", info)
        if name not in known and not Path(name).is_absolute() and not os.path.isfile(file):  # noqa: PTH113
            remedy = f"Use {' or '.join(known)}, or add the file {file}"
            raise InputError(f"there is no language {name!r}", remedy=remedy)
        found.append(name if name in known else str(Path(file).absolute()))
    return tuple(found)


Languages = Annotated[tuple[str, ...], BeforeValidator(_listed), AfterValidator(_languages)]


class Capability(Schema):
    """One line of a scope: the least U, at k = 2, between two pressures."""

    mode: Literal["absolute", "gauge"] | None = None
    """The mode of pressure that the line covers; both unless stated."""
    medium: Literal["gas", "liquid"] | None = None
    """The medium that the line covers; both unless stated."""
    low: SignedPressure = 0.0
    """The lowest pressure that the line covers."""
    high: SignedPressure
    """The highest pressure that the line covers."""
    absolute: Pressure = Field(0.0, ge=0)
    """The fixed part of the least U."""
    relative: Fraction = Field(0.0, ge=0, lt=1)
    """Its part that is a share of the pressure."""
    combine: Literal["sum", "quadrature", "larger"] = "sum"
    """How the two parts make the least U."""

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        if self.low >= self.high:
            raise InputError("high is not above low", remedy="Correct the range")
        if not (self.absolute or self.relative):
            raise InputError("it states no uncertainty", remedy="Give absolute, relative or both")
        return self

    def at(self, pressure: float) -> float:
        parts = self.absolute, self.relative * abs(pressure)
        return {"sum": sum(parts), "quadrature": math.hypot(*parts), "larger": max(parts)}[
            self.combine
        ]


class Laboratory(Schema):
    format: FormatVersion = 1
    """The version of the file's format, which is 1."""
    name: str = ""
    """The laboratory's name. Without it, a real run gets only a draft."""
    address: str = ""
    """Its address, which may have several lines. Without it, a real run gets only a draft."""
    country: str = ""
    """Two letters, such as ``DE``. Without them, a real run gets only a draft."""
    authorised_by: str = ""
    """Who signs. Without a name, a real run gets only a draft."""
    authoriser_role: str = ""
    """That person's function, such as ``Head of laboratory``."""
    email: str = ""
    """The laboratory's e-mail address."""
    phone: str = ""
    """Its telephone number."""
    accreditation: str = ""
    """The accreditation body and the number, if the laboratory is accredited."""
    logo: FileName = ""
    """A PNG, JPEG or SVG file beside this one."""
    template: FileName = ""
    """A Typst file beside this one, in place of the built-in layout."""
    language: Languages = ("en",)
    """One language, or two side by side as in ``de+en``: built-in codes, or your own files."""
    paper: Literal["a4", "us-letter"] = "a4"
    """The size of the paper."""
    decimal_comma: bool = False
    """Numbers are printed with a decimal comma."""
    rounding: Literal["nearest", "up"] = "nearest"
    """How U is rounded to two digits."""
    budget: bool = False
    """Each point's uncertainty budget is added as an annex."""
    decision_rule: DecisionRule = "simple"
    """How a point is judged against its tolerance."""
    guard_band: float = Field(1.0, gt=0, le=10)
    """The width of the guard band as a multiple of U, for the rules that have one."""
    false_accept_risk: Fraction | None = Field(None, ge=1e-6, lt=0.5)
    """The largest risk of a false pass. It gives the guard band, in place of ``guard_band``."""
    in_tolerance: Fraction | None = Field(None, gt=0.5, le=0.9999)
    """The share of such items that are in tolerance. With it the risk is the global one."""
    uncertainty_ratio: bool = False
    """A column with the test uncertainty ratio is added."""
    capability: tuple[Capability, ...] = Field((), max_length=500)
    """The lines of the laboratory's scope. No U is stated below them."""

    @field_validator("country")
    @classmethod
    def _two_letters(cls, code: str) -> str:
        if not re.fullmatch(r"([A-Za-z]{2})?", code.strip()):
            raise InputError(f"{code!r} is no country code", remedy='Write two letters, like "DE"')
        return code.strip().upper()

    def languages(self) -> list[Language]:
        """The first is binding, and gives the form of numbers and dates."""
        return list({each.code: each for each in map(load_language, self.language)}.values())

    @property
    def comma(self) -> bool:
        return self.decimal_comma or self.languages()[0].decimal_comma

    def least_U(self, nominal: float, pressure: float, mode: str, medium: str) -> float | None:
        """In Pa; None outside the scope. Where lines overlap, the largest holds."""
        lines = (
            c for c in self.capability if c.mode in (None, mode) and c.medium in (None, medium)
        )
        return max((c.at(pressure) for c in lines if c.low <= nominal <= c.high), default=None)


def settings_path() -> Path:
    """Where the settings are when no file is named: in the laboratory's record, if there is one."""
    record = record_folder()
    shared = record and os.path.isfile(record / BUILTIN_SETTINGS.name)  # noqa: PTH113  Never raises.
    folder = record if record and shared else home()
    return Path(os.environ.get(SETTINGS_VARIABLE) or folder / BUILTIN_SETTINGS.name)


def load_laboratory(path: str | PathLike[str] | None = None) -> Laboratory:
    """With no path, this PC's settings, which are empty until someone saves them."""
    if path is None and not settings_path().exists():
        return Laboratory()
    return load_toml(Path(path or settings_path()), Laboratory)


def in_language(laboratory: Laboratory, language: str, settings: Path | None = None) -> Laboratory:
    """For one certificate. A language's file is looked for beside the settings, and then here."""
    typed = {"language": language}
    try:
        chosen = validate(typed, Laboratory, folder=(settings or settings_path()).parent)
    except InputError:
        chosen = validate(typed, Laboratory, folder=Path.cwd())
    return laboratory.model_copy(update={"language": chosen.language})


def typed_settings(path: Path) -> dict[str, Any]:
    """The entries as they were typed, for a form. A file that is not there yet is the built-in."""
    return parse_toml(_text(path), path)


def save_laboratory(path: Path, entries: Mapping[str, Any]) -> Laboratory:
    """Change entries, given as they are typed. Comments stay; what does not load is not saved."""
    import tomlkit

    before = typed_settings(path)
    laboratory = validate({**before, **entries}, Laboratory, file=path, folder=path.parent)
    document = tomlkit.parse(with_literal_paths(_text(path)))
    for key, value in entries.items():
        if value is None:
            document.pop(key, None)
        elif value != before.get(key, type(value)()):
            document[key] = value
    with replacing(path) as draft:
        draft.write_text(tomlkit.dumps(document), encoding="utf-8")
    return laboratory


def copy_template(folder: Path) -> Path:
    """The built-in layout, for editing. An earlier copy is left as it is."""
    copy = folder / BUILTIN_TEMPLATE.name
    if not copy.exists():
        with replacing(copy) as draft:
            draft.write_bytes(BUILTIN_TEMPLATE.read_bytes())
    return copy


def _text(path: Path) -> str:
    return read_text(path if path.exists() else BUILTIN_SETTINGS)
