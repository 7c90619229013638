"""Registering a standard's certificates, and taking a standard out of use."""

from collections.abc import Mapping
from datetime import datetime
from pathlib import Path
from typing import Any

from daq.laboratory.settings import file_name
from daq.ledger.acts import Registered, Retired
from daq.ledger.disk import Content
from daq.ledger.log import Deed, Log
from daq.ledger.papers import bench_keys, loaded, table_of, written
from daq.ledger.state import State, plain
from evaluation.base.errors import InputError
from evaluation.base.files import beside, parse_toml, read_bytes, read_text, suggestion
from evaluation.base.places import using_record
from evaluation.dcc.constants import holds_constants
from evaluation.setup.traceability import Traceability
from evaluation.standards.from_dcc import BALANCE
from evaluation.standards.standard import Standard

LARGEST_PAPER_BYTES = 50_000_000

_ITS_OWN = ("description", "serial", "drift", "drift_per_year", "instability")
"""What goes on from one certificate to the next, unless the new one says otherwise."""
_NOT_KEPT = ("certificate", "calibrated", "due", "sheet", "columns", "registered", "correct_drift")
_NAMING_FILES = ("corrections", "weights", "dcc")


def read_standard(
    log: Log, source: Path | str | None, name: str, papers: Mapping[str, Any]
) -> tuple[Traceability, list[Path]]:
    """With the files that it was read from.

    ``source`` is a standard's table, a bench that has it under ``name``, a table of corrections,
    a DCC, or the number of one of the record's certificates. ``papers`` go before what it says.
    """
    own = log.state.certificates.get(plain(str(source))) if source else None
    if own and not Path(source or "").exists():
        if own.state != "approved" or not own.approval:
            raise InputError(f"{own.number} is {own.state}", remedy="Name an approved certificate")
        source = log.intact(own.approval.dcc)
    file = Path(source) if source else None
    if file and not file.is_file():
        problem = "is neither a file nor the number of a certificate in the record"
        raise InputError(problem, file=source, remedy="Check the name")
    table: dict[str, Any] = {}
    if file and file.suffix.lower() == ".toml":
        table = _chosen(parse_toml(read_text(file), file), name, file)
    elif file and file.suffix.lower() == ".xml" and holds_constants(file, BALANCE):
        table = {"kind": "pressure-balance", "dcc": file.name}
    elif file:
        table = {"kind": "reference-gauge", "corrections": file.name}
    with using_record(log.folder):
        standard = loaded({**table, **papers}, file)
    named = (table[key] for key in _NAMING_FILES if isinstance(table.get(key), str))
    sources = [beside(file.parent, each) for each in named] if file else []
    return standard, sources


def new_certificate(log: Log, name: str, source: Path | str) -> Standard:
    """A file as for registering, or the number of a registered certificate."""
    acts = (each for standard in log.state.standards.values() for each in standard.certificates)
    same = [each for each in acts if plain(each.certificate) == plain(str(source))]
    if len(same) > 1:
        same = [each for each in same if plain(each.name) == plain(name)]
    found = loaded(table_of(same[0])) if same else read_standard(log, source, name, {})[0]
    if not isinstance(found, Standard):
        remedy = "Give a standard's table with its kind, a table of corrections or a DCC"
        raise InputError("holds no figures to evaluate with", file=source, remedy=remedy)
    return found


