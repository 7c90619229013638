"""The approver's key, the PDF's signature, and the certificates that the laboratory trusts."""

import io
import logging
import warnings
from collections.abc import Sequence
from datetime import UTC, date, datetime
from pathlib import Path
from typing import TYPE_CHECKING

from daq.laboratory.settings import file_name
from daq.ledger.acts import Trusted
from daq.ledger.log import Deed, Log
from daq.ledger.state import State, plain
from evaluation.base.errors import InputError
from evaluation.base.files import read_bytes
from evaluation.base.places import TRUSTED
from evaluation.dcc.signature import (
    NO_LONGER,
    BrokenSignatureError,
    Signer,
    is_trusted,
    require_signing,
    sign_dcc,
    subject,
)

if TYPE_CHECKING:
    from cryptography.x509 import Certificate

LARGEST_KEY_BYTES = 1_000_000


# pyHanko's own import of DSA, which is not used here.
warnings.filterwarnings("ignore", "DSA is deprecated", module="pyhanko")


def key_content(file: Path) -> bytes:
    require_signing()
    return read_bytes(file, LARGEST_KEY_BYTES)


class Key:
    """From a PKCS#12 file. The password is used here and not kept."""

    def __init__(self, file: Path, password: str) -> None:
        content = key_content(file)
        from cryptography.hazmat.primitives.asymmetric import ec, rsa
        from cryptography.hazmat.primitives.serialization import pkcs12

        try:
            key, own, others = pkcs12.load_key_and_certificates(content, password.encode() or None)
        except ValueError:
            remedy = "Type the password again, and check that this is your .p12 or .pfx file"
            problem = "the password is wrong, or this is no PKCS#12 file"
            raise InputError(problem, file=file, remedy=remedy) from None
        if own is None or not isinstance(key, rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey):
            problem = "holds no RSA or elliptic-curve key with its certificate"
            raise InputError(problem, file=file, remedy="Export both together")
        first, last = own.not_valid_before_utc, own.not_valid_after_utc
        if not first <= datetime.now(UTC) <= last:
            problem = f"its certificate is valid from {first.date()} to {last.date()}"
            raise InputError(problem, file=file, remedy="Use a key that is valid today")
        self.file, self.name = file, subject(own)
        self._key, self._chain = key, [own, *others]

    def is_among(self, trusted: "Sequence[Certificate]") -> bool:
        return is_trusted(self._chain[0], self._chain[1:], trusted)

    def signed_dcc(self, dcc: bytes) -> bytes:
        return sign_dcc(dcc, self._key, self._chain)

    def signed_pdf(self, pdf: bytes, reason: str) -> bytes:
        """PAdES B-B: with no time stamp and no data on revocation, for those need a network."""
        from asn1crypto import keys, x509
        from cryptography.hazmat.primitives.serialization import (
            Encoding,
            NoEncryption,
            PrivateFormat,
        )
        from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
        from pyhanko.sign import fields, signers
        from pyhanko_certvalidator.registry import SimpleCertificateStore

        own, *others = (x509.Certificate.load(c.public_bytes(Encoding.DER)) for c in self._chain)
        secret = self._key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
        store = SimpleCertificateStore.from_certs(others)  # type: ignore[no-untyped-call]
        about = signers.PdfSignatureMetadata(
            field_name="Approval",
            md_algorithm="sha256",
            reason=reason,
            subfilter=fields.SigSeedSubFilter.PADES,
        )
        signer = signers.SimpleSigner(own, keys.PrivateKeyInfo.load(secret), store)
        out = io.BytesIO()
        signers.sign_pdf(IncrementalPdfFileWriter(io.BytesIO(pdf)), about, signer, output=out)
        return out.getvalue()


