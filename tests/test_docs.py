"""The manual is true: its examples run, its links lead somewhere, and it names what there is."""

import re
import shlex
from pathlib import Path

import pytest
from pydantic import BaseModel

import daq
import drivers
import evaluation
from daq.bench.load import parse_bench
from daq.bench.model import ROLES, Bench
from daq.cli.commands import NAMES
from daq.protocol.load import parse_protocol
from daq.protocol.model import Protocol
from daq.protocol.planning import plan
from daq.runfile.events import Kind
from evaluation.base.files import models_in, parse_toml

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


def keys_of(model, seen):
    seen.add(model)
    inner = {m for field in model.model_fields.values() for m in models_in(field.annotation)}
    return set(model.model_fields).union(
        *(keys_of(m, seen) for m in inner - seen if issubclass(m, BaseModel))
    )


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("README.md", lambda: [page.name for page in PAGES if page.name != "README.md"]),
        ("reference/bench-file.md", lambda: [*keys_of(Bench, set()), *ROLES]),
        ("reference/protocol-file.md", lambda: keys_of(Protocol, set()) - {"of_range"}),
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
