"""What goes to one participant alone: its confidential report, or a request to check."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path

from evaluation.base.arguments import as_kind, as_path
from evaluation.base.errors import InputError
from evaluation.base.findings import Finding
from evaluation.base.outputs import check_outputs, output
from evaluation.comparison.analysis.outcome import Outcome, signal
from evaluation.comparison.report import tables
from evaluation.comparison.report.coding import coded, codes
from evaluation.comparison.report.draft import SCORES_KEY, cover, day_of, stability_said
from evaluation.comparison.report.formulas import formulas
from evaluation.comparison.report.page import bullets, equations, paragraphs, table
from evaluation.comparison.report.style import style_of
from evaluation.comparison.report.summary import scores_said
from evaluation.tables import write_table

KEY_FILE = "codes-for-the-pilot-only.csv"
_NOTICE = (
    "In the pilot's first evaluation, at least one of your results looks anomalous. So that "
    "nothing can steer you, this notice says neither which it is, nor by how much, nor in which "
    "direction.",
    "Please check what you sent for slips of arithmetic, transcription and units, and tell the "
    "pilot what you find. If you find none, your results stand as they are.",
)


def write_participant_reports(
    outcome: Outcome,
    folder: str | PathLike[str],
    progress: Callable[[float, float], None] | None = None,
) -> dict[str, Path]:
    """One PDF for each participant, named by its code, in which the others have only codes.

    Gives each laboratory's file. The pilot's list of the codes is written beside them.
    """
    from evaluation.comparison.report.own_plot import own_results
    from evaluation.comparison.report.plots import overview

    code, hidden = codes(as_kind(outcome, Outcome, "outcome").comparison), coded(outcome)
    folder, style, entries = as_path(folder, "folder"), style_of(hidden), defaultdict(list)
    for entry in hidden.equivalence:
        entries[entry.lab].append(entry)
    files = _files(folder, {lab: own for lab, own in code.items() if own in entries}, "")
    if not files:
        raise InputError("no participant has a result that is compared", remedy="Check the points")
    check_outputs([folder / KEY_FILE])
    everyone, settings = overview(hidden), hidden.comparison.settings
    assigned = tables.reference(hidden, style).without("Left out", "Also consistent without")
    for done, (lab, file) in enumerate(files.items(), 1):
        own = entries[code[lab]]
        document = cover(hidden, f"Report for {code[lab]}")
        document.confidential = f"Confidential to {lab}"
        document.facts[:0] = [
            ("Laboratory", lab),
            ("Your code", code[lab]),
            ("Participants", str(len(files))),
        ]
        said = list(scores_said(hidden, own) if hidden.scored else ())
        absent = [
            style.name(r.point) for r in hidden.reference if all(e.point != r.point for e in own)
        ]
        said = said or [
            f"{sum(e.equivalent for e in own)} of your {len(own)} results are "
            "equivalent to the reference value."
        ]
        said += [f"You have no result at {', '.join(absent)}."] * bool(absent)
        if why := next(x.left_out for x in outcome.comparison.laboratories if x.name == lab):
            said.append(f"Your results are no part of the reference value: {why}.")
        mine = tables.results(replace(hidden, equivalence=tuple(own)), style).without("Laboratory")
        document.section(
            "Your results",
            bullets(said),
            table(mine, SCORES_KEY * hidden.scored),
            document.plot(own_results(hidden, code[lab])),
        )
        document.section("What they are compared with", table(assigned))
        document.section(
            "The transfer standard",
            paragraphs(settings.transfer.description, stability_said(hidden)),
            table(tables.stability(hidden, style)),
        )
        notes = (str(each) for each in hidden.remarks if _concerns(each, code[lab]))
        document.section("Evaluation", equations(formulas(hidden)), bullets(notes))
        document.section("All participants", document.plot(everyone))
        _write(file, document.pdf())
        if progress:
            progress(done, len(files))
    rows = [[lab, code[lab], file.name] for lab, file in files.items()]
    write_table(folder / KEY_FILE, {"Codes": (["lab", "code", "file"], rows)})
    return files


def write_notices(outcome: Outcome, folder: str | PathLike[str]) -> dict[str, Path]:
    """Before a Draft A: a letter with no figure to each laboratory whose result is anomalous."""
    references = {r.point: r for r in as_kind(outcome, Outcome, "outcome").reference}
    anomalous = {
        e.lab: e.lab
        for e in outcome.equivalence
        if (e.En is not None and not e.equivalent)
        or signal(references[e.point].score(e) or 0) == "action"
    }
    files = _files(as_path(folder, "folder"), anomalous, "notice-")
    for lab, file in files.items():
        document = cover(outcome)
        document.kind = f"Please check your results · {day_of(outcome)}"
        document.title = "Comparison" if outcome.comparison.named_after_files else document.title
        document.confidential = f"Confidential to {lab}"
        document.facts = [("To", lab), *document.facts[:1]]
        document.blocks += filter(None, [paragraphs(*_NOTICE)])
        _write(file, document.pdf())
    return files


def _concerns(remark: str | Finding, code: str) -> bool:
    figures = {} if isinstance(remark, str) else remark.figures
    return figures.get("lab", code) == code and code in figures.get("labs", (code,))


def _files(folder: Path, names: Mapping[str, str], prefix: str) -> dict[str, Path]:
    """Names that every system takes, and no two alike. All are checked before one is written."""
    files: dict[str, Path] = {}
    taken = {
        "con",
        "prn",
        "aux",
        "nul",
        *(f"{port}{n}" for port in ("com", "lpt") for n in range(10)),
    }
    for lab, name in names.items():
        stem = base = prefix + (re.sub(r"\W+", "-", name).strip("-")[:50] or "lab")
        while stem.casefold() in taken:
            stem = f"{base}-{len(taken)}" if stem == base else f"{stem}-"
        taken.add(stem.casefold())
        files[lab] = folder / f"{stem}.pdf"
    check_outputs(files.values())
    return files


def _write(file: Path, pdf: bytes) -> None:
    with output(file) as draft:
        draft.write_bytes(pdf)