def pdf_signers(pdf: bytes, trusted: "Sequence[Certificate]") -> list[Signer]:
    """Raises BrokenSignatureError unless each is sound, and the last covers the whole file."""
    from cryptography.x509 import load_der_x509_certificate
    from pyhanko.pdf_utils.misc import PdfError
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign.validation import validate_pdf_signature
    from pyhanko.sign.validation.status import SignatureCoverageLevel
    from pyhanko_certvalidator import ValidationContext

    # It logs its own verdict on trust with a traceback. Trust is judged here, as for a DCC.
    for name in ("pyhanko", "pyhanko_certvalidator"):
        logging.getLogger(name).setLevel(logging.CRITICAL)
    found, whole = [], True
    try:
        for signature in PdfFileReader(io.BytesIO(pdf)).embedded_regular_signatures:
            context = ValidationContext(trust_roots=[signature.signer_cert], allow_fetching=False)
            status = validate_pdf_signature(signature, context, skip_diff=True)
            if not (status.intact and status.valid):
                raise ValueError("the document was changed")
            whole = status.coverage == SignatureCoverageLevel.ENTIRE_FILE
            leaf, *others = (
                load_der_x509_certificate(each.dump())
                for each in (signature.signer_cert, *signature.other_embedded_certs)
            )
            signed = signature.self_reported_timestamp
            day: date | None = signed.date() if signed else None
            found.append(Signer(subject(leaf), is_trusted(leaf, others, trusted, day)))
    except (PdfError, ValueError, KeyError, TypeError) as error:
        raise BrokenSignatureError(str(error)) from None
    if not whole:
        raise BrokenSignatureError("something was added after it")
    return found


def trust(log: Log, file: Path, who: str) -> list[str]:
    """Each certificate in a PEM or DER file. Gives their subjects."""
    require_signing()
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization

    content = read_bytes(file, LARGEST_KEY_BYTES)
    try:
        text = content.replace(b"\0", b"")  # PowerShell redirects text as UTF-16
        if b"-----BEGIN" in text:
            certificates = x509.load_pem_x509_certificates(text[text.index(b"-----BEGIN") :])
        else:
            certificates = [x509.load_der_x509_certificate(content)]
    except ValueError:
        remedy = "Give the public certificate, as .pem, .crt or .cer, and never the key"
        raise InputError("holds no X.509 certificate", file=file, remedy=remedy) from None
    for each in certificates:
        digest = each.fingerprint(hashes.SHA256()).hex()
        act = Trusted(kind="trusted", subject=subject(each), fingerprint=digest)
        _add_trust(log, who, act, each.public_bytes(serialization.Encoding.PEM))
    return [subject(each) for each in certificates]


def distrust(log: Log, name: str, who: str) -> str:
    """By its subject, or by the start of its fingerprint."""

    def plan(state: State) -> Deed:
        now = trusted_now(state)
        found = [
            (file, act)
            for file, act in now.items()
            if plain(name) == plain(act.subject)
            or (len(name) > 7 and act.fingerprint.startswith(name.lower()))
        ]
        if len(found) != 1:
            known = "; ".join(f"{act.fingerprint[:16]} for {act.subject}" for act in now.values())
            remedy = f"Give one of these fingerprints: {known}" if known else "None is trusted"
            raise InputError(f"{name!r} does not name one trusted certificate", remedy=remedy)
        file, act = found[0]
        note = {file.removesuffix(".pem") + NO_LONGER: b"No longer trusted: see the log.\n"}
        return Deed(act.model_copy(update={"kind": "distrusted"}), note)

    entry = log.append(who, plan)
    assert entry and isinstance(entry.act, Trusted)
    return entry.act.subject


def trusted_now(state: State) -> dict[str, Trusted]:
    """By the file of each."""
    found: dict[str, Trusted] = {}
    for entry in state.entries:
        if isinstance(act := entry.act, Trusted):
            found = {file: a for file, a in found.items() if a.fingerprint != act.fingerprint}
            found |= dict.fromkeys(entry.files, act) if act.kind == "trusted" else {}
    return found


def _add_trust(log: Log, who: str, act: Trusted, pem: bytes) -> None:
    def plan(state: State) -> Deed | None:
        if act in trusted_now(state).values():
            return None
        name = f"{TRUSTED}/{file_name(act.subject)}-{len(state.entries) + 1}.pem"
        return Deed(act, {name: pem})

    log.append(who, plan)
