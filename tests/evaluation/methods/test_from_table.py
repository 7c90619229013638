"""Tables of readings: the templates, tables as people save them, and mistakes."""

import csv

import pytest
from openpyxl import Workbook
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.methods import method_named, method_names
from evaluation.methods.evaluating.table import evaluate_table
from evaluation.results import differences

INVENTED = {
    "cross-float": [4.0321e-6 * (1 + 3.1e-12 * 20e6)],
    "expansion-ratio": [0.009907],
    "two-balances": [0.006],
    "cdg": [1.002],
    "srg-ion": [1.29, 0.985],
    "hydraulic": [1500],
    "piston-gauge": [490.48e-6],
    "pressure-balance": [80.6377e-6],
    "dkd-r-6-1": [210],
    "transmitter": [6e-6],
    "compound": [-100],
    "barometer": [16],
    "leak-test": [-3.2e-4],
    "intermediate-check": [19.0],
    "pressure-switch": [549.6e3],
    "vacuum-comparison": [0.004],
}
"""What each template's readings were made from: the second point of each gauge, or its only one."""
DKD = "reference,U_reference,M1,M2\n0,0.02,0,0\n10,0.02,10.1,10.3\n"


def of_template(method, path=None, **settings):
    settings = {
        k: v for k, v in (dict(method_named(method).example) | settings).items() if v is not None
    }
    return evaluate_table(path or method_named(method).template(), method, settings)


def rows_of(method):
    return list(
        csv.reader(method_named(method).template().read_text(encoding="utf-8").splitlines())
    )


@pytest.fixture
def saved(tmp_path):
    def save(text, encoding="utf-8"):
        path = tmp_path / "readings.csv"
        path.write_bytes(text.encode(encoding))
        return path

    return save


@pytest.mark.parametrize("method", method_names())
def test_a_template_gives_what_it_was_made_from(method):
    evaluation = of_template(method)
    assert not evaluation.warnings
    for gauge, truth in zip(evaluation.gauges, INVENTED[method], strict=True):
        point = gauge.points[:2][-1]
        assert point.value == approx(truth, abs=point.u)
        assert not point.flags


@pytest.mark.parametrize("method", method_names())
def test_a_german_spreadsheet_s_file_gives_the_same(method, saved):
    lines = ["Kalibrierung Nr. 7;;", "", *(";".join(r).replace(".", ",") for r in rows_of(method))]
    path = saved("\r\n".join(lines), "utf-16")
    assert not differences(of_template(method), of_template(method, path))


def test_a_workbook_gives_the_same(tmp_path):
    book, (headings, *rows) = Workbook(), rows_of("dkd-r-6-1")
    for row in [headings, *([float(x) if x else None for x in row] for row in rows)]:
        book.active.append(row)
    book.save(tmp_path / "readings.xlsx")
    assert of_template("dkd-r-6-1", tmp_path / "readings.xlsx") == of_template("dkd-r-6-1")


@pytest.mark.parametrize(
    ("text", "settings"),
    [
        ("reference (bar),U_reference (mbar),M1,M2\n0,20,0,0\n10,20,10.1,10.3\n", {}),
        ("reference,U_reference (k=1),M1,M2\n0,0.01,0,0\n10,0.01,10.1,10.3\n", {"unit": "bar"}),
        ("reference,u_reference,M1,M2\n0,0.01,0,0\n10,0.01,10.1,10.3\n", {"unit": "bar", "k": "1"}),
        ("M2,M1,k,U_reference,reference\n10.3,10.1,3,0.03,10\n0,0,3,0.03,0\n", {"unit": "bar"}),
        ("reference,U_reference (%),M1,M2\n0,0.2,0,0\n10,0.2,10.1,10.3\n", {"unit": "bar"}),
    ],
)
def test_units_and_coverage_factors_may_stand_in_headings(text, settings, saved):
    evaluation = evaluate_table(saved(text), "dkd-r-6-1", {**settings, "resolution": "0.1"})
    point = evaluation.gauges[0].points[1]
    assert point.value == approx(0.2e5)
    assert point.u == approx(1e5 * (0.01**2 + (0.1**2 + 0.2**2) / 12) ** 0.5)


def test_cycles_are_found_by_their_column_or_by_the_order_of_rows(saved):
    headings, *rows = rows_of("hydraulic")
    unnumbered = "\n".join(",".join(row[1:]) for row in [headings, *rows])
    by_pressure = "\n".join(",".join(row) for row in [headings, *sorted(rows, key=lambda r: r[2])])
    for text in (unnumbered, by_pressure):
        assert not differences(of_template("hydraulic"), of_template("hydraulic", saved(text)))


