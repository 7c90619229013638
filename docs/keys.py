"""Remakes the reference of keys in docs/reference from the schemas: python -m docs.keys

A key's meaning is the docstring under its field. An inner table gets its section by itself.
"""

import re
import sys
from dataclasses import dataclass
from pathlib import Path

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from daq.bench.model import ROLES, Bench
from daq.laboratory.settings import Settings as RecordSettings
from daq.protocol.model import Protocol
from docs import key_rows as rows
from drivers import driver_class, model_names
from drivers.options import TextOptions, WiredOptions
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.language import Language
from evaluation.comparison.inputs.settings import Settings as ComparisonSettings
from evaluation.methods import method_named, method_names
from evaluation.methods.reduction.options import Options
from evaluation.methods.tables.settings import Settings as TableSettings
from evaluation.setup import Declared, Job
from evaluation.setup.balance import Balance
from evaluation.setup.declared import PressureSpread
from evaluation.setup.job import Catalogue
from evaluation.standards.catalog import KINDS
from evaluation.standards.standard import Standard

FOLDER = Path(__file__).parent / "reference"
COMMAND = "python -m docs.keys"
TAGS = ("do", "kind")
"""The keys that say which kind of step or standard a table is. They head its section."""

INTRODUCTIONS = {
    "bench": (
        "Keys of the bench file",
        "[The bench file](bench-file.md) has an example. [Standards](standard-keys.md) and "
        "[each model's options](instrument-keys.md) have pages of their own.",
    ),
    "standard": (
        "Keys of standards and balances",
        "A standard is a table `[standards.NAME]` of [the bench file](bench-file.md), whose "
        "`kind` is one of those below. [Methods](../metrologist/methods.md#standards) and "
        "[Primary standards](../metrologist/primary-standards.md) have the equations.",
    ),
    "instrument": (
        "Options of the instruments",
        "A model's options stand in [its table of the bench file](bench-keys.md#instrumentsname), "
        "or after `--set`. In a bench file, `mode` is the bench's unless it is stated. "
        "[Instruments](instruments.md) has each model's actions and limits.",
    ),
    "protocol": (
        "Keys of the protocol file",
        "[The protocol file](protocol-file.md) has an example, and says how the steps work. "
        "The key `do` gives the kind of a step. "
        "[The methods' options](method-keys.md) have a page of their own.",
    ),
    "method": (
        "Options of the methods",
        "They stand under `[evaluation]` in a protocol, or after `--set` for a table of readings. "
        "[Methods](../metrologist/methods.md) has the equations.",
    ),
    "table": (
        "Settings for tables of readings",
        "They are given with `--set`, and so are [the method's options](method-keys.md). "
        "[Tables of readings](../metrologist/tables-of-readings.md) has the columns.",
    ),
    "job": ("Keys of the job file", "[Jobs](../metrologist/jobs.md) has an example."),
    "laboratory": (
        "Keys of the laboratory's files",
        "[Certificates](../metrologist/certificates.md) and "
        "[The laboratory's record](../metrologist/laboratory.md) say how they are used.",
    ),
    "comparison": (
        "Keys of the comparison file",
        "[Comparisons](../metrologist/comparisons.md) has an example and the formulas.",
    ),
}


@dataclass(frozen=True)
class Section:
    page: str
    heading: str
    model: type[BaseModel]
    words: str = ""

    def link(self, on_page: str, text: str = "") -> str:
        anchor = re.sub(r"[^\w -]", "", self.heading).lower().replace(" ", "-")
        file = "" if self.page == on_page else f"{self.page}-keys.md"
        return f"[{text or self.heading}]({file}#{anchor})"


