"""Participants' DCCs as their results."""

import json

import pytest
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.comparison import assemble_comparison, compare

DCC = """<dcc:digitalCalibrationCertificate xmlns:dcc="https://ptb.de/dcc" xmlns:si="https://ptb.de/si">
<dcc:administrativeData>
<dcc:coreData><dcc:endPerformanceDate>2025-02-03</dcc:endPerformanceDate></dcc:coreData>
<dcc:items><dcc:item><dcc:identifications><dcc:identification><dcc:issuer>manufacturer</dcc:issuer>
<dcc:value>{serial}</dcc:value></dcc:identification></dcc:identifications></dcc:item></dcc:items>
<dcc:calibrationLaboratory><dcc:contact><dcc:name><dcc:content>{lab}</dcc:content></dcc:name>
</dcc:contact></dcc:calibrationLaboratory></dcc:administrativeData>
<dcc:measurementResults><dcc:measurementResult><dcc:name><dcc:content>{mode} pressure</dcc:content>
</dcc:name><dcc:results><dcc:result><dcc:data><dcc:list>
<dcc:quantity refType="{base}"><si:realListXMLList>
<si:valueXMLList>{pressures}</si:valueXMLList><si:unitXMLList>\\bar</si:unitXMLList>
</si:realListXMLList></dcc:quantity>
<dcc:quantity refType="{kind}"><si:realListXMLList>
<si:valueXMLList>{values}</si:valueXMLList><si:unitXMLList>{unit}</si:unitXMLList>
<si:expandedUncXMLList><si:uncertaintyXMLList>{U}</si:uncertaintyXMLList>
<si:coverageFactorXMLList>2.5</si:coverageFactorXMLList></si:expandedUncXMLList>
</si:realListXMLList></dcc:quantity>
</dcc:list></dcc:data></dcc:result></dcc:results></dcc:measurementResult></dcc:measurementResults>
</dcc:digitalCalibrationCertificate>"""
USUAL = {
    "serial": "7",
    "mode": "gauge",
    "base": "basic_referenceValue",
    "kind": "basic_measurementError",
    "pressures": "0.0001 2.503 4.998 2.499 0",
    "values": "0 1 2 3 4",
    "unit": r"\milli\bar",
    "U": "0.5",
}


@pytest.fixture
def dcc(tmp_path):
    def write(lab, **changes):
        (tmp_path / f"{lab[0]}.xml").write_text(DCC.format(lab=lab, **USUAL | changes), "utf-8")
        return tmp_path / f"{lab[0]}.xml"

    return write


def test_certificates_at_reached_pressures_beside_a_table(dcc, tmp_path):
    (tmp_path / "Table.csv").write_text(
        "nominal_kPa,direction,value_Pa,u\n250,down,200,20", "utf-8"
    )
    south = dcc("South", pressures="0 2.47 5.03 2.51 -0.0002", values="0 1 2 4 4")
    outcome = compare(assemble_comparison([dcc("North"), south, tmp_path / "Table.csv"]))
    points = [(0, "up"), (2.5e5, "up"), (5e5, "up"), (2.5e5, "down"), (0, "down")]
    assert [r.point for r in outcome.reference] == points
    here = [e for e in outcome.equivalence if e.point == points[3]]
    assert [(e.lab, e.d, e.u) for e in here] == [
        ("North", approx(0, abs=1e-9), 20),
        ("South", approx(100), 20),
        ("Table", approx(-100), 20),
    ]
    assert [f.code for f in outcome.findings] == ["nominal-points-assumed"] * 2


def test_effective_areas(dcc):
    area = {"base": "barobench_nominalValue", "kind": "barobench_effectiveArea", "U": "5e-9"}
    area |= {"pressures": "1", "unit": r"\metre\tothe{2}"}
    files = [dcc("A", values="4.9e-4", **area), dcc("B", values="4.9002e-4", **area)]
    outcome = compare(assemble_comparison(files))
    assert (outcome.dimension, outcome.reference[0].value) == ("area", approx(4.9001e-4))


def test_a_ratio_goes_with_a_rotors_coefficient_but_not_with_a_relative_error(dcc, tmp_path):
    plain = {"pressures": "1", "unit": r"\one", "U": "0.01"}
    ratio = dcc("A", values="1.02", kind="barobench_ratio", **plain)
    point = {"nominal": 1e5, "value": 1.0, "u": 0.004}
    gauge = {"name": "r", "quantity": "accommodation coefficient", "points": [point]}
    (tmp_path / "run.json").write_text(json.dumps({"gauges": [gauge]}), "utf-8")
    outcome = compare(assemble_comparison([ratio, tmp_path / "run.json"]))
    assert outcome.reference[0].value == approx(1.01)
    with pytest.raises(InputError, match="not of one quantity"):
        assemble_comparison([ratio, dcc("B", values="0.02", **plain)])


def test_another_item_is_told_and_another_mode_refused(dcc):
    comparison = assemble_comparison([dcc("A"), dcc("B", serial="8")])
    assert "serial-numbers-differ" in [f.code for f in comparison.findings]
    with pytest.raises(InputError, match="absolute and as gauge"):
        assemble_comparison([dcc("A"), dcc("B", mode="absolute")])


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"values": "1 2"}, "differ in length"),
        ({"U": "x"}, "not a number"),
        ({"base": "other"}, "no column"),
    ],
)
def test_a_faulty_certificate_is_named(dcc, changes, said):
    with pytest.raises(InputError, match=rf"B\.xml.*{said}"):
        assemble_comparison([dcc("A"), dcc("B", **changes)])
