"""Certificates from run files."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from daq.bench.model import Bench
from daq.results.job_file import PathName
from daq.results.records import RunRecords
from daq.results.table_records import TABLES, TableUse, is_table, read_readings
from evaluation.base.arguments import as_kind, as_path, as_text
from evaluation.base.errors import InputError
from evaluation.base.files import suggestion
from evaluation.base.findings import Finding, FindingKind, behind, sentences
from evaluation.base.letters import printable
from evaluation.base.outputs import check_outputs, output
from evaluation.certificate.content import Certificate, Particulars, compose
from evaluation.certificate.dcc import to_dcc
from evaluation.certificate.laboratory import Laboratory, load_laboratory
from evaluation.certificate.pdf import font_warnings, to_pdf, to_pictures
from evaluation.certificate.record import CalibratedItem
from evaluation.setup.job import Job

_INPUTS = (".run", ".toml", ".typ", *TABLES)
NO_CERTIFICATE = FindingKind("no-certificate", "{gauge} has no result, and gets no certificate.")
OTHER_SERIAL = FindingKind(
    "other-serial", "{gauge}: the run has the serial number {recorded}, not {given}."
)


@dataclass(frozen=True, slots=True)
class IssuedGauge:
    gauge: str
    number: str
    pdf: Path | None
    dcc: Path | None
    simulated: bool
    draft: bool
    missing: tuple[str, ...]
    """What makes it a draft."""
    conformity: str | None
    """The worst outcome of any point, as left."""


@dataclass(frozen=True, slots=True)
class Issued:
    certificates: tuple[IssuedGauge, ...]
    warnings: tuple[str, ...] = ()
    """For the person who signs; they are not on the page."""
    findings: tuple[Finding, ...] = field(default=(), compare=False, repr=False)
    """The ``warnings`` as data, one for one."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "findings", behind(self.warnings, self.findings))

    @property
    def files(self) -> list[Path]:
        return [file for each in self.certificates for file in (each.pdf, each.dcc) if file]

    @property
    def draft(self) -> bool:
        return any(each.draft for each in self.certificates)

    @property
    def missing(self) -> list[str]:
        return list(dict.fromkeys(what for each in self.certificates for what in each.missing))


def issue_certificate(
    run: PathName,
    *,
    pdf: PathName | None = None,
    dcc: PathName | None = None,
    gauge: str | None = None,
    laboratory: Laboratory | PathName | None = None,
    job: Job | PathName | None = None,
    standards: Bench | PathName | None = None,
    as_found: PathName | None = None,
    particulars: Particulars | None = None,
    method: str | None = None,
    settings: Mapping[str, str] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | None = None,
) -> Issued:
    """Write one certificate for each gauge, or for ``gauge`` alone.

    The first gauge's goes to ``pdf`` and ``dcc``, and each other's beside them, with the gauge's
    name added. With neither, the PDF goes beside the run. ``job`` fills in what the run lacks,
    and ``standards`` is a bench whose standards replace the recorded ones.
    With a ``method``, ``run`` and ``as_found`` may be tables, read as by ``evaluate_table``.
    Raises DamagedRunError for a run that fails its verification.

    >>> issued = daq.issue_certificate("demo.run", dcc="demo.xml")
    >>> [file.name for file in issued.files], issued.certificates[0].simulated
    (['demo.xml'], True)
    """
    files = {"pdf": pdf, "dcc": dcc, "as_found": as_found}
    objects = {"laboratory": laboratory, "job": job, "standards": standards}
    kinds = {"laboratory": Laboratory, "job": Job, "standards": Bench}
    as_path(run, "run")
    for name, given in (files | objects).items():
        if given is not None and not isinstance(given, kinds.get(name, ())):
            as_path(given, name)
    if gauge is not None:
        as_text(gauge, "gauge")
    if particulars is not None:
        as_kind(particulars, Particulars, "particulars")
    if pdf is None and dcc is None:
        pdf = Path(run).parent / f"{Path(run).stem}.pdf"
    if not isinstance(laboratory, Laboratory):
        laboratory = load_laboratory(laboratory)
    use = None
    if method or settings or columns or sheet:
        use = TableUse(method or "", settings or {}, columns or {}, sheet)
        if all(Path(each).suffix.lower() == ".run" for each in (run, as_found) if each):
            remedy = "Use --method, --set, --column and --sheet for a table"
            raise InputError("the options do not fit this file", file=run, remedy=remedy)
    left, found = read_pair(run, as_found, job, standards, use)
    certificates = prepare_certificates(run, left, laboratory, gauge, found, particulars)
    issued = write_certificates(certificates, pdf, dcc)
    findings = (*_warnings(left, gauge), *issued.findings)
    return Issued(issued.certificates, sentences(findings), findings)


def read_pair(
    run: PathName,
    as_found: PathName | None,
    job: Job | PathName | None,
    standards: Bench | PathName | None,
    use: TableUse | None,
) -> tuple[RunRecords, RunRecords | None]:
    """As left, and as found. A table as found is of the same gauges, so it shares their job."""
    left = read_readings(run, job, standards, use)
    if not as_found:
        return left, None
    return left, read_readings(as_found, left.job if is_table(as_found) else None, standards, use)


