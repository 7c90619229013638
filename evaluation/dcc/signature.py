"""A DCC's XML signature: making it, and checking it with no network."""

import base64
import re
import sys
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, time
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any
from xml.etree.ElementTree import Element

from evaluation.base.errors import InputError
from evaluation.base.files import read_text
from evaluation.base.findings import Finding, FindingKind
from evaluation.base.places import TRUSTED, record_folder
from evaluation.dcc.columns import LARGEST_DCC_BYTES
from evaluation.dcc.elements import DCC

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.x509 import Certificate

SIGNATURE = "{http://www.w3.org/2000/09/xmldsig#}Signature"
NO_LONGER = ".distrusted"
"""The ending of a file that takes back the trust in the certificate of its name."""
INSTALL = 'Install the extra: pip install "barobench[sign]"'

_SAID_TO_BE_SIGNED = (f"{{{DCC}}}cryptElectronicSignature", f"{{{DCC}}}cryptElectronicSeal")


REMOVED = FindingKind(
    "dcc-signature-removed",
    "{file}: it says that it is signed, but its signature has been removed.",
)
NOT_CHECKED = FindingKind(
    "dcc-signature-unchecked", "{file}: its signature was not checked. {why}."
)
NOT_TRUSTED = FindingKind(
    "dcc-signer-untrusted",
    "{file}: it is signed by {signers:list}, who is not among those that the laboratory trusts.",
)


@dataclass(frozen=True, slots=True)
class Signer:
    name: str
    trusted: bool


class BrokenSignatureError(ValueError):
    pass


class UnknownSignatureError(BrokenSignatureError):
    """It is of a form that cannot be checked here, which does not show that it is false."""


def can_sign() -> bool:
    return all(find_spec(name) for name in ("cryptography", "lxml", "pyhanko", "signxml"))


def require_signing() -> None:
    if not can_sign():
        # The pip on the path may belong to another Python.
        remedy = f'Add them with: "{sys.executable}" -m pip install "barobench[sign]"'
        raise InputError("signatures need libraries that are not installed", remedy=remedy)


def sign_dcc(
    dcc: bytes, key: "rsa.RSAPrivateKey | ec.EllipticCurvePrivateKey", chain: "list[Certificate]"
) -> bytes:
    """Enveloped, as the root's last child, which is where the schema has a place for it."""
    from cryptography.hazmat.primitives.asymmetric import rsa
    from lxml import etree
    from signxml.signer import XMLSigner

    signer = XMLSigner(
        signature_algorithm="rsa-sha256" if isinstance(key, rsa.RSAPrivateKey) else "ecdsa-sha256",
        c14n_algorithm="http://www.w3.org/2001/10/xml-exc-c14n#",
    )
    root = _parsed(dcc.decode())
    main = root.find(f".//{{{DCC}}}mainSigner")
    if main is not None and root.find(SIGNATURE) is None:
        main.addnext(said := etree.Element(_SAID_TO_BE_SIGNED[0]))
        said.text, said.tail = "true", main.tail
    signed = signer.sign(root, key=key, cert=chain)
    content: bytes = etree.tostring(signed, encoding="UTF-8", xml_declaration=True)
    return content + b"\n"


def dcc_signers(text: str, trusted: "Sequence[Certificate]") -> list[Signer]:
    """None for an unsigned DCC. Raises BrokenSignatureError unless each covers all of it."""
    from lxml import etree
    from signxml.exceptions import InvalidSignature, SignXMLException

    try:
        root, signers = _parsed(text), []
        day = root.findtext(f".//{{{DCC}}}coreData/{{{DCC}}}issueDate", "").strip()[:10]
        issued = date.fromisoformat(day) if day else None
        if len(list(root.iter(SIGNATURE))) > len(root.findall(SIGNATURE)):
            raise ValueError("a signature stands in the wrong place")
        # A later signature covers the earlier ones, which were made without it.
        for signature in reversed(root.findall(SIGNATURE)):
            leaf, others = _verified(root, signature)
            signers.append(Signer(subject(leaf), is_trusted(leaf, others, trusted, issued)))
            _remove(signature)
    except InvalidSignature as error:
        raise BrokenSignatureError(str(error)) from None
    except (SignXMLException, ValueError, TypeError, etree.LxmlError) as error:
        raise UnknownSignatureError(str(error)) from None
    return signers


