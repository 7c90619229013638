import contextlib
import math
from datetime import date
from pathlib import Path

import pytest
from hypothesis import given, strategies as st

from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.dcc import to_dcc
from evaluation.standards import read_corrections
from evaluation.standards.reference_gauge import ReferenceGauge
from evaluation.tables.account import tables_read, warnings_of
from tests.evaluation.certificate.records import LABORATORY, point, record
from tests.evaluation.readings import bench

SAMPLE = Path(__file__).parents[2] / "samples" / "format-1" / "certificate" / "certificate.xml"
POINTS = [point(100, 0.25, 0.2), point(200, -0.4, 0.3)]

# In the manner of PTB's temperature examples: other prefixes, a hybrid, the older uncertainty.
FOREIGN = r"""<digitalCalibrationCertificate xmlns="https://ptb.de/dcc" xmlns:u="https://ptb.de/si">
<measurementResults><measurementResult><results><result><data><list>
<quantity refType="basic_referenceValue"><u:realListXMLList>
  <u:valueXMLList>1 2 3</u:valueXMLList><u:unitXMLList>\bar</u:unitXMLList>
</u:realListXMLList></quantity>
<quantity refType="other basic_measuredValue"><u:hybrid><u:realListXMLList>
  <u:valueXMLList>100.1 200.3 299.8</u:valueXMLList><u:unitXMLList>\kilo\pascal</u:unitXMLList>
</u:realListXMLList></u:hybrid></quantity>
<quantity refType="basic_measurementError"><u:realListXMLList>
  <u:valueXMLList>1 3 -2</u:valueXMLList><u:unitXMLList>\milli\bar</u:unitXMLList>
  <u:expandedUncXMLList><u:uncertaintyXMLList>0.5</u:uncertaintyXMLList>
  <u:coverageFactorXMLList>2.5</u:coverageFactorXMLList></u:expandedUncXMLList>
</u:realListXMLList></quantity>
</list></data></result></results></measurementResult></measurementResults>
</digitalCalibrationCertificate>"""


def numbers(path):
    return [(row.reading, row.correction, row.U, row.k) for row in read_corrections(path)]


def written(folder, calibration, as_found=None):
    certificate = compose(calibration, LABORATORY, Particulars("K-1"), as_found)
    (folder / "gauge.xml").write_bytes(to_dcc(certificate))
    return folder / "gauge.xml"


def saved(folder, text, encoding="utf-8"):
    (folder / "gauge.XML").write_text(text, encoding, newline="\r\n")
    return folder / "gauge.XML"


def standard(folder, **keys):
    table = {"kind": "reference-gauge", "instrument": "ref", "corrections": "gauge.xml", **keys}
    return validate(table, ReferenceGauge, folder=folder)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_the_stored_sample_opens_however_it_was_saved(tmp_path, encoding):
    file = saved(tmp_path, SAMPLE.read_text("utf-8"), encoding)
    assert numbers(file) == [(100.25, -0.25, 0.2, 2.0), (199.6, 0.4, 0.3, 2.0)]


def test_the_as_left_table_is_the_one_that_is_read(tmp_path):
    before = record([point(100, 5, 0.2), point(200, 9, 0.3)])
    file = written(tmp_path, record(POINTS, days=1), before)
    assert numbers(file) == [(100.25, -0.25, 0.2, 2.0), (199.6, 0.4, 0.3, 2.0)]


@pytest.mark.parametrize(("quantity", "value"), [("ratio", 1.25), ("relative error", 0.25)])
def test_a_quotient_becomes_the_correction_that_gives_its_divisor(tmp_path, quantity, value):
    points = [point(p, value, 0.01, indication=1.25 * p) for p in (4.0, 8.0)]
    low, high = numbers(written(tmp_path, record(points, quantity)))
    assert low == pytest.approx((5.0, -1.0, 4.0 * 0.01 / 1.25, 2.0))
    assert high[:2] == pytest.approx((10.0, -2.0))


def test_rising_and_falling_rows_are_merged_and_their_hysteresis_counts(tmp_path):
    points = [point(0, 0.0, 0.2, "up"), point(100, 0.2, 0.2, "up"), point(100, 0.8, 0.2, "down")]
    file = written(tmp_path, record([*points, point(0, 0.0, 0.2, "down")]))
    expected = [0, 0, 0.2, 2, 100.5, -0.5, 2 * math.sqrt(0.1**2 + 0.3**2 / 3), 2]
    assert [x for row in numbers(file) for x in row] == pytest.approx(expected)
    without_nominals = saved(tmp_path, file.read_text("utf-8").replace("barobench_nominal", "x"))
    assert [x for row in numbers(without_nominals) for x in row] == pytest.approx(expected)


def test_another_laboratorys_dcc(tmp_path):
    assert numbers(saved(tmp_path, FOREIGN)) == [
        (100100, -100, 50, 2.5),
        (200300, -300, 50, 2.5),
        (299800, 200, 50, 2.5),
    ]


def test_the_standard_takes_its_traceability_from_the_dcc(tmp_path):
    written(tmp_path, record(POINTS))
    read = standard(tmp_path, description="Our reference")
    assert (read.description, read.serial, read.certificate) == ("Our reference", "S-1", "K-1")
    assert (read.calibrated_by, read.calibrated) == ("Example Laboratory", date(2020, 3, 2))
    assert ReferenceGauge.model_validate(read.model_dump(mode="json")) == read


