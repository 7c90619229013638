"""Certificates in German, in two languages, and in one of the laboratory's own."""

from pathlib import Path

import pytest

from evaluation.base.errors import InputError
from evaluation.base.findings import FindingKind
from evaluation.certificate import Particulars, compose, font_warnings, in_language, to_dcc, to_pdf
from evaluation.certificate.language import load_language
from evaluation.certificate.printed import page_data
from evaluation.dcc.reading import read_dcc_corrections
from tests.evaluation.certificate.records import LABORATORY, found, pages, point, record

OLD_TEMPLATE = Path(__file__).parents[2] / "samples/format-1/certificate/certificate.typ"
ODD = FindingKind("odd-for-a-test", "{gauge} leans by {angle:g} degrees to the north.")


def made(language, folder=None, **keys):
    item = record(
        [point(500.0, 1.25, 0.5)],
        item={"tolerance": {"of_reading": 0.005}, "description": "Order", "serial": "2020-01-02"},
        remarks=keys.pop("remarks", ()),
    )
    laboratory = in_language(LABORATORY, language, folder and folder / "laboratory.toml")
    return compose(item, laboratory.model_copy(update=keys), Particulars(remarks=("Results",)))


def test_german_has_its_words_dates_and_decimals_and_leaves_typed_text_alone():
    certificate = made("de")
    page = " ".join(pages(to_pdf(certificate)))
    for said in (
        *("Kalibrierschein", "Kalibrierdatum 02.03.2020", "501,25 +1,25 0,50 2,00", "20,1 °C bis"),
        *("Bestanden am einzigen Messpunkt.", "±0,5 % vom Messwert", "Seite 1 von 1"),
        *("Gegenstand Order", "Seriennummer 2020-01-02", "• Results"),
    ):
        assert said in page
    assert " the " not in page


def test_two_languages_share_a_page_and_a_dcc():
    certificate = made("en+de")
    data = page_data(certificate, certificate.results())
    assert ["Calibrated\nKalibrierdatum", "2020-03-02"] in data["facts"]
    assert data["results"][0]["rows"][0][-3:] == ["±2.51", ">99.9", "pass / bestanden"]
    dcc = to_dcc(certificate)
    assert found(dcc, "//dcc:usedLangCodeISO639_1") == ["en", "de"]
    assert found(to_dcc(made("de")), "//dcc:mandatoryLangCodeISO639_1") == ["de"]
    name = "//dcc:quantity[@refType='basic_measurementError']/dcc:name/dcc:content"
    assert [found(dcc, f"{name}[@lang='{x}']") for x in ("en", "de")] == [
        ["Deviation"],
        ["Abweichung"],
    ]
    assert found(dcc, "//si:valueXMLList") == found(to_dcc(made("en")), "//si:valueXMLList")


def test_a_template_of_the_first_release_still_works():
    assert "Auftraggeber" in pages(to_pdf(made("de+en", template=str(OLD_TEMPLATE))))[0]


def test_a_laboratory_adds_a_language_and_what_it_lacks_stays_english(tmp_path):
    (tmp_path / "fr.toml").write_text(
        'code = "fr"\ndate = "DD/MM/YYYY"\ndecimal_comma = true\n[sentences]\n'
        'Calibrated = "Étalonné"\n"{share} of reading" = "{share.__class__} de la {lecture"\n'
        f'"{ODD.template}" = "{{gauge}} penche de {{angle:g}} degrés."\n',
        encoding="utf-8",
    )
    certificate = made("fr", tmp_path, remarks=(ODD(gauge="dut", angle=1.5),))
    data = page_data(certificate, certificate.results())
    assert ["Étalonné", "02/03/2020"] in data["facts"]
    assert data["conformity"]["tolerance"] == "±0,5 % of reading"
    assert data["notes"][0][1][0] == "dut penche de 1,5 degrés."
    assert [each.code for each in font_warnings(certificate)] == ["untranslated"]


@pytest.mark.parametrize("language", ["fr", "", "de+de", "de+en+de", "x\0"])
def test_an_unknown_language_is_refused(language, tmp_path):
    with pytest.raises(InputError):
        made(language, tmp_path)


def test_every_german_sentence_keeps_the_fields_of_its_original():
    german = load_language("de")
    assert german.usable == german.sentences


def test_a_german_dcc_serves_as_a_reference_gauges_certificate(tmp_path):
    item = record([point(100.0, 0.5, 0.2), point(500.0, 1.25, 0.5)])
    read = []
    for language in ("en", "de"):
        (tmp_path / "a.xml").write_bytes(to_dcc(compose(item, in_language(LABORATORY, language))))
        read.append(read_dcc_corrections(tmp_path / "a.xml"))
    assert read[0] == read[1]
    assert "correction=-1.25" in repr(read[1])
