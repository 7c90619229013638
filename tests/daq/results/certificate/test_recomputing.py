"""Each method's results, worked out again from nothing but the text of the PDF."""

import io
import math
import re
from decimal import Decimal
from statistics import fmean

import pytest
from pypdf import PdfReader

from daq.results.certificate import issue_certificate
from evaluation.certificate.content import Particulars
from tests.daq.results.certificate.runs import store
from tests.evaluation.certificate.records import found

SI = {
    "Pa": 1,
    "kPa": 1e3,
    "MPa": 1e6,
    "mbar": 1e2,
    "bar": 1e5,
    "mm": 1e-3,
    "mm²": 1e-6,
    "cm³": 1e-6,
    "ppm/K": 1e-6,
    "ppm/s": 1e-6,
    "mN/m": 1e-3,
    "g/mol": 1e-3,
    "%": 1e-2,
    **dict.fromkeys(("kg", "kg/m³", "m/s²", "1/Pa", "°C", ""), 1),
}
UNITLESS = ("Series", "Ratio", "k", "s", "Coefficient", "Factor")
SHORT = {
    "Effective area": "Area",
    "Relative error": "Error",
    "Accommodation coefficient": "Coefficient",
    "Ion gauge factor": "Factor",
    "Error span": "Span",
}
NUMBER = r"[-+]?\d+(?:\.\d+)?"


def in_si(word, unit):
    return float(word) * SI[unit] + 273.15 * (unit == "°C")


def read(pdf):
    """For each point, all the symbols that hold for it; and the size of its result's last digit."""
    text = "\n".join(page.extract_text() for page in PdfReader(io.BytesIO(pdf)).pages)
    text = text.replace("−", "-")
    for long, short in SHORT.items():
        text = text.replace(long, short)
    units = "|".join(sorted(map(re.escape, SI), key=len, reverse=True))
    constants = re.findall(rf"(\S+)\xa0=\xa0({NUMBER})\xa0?({units})", text)
    given = {symbol: in_si(word, unit) for symbol, word, unit in constants}
    points, lines = [], iter(text.replace("\xa0", " ").splitlines())
    names, row = [], 0
    for line in lines:
        words = [word for word in line.split() if word not in ("†", "rising", "falling")]
        if line.startswith(("Nominal ", "Point ")):
            headings = [word for word in words if word not in ("Series", "Point")]
            row, names = (row if headings == names else 0), headings
            listed = iter(next(lines).split())
            units = ["" if name in UNITLESS else next(listed, "") for name in names]
        elif names and len(words) > 2 and re.fullmatch(NUMBER, words[0]):
            cells = words if names[0] == "Nominal" else words[2:]
            if len(cells) != len(names) or not re.fullmatch(f"{NUMBER}|–", cells[-1]):
                continue
            points += [dict(given)] * (row == len(points))
            for name, word, unit in zip(names, cells, units, strict=True):
                if word != "–":
                    points[row][name] = in_si(word, unit)
                if name == "U":
                    points[row]["digit"] = 10.0 ** Decimal(word).as_tuple().exponent * SI[unit]
            row += 1
    return points


def inside(f, head_form=False):
    pressure = f["Reference"]
    for _ in range(20 if head_form else 1):
        y = 2 * pressure / 133.322368 * f["d"] * 1e3 / (f["T"] + f["T(head)"])
        x, root = f["a"] * y**2 + f["b"] * y + f["c"] * y**0.5, (f["T(head)"] / f["T"]) ** 0.5
        pressure = f["Reference"] * (
            (x + root) / (x + 1) if head_form else (x + 1) / (x + 1 / root)
        )
    assert pressure == pytest.approx(f["p(head)"], abs=f["digit"] * pressure)
    return pressure


def ratio(f):
    return f["Ratio"], f["Indication"] / inside(f)


def ratio_by_the_other_form(f):
    return f["Ratio"], f["Indication"] / inside(f, head_form=True)


def error_in_the_head(f):
    return f["Error"], f["Indication"] / inside(f) - 1


def error_at_another_temperature(f):
    error, viscous = f["Indication"] / f["Reference"] - 1, f["e(viscous)"]
    scale = ((f["T(head)"] / f["T(ref)"]) ** 0.5 - 1) / ((f["T(head)"] / f["T"]) ** 0.5 - 1)
    moved = viscous + (error - viscous) * scale
    return f["Error"], moved if f["Nominal"] <= f["p(viscous)"] else error


def factor(f):
    return f["Factor"], f["Indication"] / f["Reference"] * f["T"] / f["T(ref)"] + f["s"]