def test_a_simulated_dcc_makes_a_draft_of_what_rests_on_it(tmp_path):
    written(tmp_path, record(POINTS, simulated=True))
    setup = bench(standard(tmp_path, certificate="K-9").model_dump())
    (missing,) = compose(record(POINTS, setup=setup), LABORATORY).missing
    assert "SIMULATED K-9" in missing


def test_an_area_is_no_correction(tmp_path):
    area = record([point(100, 5e-4, 1e-8, indication=None)], "effective area")
    with pytest.raises(InputError, match="piston's area"):
        read_corrections(written(tmp_path, area))


@pytest.mark.parametrize(
    ("old", "new", "problem"),
    [
        (r"\milli\bar", r"\kelvin", "column basic_measurementError: .*no D-SI unit of pressure"),
        ("1 3 -2", "-1 -3 2", "row 1: the error is not the measured value less"),
        ("1 3 -2", "1 3", "differ in length"),
        ("1 3 -2", "1 NaN -2", "'NaN' is not a number"),
        ("1 3 -2", "1,0 3 -2", "'1,0' is not a number"),
        ("1 3 -2", "1 " * 10_001, "10001 rows"),
        (">0.5<", ">0.5 0.5<", "3 values and 2"),
        (">0.5<", ">-0.5<", "not valid"),
        (
            "expandedUncXMLList><u:uncertaintyXMLList>0.5",
            "expandedUncXMLList><u:uncertaintyXMLList>",
            "no uncertainty",
        ),
        ("basic_measurementError", "other", "no table"),
        ("</list>", "", "line 14: is not well-formed"),
        ("<digital", '<!DOCTYPE a [<!ENTITY b "c">]><digital', "DOCTYPE"),
        ("ptb.de/dcc", "example.org", "no Digital Calibration Certificate"),
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_read_is_named(tmp_path, old, new, problem):
    with pytest.raises(InputError, match=f"gauge.XML.*{problem}"):
        read_corrections(saved(tmp_path, FOREIGN.replace(old, new)))


@given(st.integers(0, len(FOREIGN)), st.integers(0, 9), st.text("0e9-. <\\", max_size=4))
def test_a_damaged_dcc_gives_sound_rows_or_a_message(tmp_path_factory, start, length, text):
    file = saved(tmp_path_factory.getbasetemp(), FOREIGN[:start] + text + FOREIGN[start + length :])
    with contextlib.suppress(InputError):
        readings = [row.reading for row in read_corrections(file)]
        assert len(readings) > 1
        assert readings == sorted(set(readings))


@pytest.mark.parametrize(
    ("quantity", "options", "included"),
    [
        ("relative error", {}, True),
        ("relative error", {"correct_transpiration": True}, False),
        ("ratio", {}, False),
        ("deviation", {}, True),
    ],
)
def test_transpiration_is_not_corrected_twice(tmp_path, quantity, options, included):
    heated = {"head_temperature": 318.15}
    points = [point(p, 0.5, 0.01, indication=None) for p in (0.1, 1.0)]
    setup = bench(instruments={"dut": heated})
    written(tmp_path, record(points, quantity, setup=setup, options=options))
    table = standard(tmp_path).model_dump()
    assert bench(table).standards["std"].includes_transpiration == included
    refusal = pytest.raises(ValueError, match="second time")
    with refusal if included else contextlib.nullcontext():
        bench(table, instruments={"ref": heated})


def warned(path):
    with tables_read() as read:
        return numbers(path), " ".join(warnings_of(read))


@pytest.mark.parametrize(
    "unit",
    [
        r"\hecto\newton\per\metre\tothe{2}",
        r"\centi\newton\centi\metre\tothe{-2}",
        r"\gram\per\milli\metre\second\tothe{2}\hecto\one\tothe{-1}",
        "|mbar",
    ],
)
def test_any_compound_that_is_a_pressure_is_read(tmp_path, unit):
    _, correction, U, _ = numbers(saved(tmp_path, FOREIGN.replace(r"\milli\bar", unit)))[0]
    assert (correction, U) == pytest.approx((-100, 50))


@pytest.mark.parametrize(("status", "correction"), [("before", -100), ("after", -90)])
def test_a_table_inside_a_condition_is_of_that_state(tmp_path, status, correction):
    other = FOREIGN[FOREIGN.index("<list>") : FOREIGN.index("</data>")].replace(
        "1 3 -2", "0.9 3 -2"
    )
    condition = f"<influenceCondition><status>{status}Adjustment</status><data>{other}</data>"
    text = FOREIGN.replace(
        "<results>",
        f"<influenceConditions>{condition}</influenceCondition></influenceConditions><results>",
    )
    rows, said = warned(saved(tmp_path, text))
    assert rows[0][1] == correction
    assert "before the adjustment are left out" in said


def test_a_relative_uncertainty_is_of_the_pressure_and_other_columns_are_named(tmp_path):
    bare = FOREIGN[: FOREIGN.index("<u:expandedUnc")]
    share = r"<u:value>0.1</u:value><u:unit>\percent</u:unit>"
    text = (
        f"{bare}</u:realListXMLList><relativeUncertainty><relativeUncertaintySingle>{share}"
        "</relativeUncertaintySingle></relativeUncertainty></quantity>"
        f'<quantity refType="hysteresis"/>{FOREIGN[FOREIGN.index("</list>") :]}'
    )
    rows, said = warned(saved(tmp_path, text))
    assert [row[2] for row in rows] == pytest.approx([100.1, 200.3, 299.8])
    assert "share of the pressure" in said
    assert "not read: 'hysteresis'" in said
