"""barobench lab issue, show, approve and withdraw."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from daq.cli import certificate_options as options
from daq.cli.certificate import with_choices
from daq.cli.common import Json, Lab, RunFile, Who, print_json, same_record, user_name
from daq.cli.lab_common import Day, Number, Why, day, file, opened, print_files, text
from daq.cli.lab_keys import password_of

if TYPE_CHECKING:
    from daq.laboratory import KeptCertificate, Review


def issue(
    run: RunFile,
    who: Who = None,
    gauge: options.Gauge = None,
    job: options.Job = None,
    standards: Annotated[Path | None, file("A bench with corrected standards.")] = None,
    as_found: options.AsFound = None,
    adjustment: options.Adjustment = "",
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
    due: Annotated[Day, day("When the gauge is due again. It is not printed.")] = None,
    redraft: Annotated[
        bool, typer.Option("--redraft", help="Make a draft again, under its number.")
    ] = False,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """File a run, and give each of its gauges a number and a draft."""
    from evaluation.certificate.content import Particulars

    record = opened(lab)
    choices = {
        "decision_rule": rule,
        "guard_band": guard_band,
        "false_accept_risk": false_accept_risk,
        "uncertainty_ratio": uncertainty_ratio,
        "budget": budget,
        "decimal_comma": decimal_comma,
    }
    drafts = record.issue(
        run,
        who=user_name(who),
        gauge=gauge,
        job=job,
        standards=standards,
        as_found=as_found,
        particulars=Particulars(
            replaces=replaces,
            reason=reason,
            adjustment=adjustment,
            site=site,
            conditions=conditions,
            remarks=tuple(remark or ()),
            unit=unit,
        ),
        laboratory=with_choices(
            record.letterhead(), choices, language, record.folder / "laboratory.toml"
        ),
        due=due,
        redraft=redraft,
    )
    reviews = [record.review(each.number) for each in drafts]
    _report([*zip(drafts, reviews, strict=True)], as_json)
    if as_json:
        return
    if any(each.details.remarks.missing for each in reviews):
        print(
            "Supply what is missing:",
            f"settings: in {record.folder / 'laboratory.toml'}",
            "job: in the job file, and give that as --job FILE",
            "bench: in the bench file, and give that as --standards FILE",
            sep="\n  ",
        )
        print("Then repeat this command with --redraft.")
    else:
        print(f"Next, for the reviewer: barobench lab show NUMBER{same_record()}")
        print(f"and then: barobench lab approve NUMBER{same_record()}")


def show(number: Number, lab: Lab = None, as_json: Json = False) -> None:
    """A certificate's state, and all that its reviewer should see."""
    record = opened(lab)
    certificate, review = record.certificate(number), record.review(number)
    if as_json:
        _report([(certificate, review)], as_json)
        return
    print_files(certificate)
    for label, fact in certificate.facts().items():
        print(f"{label + ':':<14}{fact}")
    _print_review(review, every=True)
    print("Log:")
    for entry in record.entries(number):
        print(f"  {entry.time:%Y-%m-%d %H:%M}  {entry.who}: {entry.act.words()}")


def approve(
    number: Number,
    who: Who = None,
    reason: Annotated[str, text("Why it holds in spite of an overdue standard.")] = "",
    key: Annotated[
        Path | None, file("Sign with this PKCS#12 key. Its password is asked for, or piped in.")
    ] = None,
    lab: Lab = None,
    as_json: Json = False,
) -> None:
    """Approve a draft. Its PDF and DCC are then made, and never change."""
    record = opened(lab)
    review = record.review(number)
    password = password_of(key) if key else ""
    approved = record.approve(
        number, who=user_name(who), reason=reason, key=key, password=password, reviewed=review
    )
    _report([(approved, record.review(number))], as_json)


def withdraw(
    number: Number, who: Who = None, reason: Why = "", lab: Lab = None, as_json: Json = False
) -> None:
    """Withdraw a certificate or a draft. Its files stay, and its number is not used again."""
    record = opened(lab)
    withdrawn = record.withdraw(number, who=user_name(who), reason=reason)
    if as_json:
        print_json({"certificates": [withdrawn.to_json()]})
    else:
        print(f"{withdrawn.number} is withdrawn.")
    if not reason.strip():
        print(
            "No reason is on record. An assessor will ask for one: give --reason.", file=sys.stderr
        )
    for standard in record.standards():
        if (
            standard.certificates[-1].certificate.endswith(withdrawn.number)
            and not standard.retired
        ):
            print(f"It is the certificate of the standard {standard.name}.", file=sys.stderr)
    if resting := [each.certificate.number for each in record.trace(number)]:
        print(f"These rest on it: {', '.join(resting)}. See barobench lab trace.", file=sys.stderr)


def _report(found: "list[tuple[KeptCertificate, Review]]", as_json: bool) -> None:
    if as_json:
        print_json({"certificates": [{**c.to_json(), "review": r.to_json()} for c, r in found]})
        return
    for certificate, review in found:
        print_files(certificate)
        _print_review(review)


def _print_review(review: "Review", every: bool = False) -> None:
    for heading, sentences in review.sections().items():
        if sentences:
            print(f"{heading}:", *sentences, sep="\n  ")
        elif every:
            print(f"{heading}: none")
