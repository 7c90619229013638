"""A signing key for a laboratory that has none from an authority."""

import os
from datetime import UTC, datetime, timedelta
from pathlib import Path

from evaluation.base.errors import InputError
from evaluation.base.outputs import unwritable
from evaluation.base.places import refuse_kept
from evaluation.dcc.signature import require_signing

ENDINGS = (".p12", ".pfx")
LONGEST_NAME = 64
"""Bytes: the limit of a common name in X.509."""
SHORTEST_PASSWORD = 8


def check_new_key(name: str, file: Path) -> None:
    """All that can be refused before a password is typed."""
    require_signing()
    if not (0 < len(name.strip().encode(errors="replace")) <= LONGEST_NAME and name.isprintable()):
        remedy = f"Give a person's or a laboratory's name of up to {LONGEST_NAME} bytes"
        raise InputError(f"{name!r} cannot be the name on a key", remedy=remedy)
    if file.suffix.lower() not in ENDINGS:
        raise InputError("is no name for a key", file=file, remedy="End it in .p12")
    refuse_kept(file)
    for each in filter(Path.exists, (file, file.with_suffix(".pem"))):
        raise InputError("exists already", file=each, remedy="Choose another name")


def make_key(name: str, file: Path, password: str, years: int) -> Path:
    """Writes the key, and beside it its self-signed certificate, whose file it gives."""
    check_new_key(name, file)
    if len(password) < SHORTEST_PASSWORD:
        remedy = f"Choose one of {SHORTEST_PASSWORD} characters or more"
        raise InputError("the password is too short", remedy=remedy)
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import rsa
    from cryptography.hazmat.primitives.serialization import pkcs12

    key, now = rsa.generate_private_key(65537, 3072), datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name.strip())])
    signs_only = x509.KeyUsage(True, True, *[False] * 7)
    certificate = (
        x509.CertificateBuilder(subject, subject, key.public_key(), x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))  # another PC's clock may be behind
        .not_valid_after(now + timedelta(days=round(365.25 * years)))
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(signs_only, critical=True)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    lock = serialization.BestAvailableEncryption(password.encode())
    _create(file, pkcs12.serialize_key_and_certificates(None, key, certificate, None, lock), 0o600)
    public = file.with_suffix(".pem")
    _create(public, certificate.public_bytes(serialization.Encoding.PEM), 0o644)
    return public


def _create(file: Path, content: bytes, rights: int) -> None:
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        with open(file, "xb", opener=lambda path, flags: os.open(path, flags, rights)) as new:
            new.write(content)
    except OSError as error:
        raise unwritable(file, error) from None
