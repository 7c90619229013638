"""All that can be done with a record. Each method imports its work, so that a search is quick."""

from collections.abc import Callable, Iterable
from datetime import date, datetime
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self

from daq.laboratory import search
from daq.laboratory.search import KeptCertificate, Query
from daq.ledger.acts import Entry, Filed
from daq.ledger.log import Log
from daq.ledger.state import STAGES, Standard, plain
from evaluation.base.arguments import as_kind, as_list, as_path, as_text, as_whole
from evaluation.base.errors import InputError
from evaluation.base.places import NAME_A_RECORD, record_folder, using_record

if TYPE_CHECKING:
    from daq.bench.model import Bench
    from daq.laboratory.approving import Review
    from daq.laboratory.due import Due
    from daq.laboratory.filing import Filing
    from daq.laboratory.traced import Traced
    from daq.laboratory.verifying import Audit
    from evaluation.certificate.content import Particulars
    from evaluation.certificate.laboratory import Laboratory
    from evaluation.setup.job import Job

PathName = str | PathLike[str]
Progress = Callable[[float, float, str], object]


class LaboratoryRecord:
    """The folder that ``create`` made: by default this PC's. Each thread needs its own object.

    What is refused raises InputError. A folder that is away or damaged raises RecordError.
    """

    def __init__(self, folder: PathName | None = None) -> None:
        chosen = record_folder() if folder is None else as_path(folder, "folder")
        if chosen is None:
            raise InputError(
                "no laboratory's record is named",
                remedy=NAME_A_RECORD,
            )
        self._log = Log(chosen)
        self.folder = self._log.folder

    @classmethod
    def create(
        cls,
        folder: PathName,
        *,
        who: str,
        numbers: str | None = None,
        first_number: int | None = None,
    ) -> Self:
        from daq.laboratory.settings import create

        create(as_path(folder, "folder"), _name(who), numbers, first_number)
        return cls(folder)

    def letterhead(self) -> "Laboratory":
        """The laboratory's settings, as the record has them."""
        from daq.laboratory.settings import letterhead

        self._log.read()
        return letterhead(self._log)

    def add(self, run: PathName, *, who: str) -> "Filing":
        """File a finished run. If the record is away, ``file_waiting`` does it later."""
        from daq.laboratory.filing import file_or_wait

        return file_or_wait(self._log, as_path(run, "run"), _name(who))

    def file_waiting(self) -> "list[Filing]":
        if not any(self._log.waiting_room.glob("*.json")):
            return []
        from daq.laboratory.filing import file_waiting

        return file_waiting(self._log)

    def issue(
        self,
        run: PathName,
        *,
        who: str,
        gauge: str | None = None,
        job: "Job | PathName | None" = None,
        standards: "Bench | PathName | None" = None,
        as_found: PathName | None = None,
        particulars: "Particulars | None" = None,
        laboratory: "Laboratory | None" = None,
        due: date | None = None,
        redraft: bool = False,
    ) -> list[KeptCertificate]:
        """File the run, and make a numbered draft for each gauge that has no certificate."""
        from daq.bench.load import load_bench
        from daq.bench.model import Bench
        from daq.laboratory.issuing import Order, issue
        from evaluation.certificate.content import Particulars
        from evaluation.certificate.laboratory import Laboratory
        from evaluation.setup.job import Job

        if not isinstance(standards, Bench | None):
            with using_record(self.folder):
                standards = load_bench(as_path(standards, "standards"))
        order = Order(
            None if gauge is None else as_text(gauge, "gauge"),
            job if isinstance(job, Job | None) else as_path(job, "job"),
            standards,
            None if as_found is None else as_path(as_found, "as_found"),
            as_kind(particulars or Particulars(), Particulars, "particulars"),
            None if laboratory is None else as_kind(laboratory, Laboratory, "laboratory"),
            _day(due, "due"),
            bool(redraft),
        )
        issued = issue(self._log, as_path(run, "run"), _name(who), order)
        return [search.kept(self._log, each) for each in issued]

    def review(self, number: str) -> "Review":
        from daq.laboratory.approving import review

        return review(self._log, self._log.read().certificate(as_text(number, "number")))

    def approve(
        self,
        number: str,
        *,
        who: str,
        reason: str = "",
        key: PathName | None = None,
        password: str = "",
        reviewed: "Review | None" = None,
    ) -> KeptCertificate:
        """``key`` is a PKCS#12 file. With ``reviewed``, a draft made again since is refused."""
        from daq.laboratory.approving import approve
        from daq.laboratory.signing import Key

        signer = None if key is None else Key(as_path(key, "key"), as_text(password, "password"))
        given = as_text(number, "number"), _name(who), as_text(reason, "reason")
        approve(self._log, *given, signer, reviewed.draft if reviewed else None)
        return search.kept(self._log, self._log.state.certificate(number))

    def withdraw(self, number: str, *, who: str, reason: str = "") -> KeptCertificate:
        from daq.laboratory.approving import withdraw

        withdraw(self._log, as_text(number, "number"), _name(who), as_text(reason, "reason"))
        return search.kept(self._log, self._log.state.certificate(number))

    def certificate(self, number: str) -> KeptCertificate:
        return search.kept(self._log, self._log.read().certificate(as_text(number, "number")))

    def certificates_of(self, run: PathName) -> list[KeptCertificate]:
        """From this run or any copy of it."""
        from daq.laboratory.filing import origin_of

        found = self._log.read().of_run.get(origin_of(as_path(run, "run")), [])
        return [search.kept(self._log, each) for each in found]

    def find(self, text: str = "", **only: Any) -> list[KeptCertificate]:
        """``only`` takes customer, serial, order, standard, state, since and until."""
        query = _query(text, only)
        self._log.read()
        return search.certificates(self._log, query)

    def uncertified(self, text: str = "", **only: Any) -> list[Filed]:
        """The filed runs with a gauge that has no certificate. Takes what ``find`` takes."""
        query = _query(text, only)
        self._log.read()
        return search.runs_without_certificate(self._log, query)

    def entries(self, number: str | None = None) -> list[Entry]:
        """Of the whole log, or those about one certificate."""
        state = self._log.read()
        about = state if number is None else state.certificate(as_text(number, "number"))
        return list(about.entries)

    def standards(self) -> list[Standard]:
        return sorted(self._log.read().standards.values(), key=lambda each: plain(each.name))

    def register(
        self,
        name: str,
        source: PathName | None = None,
        *,
        who: str,
        table: str = "",
        attach: Iterable[PathName] = (),
        adjusted: bool = False,
        reason: str = "",
        **papers: Any,
    ) -> Standard:
        """A certificate of a standard. ``papers`` are keys of its table, such as ``due``."""
        from daq.laboratory.standards import register

        register(
            self._log,
            as_text(name, "name"),
            None if source is None else self._source(source),
            _name(who),
            {key: value for key, value in papers.items() if value not in (None, "")},
            table=as_text(table, "table"),
            attach=tuple(as_path(each, "attach") for each in as_list(attach, "attach")),
            adjusted=bool(adjusted),
            reason=as_text(reason, "reason"),
        )
        return self._log.state.standard(name)

    def retire(self, name: str, *, who: str, reason: str = "") -> None:
        from daq.laboratory.standards import retire

        retire(self._log, as_text(name, "name"), _name(who), as_text(reason, "reason").strip())

    def due(self, within: int | None = 60, today: date | None = None) -> "list[Due]":
        """What is overdue, or falls due in so many days. With None, all that has a due date."""
        from daq.laboratory.due import falling_due

        days = None if within is None else as_whole(within, "within")
        self._log.read()
        return falling_due(
            self._log, _day(today, "today") or datetime.now().astimezone().date(), days
        )

    def trace(
        self,
        standard: str,
        new: PathName | None = None,
        *,
        since: date | None = None,
        interpolate: bool = False,
        progress: Progress | None = None,
    ) -> "list[Traced]":
        """``new`` is the standard's new certificate: a file, or its number if it is registered."""
        from daq.laboratory.standards import new_certificate
        from daq.laboratory.tracing import trace

        standard = as_text(standard, "standard", needed=True)
        if interpolate and new is None:
            raise InputError("--interpolate needs the new certificate", remedy="Give --new")
        self._log.read()
        renewed = None if new is None else new_certificate(self._log, standard, self._source(new))
        day = _day(since, "since")
        return trace(
            self._log, standard, renewed, since=day, interpolate=interpolate, progress=progress
        )

    def trust(self, certificate: PathName, *, who: str) -> list[str]:
        """A signer's or an issuer's X.509 certificate. Gives the subjects."""
        from daq.laboratory.signing import trust

        return trust(self._log, as_path(certificate, "certificate"), _name(who))

    def distrust(self, subject: str, *, who: str) -> str:
        from daq.laboratory.signing import distrust

        return distrust(self._log, as_text(subject, "subject"), _name(who))

    def verify(self, fingerprint: str | None = None, progress: Progress | None = None) -> "Audit":
        from daq.laboratory.verifying import audit

        given = None if fingerprint is None else as_text(fingerprint, "fingerprint")
        return audit(self._log, given, progress)

    @staticmethod
    def _source(given: PathName) -> Path | str:
        """Text stays as it is, for a certificate's number may hold a slash."""
        path = as_path(given, "source")
        return given if isinstance(given, str) else path


def _name(who: str) -> str:
    name = " ".join(as_text(who, "who", needed=True).split())
    if len(name) > 200 or not name.isprintable():
        raise InputError("this is no name", place="who", remedy="Give up to 200 plain characters")
    return name


def _day(given: object, name: str) -> date | None:
    if isinstance(given, datetime):
        return given.date()
    return None if given is None else as_kind(given, date, name)


def _query(text: str, only: dict[str, Any]) -> Query:
    for key in only.keys() - set(Query.__slots__):
        raise InputError(
            f"{key} cannot be searched", remedy=f"Use one of: {', '.join(Query.__slots__)}"
        )
    since, until = (_day(only.pop(key, None), key) for key in ("since", "until"))
    words: dict[str, Any] = {
        key: as_text(each, key) for key, each in {"text": text, **only}.items()
    }
    if words.get("state", "") not in ("", *STAGES):
        raise InputError(
            f"{words['state']!r} is no state", remedy=f"Use one of: {', '.join(STAGES)}"
        )
    return Query(**words, since=since, until=until)