class Reference:
    def __init__(self) -> None:
        self.sections: list[Section] = []

    def section_of(self, model: type) -> Section | None:
        return next((each for each in self.sections if each.model is model), None)

    def add(self, page: str, heading: str, model: type[BaseModel], words: str = "") -> None:
        self.sections.append(Section(page, heading, model, words))

    def add_whole(
        self, page: str, heading: str, model: type[BaseModel], path: str = "", words: str = ""
    ) -> None:
        """With the tables inside it that have no section yet. ``path`` is its place in a file."""
        self.add(page, heading, model, words)
        for key, field in model.model_fields.items():
            inner = rows.tables(field)
            place = f"{path}.{key}".lstrip(".") + (".NAME" if rows.is_named(field) else "")
            for each in inner:
                if issubclass(each, Declared) or self.section_of(each):
                    continue
                name = f"[[{place}]]" if rows.holds(field, tuple) else f"[{place}]"
                name = _tag(each) if len(inner) > 1 else name
                self.add_whole(page, f"`{name}`", each, place, _summary(each))

    def bases(self, section: Section) -> list[Section]:
        """The nearest sections whose keys it has too."""
        first = self.section_of(section.model)
        if first and first is not section:
            return [first]
        found = [s for base in section.model.__mro__[1:] if (s := self.section_of(base))]
        return [
            s for s in found if not any(o is not s and issubclass(o.model, s.model) for o in found)
        ]

    def own_keys(self, section: Section) -> list[str]:
        model, bases = section.model, self.bases(section)
        keys = [
            key
            for key, field in model.model_fields.items()
            if not (key in TAGS and len(rows.choices(field)) == 1)
            and not any(issubclass(base.model, rows.owner(model, key)) for base in bases)
        ]
        return sorted(keys, key=lambda key: not model.model_fields[key].is_required())

    def value(self, page: str, field: FieldInfo) -> str:
        inner = rows.tables(field)
        if not inner:
            return rows.kind(field)
        if issubclass(inner[0], Declared):
            return f"[declared](README.md#kinds-of-value) {rows.kind(field)}"
        section = self.section_of(Standard if issubclass(inner[0], Standard) else inner[0])
        assert section
        if inner[0] is PressureSpread:
            return section.link(page, "spread")
        words = "list of tables" if rows.holds(field, tuple) else "table"
        return section.link(page, "named tables" if rows.is_named(field) else words)

    def lines(self, section: Section) -> list[str]:
        keys, page = self.own_keys(section), section.page
        bases = " and ".join(base.link(page) for base in self.bases(section))
        inherited = f"It has the keys of {bases}{', and these' if keys else ''}." if bases else ""
        words = f"{section.words} {inherited or ('' if keys else 'It has no keys.')}".strip()
        lines = [f"## {section.heading}", "", *([words, ""] if words else [])]
        if keys:
            lines += ["| Key | Value | Default | Meaning |", "|---|---|---|---|"]
            for key in keys:
                field = section.model.model_fields[key]
                meaning = rows.meaning(section.model, key).replace("|", r"\|")
                cells = f"`{key}`", self.value(page, field), rows.default(field), meaning
                lines.append(f"| {' | '.join(cells)} |")
            lines.append("")
        if section.model is Bench:
            lines += ["## `[roles]`", "", "| Role | Names |", "|---|---|"]
            lines += [*(f"| `{role}` | {words}. |" for role, words in ROLES.items()), ""]
        return lines

    def pages(self) -> dict[Path, str]:
        made = {}
        for page, (title, words) in INTRODUCTIONS.items():
            lines = [f"# {title}", "", words, ""]
            lines += [
                f"`{COMMAND}` makes this page from the program's schemas. "
                "[Kinds of value](README.md#kinds-of-value) explains the second column.",
                "",
            ]
            lines += [line for s in self.sections if s.page == page for line in self.lines(s)]
            made[FOLDER / f"{page}-keys.md"] = "\n".join(lines)
        return made

    def undescribed(self) -> list[str]:
        return [
            f"{section.model.__module__}.{section.model.__name__}.{key}"
            for section in self.sections
            for key in self.own_keys(section)
            if not rows.meaning(section.model, key)
        ]


def _tag(model: type[BaseModel]) -> str:
    return str(
        next(rows.choices(model.model_fields[t])[0] for t in TAGS if t in model.model_fields)
    )


def _summary(model: type[BaseModel]) -> str:
    return rows.prose((model.__doc__ or "").partition("\n\n")[0])


def reference() -> Reference:
    made = Reference()
    made.add("standard", "Spreads", PressureSpread, _summary(PressureSpread))
    made.add("standard", "Every standard", Standard)
    balance = "A balance under test is a table `[piston_gauges.NAME]` with these keys."
    made.add_whole("standard", "Every balance", Balance, "standards.NAME", balance)
    for kind, standard in KINDS.items():
        made.add_whole("standard", f"`{kind}`", standard, "standards.NAME", f"{standard.title}.")
    made.sections.append(made.sections.pop(0))
    made.add_whole("bench", "Top level", Bench)

    made.add("instrument", "Every wired model", WiredOptions)
    made.add("instrument", "Every model that is sent text", TextOptions)
    for model in model_names():
        if (driver := driver_class(model)).__module__.startswith("drivers."):
            made.add("instrument", f"`{model}`", driver.Options, f"{driver.title}.")

    made.add_whole("protocol", "Top level", Protocol)
    made.add("method", "Every method", Options)
    made.add("table", "Every table", TableSettings)
    for name in method_names():
        method = method_named(name)
        made.add("method", f"`{name}`", method.Options, f"{method.label}.")
        made.add("table", f"`{name}`", method.layout.settings, f"{method.label}.")

    made.add_whole("job", "Top level", Job)
    made.add_whole("job", "`gauge-types.toml`", Catalogue, words=_summary(Catalogue))
    made.add_whole("laboratory", "`laboratory.toml`", Laboratory)
    made.add_whole("laboratory", "`record.toml`", RecordSettings)
    made.add_whole("laboratory", "A language file", Language)
    made.add_whole("comparison", "Top level", ComparisonSettings)
    return made


def main() -> None:
    made = reference()
    for path, text in made.pages().items():
        path.write_text(text, encoding="utf-8", newline="\n")
    if missing := made.undescribed():
        sys.exit("Write the meaning in a docstring under each of:\n" + "\n".join(missing))


if __name__ == "__main__":
    main()
