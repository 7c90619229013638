"""Tables as laboratories keep them: each is read rightly, or the user is told."""

# ruff: noqa: E501

import math
import re

import pytest
from pytest import approx

from evaluation import InputError, evaluate_table, load_comparison
from evaluation.setup.tables import read_weights
from evaluation.standards import read_corrections
from evaluation.tables.account import tables_read, warnings_of
from evaluation.tables.headings import parse_heading
from evaluation.tables.meanings import parse_meanings

DIGITAL = {"resolution": "1 Pa", "dial": "false"}


def compared(path, **how):
    return [
        x
        for r in load_comparison(path, **how).results
        for part in r.parts
        for x in (r.value.value, part.u.value * (r.value.value if part.relative else 1))
    ]


def corrected(path):
    return [x for r in read_corrections(path) for x in (r.reading, r.correction, r.U / r.k)]


def weighed(path):
    return [x for w in read_weights(path) for x in (w.mass, w.u_mass, w.density)]


def calibrated(path, **settings):
    """Each point's pressure, its deviation, and the standard uncertainty of its reference."""
    points = evaluate_table(path, "dkd-r-6-1", DIGITAL | settings).gauges[0].points
    return [
        x
        for p in points
        for x in (p.nominal, p.value, *(b.u for b in p.budget if "reference" in b.name))
    ]


def heated(path):
    return evaluate_table(path, "cdg", {"unit": "Pa", "head_temperature": "45 degC"})


@pytest.fixture
def read(tmp_path):
    """Lines are parted by a backslash. Gives the numbers, and the warnings as one text."""

    def reading(reader, text, **how):
        (tmp_path / "t.csv").write_text(text.replace("\\", "\n"), encoding="utf-8")
        with tables_read() as tables:
            return reader(tmp_path / "t.csv", **how), " ".join(warnings_of(tables))

    return reading


