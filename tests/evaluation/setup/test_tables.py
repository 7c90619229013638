"""Weight sets and certificates in tables, and the facts that a bench file may not state."""

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.base.files import load_toml
from evaluation.setup.tables import read_weights
from evaluation.standards import read_corrections
from evaluation.standards.setup import Setup

WEIGHTS = """name,mass_g,u_mass_g,density_kg_m3,u_density_kg_m3
piston,4.9999,0.0005,2650,25
Träger,9.9986,0.0005,7920,25
"""
CORRECTIONS = "reading (kPa),correction (Pa),U (Pa),k\n100,-3,4,2\n0,1,3,3\n"
BENCH = """mode = "gauge"
[standards.gauge]
kind = "reference-gauge"
instrument = "ref"
corrections = "tables/certificate.csv"
[standards.balance]
kind = "pressure-balance"
thermometer = "T"
weights = 'tables\\weights.csv'
[[standards.balance.pistons]]
name = "P"
area = { value = "4.9 cm2", u = "0.01 mm2" }
expansion = { value = "22e-6 /K", half_width = "2e-6 /K" }
tare = ["piston"]
"""


def saved(folder, text, encoding="utf-8", name="table.csv"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def bench_file(folder, text=BENCH, weights=WEIGHTS):
    saved(folder, weights, name="tables/weights.csv")
    saved(folder, CORRECTIONS, name="tables/certificate.csv")
    return saved(folder, text, name="bench.toml")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_weights_as_a_spreadsheet_saves_them(tmp_path, encoding):
    text = "Gewichtssatz 7\r\n" + WEIGHTS.replace(",", ";").replace(".", ",").replace("\n", "\r\n")
    _, carrier = read_weights(saved(tmp_path, text, encoding))
    assert carrier.model_dump() == approx(
        {"name": "Träger", "mass": 9.9986e-3, "u_mass": 5e-7, "density": 7920, "u_density": 25}
    )


@pytest.mark.parametrize(
    "text",
    [
        CORRECTIONS,
        "Reading / Pa;Error / Pa;U (k=2)\n0;-1;2\n100000;3;4\n",
        "indication (Pa),reference (Pa),u (Pa)\n0,1,1\n100000,99997,2\n",
    ],
)
def test_a_certificate_may_give_corrections_errors_or_references(tmp_path, text):
    rows = read_corrections(saved(tmp_path, text))
    assert [(r.reading, r.correction, r.U / r.k) for r in rows] == [(0, 1, 1), (1e5, -3, 2)]


@pytest.mark.parametrize(
    ("read", "text", "words"),
    [
        (read_weights, WEIGHTS.replace("Träger", "piston"), "line 3.*two weights"),
        (read_weights, WEIGHTS.replace("9.9986", "-1"), "line 3.*positive"),
        (read_weights, WEIGHTS.replace("9.9986,0.0005", "9.9986,"), "line 3.*missing"),
        (read_weights, WEIGHTS.replace(",mass_g", ",mass"), "no unit"),
        (read_weights, WEIGHTS.replace("u_mass", "U_mass"), "ambiguous"),
        (read_corrections, CORRECTIONS.replace("100,", "0,"), "line 3.*twice"),
        (read_corrections, CORRECTIONS.replace("correction", "offset"), "corrections are missing"),
        (read_corrections, CORRECTIONS.replace("0,1,3,3\n", ""), "two rows"),
        (read_corrections, "reading (Pa),correction,U\n0,0,1\n1,0,1\n", "ambiguous"),
    ],
)
def test_a_mistake_in_a_table_is_named(tmp_path, read, text, words):
    with pytest.raises(InputError, match=f"table.csv.*{words}"):
        read(saved(tmp_path, text))


def test_a_bench_holds_its_tables_once_it_is_loaded(tmp_path):
    setup = load_toml(bench_file(tmp_path), Setup)
    assert setup.standards["balance"].weights[0].mass == approx(4.9999e-3)
    assert setup.standards["gauge"].corrections[1].correction == -3
    assert Setup.model_validate(setup.model_dump()) == setup


def test_a_mistake_in_a_named_table_is_placed_in_that_table(tmp_path):
    with pytest.raises(InputError, match=r"weights.csv, line 2, column 'mass_g'"):
        load_toml(bench_file(tmp_path, weights=WEIGHTS.replace("4.9999", "five")), Setup)


@pytest.mark.parametrize(
    ("typed", "mistyped", "words"),
    [
        ("certificate.csv", "nowhere.csv", "nowhere.csv.*cannot be read"),
        ('["piston"]', '["pistno"]', "Use 'piston'"),
        ('"4.9 cm2"', '"0 cm2"', r"pistons\[1\].area: this value must be positive"),
        (', u = "0.01 mm2"', "", "needs one uncertainty"),
        ('mode = "gauge"', 'mode = "gauge"\ngas = "n2"', "Use 'N2'"),
    ],
)
def test_a_fact_that_cannot_be_is_refused(tmp_path, typed, mistyped, words):
    with pytest.raises(InputError, match=words):
        load_toml(bench_file(tmp_path, BENCH.replace(typed, mistyped)), Setup)