def prepare_certificates(
    run: PathName,
    left: RunRecords,
    laboratory: Laboratory,
    gauge: str | None = None,
    found: RunRecords | None = None,
    particulars: Particulars | None = None,
) -> list[Certificate]:
    """From runs that have been read, so that a preview can follow a form quickly."""
    given = particulars or Particulars()
    if gauge is not None and gauge not in left.gauges:
        remedy = suggestion(gauge, left.gauges)
        raise InputError(f"{gauge!r} is not a gauge under test", file=run, remedy=remedy)
    records = [record for name, record in left.records.items() if gauge in (None, name)]
    if not records:
        raise InputError(
            f"holds no result for {gauge or 'any gauge'}",
            file=run,
            remedy="Resume the run, or withdraw its exclusions",
        )
    if len(records) > 1 and given.replaces.strip():
        raise InputError(
            "a reissue replaces one certificate, and the run has several gauges",
            file=run,
            remedy=f"Choose one with --gauge: {', '.join(left.records)}",
        )
    certificates = []
    for record in records:
        own = given
        if len(records) > 1 and given.number.strip():
            place = left.gauges.index(record.result.name) + 1
            own = replace(given, number=f"{given.number.strip()}-{place}")
        before = _as_found(found, record) if found else None
        certificates.append(compose(record, laboratory, own, before))
    return certificates


def preview_pages(certificate: Certificate, dots_per_inch: float = 110.0) -> list[bytes]:
    """Each page as a PNG. Nothing is written."""
    return to_pictures(certificate, dots_per_inch)


def signers_warnings(certificate: Certificate, printed: bool = True) -> list[str]:
    return list(sentences(signers_findings(certificate, printed)))


def signers_findings(certificate: Certificate, printed: bool = True) -> list[Finding]:
    return [*(font_warnings(certificate) if printed else ()), *certificate.warnings()]


def write_certificates(
    certificates: Sequence[Certificate], pdf: PathName | None, dcc: PathName | None
) -> Issued:
    """All are made before any is written, so that a bad template leaves no half of a set."""
    targets = [Path(name) for name in (pdf, dcc) if name is not None]
    _check_names(targets)
    issued, contents = [], []
    for certificate, ending in zip(certificates, _endings(certificates), strict=True):
        pdf_file, dcc_file = (
            None if name is None else Path(name).with_stem(Path(name).stem + ending)
            for name in (pdf, dcc)
        )
        for file, form in ((pdf_file, to_pdf), (dcc_file, to_dcc)):
            if file:
                check_outputs([file], printable(certificate.number))
                contents.append((file, printable(certificate.number), form(certificate)))
        issued.append(
            IssuedGauge(
                certificate.record.result.name,
                certificate.number,
                pdf_file,
                dcc_file,
                certificate.simulated,
                certificate.draft,
                certificate.missing if certificate.draft else (),
                certificate.results()[-1].outcome,
            )
        )
    for file, number, content in contents:
        with output(file, number) as draft:
            draft.write_bytes(content)
    found = {str(f): f for each in certificates for f in signers_findings(each, pdf is not None)}
    return Issued(tuple(issued), tuple(found), tuple(found.values()))


def _as_found(found: RunRecords, left: CalibratedItem) -> CalibratedItem:
    """By its serial number, for it may have stood elsewhere on the bench; or else by its name."""
    name, records = left.result.name, found.records
    same = [r for r in records.values() if left.serial and r.serial == left.serial]
    if len(same) == 1:
        return same[0]
    if name not in records:
        raise InputError(
            f"holds no result for {name}",
            file=next((record.source for record in records.values()), "the as-found run"),
            remedy="Choose with --gauge a gauge that both runs have",
        )
    return records[name]


def _endings(certificates: Sequence[Certificate]) -> Iterator[str]:
    """What each gauge adds to the file's name. Windows takes S1 and s1 for one name."""
    taken: set[str] = set()
    yield ""
    for certificate in certificates[1:]:
        ending = "-" + re.sub(r"[^\w-]+", "_", certificate.record.result.name)[:60]
        while ending.casefold() in taken:
            ending += "_"
        taken.add(ending.casefold())
        yield ending


def _check_names(targets: Sequence[Path]) -> None:
    for target in targets:
        if target.is_dir():
            raise InputError("is a folder", file=target, remedy="Give a file's name")
        if target.suffix.lower() in _INPUTS or len({t.resolve() for t in targets}) < len(targets):
            raise InputError(
                "a certificate under this name could replace another file",
                file=target,
                remedy="End the PDF's name in .pdf and the DCC's in .xml",
            )


def _warnings(run: RunRecords, gauge: str | None) -> Iterator[Finding]:
    for name in run.gauges if gauge is None else (gauge,):
        record, recorded = run.records.get(name), run.recorded_job.gauges.get(name)
        if record is None:
            yield NO_CERTIFICATE(gauge=name)
        elif recorded and recorded.serial.strip() not in ("", record.serial):
            yield OTHER_SERIAL(gauge=name, recorded=recorded.serial, given=record.serial)