RIGHT = {
    compared: [200.0, 0.02, 300.0, 0.06],
    corrected: [1e5, 100.0, 10.0, 2e5, 200.0, 20.0],
    weighed: [0.5, 1e-6, 7920.0, 2.0, 4e-6, 7920.0],
    calibrated: [0.0, 0.0, 5.0, 2e5, 300.0, 10.0],
}
CASES = [
    (compared, r"lab,value (Pa),uncertainty,k\A,200,0.04,2\B,300,0.18,3", ""),
    (compared, r"lab,value (Pa),U (k=2),k\A,200,0.04,\B,300,0.18,3", "line 3.*row's own k"),
    (compared, r"lab,value (Pa),U (95 %)\A,200,0.04\B,300,0.12", ""),
    (compared, r"lab,value,u,Unit\A,200,0.02,Pa\B,3,0.0006,hPa", ""),
    (compared, r"lab,value,unit,u,unit\A,2,mbar,20,mPa\B,300,Pa,0.06,Pa", ""),
    (compared, r"lab,value (Pa),u,u unit\A,200,0.01,%\B,300,60,mPa", ""),
    (compared, r"lab,value (Pa),u\A,200,0.01 %\B,300,0.06 Pa", ""),
    (compared, r"Unit: mbar\lab,value,u\A,2,0.0002\B,3,0.0006", ""),
    (compared, r",mbar,Pa\lab,value,u\A,2,0.02\B,3,0.06", ""),
    (compared, r"lab,value,U\Einheit,[mbar],Pa; k=2\A,2,0.04\B,3,0.12", ""),
    (compared, r"lab,value (corrected) [mbar],u / 10⁻³ Pa\A,2,20\B,3,60", ""),
    (compared, r"lab,value (Pa) (at 20 °C),u (10^-6)\A,200,100\B,300,200", "remark 'at 20 °C'"),
    (compared, r"lab,value (Pa)\A,200.00(2)\B,3.0000(6)e2", ""),
    (compared, r"lab;value ± U (k=2)\A;(200,00 ± 0,04) Pa\B;300 Pa +/- 0,04 %", ""),
    (compared, r"lab,value (Pa),U (k=2)\A,200,±0.04\B,300,± 0.12", ""),
    (compared, r"# made by a script\#lab,value (Pa),u\A,200,0.02\B,300,0.06", ""),
    (compared, r"lab     value (Pa)   u (Pa)\-----   ----\Lab 1   200   0.02\Lab 2   300.0        0.06", ""),
    (compared, r"lab    note    value (Pa)    u\A      new     200           0.02\B              300           0.06", "'note'"),
    (compared, r"lab,value (Pa),u\A,200,0.02\Mittelwert,250,1\B,300,0.06\Max,300,", "Mittelwert.*Max"),
    (compared, r"lab,value (Pa),u\A,200,0.02\# C,1,1\D,,\B,300,0.06\\Signed off", "line 3.*comment.*line 7.*line 4"),
    (compared, r"lab,value (Pa),u\MPA,200,0.02\Total Energies,300,0.06", ""),
    (compared, r"U has k = 2\lab,value (Pa),u\A,200,0.02\B,300,0.06", "line 1.*not acted on"),
    (corrected, r"reading (bar),correction (mbar),U (k=2)\1,1,0.2\2,2,0.4", ""),
    (corrected, r"reading (bar),correction (%),U (k=2) / ppm\1,0.1,200\2,0.1,200", "share of the reading"),
    (corrected, r"reading (bar),correction (% of reading),u (Pa)\1,0.1,10\2,0.1,20", ""),
    (corrected, r"reference (kPa),error (Pa),u\100.1,-100,10\200.2,-200,20", ""),
    (corrected, r"reading (bar),correction (Pa),k\1,100 ± 20,2\2,200 ± 60,3", ""),
    (corrected, r"reading (bar),reference,correction (Pa),u (Pa)\1,1.001,100,10\2,2.002,200,20", "read in bar"),
    (corrected, r"reading,correction,u,unit\1,0.001,0.0001,bar\200,0.2,0.02,kPa", ""),
    (corrected, r"reading (bar),correction (Pa),u,offset\1,100,10,5\2,200,20,5", "not read: 'offset'"),
    (weighed, r"name,mass,u_mass,unit,density (g/cm3)\a,500,0.001,g,7.92\b,2,4e-6,kg,7.92", ""),
    (weighed, r"name,mass (g),u_mass (ppm),density (kg/m3)\a,500,2,7920\b,2000,2,7920\Sum,2500,2,", "Sum"),
    (weighed, r"name,mass (g),density (kg/m3)\a,500.000(1),7920\b,2000.000(4),7920", ""),
    (weighed, r"name,mass,U_mass,k,density\,g,mg,,kg/m³\a,500,2,2,7920\b,2000,12,3,7920", ""),
    (calibrated, r"reference (barg),U_reference (Pa),M1 (up) / kPa,M2\0,10,0,0\2,20,200.2,200.4", ""),
    (calibrated, r"# reference_bar U_reference_Pa M1 M2\0 10 0 0\2 20 2.002 2.004", "'M1'.*read in bar"),
    (calibrated, r"reference,U_reference,M1,M2,unit\0,10,0,0,Pa\2,0.0002,2.002,2.004,bar", ""),
    (calibrated, r"reference (bar),U_reference,M1,M2\0,10 Pa,0,0\2,0.01 %,2.002,2.004", ""),
    (calibrated, r"reference (bar),M1,M2\0.00000(5),0,0\2.0000(1),2.002,2.004", ""),
    (calibrated, r"reference (bar),U_reference (k=2),k,M1,M2\0,1e-4,2,0,0\2,3e-4,3,2.002,2.004", "own k"),
]  # fmt: skip


@pytest.mark.parametrize(("reader", "text", "warning"), CASES, ids=range(len(CASES)))
def test_a_table_with_one_meaning_is_read(read, reader, text, warning):
    numbers, said = read(reader, text)
    assert numbers == approx(RIGHT[reader])
    assert re.search(warning, said) if warning else not said


