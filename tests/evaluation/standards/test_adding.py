"""A new kind of standard is its module and a line of the catalogue, as the manual says."""

import json
import math
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from pytest import approx

from evaluation.base.files import models_in
from evaluation.standards import catalog

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/developer/adding-a-standard.md").read_text(encoding="utf-8")
MODULE, BENCH = re.findall(r"^```\w+\n(.*?)^```", PAGE, re.M | re.S)

PAIR = """
from dataclasses import replace
from typing import Annotated, Literal

from evaluation.base.schema import Pressure
from evaluation.setup.assembly import Names
from evaluation.standards.standard import Standard, Way, standard_of


class Pair(Standard):
    kind: Literal["pair"]
    high: Annotated[str, Names("pressure-balance")]
    low: Annotated[str, Names("pressure-balance")]
    line: Pressure

    title = "Two balances"
    way = Way.LOAD

    def loads_for(self, name, nominal):
        return {self.low: self.line, self.high: self.line + nominal}

    def pressure(self, scene, name):
        loaded = replace(scene, snapshot=replace(scene.snapshot, nominal=self.line))
        high, low = (standard_of(scene.setup, n).pressure(loaded, n) for n in (self.high, self.low))
        return high[0] - low[0], high[1]
"""
BALANCE = """
[standards.{}]
kind = "pressure-balance"
description = "The {} balance"
thermometer = "air"
weights = [
  {{ name = "a", mass = "10 kg", u_mass = "1 mg", density = "8000 kg/m³" }},
  {{ name = "b", mass = "20 g", u_mass = "1 mg", density = "8000 kg/m³" }},
  {{ name = "c", mass = "20 g", u_mass = "1 mg", density = "8000 kg/m³" }},
]
loads = [
  {{ nominal = "98100 Pa", weights = ["a"] }},
  {{ nominal = "98296 Pa", weights = ["a", "b"] }},
  {{ nominal = "98492 Pa", weights = ["a", "b", "c"] }},
]
[[standards.{}.pistons]]
name = "p"
area = {{ value = "10 cm²", u = "0 cm²" }}
expansion = {{ value = "9e-6 /K", u = "0 /K" }}
"""
PROTOCOL = """
format = 1
name = "by hand"
evaluation = { method = "vacuum-comparison" }
sampling = { samples = 1 }

[[steps]]
do = "points"
pressures = ["196 Pa", "392 Pa"]
"""
PROGRAM = """
import json
import evaluation.standards

evaluation.standards.__path__.insert(0, ".")
import daq

for bench in ("tube", "pair"):
    control, asked = daq.RunControl(scripted=False), []
    typed = {
        "scale": iter(["125 mm", "250 mm"]),
        "dial": iter(["196.5 Pa", "393.0 Pa"]),
        "air": "20 °C",
        "barometer": "1013.25 hPa",
        "hygrometer": "50 %",
    }

    def operator(event):
        if event.kind == "prompt":
            prompt = daq.Prompt.from_event(event)
            asked.append(prompt.text)
            if len(asked) > 40:  # it is asking in a circle
                control.abort()
            said = typed[prompt.task["instrument"]] if prompt.dimension else prompt.choices[0]
            control.answer(prompt.id, said if isinstance(said, str) else next(said))

    outcome = daq.run_protocol(
        "protocol.toml", f"{bench}.toml", f"{bench}.run", listeners=[operator], control=control
    )
    assert outcome.status == "complete", outcome
    daq.issue_certificate(f"{bench}.run", pdf=f"{bench}.pdf", dcc=f"{bench}.xml")
    (gauge,) = daq.evaluate_run(f"{bench}.run").gauges
    points = [(p.reference, {x.name: x.contribution for x in p.budget}) for p in gauge.points]
    print(json.dumps({"points": points, "asked": asked}))
"""
AIR = 1.1993
"""kg/m³ at 20 °C, 1013.25 hPa and 50 %, by CIPM-2007."""


@pytest.fixture(scope="module")
def added(tmp_path_factory):
    """Typed runs in a Barobench whose catalogue has two more lines."""
    folder = tmp_path_factory.mktemp("added")
    lines = '_CLASSES = ("inclined_tube.InclinedTube", "pair.Pair",'
    pair = '[standards.tube]\nkind = "pair"\nhigh = "high"\nlow = "low"\nline = "98100 Pa"\n'
    pair += "".join(BALANCE.format(*[name] * 3) for name in ("high", "low"))
    bench = BENCH.partition("[standards.tube]")[0]
    files = {
        "catalog.py": Path(catalog.__file__).read_text("utf-8").replace("_CLASSES = (", lines),
        "inclined_tube.py": MODULE,
        "pair.py": PAIR,
        "tube.toml": BENCH,
        "pair.toml": bench.replace("full_scale =", 'limit = "2 bar", full_scale =') + pair,
        "protocol.toml": PROTOCOL,
        "program.py": PROGRAM,
    }
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "program.py"],
        cwd=folder,
        env={**os.environ, "PYTHONPATH": str(ROOT)},
        capture_output=True,
        text=True,
        timeout=60,
    )
    assert done.returncode == 0, done.stderr
    return folder, *map(json.loads, done.stdout.splitlines())


def test_the_manuals_example_runs_up_to_its_certificate(added):
    folder, tube, _ = added
    (low, _), (high, budget) = tube["points"]
    per_metre = (800 - AIR) * 9.81 * 0.2
    assert (low, high) == approx((0.125 * per_metre, 0.25 * per_metre), rel=1e-6)
    lines = [budget[name] for name in ("length by scale", "slope of tube", "density of tube")]
    shares = math.hypot(0.2 / 250, 0.0002 / 0.2, 0.4 / (800 - AIR))
    assert math.hypot(*lines) == approx(393.0 / high * shares, rel=1e-6)  # of the relative error
    assert "Inclined tube with red oil" in (folder / "tube.xml").read_text(encoding="utf-8")
    assert (folder / "tube.pdf").read_bytes().startswith(b"%PDF")


def test_a_standard_may_rest_on_two_others(added):
    folder, _, pair = added
    per_weight = 0.02 * (1 - AIR / 8000) * 9.81 / 1e-3
    assert [p for p, _ in pair["points"]] == approx([per_weight, 2 * per_weight], rel=1e-6)
    assert any(text.startswith("high, for 98.492 kPa: Put on c.") for text in pair["asked"])
    dcc = (folder / "pair.xml").read_text(encoding="utf-8")
    assert "The high balance" in dcc and "The low balance" in dcc


@pytest.mark.parametrize("kind", catalog.KINDS.values())
def test_a_kind_labels_and_lists_only_keys_that_it_has(kind):
    keys = set(kind.model_fields)
    for key, field in kind.model_fields.items():
        keys |= {f"{key}.{inner}" for m in models_in(field.annotation) for inner in m.model_fields}
    assert kind.title and {*kind.labels, *kind.rows} <= keys
    assert {key for rule in kind.rules for key in rule.keys.split()} <= keys
