"""Signatures, with poppler's pdfsig and xmlsec1 as judges that share no code with Barobench."""

import io
import shutil
import socket
import subprocess
import sys
from datetime import date
from pathlib import Path

import pytest
from lxml import etree
from pypdf import PdfReader

from daq.bench.load import parse_bench
from daq.laboratory.signing import Key, pdf_signers
from evaluation import InputError
from evaluation.base.places import using_record
from evaluation.dcc import signature
from evaluation.dcc.signature import BrokenSignatureError, Signer, dcc_signers, is_trusted
from tests.daq.laboratory.support import BENCH, make_key, make_record, make_run
from tests.daq.support import edited

SCHEMA = Path(__file__).parents[4] / "shared" / "dcc-schema" / "v3.3.0" / "dcc.xsd"


@pytest.fixture(scope="module")
def signed(tmp_path_factory):
    """The folder of the keys, the record, and a certificate that Bea signed with RSA."""
    folder = tmp_path_factory.mktemp("signed")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("BAROBENCH_CACHE", str(folder / "cache"))
        patch.setattr(socket.socket, "connect", lambda *_: pytest.fail("a network call"))
        make_key(folder, "Bea", make_key(folder, "Root", authority=True), kind="rsa")
        record = make_record(folder / "lab")
        record.trust(folder / "Root.pem", who="Quinn")
        (draft,) = record.issue(make_run(folder / "a.run"), who="Ida")
        key = {"key": folder / "Bea.p12", "password": "open sesame"}
        certificate = record.approve(draft.number, who="Bea", **key)
        assert (record.verify().ok, record.verify().signatures) == (True, 2)
    return folder, record, certificate


def judge(program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"{program} is not installed")
    return subprocess.run([program, *map(str, arguments)], capture_output=True, text=True)


def test_pdfsig_finds_the_pdf_sound_and_a_changed_one_not(signed, tmp_path):
    pdf, changed = signed[2].pdf, tmp_path / "changed.pdf"
    said = judge("pdfsig", "-nocert", pdf).stdout
    for words in (
        "Signature is Valid",
        "Total document signed",
        "ETSI.CAdES.detached",
        "Name: Bea",
    ):
        assert words in said
    changed.write_bytes(
        pdf.read_bytes().replace(b"Calibration certificate K", b"Calibration certificate L")
    )
    assert "Digest Mismatch" in judge("pdfsig", "-nocert", changed).stdout
    for content in (changed.read_bytes(), pdf.read_bytes() + b"% more\n"):
        with pytest.raises(BrokenSignatureError):
            pdf_signers(content, [])


def test_xmlsec1_finds_the_dcc_sound_and_a_changed_one_not(signed, tmp_path):
    folder, _, certificate = signed
    trusting = "--verify", "--trusted-pem", folder / "Root.pem"
    assert judge("xmlsec1", *trusting, certificate.dcc).returncode == 0
    changed = tmp_path / "changed.xml"
    changed.write_bytes(certificate.dcc.read_bytes().replace(b"Acme", b"Acne"))
    assert judge("xmlsec1", *trusting, changed).returncode != 0


def test_the_signed_dcc_is_attached_and_no_secret_is_kept(signed):
    _, record, certificate = signed
    attached = PdfReader(io.BytesIO(certificate.pdf.read_bytes())).attachments
    assert attached["certificate.xml"] == [certificate.dcc.read_bytes()]
    everything = b"".join(f.read_bytes() for f in record.folder.rglob("*") if f.is_file())
    assert b"sesame" not in everything and b"PRIVATE KEY" not in everything


def test_the_signed_dcc_is_valid_under_the_schema(signed):
    if not SCHEMA.exists():
        pytest.skip("PTB's schema is not in shared/dcc-schema beside the checkout")
    schema = etree.XMLSchema(etree.parse(SCHEMA, etree.XMLParser(no_network=True)))
    schema.assertValid(etree.parse(signed[2].dcc))