def test_a_base_reading_may_have_a_row_of_its_own(saved):
    text = "nominal,reference,U_reference,reading\n0,0,0,0.01\n1,1,0,1.03\n0,0,0,0.03\n"
    evaluation = evaluate_table(saved(text), "cdg", {"unit": "Pa"})
    assert [point.value for point in evaluation.gauges[0].points] == approx([1.01])


def test_what_may_have_been_overlooked_is_named(saved):
    path = saved("nominal,reference,U_reference,reading,zerro\n1,1,0,1.03,0.02\n")
    warnings = " ".join(evaluate_table(path, "cdg", {"unit": "Pa"}).warnings)
    assert all(x in warnings for x in ("'zerro'", "--set resolution", "--set head_temperature"))


@pytest.mark.parametrize(("references", "limit"), [([1] * 10_001, 10_000), (range(1, 502), 500)])
def test_a_table_past_a_limit_is_refused(references, limit, saved):
    path = saved("reference,U_reference,reading\n" + "".join(f"{p},0,1\n" for p in references))
    with pytest.raises(InputError, match=f"limit of {limit} "):
        evaluate_table(path, "vacuum-comparison", {"unit": "Pa"})


def test_a_flag_names_the_row(saved):
    rows = "".join(f"1,1,0,{x}\n" for x in (1.001, 1.002, 1.5, 1.0, 1.001, 1.002))
    path = saved("nominal,reference,U_reference,reading\n" + rows)
    (point,) = evaluate_table(path, "cdg", {"unit": "Pa"}).gauges[0].points
    assert point.flags == ("Suspected outlier, kept: 1.5 in row 3 below the headings.",)


def test_a_constant_column_may_be_a_setting(saved):
    text = "\n".join(",".join(row[:-3]) for row in rows_of("piston-gauge"))
    room = {"room_temperature": "20.2 °C", "room_pressure": "1006.1 hPa", "room_humidity": "45 %"}
    assert of_template("piston-gauge", saved(text), **room) == of_template("piston-gauge")
    with pytest.raises(InputError, match="--set room_temperature="):
        of_template("piston-gauge", saved(text))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (DKD.replace("10.3", "ten"), r"line 3, column 'M2'.*not a number"),
        (DKD.replace(",10.3", ","), r"line 3, column 'M2'.*missing"),
        (DKD.replace("10,0.02", "10,-0.02"), r"line 3, column 'U_reference'.*negative"),
        (DKD.replace("10,0.02", "0,0.02"), r"line 3.*stands twice"),
        (DKD.replace("M2", "M3"), "M2 has no readings"),
        (DKD.replace("M2", "M7"), "at most six series"),
        (DKD.replace("reference,", "reference (kPa),", 1), "in kPa, but --set says bar"),
        (DKD.replace("U_", "u_"), "ambiguous"),
        (DKD.replace("U_reference", "U"), "no column 'U_reference'"),
    ],
)
def test_a_mistake_in_a_table_is_named_with_its_place(text, words, saved):
    with pytest.raises(InputError, match=f"readings.csv.*{words}"):
        evaluate_table(saved(text), "dkd-r-6-1", {"unit": "bar"})


@pytest.mark.parametrize(
    ("method", "settings", "words"),
    [
        ("dkd-r-6-1", {"unit": None}, "no unit.*--set unit=bar"),
        ("dkd-r-6-1", {"unit": "kg"}, "--set unit: 'kg' is not a unit of pressure"),
        ("dkd-r-6-1", {"resolutoin": "1"}, "Use 'resolution'"),
        ("dkd-r-6-1", {"resolution": "-1"}, "--set resolution"),
        ("dkd-r-6-1", {"resolution": "nan"}, "--set resolution"),
        ("dkd-r-6-1", {"sequence": "D"}, "--set sequence"),
        ("dkd-r-6-1", {"name": "the reference"}, "cannot be called"),
        ("cdg", {"gas": "nitrogen"}, "--set gas"),
        ("cdg", {"gas": "air"}, "not tabulated for air"),
        ("cdg", {"head_temperature": "45"}, "--set head_temperature: '45' has no unit"),
        ("cdg", {"temperature": "20 °C"}, "gives this too"),
        ("srg-ion", {"rotor_density": None}, "--set rotor_density"),
        ("piston-gauge", {"gravity": None}, "--set gravity="),
    ],
)
def test_a_mistake_in_the_settings_is_named(method, settings, words):
    with pytest.raises(InputError, match=words):
        of_template(method, **settings)


def test_an_unknown_method_and_a_table_without_a_result_are_refused(saved):
    with pytest.raises(InputError, match="Use 'dkd-r-6-1'"):
        evaluate_table(saved(DKD), "dkd-r6-1", {})
    with pytest.raises(InputError, match=r"no row gives a result.*gave no pressure"):
        evaluate_table(
            saved("nominal,reference,U_reference,reading\n1,0,0,1\n"), "cdg", {"unit": "Pa"}
        )
