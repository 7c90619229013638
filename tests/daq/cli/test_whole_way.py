"""From a served bench to signed certificates that are found again, by commands alone."""

import io
import json
import sys
from pathlib import Path

import pytest

from tests.daq.laboratory.test_signatures import judge
from tests.daq.support import started
from tests.evaluation.certificate.records import pages

FILES = {
    "bench.toml": """
        format = 1
        mode = "gauge"
        roles = { standard = "reference", setter = "controller" }

        [places]
        left = { isolation = "valve" }
        right = { address = "COM7" }

        [instruments]
        controller = { model = "mensor-cpc", address = "COM4", full_scale = "2 MPa", safe = "vent" }
        valve = { model = "modbus-relay", address = "COM5", channel = 1, safe = "open" }

        [standards.reference]
        kind = "reference-gauge"
        instrument = "controller"
        corrections = "certificate.csv"
    """,
    "certificate.csv": "reading (bar);correction (mbar);U (mbar, k=2)\n0;0;0,3\n20;0,9;1,6\n",
    "protocol.toml": """
        format = 1
        name = "three-points"
        evaluation = { method = "dkd-r-6-1", sequence = "C" }
        sampling = { samples = 1, interval = "2 s" }
        steps = [{ do = "points", direction = "up-down", count = 3, wait = "10 s" }]
    """,
    "job.toml": """
        order = "117"
        customer = { name = "Example Brühl & Söhne", address = "3 Example Street" }

        [gauges.boiler]
        place = "left"
        serial = "B-4711"
        full_scale = "6 bar"
        resolution = "0.02 bar"
        accuracy_class = 2.5

        [gauges.digital]
        place = "right"
        serial = "D-218"
        full_scale = "200 psi"
        instrument = { model = "additel-681" }
    """,
}


@pytest.fixture
def typing(cli, monkeypatch):
    def call(*arguments, password="open sesame"):
        monkeypatch.setattr(sys, "stdin", io.StringIO(f"{password}\n"))
        return cli(*arguments)

    return call


def test_the_whole_way(typing, tmp_path, monkeypatch):
    def do(line):
        said = typing(*line.split())
        assert said.status == 0, said.err
        return said

    monkeypatch.setenv("BAROBENCH_HOME", str(tmp_path / "home"))
    for name, text in FILES.items():
        Path(name).write_text(text, encoding="utf-8")
    do("lab init record --numbers K-{n}")
    do("lab use record")
    serving = "simulate bench.toml --job job.toml --speed 100 --out served.toml"
    with started(*serving.split()) as server:
        assert server.stdout.readline().strip() == "served.toml"
        assert "places right is not probed" in do("probe --bench served.toml").err
        probed = json.loads(do("probe --bench served.toml --job job.toml --json").out)
        assert {each["name"] for each in probed["instruments"]} == {
            "controller",
            "valve",
            "digital",
        }
        ended = do(
            "run protocol.toml --bench served.toml --job job.toml --out a.run --operator Ana"
        )
    assert 'lab add "a.run"' in ended.err and 'evaluate "a.run"' in ended.err
    boiler, digital = json.loads(do("evaluate a.run --json").out)["gauges"]
    assert [point["nominal"] for point in boiler["points"]] == [0, 3e5, 6e5]
    assert digital["points"][-1]["nominal"] == pytest.approx(200 * 6894.757)
    for point in (*boiler["points"], *digital["points"]):
        assert abs(point["value"] - point["truth"]) < 2 * point["U"]

    assert "lab approve NUMBER" in do("lab issue a.run --who Ana").out
    assert "such as K-2" in typing("lab", "show", "02").err
    assert 'lab trust "ben.pem"' in do("lab key Ben --out ben.p12").out
    do("lab trust ben.pem")
    for number in ("K-1", "K-2"):
        do(f"lab approve {number} --who Ben --key ben.p12")
    assert json.loads(do("lab verify --json").out)["signatures"] == 4

    assert len(json.loads(do("lab find bruhl --json").out)["certificates"]) == 2
    (found,) = json.loads(do("lab find --serial d-218 --json").out)["certificates"]
    assert (found["number"], found["state"], found["signed_by"]) == ("K-2", "approved", "Ben")
    page = pages(Path(found["pdf"]).read_bytes())[0]
    assert "Example Brühl & Söhne" in page and "B-4711" not in page
    assert "Signature is Valid" in judge("pdfsig", "-nocert", found["pdf"]).stdout
    assert judge("xmlsec1", "--verify", "--trusted-pem", "ben.pem", found["dcc"]).returncode == 0


@pytest.mark.parametrize(
    ("name", "file", "password", "words"),
    [
        ("Ben", "ben.p12", "short", "8 characters or more"),
        ("Ben", "ben.pem", "open sesame", "End it in .p12"),
        ("Ben", "old.p12", "open sesame", "old.pem: exists already"),
        (" ", "ben.p12", "open sesame", "cannot be the name"),
        ("ü" * 33, "ben.p12", "open sesame", "up to 64 bytes"),
    ],
)
def test_a_key_that_is_refused_leaves_no_file(typing, tmp_path, name, file, password, words):
    Path("old.pem").touch()
    said = typing("lab", "key", name, "--out", file, password=password)
    assert (said.status, words in said.err) == (2, True)
    assert [each.name for each in tmp_path.iterdir()] == ["old.pem"]


def test_no_summary_is_cut_short_in_the_help(cli):
    for group in ((), ("lab",)):
        assert "...\n" not in cli(*group, "--help").out.partition("Commands:")[2]
