"""A certificate as a PTB Digital Calibration Certificate, version 3.3.0."""

from collections.abc import Iterator, Sequence
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from evaluation.base.letters import printable
from evaluation.base.sentences import Sentence, Typed
from evaluation.certificate import statements
from evaluation.certificate.content import Certificate
from evaluation.certificate.dcc_results import measurement_result
from evaluation.certificate.language import ENGLISH, Language, Translator
from evaluation.certificate.notation import Notation, joined
from evaluation.dcc.elements import (
    DCC,
    MARK,
    SI,
    WITH_TRANSPIRATION,
    name,
    node,
    optional,
    software,
    stated,
    words,
)

_UNTRANSLATED = ("dcc:noQuantity", "dcc:further")
_NO_COUNTRY = "ZZ"
"""One of the codes that ISO 3166-1 leaves to its users."""
_SIMULATED_COUNTRY = "AQ"
"""PTB's Schematron rules want an assigned code, and no one takes Antarctica for real."""


def to_dcc(certificate: Certificate) -> bytes:
    results = zip(certificate.stages, certificate.results(), strict=True)
    root = node(
        "digitalCalibrationCertificate",
        _administrative_data(certificate),
        node("measurementResults", *(measurement_result(certificate, *each) for each in results)),
        **{"xmlns:dcc": DCC, "xmlns:si": SI, "schemaVersion": "3.3.0"},
    )
    _translate(root, certificate.laboratory.languages())
    ElementTree.indent(root)
    text = ElementTree.tostring(root, encoding="unicode")
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{text}\n'.encode()


def _translate(root: Element, languages: Sequence[Language]) -> None:
    """English always stays, and comes first, for the software that reads the names."""
    speakers = [Translator(x, x.decimal_comma, dates=False) for x in languages if x.code != ENGLISH]
    for parent in [each for each in root.iter() if each.tag not in _UNTRANSLATED]:
        contents = [each for each in parent if each.tag == "dcc:content"]
        for say in speakers:
            said = [printable(say(each.text or "")) for each in contents]
            if said != [each.text for each in contents]:
                for each in contents:
                    each.set("lang", ENGLISH)
                parent.extend(node("content", text, lang=say.language.code) for text in said)


def _administrative_data(certificate: Certificate) -> Element:
    laboratory, job = certificate.laboratory, certificate.record.job
    accreditation = "" if certificate.simulated else laboratory.accreditation
    contact = node(
        "contact",
        name(Typed(laboratory.name)),
        optional("eMail", laboratory.email),
        optional("phone", laboratory.phone),
        _location(laboratory.address, laboratory.country),
    )
    signer = node(
        "respPerson",
        node("person", name(laboratory.authorised_by)),
        optional("role", laboratory.authoriser_role),
        node("mainSigner", "true"),
    )
    operator = node("respPerson", node("person", name(job.operator)), node("role", "Operator"))
    address = joined(job.customer.address, job.customer.contact, by="\n")
    return node(
        "administrativeData",
        software("dccSoftware"),
        _core_data(certificate),
        node("items", _item(certificate)),
        node(
            "calibrationLaboratory", optional("calibrationLaboratoryCode", accreditation), contact
        ),
        node("respPersons", signer, operator if job.operator.strip() else None),
        node("customer", name(Typed(job.customer.name)), _location(address)),
        node("statements", *_statements(certificate)),
    )


def _location(address: str, country: str = "") -> Element:
    lines = words("further", *stated(address).splitlines())
    return node("location", optional("countryCode", country), lines)


def _identification(issuer: str, value: str, what: str) -> Element:
    return node("identification", node("issuer", issuer), node("value", stated(value)), name(what))


def _core_data(certificate: Certificate) -> Element:
    given, job = certificate.particulars, certificate.record.job
    identifications = [
        _identification(
            "calibrationLaboratory",
            record.fingerprint,
            joined(statements.fingerprint_title(record), stage, by=" "),
        )
        for stage, record in zip(certificate.stages, certificate.records, strict=True)
    ]
    if job.order.strip():
        identifications.append(_identification("customer", job.order, "Order"))
    codes = [each.code for each in certificate.laboratory.languages()]
    unknown = _SIMULATED_COUNTRY if certificate.simulated else _NO_COUNTRY
    replaced = node(
        "reportAmendedSubstituted",
        node("typeOfChange", "substituted"),
        node("replacedUniqueIdentifier", stated(given.replaces)),
    )
    return node(
        "coreData",
        node("countryCodeISO3166_1", certificate.laboratory.country or unknown),
        *(node("usedLangCodeISO639_1", code) for code in dict.fromkeys((*codes, ENGLISH))),
        node("mandatoryLangCodeISO639_1", codes[0]),
        # Software that reads no statement still shows the identifier.
        node("uniqueIdentifier", stated(joined(certificate.mark, certificate.number, by=" "))),
        node("identifications", *identifications),
        optional("receiptDate", job.received.isoformat() if job.received else ""),
        node("beginPerformanceDate", min(r.began for r in certificate.records).date().isoformat()),
        node("endPerformanceDate", max(r.day for r in certificate.records).isoformat()),
        node("performanceLocation", "other" if given.site.strip() else "laboratory"),
        node("issueDate", certificate.issued.isoformat()),
        replaced if given.replaces.strip() else None,
    )


def _item(certificate: Certificate) -> Element:
    record = certificate.record
    item, gauge = record.item, record.result.name
    serial = _identification("manufacturer", record.serial, "Serial number")
    return node(
        "item",
        name(Typed(item.description.strip() or item.model.strip() or gauge)),
        words("description", Typed(item.condition), statements.item_range(record, Notation())),
        node("manufacturer", name(item.manufacturer)) if item.manufacturer.strip() else None,
        optional("model", item.model),
        node(
            "identifications",
            serial if record.serial else None,
            _identification("calibrationLaboratory", gauge, "Name on the bench"),
        ),
    )


def _statements(certificate: Certificate) -> Iterator[Element]:
    if certificate.mark:
        missing = certificate.printed_missing
        declaration = words("declaration", statements.MARKS[certificate.mark], *missing)
        invalid = node("valid", "false")
        yield node("statement", name(certificate.mark), declaration, invalid, refType=MARK)
    else:
        declaration = words("declaration", statements.TRACEABILITY)
        yield node("statement", name("Traceability"), node("traceable", "true"), declaration)
    if statements.includes_transpiration(certificate.record):
        declaration = words("declaration", statements.WITH_TRANSPIRATION)
        yield node("statement", name("Result"), declaration, refType=WITH_TRANSPIRATION)
    texts: dict[str, list[str]] = {
        "Reissue": [statements.reissue(certificate)],
        "Place of calibration": [Typed(certificate.particulars.site)],
        "Readings": list(dict.fromkeys(map(statements.origin, certificate.records))),
        "Uncertainty": [statements.UNCERTAINTY],
        "Validity": [statements.SCOPE],
        "Software": [statements.software(certificate)],
        **statements.notes(certificate, Notation()),
    }
    if certificate.tolerance:
        limits = statements.specification(certificate.tolerance, certificate.record, Notation())
        rule = statements.decision_rule(certificate, Notation())
        texts["Conformity"] = [Sentence("Tolerance: {limits}.", limits=limits), rule]
    for title, sentences in texts.items():
        if (said := words("declaration", *sentences)) is not None:
            yield node("statement", name(title), said)