def coefficient(f):
    speed = math.sqrt(8 * 8.314462618 * f["T"] / (math.pi * f["M"]))
    shown = (f["D"] - f["D(residual)"]) * math.pi * f["d"] * f["ρ(ball)"] * speed / 20
    free = (math.sqrt(1 + 4 * f["κ"] * f["Reference"]) - 1) / (2 * f["κ"])
    return f["Coefficient"], shown / free


def area(f):
    air = f.get("ρ(air)", 0.0)
    force = f["m"] * f["g"] * (1 - air / f.get("ρ(load)", 1))
    force += f.get("γ", 0) * f.get("C", 0) - f.get("V", 0) * f["g"] * (f.get("ρ(medium)", 0) - air)
    carried = f["Reference"] - f.get("p(residual)", 0.0)
    return f["Area"], force / carried / (1 + f["α"] * (f["T(piston)"] - 293.15))


def deviation(f):
    def side(first):
        series = [n for n in range(first, 7, 2) if f"M{n}" in f]
        return [f[f"M{n}"] - f[f"z{(n + 1) // 2}"] - f["Reference"] for n in series]

    rising, falling = side(1), side(2)
    if rising and falling:
        hysteresis = fmean(abs(down - up) for up, down in zip(rising, falling, strict=False))
        assert hysteresis == pytest.approx(f["Hyster."], abs=f["digit"])
    return f["Deviation"], fmean([fmean(each) for each in (rising, falling) if each])


def gauge(name, **keys):
    return {f"bench.instruments.{name}.{key}": value for key, value in keys.items()}


def options(**keys):
    return {f"protocol.evaluation.{key}": value for key, value in keys.items()}


OIL = {"name": "oil", "density": {"value": 860.0, "u": 5.0}}
IN_OIL = {
    "bench.liquid": {**OIL, "surface_tension": {"value": 0.031, "u": 0.001}},
    "bench.piston_gauges.transfer.pistons.0.submerged_volume": 1.3e-6,
    "bench.piston_gauges.transfer.height": 0.04,
    "bench.piston_gauges.transfer.masses": "conventional",
}
HOT_HEAD = gauge("s2", head_temperature=433.15, bore=0.01)
TAKEN_OUT = options(correct_transpiration=True, reference_temperature=None)
MOVED = options(correct_transpiration=False, reference_temperature="15 °C", viscous_above="50 Pa")
CASES = [
    ("cdg", "s1", {}, None, ratio),
    ("cdg", "s2", HOT_HEAD | options(transpiration_form="head"), "mbar", ratio_by_the_other_form),
    ("vacuum-comparison", "diaphragm", TAKEN_OUT, None, error_in_the_head),
    ("vacuum-comparison", "diaphragm", MOVED, None, error_at_another_temperature),
    ("srg-ion", "glass-ion", options(reference_temperature="18 °C"), None, factor),
    ("srg-ion", "rotor-2", options(viscosity_coefficient="30 /Pa"), None, coefficient),
    ("piston-gauge", "v1600", {}, None, area),
    ("pressure-balance-absolute", "transfer", {}, None, area),
    ("pressure-balance-gauge", "transfer", IN_OIL, "bar", area),
    ("hydraulic", "quartz", gauge("quartz", height=-0.8), None, deviation),
    ("dkd-r-6-1-a", "gauge", gauge("gauge", height=1.5), "bar", deviation),
]


@pytest.mark.parametrize(("name", "item", "changes", "unit", "again"), CASES)
def test_the_results_follow_from_the_page(tmp_path, name, item, changes, unit, again):
    run = store(tmp_path / "a.run", name, changes=changes)
    given, files = Particulars(unit=unit), {"pdf": tmp_path / "a.pdf", "dcc": tmp_path / "a.xml"}
    issue_certificate(run, gauge=item, particulars=given, **files)
    points, dcc = read(files["pdf"].read_bytes()), files["dcc"].read_bytes()
    assert len(points) == len(found(dcc, "//dcc:list//si:valueXMLList")[0].split())
    for figures in points:
        stated, worked_out = again(figures)
        # The result, the reference and the indication are each rounded to this digit.
        assert worked_out == pytest.approx(stated, abs=1.6 * figures["digit"])
        if figures.get("Δp(h)"):
            head = (figures["ρ(medium)"] - figures.get("ρ(air)", 0)) * figures["g"] * figures["h"]
            assert head == pytest.approx(figures["Δp(h)"], rel=1e-3, abs=1e-6 * figures["Nominal"])
    in_dcc = found(dcc, "//dcc:quantity[@refType='barobench_working']/dcc:name/dcc:content")
    on_page = {symbol for figures in points for symbol in figures}
    assert in_dcc
    assert {
        title.partition(":")[0] for title in in_dcc if " " not in title.partition(":")[0]
    } <= on_page