def signature_doubts(path: Path, root: Element) -> list[Finding]:
    """For a DCC that is about to be used. One that was changed since it was signed is refused."""
    if next(root.iter(SIGNATURE), None) is None:
        said = (each.text or "" for tag in _SAID_TO_BE_SIGNED for each in root.iter(tag))
        return [REMOVED(file=path.name)] * any(each.strip() in ("true", "1") for each in said)
    if not can_sign():
        return [NOT_CHECKED(file=path.name, why=INSTALL)]
    trusted = trusted_certificates(record_folder())
    try:
        signers = dcc_signers(read_text(path, LARGEST_DCC_BYTES), trusted)
    except UnknownSignatureError as error:
        return [NOT_CHECKED(file=path.name, why=f"It is of an unknown form ({str(error)[:120]})")]
    except BrokenSignatureError:
        problem = "its signature does not hold, so it was changed after it was signed"
        raise InputError(problem, file=path, remedy="Use the DCC as it was issued") from None
    if any(each.trusted for each in signers):
        return []
    return [NOT_TRUSTED(file=path.name, signers=[each.name for each in signers])]


def subject(certificate: "Certificate") -> str:
    from cryptography.x509 import NameOID

    names = certificate.subject.get_attributes_for_oid
    parts = (*names(NameOID.COMMON_NAME), *names(NameOID.ORGANIZATION_NAME))
    return ", ".join(str(part.value) for part in parts) or certificate.subject.rfc4514_string()


def trusted_certificates(record: Path | None) -> "list[Certificate]":
    from cryptography.x509 import load_pem_x509_certificate

    found = []
    for file in sorted((record / TRUSTED).glob("*.pem")) if record else ():
        with suppress(OSError, ValueError):
            if not file.with_suffix(NO_LONGER).exists():
                found.append(load_pem_x509_certificate(file.read_bytes()))
    return found


def is_trusted(
    leaf: "Certificate",
    others: "Sequence[Certificate]",
    trusted: "Sequence[Certificate]",
    day: date | None = None,
) -> bool:
    """Itself, or through its issuers, on the day of the signature: by default today."""
    from cryptography import x509
    from cryptography.x509 import verification as rules

    when = datetime.now(UTC)
    if day:
        first, last = leaf.not_valid_before_utc, leaf.not_valid_after_utc
        when = min(max(datetime.combine(day, time(12), UTC), first), last)
        if abs((when.date() - day).days) > 1:  # a day has no time zone
            return False
    if leaf in trusted:
        return leaf.not_valid_before_utc <= when <= leaf.not_valid_after_utc
    if not trusted:
        return False
    anything = rules.ExtensionPolicy.permit_all()
    issuers = anything.require_present(x509.BasicConstraints, rules.Criticality.AGNOSTIC, None)
    builder = rules.PolicyBuilder().store(rules.Store(list(trusted))).time(when)
    verifier = builder.extension_policies(ca_policy=issuers, ee_policy=anything)
    try:
        verifier.build_client_verifier().verify(leaf, list(others))
    except rules.VerificationError:
        return False
    return True


def _parsed(text: str) -> Any:
    from lxml import etree

    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    return etree.fromstring(re.sub(r"^\s*<\?xml[^>]*\?>", "", text), parser)


def _verified(root: Any, signature: Any) -> "tuple[Certificate, list[Certificate]]":
    """The signer's certificate, and the others that came with it."""
    from cryptography.x509 import load_der_x509_certificate
    from signxml.verifier import SignatureConfiguration, XMLVerifier

    chain = [
        load_der_x509_certificate(base64.b64decode(each.text or ""))
        for each in signature.iterfind("{*}KeyInfo/{*}X509Data/{*}X509Certificate")
    ][:10]
    leaves = [c for c in chain if not any(o.issuer == c.subject and o != c for o in chain)]
    if not (leaves or chain):
        raise ValueError("it names no certificate")
    whole = ("", f"#{root.get('Id')}") if root.get("Id") else ("",)
    references = signature.iterfind("{*}SignedInfo/{*}Reference")
    if not any(each.get("URI") in whole for each in references):
        raise ValueError("it covers only a part of the document")
    leaf = (leaves or chain)[0]
    expected = SignatureConfiguration(
        expect_references=True, verification_time=leaf.not_valid_before_utc
    )

    class OfTheLast(XMLVerifier):
        def _get_signature(self, root: Any) -> Any:
            return root.findall(SIGNATURE)[-1]

    OfTheLast().verify(root, x509_cert=leaf, expect_config=expected)
    return leaf, [each for each in chain if each != leaf]


def _remove(signature: Any) -> None:
    before, parent = signature.getprevious(), signature.getparent()
    if before is not None:
        before.tail = (before.tail or "") + (signature.tail or "")
    parent.remove(signature)