def test_a_dcc_that_is_read_as_a_standard_is_checked(signed, record, tmp_path, monkeypatch):
    text, dcc = signed[2].dcc.read_text("utf-8"), tmp_path / "reference.xml"
    bench = edited(BENCH, {"standards.reference.corrections": dcc.name})

    def notes(folder, content, encoding="utf-8"):
        dcc.write_bytes(content.encode(encoding))
        with using_record(folder):
            return " ".join(
                parse_bench(bench, tmp_path / "b.toml").standards["reference"].table_notes
            )

    assert notes(signed[1].folder, text) == ""
    assert notes(signed[1].folder, text.replace("\n", "\r\n"), "utf-16") == ""
    for folder in (record.folder, None):
        assert "signed by Bea, who is not among" in notes(folder, text)
    with pytest.raises(InputError, match=r"reference\.xml.*its signature does not hold"):
        notes(None, text.replace("Acme", "Acne"))
    start, end = text.index("<ds:Signature"), text.index("</dcc:digitalCalibrationCertificate>")
    assert "its signature has been removed" in notes(signed[1].folder, text[:start] + text[end:])
    monkeypatch.setattr(signature, "find_spec", lambda name: None)
    assert "signature was not checked" in notes(signed[1].folder, text)


def test_a_second_signature_with_an_elliptic_key(signed, tmp_path):
    _, seal = make_key(tmp_path, "Seal")
    twice = Key(tmp_path / "Seal.p12", "open sesame").signed_dcc(signed[2].dcc.read_bytes())
    assert dcc_signers(twice.decode(), [seal]) == [Signer("Seal", True), Signer("Bea", False)]


def test_trust_needs_an_authority_and_the_right_day(tmp_path):
    root = make_key(tmp_path, "Root", authority=True, days=(-900, 900))
    person = make_key(tmp_path, "Person", root, days=(-800, -400))
    pupil = make_key(tmp_path, "Pupil", person, days=(-800, 900))[1]
    namesake = make_key(tmp_path, "Root", authority=True, days=(-900, 900))[1]
    then = date.fromordinal(person[1].not_valid_after_utc.toordinal() - 9)
    assert is_trusted(person[1], [], [root[1]], then)
    assert not is_trusted(person[1], [], [root[1]])
    assert not is_trusted(person[1], [], [namesake], then)
    assert not is_trusted(pupil, [person[1]], [root[1]], then)
    with pytest.raises(InputError, match="is valid from"):
        Key(tmp_path / "Person.p12", "open sesame")


def test_the_key_is_asked_for_and_must_be_trusted(record, run, cli, tmp_path, monkeypatch):
    make_key(tmp_path, "Bea")
    monkeypatch.setattr(Key, "signed_pdf", lambda self, pdf, reason: pdf)
    number = record.issue(run, who="Ida")[0].number
    (record.folder / "record.toml").write_text("require_signature = true", "utf-8")

    def approve(typed, *key):
        monkeypatch.setattr(sys, "stdin", io.StringIO(typed))
        return cli("lab", "approve", number, "--who", "Bea", "--lab", record.folder, *key)

    assert "Give --key" in approve("").err
    assert "the password is wrong" in approve("abracadabra\n", "--key", "Bea.p12").err
    assert "does not trust the key of Bea" in approve("open sesame\n", "--key", "Bea.p12").err
    with pytest.raises(InputError, match="never the key"):
        record.trust(tmp_path / "Bea.p12", who="Quinn")
    record.trust(tmp_path / "Bea.pem", who="Quinn")
    record.distrust("bea", who="Quinn")
    assert approve("open sesame\n", "--key", "Bea.p12").status == 2
    record.trust(tmp_path / "Bea.pem", who="Quinn")
    assert "approved, signed" in approve("open sesame\r\n", "--key", "Bea.p12").out
