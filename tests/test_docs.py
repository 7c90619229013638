"""The manual is true: its examples run, its links lead somewhere, and it names what there is."""

import re
import shlex
import tomllib
from dataclasses import fields
from pathlib import Path
from typing import Literal

import pytest
from pydantic import Field

import daq
import drivers
import evaluation
from daq.bench.load import parse_bench
from daq.cli.commands import NAMES
from daq.protocol.load import parse_protocol
from daq.protocol.planning import plan
from daq.runfile.events import Kind
from docs import key_rows, keys
from evaluation.base.files import parse_toml
from evaluation.base.schema import Duration, Schema
from evaluation.base.units import parse_quantity
from evaluation.setup import Declared
from gui.shell.manual.book import TROUBLE, Book, fixed_parts
from simulators.plant.settings import Settings
from tests.daq.unused.schemas import all_keys

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page, *languages):
    found = re.findall(r"^```(\w+)\n(.*?)^```", page.read_text(encoding="utf-8"), re.M | re.S)
    return [(language, code) for language, code in found if language in languages]


@pytest.mark.parametrize(
    "page", [p for p in PAGES if blocks(p, "sh", "python")], ids=lambda p: p.name
)
def test_the_examples_run_in_their_order(page, cli):
    names = {}
    for language, code in blocks(page, "sh", "python"):
        if language == "python":
            exec(compile(code, page.name, "exec"), names)
            continue
        for line in code.replace("\\\n", "").splitlines():
            if words := shlex.split(line, comments=True):
                said = cli(*words[1:])
                assert (words[0], said.status) == ("barobench", 0), f"{line}\n{said.err}"


def test_the_example_files_are_toml_and_the_bench_fits_the_protocol(tmp_path):
    for page in PAGES:
        assert all(parse_toml(code, page) for _, code in blocks(page, "toml"))
    (tmp_path / "certificate.csv").write_text(
        "reading (bar),correction (bar),U (k=2)\n0,0,0.002\n70,0.005,0.007\n", encoding="utf-8"
    )
    ((_, bench),), ((_, protocol),) = (
        blocks(ROOT / "docs/reference" / f"{n}-file.md", "toml") for n in ("bench", "protocol")
    )
    assert len(plan(parse_protocol(protocol), parse_bench(bench, tmp_path / "bench.toml"))) == 21


@pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))
def test_every_link_leads_to_a_file_and_a_heading(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / name if name else page
        assert target.is_file(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]


def test_every_page_is_listed_in_the_index_of_its_part():
    for page in PAGES[1:]:
        index = (page.parent.parent if page.name == "README.md" else page.parent) / "README.md"
        assert f"{page.relative_to(index.parent).as_posix()})" in index.read_text(encoding="utf-8")


def test_a_wheel_carries_every_page_and_picture_and_no_link_leaves_them():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    carried = {
        Path(to, path.name).relative_to("share/barobench")
        for to, patterns in project["tool"]["setuptools"]["data-files"].items()
        for pattern in patterns
        for path in ROOT.glob(pattern)
    }
    linked = {
        (page.parent / name).resolve().relative_to((ROOT / "docs").resolve())
        for page in PAGES[1:]
        for name in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    }
    assert carried - {Path("README.md")} == linked - {Path("README.md")}


@pytest.fixture(scope="module")
def program():
    """Its text in small letters, with the strings joined that go on over several lines."""
    packages = ("daq", "drivers", "evaluation", "gui")
    files = [
        p for name in packages for p in (ROOT / name).rglob("*") if p.suffix in (".py", ".toml")
    ]
    text = "".join(p.read_text(encoding="utf-8") for p in files if p.parent.name != "manual")
    return re.sub(r'"\n\s+f?"|&', "", text).lower()


def test_the_messages_that_are_quoted_are_the_programs(program):
    quotes = [quote for each in Book(ROOT / "docs").sections(TROUBLE) for quote in each.quotes]
    assert len(quotes) > 50
    assert [q for q in quotes if any(part not in program for part in fixed_parts(q.lower()))] == []


def test_the_bold_words_of_the_operators_part_are_the_windows(program):
    text = "".join(page.read_text("utf-8") for page in PAGES if page.parent.name == "operator")
    labels = {" ".join(each.split()) for each in re.findall(r"\*\*(.+?)\*\*", text, re.S)}
    assert len(labels) > 100
    starts = ('"', "✓ ", "⚠ ", "✕ ", "☛ ", "▶ ", "❚ ", "+ ", "− ")
    assert [w for w in labels if not any(f"{s}{w.lower()}" in program for s in starts)] == []


def test_the_reference_of_keys_is_fresh_and_describes_every_key():
    made = keys.reference()
    assert made.undescribed() == [], "Write each one's meaning in a docstring under its field."
    stale = [p.name for p, text in made.pages().items() if p.read_text(encoding="utf-8") != text]
    assert stale == [], f"Run {keys.COMMAND}"


def test_the_reference_of_keys_reaches_every_table_of_every_file():
    listed = {section.model for section in keys.reference().sections}
    tables = {model for model, _ in all_keys().values() if not issubclass(model, Declared)}
    assert tables - listed == set()


def test_the_settings_of_a_simulation_which_have_no_schema_are_explained():
    text = text_of("metrologist/simulation.md") + text_of(
        "metrologist/leaks-switches-and-checks.md"
    )
    assert [each.name for each in fields(Settings) if f"`{each.name}`" not in text] == []


def test_a_default_can_be_typed_as_the_reference_gives_it():
    found = [f for s in keys.reference().sections for f in s.model.model_fields.values()]
    quantities = [f for f in found if key_rows.dimension(f) and isinstance(f.default, float)]
    assert len(quantities) > 100
    for field in (each for each in quantities if each.default):
        typed = parse_quantity(key_rows.default(field), key_rows.dimension(field))
        assert typed == pytest.approx(field.default, rel=1e-5)


def test_a_new_key_gets_its_row_and_one_without_words_is_named():
    class Oven(Schema):
        soak: Duration = Field(5400.0, ge=60, le=7200)
        """How long it is held ``hot``."""
        gases: tuple[Literal["Ar", "He"], ...]

    made = keys.Reference()
    made.add("bench", "Oven", Oven)
    assert made.lines(made.sections[0])[4:6] == [
        "| `gases` | any of `Ar`, `He` | required |  |",
        "| `soak` | time, 1 min to 2 h | 90 min | How long it is held `hot`. |",
    ]
    assert [name.rpartition(".")[2] for name in made.undescribed()] == ["gases"]


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("reference/run-format.md", lambda: Kind),
        ("command-line.md", lambda: NAMES),
        ("developer/python-api.md", lambda: [*daq.__all__, *evaluation.__all__]),
    ],
)
def test_a_reference_names_everything(page, names):
    text = text_of(page)
    assert [name for name in names() if not re.search(rf"\b{re.escape(name)}\b", text)] == []


@pytest.mark.parametrize("package", [daq, drivers, evaluation])
def test_every_public_name_is_there(package):
    assert all(getattr(package, name) is not None for name in package.__all__)