def register(
    log: Log,
    name: str,
    source: Path | str | None,
    who: str,
    papers: Mapping[str, Any],
    *,
    table: str = "",
    attach: tuple[Path, ...] = (),
    adjusted: bool = False,
    reason: str = "",
) -> None:
    name = " ".join(name.split())
    if not 0 < len(name) <= 60 or not name.isprintable():
        raise InputError(
            f"{name[:70]!r} is no name for a standard", remedy="Give 1 to 60 characters"
        )
    log.read()
    standard, sources = read_standard(log, source, table or name, papers)
    number, calibrated = standard.certificate.strip(), standard.calibrated
    for given, what in ((number, "certificate"), (calibrated, "calibrated")):
        if not given:
            raise InputError("this is not stated", file=source, place=what, remedy=f"Give --{what}")
    assert calibrated
    if calibrated > datetime.now().astimezone().date() and "SIMULATED" not in number:
        raise InputError(
            f"{calibrated} is yet to come", place="calibrated", remedy="Check the year"
        )
    if standard.due and standard.due <= calibrated:
        problem = f"{standard.due} is not after the calibration, on {calibrated}"
        raise InputError(problem, place="due", remedy="Give a later day")
    left_out = (*_NOT_KEPT, *(bench_keys(type(standard)) if isinstance(standard, Standard) else ()))
    typed = {key: value for key, value in written(standard).items() if key not in left_out}
    copies = {path.name: read_bytes(path, LARGEST_PAPER_BYTES) for path in (*sources, *attach)}

    def plan(state: State) -> Deed | None:
        known = state.standards.get(plain(name))
        earlier = known.certificates if known else []
        last = earlier[-1].table if earlier else {}
        act = Registered(
            name=known.name if known else name,
            certificate=number,
            calibrated=calibrated,
            due=standard.due,
            table={**typed, **{k: last[k] for k in _ITS_OWN if k in last and k not in typed}},
            adjusted=adjusted,
            reason=reason.strip(),
        )
        if act in earlier and not (attach or (known and known.retired)):
            return None
        _require_same_standard(act, earlier)
        return Deed(act, _files(act, len(state.entries) + 1, copies))

    log.append(who, plan)


def retire(log: Log, name: str, who: str, reason: str) -> None:
    def plan(state: State) -> Deed | None:
        standard = state.standard(name)
        return None if standard.retired else Deed(Retired(name=standard.name, reason=reason))

    log.append(who, plan)


def _chosen(data: dict[str, Any], name: str, file: Path) -> dict[str, Any]:
    tables = data.get("standards")
    if not isinstance(tables, dict):
        return {key: value for key, value in data.items() if key != "format"}
    known = (
        t
        for t in tables.values()
        if isinstance(t, dict) and plain(str(t.get("serial"))) == plain(name)
    )
    found = tables.get(name) or next(iter(tables.values()) if len(tables) == 1 else known, None)
    if not isinstance(found, dict):
        remedy = f"{suggestion(name, tables)}; lab register takes it as --table"
        raise InputError(f"has no standard {name!r}", file=file, remedy=remedy)
    if "registered" in found:
        remedy = "Give the file of its new certificate"
        raise InputError("its standard is only a reference to the record", file=file, remedy=remedy)
    return found


def _require_same_standard(act: Registered, earlier: list[Registered]) -> None:
    if not earlier:
        return
    for key in ("kind", "serial"):
        old, new = (str(each.table.get(key, "")) for each in (earlier[-1], act))
        if plain(old) != plain(new) and (key == "kind" or (old and not act.reason)):
            raise InputError(
                f"{act.name} has the {key} {old or 'none'}, and this certificate {new or 'none'}",
                remedy="Register another standard under another name",
            )
    if not act.reason and any(plain(e.certificate) == plain(act.certificate) for e in earlier):
        raise InputError(
            f"the certificate {act.certificate} of {act.name} is registered already",
            remedy="To correct that entry, say why with --reason",
        )


def _files(act: Registered, seq: int, copies: Mapping[str, bytes]) -> dict[str, Content]:
    import tomlkit

    folder = f"standards/{file_name(act.name)}/{act.calibrated}-{seq}"
    files: dict[str, Content] = {
        f"{folder}/standard.toml": tomlkit.dumps({"format": 1, **table_of(act)}).encode()
    }
    for n, (name, content) in enumerate(copies.items(), 1):
        path = Path(name)
        files[f"{folder}/{n}-{file_name(path.stem)}.{file_name(path.suffix)}"] = content
    return files