VACUUM = r"nominal,reference,U_reference,reading,temperature (°C)\1,1,0.01,1,23\9,9,0.01,"
REFUSED = [
    (compared, r"lab,value (Pa),u\A,200,0.01%\B,300,0.06", "C3.*no unit"),
    (compared, r"lab,value (Pa)\A,200 ± 0.04\B,300 ± 0.12", "±.*coverage factor"),
    (compared, r"lab,value (Pa),u\A,200 ± 0.04,1\B,300,1", "B2.*column of its own"),
    (compared, r"lab,value,u\A,200 Pa,0.02\B,3 mbar,0.06", "unit is ambiguous"),
    (compared, r"lab,value (Pa),u\,Pa,mbra\A,2,1\B,3,1", "mbra"),
    (compared, r"lab,value (Pa),u\,mbar,Pa\A,2,1\B,3,1", "row of units says 'mbar'"),
    (compared, r"lab,value (Pa),U,k\A,2,1,95\B,3,1,95", "D2.*coverage factor"),
    (compared, r"lab,value,u\A,-9999,1\B,3,1", "B2.*marker"),
    (compared, r"lab,value,u\A,2 psig,1 psi\B,3 psia,1 psi", "absolute and as gauge"),
    (compared, r"lab    value    u\A   1\B      3        1", "line 2.*ambiguous"),
    (corrected, r"reading (Pa),correction,u\1,0,1\-9.9E37,0,1", "A3.*marker"),
    (corrected, r"reading (bar),correction (% FS),u (Pa)\1,0.1,10\2,0.1,20", "full scale"),
    (corrected, r"reading (bar),correction (%),U (k=2)\1,0.1,1\2,0.1,2", "unit is ambiguous"),
    (corrected, r"reading (bar),correction (Pa),error (Pa),u\1,100,100,10\2,0,0,20", "contradict"),
    (
        corrected,
        r"reading (bar),reference (bar),correction (mbar),u\0,0,0,1\10,10.012,-12,1",
        "C3.*contradict",
    ),
    (corrected, r"reading (bara),reference (barg),u\1,1,0.1\2,2,0.1", "gauge.*absolute"),
    (weighed, r"name,mass (g),u_mass,density (kg/m3)\a,500,0.1,7.92", "D2.*no density"),
    (weighed, r"name,mass (g),u_mass (kg),density (kg/m3)\a,500,0.6,7920", "as large as the mass"),
    (weighed, r"name,mass (gr),u_mass,density (kg/m3)\a,500,0.6,7920", "'gr' is not a unit"),
    (calibrated, r"reference (psia),U_reference,M1,M2\20,1,20,20", "absolute.*gauge.*--set mode"),
    (calibrated, r"reference (psig),U_reference,M1 (psia),M2\20,1,20,20", "M1.*absolute"),
    (calibrated, r"reference (bar),U_reference,M1 (down),M2\0,1,0,0", "M1 is taken as the way up"),
    (calibrated, r"reference (bar),U_reference,M1,M2\0,0,0,0\-5,0,-5,-5", "below a perfect vacuum"),
    (calibrated, r"reference (bar),U_reference,M1,M2\0,0,0,0\5,0,OL,5", "C3.*out of range"),
    (heated, VACUUM + "9.99E+09,23", "D3.*marker"),
    (heated, VACUUM + "9,296.2", "E3.*no temperature"),
]


@pytest.mark.parametrize(("reader", "text", "words"), REFUSED, ids=range(len(REFUSED)))
def test_an_ambiguous_or_impossible_table_is_refused_by_its_cell(read, reader, text, words):
    with pytest.raises(InputError, match=words):
        read(reader, text)


def test_an_unusual_number_is_used_with_a_warning(read):
    assert (
        "line 3, column 'reading': the reading is implausible"
        in read(heated, VACUUM + "9999,23")[1]
    )
    assert "line 3, column 'temperature (°C)'" in read(heated, VACUUM + "9,73")[1]


def test_absolute_readings_are_taken_once_the_mode_is_set(read):
    text = r"reference (bara),U_reference (Pa),M1 (bara),M2\0,10,0,0\2,20,2.002,2.004"
    assert read(calibrated, text, mode="absolute")[0] == approx(RIGHT[calibrated])


