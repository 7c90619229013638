"""Every built-in protocol's certificate, read back and compared with its evaluation."""

import math
from decimal import Decimal
from pathlib import Path

import pytest
from lxml import etree

from daq.results.certificate import issue_certificate, prepare_certificates
from daq.results.evaluate import evaluate_run
from daq.results.records import read_records
from daq.runfile.verify import verify_run
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.pdf import font_warnings
from evaluation.setup.job import Job
from tests.daq.results.certificate.runs import store
from tests.evaluation.certificate.records import LABORATORY, found, pages, point, record, table_rows
from tests.protocols.shortened import NAMES

SCHEMA = Path(__file__).parents[5] / "shared" / "dcc-schema" / "v3.3.0" / "dcc.xsd"
RESULT = "//dcc:list/dcc:quantity[.//si:expandedMUXMLList]/si:realListXMLList"


@pytest.fixture(scope="module")
def schema():
    if not SCHEMA.exists():
        pytest.skip("PTB's schema is not in shared/dcc-schema beside the checkout")
    return etree.XMLSchema(etree.parse(SCHEMA, etree.XMLParser(no_network=True)))


@pytest.fixture(scope="module", params=NAMES)
def issued(request, tmp_path_factory):
    run = store(tmp_path_factory.mktemp("run") / "a.run", request.param, traceable=False)
    gauges = evaluate_run(run).gauges
    job = Job(gauges={gauge.name: {"tolerance": {"of_reading": 0.01}} for gauge in gauges})
    files = issue_certificate(run, dcc=run.with_suffix(".xml"), laboratory=Laboratory(), job=job)
    return run, gauges, [each.dcc.read_bytes() for each in files.certificates]


def assert_states(points, values, Us, factor=1.0):
    assert len(values) == len(Us) == len(points) > 0
    for each, value, U in zip(points, values, Us, strict=True):
        expected = max(each.U, each.details.get("U_floor", 0.0)) * factor
        digit = 10.0 ** (math.floor(math.log10(U) + 1e-9) - 1) if U else 0.0
        assert float(U) == pytest.approx(expected, abs=0.5001 * digit)
        assert float(U) == pytest.approx(round(float(U) / (digit or 1)) * digit)
        assert float(value) == pytest.approx(each.value * factor, abs=0.5001 * digit)


def test_the_dcc_is_valid(issued, schema):
    for dcc in issued[2]:
        assert schema.validate(etree.fromstring(dcc)), schema.error_log


def test_its_german_is_whole_and_its_dcc_in_two_languages_is_valid(issued, schema):
    laboratory = Laboratory(language="de+en", budget=True)
    certificate = prepare_certificates(issued[0], read_records(issued[0]), laboratory)[0]
    assert not [str(each) for each in font_warnings(certificate)]
    assert schema.validate(etree.fromstring(to_dcc(certificate))), schema.error_log


def test_a_dcc_with_every_option_is_valid_and_so_is_a_bare_draft(schema):
    points = [point(0, 0.0, 0.1, "up"), point(100, 0.45, 0.1, "down")]
    item = {"manufacturer": "M", "model": "N", "condition": "Fine", "tolerance": {"absolute": 0.5}}
    given = Particulars("2", None, "1", "Why", "Span", "There", "Warm", ("A remark", " "))
    line = {"high": 50, "absolute": 0.2}
    keys = {"capability": [line], "decision_rule": "four-outcomes", "email": "a@example.org"}
    laboratory = Laboratory.model_validate(LABORATORY.model_dump() | keys)
    full = compose(record(points, days=1, item=item), laboratory, given, record(points))
    bare = compose(record(points, job=Job(order="\a"), conditions=(), standards=()), Laboratory())
    for certificate in (full, bare):
        assert schema.validate(etree.fromstring(to_dcc(certificate))), schema.error_log


def test_the_dcc_holds_the_evaluation(issued):
    run, gauges, documents = issued
    for gauge, dcc in zip(gauges, documents, strict=True):
        stage = len(found(dcc, "//dcc:status[. = 'afterAdjustment']"))
        values, Us, ks = (
            [Decimal(word) for word in found(dcc, f"{RESULT}//si:{tag}XMLList")[stage].split(" ")]
            for tag in ("value", "valueExpandedMU", "coverageFactor")
        )
        assert_states(gauge.points, values, Us)
        assert list(map(float, ks)) == pytest.approx([p.k for p in gauge.points], abs=0.005)
        units = {"Pa": r"\pascal", "1": r"\one", "m²": r"\metre\tothe{2}"}
        units |= {"A": r"\ampere", "V": r"\volt", "V/V": r"\volt\volt\tothe{-1}"}
        units |= {"Pa·m³/s": r"\pascal\metre\tothe{3}\second\tothe{-1}"}
        assert found(dcc, f"{RESULT}/si:unitXMLList") == [units[gauge.unit]] * (stage + 1)
        assert found(dcc, "//dcc:uniqueIdentifier")[0].startswith("SIMULATED ")
        assert verify_run(run).fingerprint in found(dcc, "//dcc:value")


def test_the_page_holds_the_evaluation(issued):
    run, (*_, gauge), _ = issued
    issue_certificate(run, gauge=gauge.name, particulars=Particulars(unit="Pa"))
    pdf = run.with_suffix(".pdf").read_bytes()
    rows = table_rows(pdf, 5 if gauge.points[0].indication is None else 6)
    rows = rows[len(gauge.points) :] if "as left" in pages(pdf)[0] else rows
    factor = {"effective area": 1e6, "relative error": 100}.get(gauge.quantity, 1)
    factor *= 1000 if gauge.unit == "V/V" else 1
    assert_states(gauge.points, [row[-3] for row in rows], [row[-2] for row in rows], factor)
    assert [float(row[0]) for row in rows] == [p.nominal for p in gauge.points]
    assert all("SIMULATED: no real instrument" in page for page in pages(pdf))
