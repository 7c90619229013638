"""A record, a 16 bar bench of its own, runs that pass for real, and keys."""

from contextlib import contextmanager
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from functools import cache
from itertools import count
from unittest import mock

from daq.bench.load import parse_bench
from daq.bench.model import Bench
from daq.laboratory import LaboratoryRecord, approving, issuing
from daq.protocol.load import parse_protocol
from daq.run.session import run_protocol
from daq.runfile.writer import RunWriter
from evaluation.setup.job import Job
from tests.daq.support import edited

LETTERHEAD = """
name = "Example Laboratory"
address = "1 Example Street"
country = "DE"
authorised_by = "Its head"
authoriser_role = "Head of laboratory"
"""
BENCH = """
name = "sixteen"
mode = "gauge"

[roles]
gauges = "gauge"
standard = "reference"
setter = "controller"
room_temperature = "room"

[instruments.gauge]
model = "manual"
full_scale = "16 bar"
resolution = "0.1 mbar"

[instruments.controller]
model = "druck-pace"
address = "COM4"
full_scale = "20 bar"
resolution = "0.01 mbar"
safe = "vent"

[instruments.room]
model = "fluke-1529"
address = "COM5"
channel = 1

[standards.reference]
kind = "reference-gauge"
instrument = "controller"
serial = "PACE-9"
certificate = "N-2019"
calibrated_by = "An institute"
calibrated = 2019-09-01
due = 2020-09-01
corrections = [
    { reading = "0 bar", correction = "0 Pa", U = "100 Pa" },
    { reading = "20 bar", correction = "0 Pa", U = "100 Pa" },
]
"""
PROTOCOL = """
name = "three-points"
title = "Three points"

[evaluation]
method = "dkd-r-6-1"
sequence = "A"

[sampling]
samples = 1
log_interval = "1 h"

[[steps]]
do = "points"
direction = "up-down"
pressures = ["0 bar", "8 bar", "16 bar"]
"""
_offsets = count()


@cache
def _events(bench):
    """Of the bench in SI, for the same text means another in another record."""
    events = []
    on = Bench.model_validate_json(bench)
    run_protocol(parse_protocol(PROTOCOL), on, simulate=True, listeners=[events.append])
    return events


def make_run(
    path, day="2020-03-02", serial="S-1", customer="Acme", bench=None, upto=None, error=0, **job
):
    """The gauge reads what the controller does, and at 16 bar ``error`` Pa more.

    ``bench`` has changes to the bench file, and ``job`` takes ``tolerance`` and ``order``.
    """
    text = parse_bench(edited(BENCH, bench) if bench else BENCH).model_dump_json()
    first, *others = _events(text)[:upto]
    item = {"description": "A transmitter", "tolerance": job.pop("tolerance", None)}
    gauges = first.data["bench"]["roles"]["gauges"]
    whole = {
        "operator": "Olga Operator",
        "customer": {"name": customer, "address": "2 Example Street"},
        "gauges": {name: {**item, "serial": serial + "b" * n} for n, name in enumerate(gauges)},
        **job,
    }
    header = {**first.data, "simulated": False, "job": Job(**whole).model_dump(mode="json")}
    start = datetime.fromisoformat(f"{day}T11:00Z").timestamp() + next(_offsets) / 1000
    events, nominal = [replace(first, data=header)], 0.0
    for event in others:
        if event.kind == "step":
            nominal = header["steps"][event.data["step"] - 1].get("pressure") or 0.0
        if event.unit == "Pa" and event.value is not None:
            event = replace(event, value=nominal * (1 + error / 16e5 * (event.source in gauges)))
        events.append(event)
    with RunWriter(path, new=True) as writer:
        writer.append([replace(e, time=round(e.time - first.time + start, 6)) for e in events])
    return path


def make_record(folder, **settings):
    record = LaboratoryRecord.create(folder, who="Quinn", **settings)
    (folder / "laboratory.toml").write_text(LETTERHEAD, encoding="utf-8")
    return record


@contextmanager
def untypeset():
    """Typesetting takes most of the time, and few tests look at the page."""

    def to_pdf(certificate, dcc=None):
        return f"%PDF {certificate.mark} {certificate.number}".encode()

    with (
        mock.patch.object(issuing, "to_pdf", to_pdf),
        mock.patch.object(approving, "to_pdf", to_pdf),
        mock.patch("daq.results.certificate.font_warnings", lambda _: []),
    ):
        yield


def certify(record, run, **options):
    (draft,) = record.issue(run, who="Ida", **options)
    return record.approve(draft.number, who="Bea", reason="Its next certificate shows no drift.")


def corrections(path, pascals, top=20):
    """A certificate's table: no correction at zero, and so much at the top."""
    rows = f"reading (bar);correction (Pa);U (Pa);k\n0;0;100;2\n{top};{pascals};100;2\n"
    path.write_text(rows, encoding="utf-8")
    return path


def register(record, day, pascals, **options):
    day = date.fromisoformat(day)
    papers = {"certificate": f"N-{day.year}", "calibrated": day, "due": day.replace(day.year + 1)}
    table = corrections(record.folder.with_name("table.csv"), pascals)
    options = {**papers, "calibrated_by": "An institute", **options}
    return record.register("PACE", table, who="Quinn", **options)


def overwrite(path, content):
    path.chmod(0o666)
    path.write_bytes(content)


def remove(path):
    path.chmod(0o666)
    path.unlink()


def make_key(folder, name, issuer=None, kind="ec", days=(-1, 30), authority=False):
    """Writes NAME.p12, whose password is "open sesame", and NAME.pem. Gives key and certificate."""
    from cryptography import x509
    from cryptography.hazmat.primitives import hashes, serialization
    from cryptography.hazmat.primitives.asymmetric import ec, rsa
    from cryptography.hazmat.primitives.serialization import pkcs12

    key = (
        ec.generate_private_key(ec.SECP256R1())
        if kind == "ec"
        else rsa.generate_private_key(65537, 2048)
    )
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    first, last = (datetime.now(UTC) + timedelta(days=n) for n in days)
    usage = x509.KeyUsage(True, True, False, False, False, authority, authority, False, False)
    certificate = (
        x509.CertificateBuilder(
            issuer[1].subject if issuer else subject,
            subject,
            key.public_key(),
            x509.random_serial_number(),
            first,
            last,
        )
        .add_extension(x509.BasicConstraints(authority, None), critical=True)
        .add_extension(usage, critical=True)
        .sign(issuer[0] if issuer else key, hashes.SHA256())
    )
    lock = serialization.BestAvailableEncryption(b"open sesame")
    chain = [issuer[1]] if issuer else None
    (folder / f"{name}.p12").write_bytes(
        pkcs12.serialize_key_and_certificates(None, key, certificate, chain, lock)
    )
    (folder / f"{name}.pem").write_bytes(certificate.public_bytes(serialization.Encoding.PEM))
    return key, certificate