@pytest.mark.parametrize(
    "text",
    [
        r"dir,reading (kPa),correction (Pa),u\up,0,0,4\up,99.98,20,4\up,200,0,4\down,100.02,-20,4\down,0,0,4",
        r"reading (kPa),correction (Pa),u\0,0,4\99.98,20,4\200,0,4\100.02,-20,4\0,0,4",
        r"reading up (kPa),reading down (kPa),error (up) / Pa,error (down) / Pa,u\0,0,0,0,4\99.98,100.02,-20,20,4\200,200,0,0,4",
        r"reading (kPa),correction (Pa),u\0,0,4\99.98,20,4\100.02,-20,4\200,0,4",
    ],
)  # fmt: skip
def test_rising_and_falling_corrections_make_one_curve(read, text):
    numbers, said = read(corrected, text)
    assert numbers == approx([0, 0, 4, 1e5, 0, math.hypot(4, 20 / math.sqrt(3)), 2e5, 0, 4])
    assert ("joined" in said) == ("up" not in text)


def test_ways_that_were_measured_at_other_pressures_make_no_zigzag(read):
    rows = r"up,0,8,1\up,200,8,1\up,400,8,1\down,300,-8,1\down,100,-8,1"
    numbers, _ = read(corrected, "direction,reading (kPa),correction (Pa),u\\" + rows)
    assert numbers[1::3] == [8, 0, 0, 0, 8]


def test_nines_that_fit_their_column_are_numbers(read):
    text = r"reading (mbar),correction (Pa),u\-999,-9900,1\0,0,1\999.9,2,1"
    assert read(corrected, text)[0][::3] == [-99900, 0, 99990]


@pytest.mark.parametrize("ways", [["up"], ["up", "down"]])
def test_a_fine_table_keeps_its_points(read, ways):
    pressures = (100, 1000, 1001, 1005, 1010)
    rows = "".join(f"\\{way},{p},{p % 3},5" for way in ways for p in pressures)
    numbers, _ = read(corrected, "direction,reading (hPa),correction (Pa),u" + rows)
    assert numbers[1::3] == [1, 1, 2, 0, 2]


def test_the_user_sets_the_meanings(read):
    text = r"Protokoll\Labor;Messwert (mbar);MU (k=2);value\A;2;0,04;7\B;3;0,12;7"
    pairs = ["Labor=lab", "B=value", "MU (k=2)=U (Pa)", "value=ignore"]
    assert read(compared, text, columns=parse_meanings(pairs)) == (approx(RIGHT[compared]), "")
    with pytest.raises(InputError, match=r"'Labro'.*Use 'Labor'"):
        read(compared, text, columns={"Labro": "lab"})


def test_a_comparison_file_sets_meanings_and_is_told_what_the_table_overrules(tmp_path):
    (tmp_path / "r.csv").write_text("Labor,x (Pa),U (k=2)\nA,200,0.04\nB,300,0.12\n", "utf-8")
    keys = 'file = "r.csv"\nunit = "mbar"\ncolumns = { Labor = "lab" }\n'
    (tmp_path / "comparison.toml").write_text(f"[[results]]\n{keys}", "utf-8")
    assert compared(tmp_path) == approx(RIGHT[compared])
    (note,) = load_comparison(tmp_path).notes
    assert "own Pa is used, and not mbar as `unit` says" in note


@pytest.mark.parametrize(
    ("text", "name", "unit", "k"),
    [
        ("p / kPa (a)", "p", "kPa (a)", None),
        ("reference (bar) (g)", "reference", "bar g", None),
        ("reading (inH₂O, 20 °C)", "reading", "inH₂O 20 °C", None),
        ("reading (in H2O)", "reading", "in H2O", None),
        ("reading in mm Hg", "reading", "mm Hg", None),
        ("reading_PSIG", "reading", "PSIG", None),
        ("U (Pa, k=2, 95 %)", "U", "Pa", 2),
        ("u (2σ) [kg/cm2]", "u", "kg/cm2", 2),
        ("u_d", "u_d", None, None),
        ("measured at", "measured at", None, None),
    ],
)
def test_a_heading_is_taken_apart(text, name, unit, k):
    heading = parse_heading(text)
    assert (heading.name, heading.unit, heading.k) == (name, unit, k)
