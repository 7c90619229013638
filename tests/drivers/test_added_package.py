"""A real package, built and installed by pip, adds a driver and its simulator."""

import json
import subprocess
import sys
from pathlib import Path

import pytest

from daq.cli.simulate import serve_model
from simulators.single import single_port

BENCH = """
mode = "absolute"
[roles]
gauges = "acme"
standard = "reference"
setter = "pace"
[instruments.acme]
model = "acme-1"
address = "COM4"
full_scale = "5 bar"
resolution = "1 Pa"
simulation = { ideal = true, gain_bias = 0.004 }
[instruments.pace]
model = "druck-pace"
address = "COM5"
full_scale = "7 bar"
safe = "vent"
[standards.reference]
kind = "reference-gauge"
instrument = "pace"
corrections = [
    { reading = "0 bar", correction = "0 Pa", U = "10 Pa" },
    { reading = "7 bar", correction = "0 Pa", U = "10 Pa" },
]
"""
PROTOCOL = """
name = "two points"
[[steps]]
do = "points"
pressures = ["2 bar", "4 bar"]
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("site")
    offline = ["--no-index", "--no-deps", "--no-build-isolation", "--disable-pip-version-check"]
    pip = [sys.executable, "-m", "pip", "--isolated", "install", "--quiet", *offline]
    subprocess.run([*pip, "--target", folder, Path(__file__).parent / "acme"], check=True)
    return folder


@pytest.fixture
def installed(site, monkeypatch):
    monkeypatch.syspath_prepend(site)
    yield
    for name in [name for name in sys.modules if name.startswith("acme_gauge")]:
        del sys.modules[name]


def test_it_is_listed_simulated_probed_and_rehearsed(installed, cli, tmp_path):
    assert "acme-1" in json.loads(cli("list", "--json").out)["models"]
    settings = {"pressure": "250 kPa", "simulation.ideal": "true", "simulation.serial": "77"}
    with serve_model("acme-1", settings, False, 1, 100) as (address, _):
        said = cli("probe", "acme-1", address, "--set", "timeout=0.3 s", "--json")
    (found,) = json.loads(said.out)["instruments"]
    assert (said.status, found["serial"]) == (0, "77")
    assert found["readings"][0]["value"] == pytest.approx(250e3, rel=1e-3)
    assert "did not tell: filter" in str(found["checks"])

    (tmp_path / "b.toml").write_text(BENCH, encoding="utf-8")
    (tmp_path / "p.toml").write_text(PROTOCOL, encoding="utf-8")
    said = cli("run", "p.toml", "--bench", "b.toml", "--simulate", "--out", "a.run")
    assert said.status == 0, said.err
    events = map(json.loads, cli("replay", "a.run", "--json").out.splitlines())
    values = [e["value"] for e in events if e.get("source") == "acme" and e.get("value")]
    assert max(values) == pytest.approx(4e5 * 1.004, rel=3e-4)


@pytest.mark.parametrize(("target", "why"), [("gone:X", "reinstall"), ("os:sep", "Simulator")])
def test_a_broken_simulator_is_named(target, why, tmp_path, monkeypatch):
    folder = tmp_path / "odd-1.0.dist-info"
    folder.mkdir()
    (folder / "METADATA").write_text("Name: odd\nVersion: 1.0\n", encoding="utf-8")
    entries = f"[barobench.simulators]\nodd = {target}\nmks-670 = {target}\n"
    (folder / "entry_points.txt").write_text(entries, encoding="utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    with pytest.raises(ValueError, match=why):
        single_port("odd")
    assert single_port("mks-670").instruments[0].model == "mks-670"
