"""Models by name, their options, and drivers from other packages."""

import sys
from pathlib import Path

import pytest
from pydantic import ValidationError

from drivers.catalog import driver_class, model_names
from drivers.clock import VirtualClock
from drivers.errors import DriverError
from drivers.links import LineSettings
from drivers.options import Dimension
from drivers.reading import Status
from evaluation.base.units import SI_UNITS

DOCS = Path(__file__).parents[2] / "docs" / "reference"
PAGES = ("instruments.md", "digital-instruments.md", "modbus.md")
PLUGIN = """
from drivers.by_hand import Manual

class Dial(Manual):
    title = "A dial"
"""


@pytest.fixture
def installed(tmp_path, monkeypatch):
    (tmp_path / "acme_dial.py").write_text(PLUGIN, encoding="utf-8")
    folder = tmp_path / "acme-1.0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: acme\nVersion: 1.0\n", encoding="utf-8")
    (folder / "entry_points.txt").write_text(
        "[barobench.drivers]\nacme-dial = acme_dial:Dial\nmks-670 = acme_dial:Dial\n"
        "acme-gone = acme_gone:Dial\nacme-odd = acme_dial:__name__\n",
        encoding="utf-8",
    )
    monkeypatch.syspath_prepend(tmp_path)
    yield
    sys.modules.pop("acme_dial", None)


def test_another_package_adds_a_model_but_replaces_none(installed):
    assert "acme-dial" in model_names()
    assert driver_class("acme-dial").title == "A dial"
    assert driver_class("mks-670").title.startswith("MKS 670")


@pytest.mark.parametrize(("model", "why"), [("acme-gone", "Reinstall"), ("acme-odd", "subclass")])
def test_a_broken_package_is_named(installed, model, why):
    with pytest.raises(DriverError, match=why):
        driver_class(model)


def test_an_unknown_model():
    with pytest.raises(KeyError):
        driver_class("mks-671")


@pytest.mark.parametrize("model", model_names())
def test_the_manual_has_the_model_and_its_options_have_known_units(model):
    pages = ((DOCS / name).read_text(encoding="utf-8") for name in PAGES)
    text = max(pages, key=lambda page: page.count(f"`{model}`"))
    fields = driver_class(model).Options.model_fields
    assert text.count(f"`{model}`") >= 2
    for field in fields.values():
        assert {mark.name for mark in field.metadata if isinstance(mark, Dimension)} <= set(
            SI_UNITS
        )


@pytest.mark.parametrize(
    ("model", "options", "why"),
    [
        *((model, {}, "unit") for model in ("gp-307", "gp-350", "gp-360", "gp-370", "generic")),
        ("analogue", {}, "carries no unit"),
        ("mks-270", {}, "full_scale"),
        ("mks-270", {"full_scale": 1, "channel": 101}, "channel does not suit"),
        ("zero-indicator", {}, "volts_per_pascal"),
        ("mks-670", {"chanel": 1}, "chanel"),
        ("gp-370", {"unit": "psi"}, "Torr, mbar or Pa"),
        ("generic", {"unit": "mpa"}, "MPa"),
        ("generic", {"unit": "K"}, "mbar"),
        ("generic", {"unit": "Pa", "pattern": "(1"}, "regular expression"),
        ("generic", {"unit": "Pa", "pattern": r"(\d+)+x"}, "repeated group"),
        ("generic", {"unit": "Pa", "pattern": ".*.*.*.*.*.*(.+)x"}, "for ever"),
        ("generic", {"unit": "Pa", "terminator": r"\r\n"}, "double quotes"),
        ("switched-valve", {"query": "STATE?\r\nON"}, "one line"),
        ("switched-valve", {"open_reply": 0}, "must differ"),
        ("keysight-34401a", {"cycles": 5}, "10 or 100"),
        ("modbus-relay", {"channel": 0}, "greater than or equal to 1"),
        ("modbus-relay", {"channel": 256}, "every relay"),
        ("modbus-relay", {"bus_address": 0}, "greater than or equal to 1"),
        ("modbus-relay", {"open_input": 2, "closed_input": 2}, "must differ"),
        ("modbus-input", {}, "a register carries none"),
        ("modbus-input", {"unit": "K"}, "mbar"),
        ("modbus-input", {"unit": "Pa", "lowest_count": 9, "highest_count": 4}, "must be below"),
        ("modbus-input", {"quantity": "switch", "per_count": 2}, "a switch has no per_count"),
        ("mks-937b", {"channel": 2, "ion_gauge": True}, "1, 3 or 5"),
        ("mks-900", {"bus_address": 255}, "less than or equal to 254"),
        ("thyracont", {"syntax": "protocol-1", "sensor": "piezo"}, "one sensor alone"),
        ("mensor-cpt", {"bus_address": "1\rSAVE"}, "pattern"),
    ],
)
def test_bad_options(model, options, why):
    with pytest.raises(ValidationError, match=why):
        driver_class(model).Options(**options)


@pytest.mark.parametrize(
    ("model", "options", "line"),
    [
        ("vat-590", {}, LineSettings(9600, 7, "E", 1)),
        ("gp-307", {"unit": "Torr"}, LineSettings(300, 7, "N", 2)),
        ("gp-350", {"unit": "Torr", "dialect": "hash"}, LineSettings(9600, 8, "N", 1)),
        ("mks-270", {"full_scale": 1}, LineSettings(9600, 8, "N", 2)),
        ("additel-681", {}, LineSettings(9600, 8, "N", 2)),
        ("mensor-cpt", {"syntax": "cpt9000"}, LineSettings(57600)),
        ("thyracont", {"syntax": "protocol-1"}, LineSettings(9600)),
        ("fluke-ppc4", {}, LineSettings(2400, 7, "E", 1)),
        ("vaisala-ptu300", {}, LineSettings(4800, 7, "E", 1)),
    ],
)
def test_factory_line_settings(model, options, line):
    kind = driver_class(model)
    assert kind.line(kind.Options(**options)) == line


@pytest.mark.parametrize(
    ("model", "options"), [("hand-valve", {}), ("manual", {"ion_gauge": True})]
)
def test_a_person_does_what_has_no_wire(model, options):
    kind = driver_class(model)
    driver = kind(None, kind.Options(**options), VirtualClock())
    assert driver.connect().text == kind.title
    assert driver.actions
    for name, action in driver.actions.items():
        assert action.by_hand
        driver.perform(name, True)
    assert driver.read().status is Status.NOT_READY
