"""What stands on the page and in the DCC, for calibrations written by hand."""

import io
from datetime import date
from decimal import Decimal

import pytest
from matplotlib.image import imsave
from pypdf import PdfReader

from evaluation.base.errors import InputError
from evaluation.certificate.content import Particulars, compose
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.pdf import to_pdf, to_pictures
from evaluation.setup.job import Job
from tests.evaluation.certificate.records import LABORATORY, found, pages, point, record, table_rows

POINTS = [point(100, 0.25, 0.2), point(200, -0.4, 0.2), point(300, 0.6, 0.2), point(400, 0.8, 0.2)]


def laboratory(**changes):
    return LABORATORY.model_copy(update=changes)


def test_a_whole_certificate_fits_one_page_and_has_what_iso_17025_lists(tmp_path):
    imsave(tmp_path / "logo.png", [[0.0, 1.0] * 5])
    calibration = record(
        POINTS,
        item={"tolerance": {"absolute": 0.5}, "condition": "Dented"},
        exclusions=("Excluded step 9. A door slammed",),
        departures=("Skipped step 4.",),
    )
    given = Particulars("K-2", date(2020, 4, 1), "K-1", "The address was wrong.", site="On site")
    settings = laboratory(decision_rule="four-outcomes", logo=str(tmp_path / "logo.png"))
    certificate = compose(calibration, settings, given)
    pdf, dcc = to_pdf(certificate), to_dcc(certificate)
    (page,) = pages(pdf)
    for words in (
        *("Calibration certificate K-2", "Example Laboratory", "1 Example Street", "On site"),
        *("A customer, 2 Example Street", "A gauge", "S-1", "Dented", "A protocol"),
        *("2020-03-02", "2020-04-01", "20.1 °C to 20.7 °C", "C-17 An institute", "traceable"),
        *("coverage probability of about 95 %", "Its head", "Page 1 of 1", "only for the item"),
        *("A door slammed", "Skipped step 4.", calibration.fingerprint, "End of the certificate"),
        "replaces K-1. The address was wrong.",
        *("four outcomes, with a guard band w = 1 · U", "±0.5 Pa", "Fail at 1 of 4 points"),
        "100.00 100.25 +0.25 0.20 2.00 ±0.50 99.4 pass",
        "200.00 199.60 −0.40 0.20 2.00 ±0.50 84.1 conditional pass",
    ):
        assert words in page
    assert "DRAFT" not in page
    assert PdfReader(io.BytesIO(pdf)).attachments["certificate.xml"] == [dcc]
    assert found(dcc, "//dcc:conformityXMLList") == ["pass conditionalPass conditionalFail fail"]
    upper = "//dcc:quantity[@refType='basic_acceptanceLimitUpper']//si:valueXMLList"
    assert found(dcc, upper) == ["0.3 0.3 0.3 0.3"]
    assert found(dcc, "//dcc:replacedUniqueIdentifier") == ["K-1"]


def test_names_print_as_typed():
    names = [
        '#panic("x") *b* _i_ $x^2$ <a> & @r [c] `d` \\ // -- ~',
        "Société Müller & Søn, Łódź",
        "ВНИИМ им. Д. И. Менделеева",
        "Ελληνικό Ινστιτούτο Μετρολογίας",
    ]
    job = {
        "customer": {"name": names[0], "address": "bell\a"},
        "operator": names[3],
        "gauges": {"dut": {"description": names[2], "serial": "0012.50-1"}},
    }
    settings = laboratory(name=names[1], decimal_comma=True)
    certificate = compose(record(POINTS, job=Job.model_validate(job)), settings)
    (page,) = pages(to_pdf(certificate))
    contents = found(to_dcc(certificate), "//dcc:content")
    assert all(name in page and name in contents for name in names)
    assert "0012.50-1" in page
    assert "100,00 100,25 +0,25 0,20 2,00" in page
    assert "20,1 °C" in page
    assert "0.25 -0.40 0.60 0.80" in found(to_dcc(certificate), "//si:valueXMLList")


def test_every_page_of_a_64_point_draft_is_marked_numbered_and_headed():
    points = [point(1e3 * n, n / 100, 0.3) for n in range(64)]
    pdf = to_pdf(compose(record(points), Laboratory(), Particulars(unit="Pa")))
    texts = pages(pdf)
    assert len(texts) > 1
    for n, page in enumerate(texts, 1):
        assert f"Page {n} of {len(texts)}" in page
        assert "DRAFT: required details are missing" in page
    assert "The laboratory's name" in texts[0]
    assert "Nominal Reference Indication" in texts[1]
    assert [row[3] for row in table_rows(pdf, 6)] == [Decimal(n) / 100 for n in range(64)]


@pytest.mark.parametrize("count", range(24, 29))
def test_a_certificate_that_just_fills_a_page_ends_with_its_signature(count):
    points = [point(100 * n, 0.1, 0.2) for n in range(1, count + 1)]
    *earlier, last = pages(to_pdf(compose(record(points), LABORATORY)))
    assert "Signature" in last
    assert "End of the certificate" in last
    assert not any("End of the certificate" in page for page in earlier)


def test_as_found_and_as_left_stand_on_one_certificate():
    left = record(
        [point(100, 0.1, 0.2), point(400, 0.0, 0.2)], days=1, item={"tolerance": {"absolute": 0.5}}
    )
    before = record(POINTS, departures=("Skipped step 4.",))
    certificate = compose(left, LABORATORY, Particulars(adjustment="The span was set."), before)
    text = " ".join(pages(to_pdf(certificate)))
    for words in (
        *("As found: Fail at 2 of 4 points", "As left: Pass at all 2 points", "The span was set."),
        *("As found: Skipped step 4.", before.fingerprint, left.fingerprint, "simple acceptance"),
    ):
        assert words in text
    assert found(to_dcc(certificate), "//dcc:status") == ["beforeAdjustment", "afterAdjustment"]


def test_a_laboratorys_own_template_keeps_the_mark_and_the_dcc(tmp_path):
    template = tmp_path / "own.typ"
    template.write_text('Kalibrierschein für #json("data.json").number #pagebreak() Ende', "utf-16")
    settings = laboratory(template=str(template))
    certificate = compose(record(POINTS, simulated=True), settings, Particulars("K-1"))
    pdf = to_pdf(certificate)
    assert "Kalibrierschein für K-1" in pages(pdf)[0]
    assert ["SIMULATED: no real" in page for page in pages(pdf)] == [True, True]
    (dcc,) = PdfReader(io.BytesIO(pdf)).attachments["certificate.xml"]
    assert found(dcc, "//dcc:uniqueIdentifier") == ["SIMULATED K-1"]
    assert [page[:4] for page in to_pictures(certificate, 20)] == [b"\x89PNG"] * 2


@pytest.mark.parametrize(
    ("key", "content", "problem"),
    [
        ("template", b"Title\n#nothing", "given, line 2: cannot be typeset"),
        ("logo", b"GIF89a", "given: is no picture"),
        ("logo", b"\x89PNG cut short", "given: is no picture"),
    ],
)
def test_a_bad_template_or_logo_is_named(tmp_path, key, content, problem):
    (tmp_path / "given").write_bytes(content)
    with pytest.raises(InputError, match=problem):
        to_pdf(compose(record(POINTS), laboratory(**{key: str(tmp_path / "given")})))
