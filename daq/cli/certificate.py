"""barobench certificate: a run's certificates, as PDF and DCC."""

import sys
from dataclasses import asdict
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from daq.cli import certificate_options as options
from daq.cli.common import Json, Settings, parse_settings, print_json
from daq.cli.lab_common import file, text
from daq.cli.table import Columns, Sheet

if TYPE_CHECKING:
    from daq.results.certificate import Issued
    from evaluation.certificate.laboratory import Laboratory


def command(
    run: Annotated[Path, typer.Argument(metavar="RUN|TABLE")],
    pdf: Annotated[Path | None, file("The PDF; RUN.pdf if no file is named.")] = None,
    dcc: Annotated[Path | None, file("The Digital Calibration Certificate (XML).")] = None,
    gauge: options.Gauge = None,
    laboratory: Annotated[Path | None, file("The settings, in place of this PC's.")] = None,
    job: options.Job = None,
    standards: Annotated[
        Path | None, file("A bench with corrected standards, or a table's.")
    ] = None,
    as_found: options.AsFound = None,
    adjustment: options.Adjustment = "",
    number: Annotated[str, text("The certificate's number.")] = "",
    date: Annotated[
        datetime | None, typer.Option(formats=["%Y-%m-%d"], help="Of issue; today unless given.")
    ] = None,
    replaces: options.Replaces = "",
    reason: options.Reason = "",
    site: options.Site = "",
    conditions: options.Conditions = "",
    remark: options.Remark = None,
    unit: options.Unit = None,
    language: options.Language = None,
    rule: options.Rule = None,
    guard_band: options.GuardBand = None,
    false_accept_risk: options.FalseAcceptRisk = None,
    uncertainty_ratio: options.UncertaintyRatio = None,
    budget: options.Budget = None,
    decimal_comma: options.DecimalComma = None,
    method: Annotated[str | None, typer.Option(help="The reduction, for a table.")] = None,
    table_settings: Settings = None,
    columns: Columns = None,
    sheet: Sheet = None,
    as_json: Json = False,
) -> None:
    """Issue the certificates of a run or a table of readings.

    Each gauge gets one. The first gauge's goes to FILE. Each other's goes beside it, with the
    gauge's name added.
    """
    from daq.results.certificate import issue_certificate
    from evaluation.certificate.content import Particulars
    from evaluation.certificate.laboratory import load_laboratory
    from evaluation.tables.meanings import parse_meanings

    choices = {
        "decision_rule": rule,
        "guard_band": guard_band,
        "false_accept_risk": false_accept_risk,
        "uncertainty_ratio": uncertainty_ratio,
        "budget": budget,
        "decimal_comma": decimal_comma,
    }
    issued = issue_certificate(
        run,
        pdf=pdf,
        dcc=dcc,
        gauge=gauge,
        laboratory=with_choices(load_laboratory(laboratory), choices, language, laboratory),
        job=job,
        standards=standards,
        as_found=as_found,
        method=method,
        settings=parse_settings(table_settings),
        columns=parse_meanings(columns or ()),
        sheet=sheet,
        particulars=Particulars(
            number=number,
            issued=date.date() if date else None,
            replaces=replaces,
            reason=reason,
            adjustment=adjustment,
            site=site,
            conditions=conditions,
            remarks=tuple(remark or ()),
            unit=unit,
        ),
    )
    if not as_json:
        print_issued(issued, laboratory)
        return
    certificates = [
        {key: str(value) if isinstance(value, Path) else value for key, value in asdict(c).items()}
        for c in issued.certificates
    ]
    summary = {"draft": issued.draft, "missing": issued.missing, "warnings": issued.warnings}
    findings = [each.as_data() for each in issued.findings]
    print_json({"certificates": certificates, **summary, "findings": findings})


def with_choices(
    settings: "Laboratory",
    choices: dict[str, Any],
    language: str | None = None,
    file: Path | None = None,
) -> "Laboratory":
    """The options that were given take the place of the settings, for one certificate."""
    from evaluation.base.files import validate
    from evaluation.certificate.laboratory import in_language

    if language is not None:
        settings = in_language(settings, language, file)
    chosen = validate({k: v for k, v in choices.items() if v is not None}, type(settings))
    if choices["guard_band"] is not None:  # it takes the place of a risk in the settings
        settings = settings.model_copy(update={"false_accept_risk": None, "in_tolerance": None})
    if choices["false_accept_risk"] and settings.decision_rule == "simple":
        settings = settings.model_copy(update={"decision_rule": "guard-band"})
    return settings.model_copy(update=chosen.model_dump(exclude_unset=True))


def print_issued(issued: "Issued", laboratory: Path | None = None) -> None:
    """Which gauge is in which file, and what a draft lacks."""
    from evaluation.base.places import record_folder
    from evaluation.certificate.laboratory import settings_path

    for each in issued.certificates:
        kind = "simulated " if each.simulated else "draft " if each.draft else ""
        outcome = f" ({each.conformity})" if each.conformity else ""
        files = " and ".join(str(file) for file in (each.pdf, each.dcc) if file)
        print(f"{each.gauge}: {kind}certificate {each.number}{outcome} in {files}")
    if issued.draft:
        print("A draft is no valid certificate. Missing:", *issued.missing, sep="\n  ")
        print(f"The settings are in {laboratory or settings_path()}.")
        print("Give a job with --job FILE, and a bench with --standards FILE.")
    if record_folder() and not issued.draft:
        print("The laboratory's record has none of this: use barobench lab issue.", file=sys.stderr)
    for warning in issued.warnings:
        print(warning, file=sys.stderr)
