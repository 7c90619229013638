"""The data that a template lays out. Every number in it is text, already rounded."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any

from evaluation.base.sentences import Sentence, Typed
from evaluation.certificate import statements
from evaluation.certificate.content import Certificate
from evaluation.certificate.laboratory import Laboratory
from evaluation.certificate.language import Translator
from evaluation.certificate.notation import Notation, from_to, joined
from evaluation.certificate.page_languages import WORDS, page_translators, translated
from evaluation.certificate.printed_parameters import parameter_table
from evaluation.certificate.printed_workings import as_sentences, printed_workings
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.rounding import round_uncertainty, to_match
from evaluation.certificate.stated import StatedPoint, StatedResult
from evaluation.results.budgets import budget_rows
from evaluation.results.model import Point
from evaluation.results.rows import shown_unit

_SIGNS = {"capability": "*", "guide": "†", "scope": "‡"}
_ROUND_OFF = 1e-7
_SHORT = {"repeatability": "Repeat.", "reproducibility": "Reprod.", "hysteresis": "Hyster."}


def page_data(
    certificate: Certificate,
    results: list[StatedResult],
    lays_out_workings: bool = True,
    translators: Sequence[Translator] = (),
) -> dict[str, Any]:
    """A template that does not lay out the workings, as none of 1.0.0 does, gets them as notes."""
    data = _in_english(certificate, results, lays_out_workings)
    speakers = translators or page_translators(certificate)
    data["language"] = speakers[0].language.code
    data["issued"] = speakers[0](data["issued"])
    return dict(translated(data, speakers))


def _in_english(
    certificate: Certificate, results: list[StatedResult], lays_out_workings: bool
) -> dict[str, Any]:
    laboratory, record = certificate.laboratory, certificate.record
    notation = Notation(laboratory.comma, certificate.unit)
    valid = not certificate.mark
    data: dict[str, Any] = {
        "number": certificate.number,
        "issued": certificate.issued.isoformat(),
        "mark": certificate.mark,
        "mark_sentence": statements.MARKS.get(certificate.mark, ""),
        "missing": certificate.printed_missing,
        "reissue": statements.reissue(certificate),
        "paper": laboratory.paper,
        "plotted": record.quantity.plotted,
        "laboratory": {
            "name": Typed(laboratory.name)
            or ("Simulated laboratory" if certificate.simulated else ""),
            "address": joined(*laboratory.address.splitlines(), laboratory.country),
            "contact": joined(laboratory.email, laboratory.phone),
            "accreditation": "" if certificate.simulated else laboratory.accreditation,
        },
        "facts": [[name, text] for name, text in _facts(certificate, notation) if text],
        "standards": _standards(certificate),
        "traceability": statements.TRACEABILITY if valid else "",
        "meaning": statements.meaning(record, notation),
        "uncertainty": statements.UNCERTAINTY,
        "results": [
            _result(stage, result, notation, certificate)
            for stage, result in zip(certificate.stages, results, strict=True)
        ],
        "conformity": _conformity(certificate, notation),
        "notes": [
            [name, each] for name, each in statements.notes(certificate, notation).items() if each
        ],
        "operator": record.job.operator,
        "authorised_by": laboratory.authorised_by,
        "authoriser_role": laboratory.authoriser_role,
        "scope": joined(statements.SCOPE, statements.software(certificate), by=" "),
    }
    for result in () if lays_out_workings else data["results"]:
        if workings := result["workings"]:
            data["notes"].append([workings["title"], list(as_sentences(workings))])
    attached = "Its digital form (DCC) is attached to the PDF file."
    data["words"] = {
        **WORDS,
        "watermark": certificate.mark,
        "explanation": joined(data["meaning"], data["uncertainty"], by=" "),
        "closing": joined(data["scope"], attached, by=" "),
    }
    return data


def _facts(certificate: Certificate, notation: Notation) -> Iterator[tuple[str, str]]:
    record, given = certificate.record, certificate.particulars
    job, item = record.job, record.item
    customer = job.customer
    yield "Customer", Typed(joined(customer.name, *customer.address.splitlines(), customer.contact))
    yield "Order", Typed(job.order)
    named = joined(item.description, joined(item.manufacturer, item.model, by=" "))
    yield (
        "Item",
        joined(Typed(named or record.result.name), statements.item_range(record, notation)),
    )
    reported = record.serial and not item.serial.strip()
    told = Sentence("{serial} (as the instrument reports it)", serial=record.serial)
    yield "Serial number", told if reported else Typed(record.serial)
    yield "State of the item", Typed(item.condition)
    yield "Method", joined(*dict.fromkeys(map(statements.method, certificate.records)), by="\n")
    yield "Readings", joined(*dict.fromkeys(map(statements.origin, certificate.records)), by="\n")
    yield "Place", Typed(given.site)
    yield "Received", _day(job.received)
    pairs = list(zip(certificate.stages, certificate.records, strict=True))
    yield "Calibrated", joined(*(joined(_days(r), stage, by=" ") for stage, r in pairs), by="; ")
    for stage, each in pairs:
        logged = [
            joined(c.name, notation.condition(c.dimension, c.low, c.high), by=" ")
            for c in each.conditions
        ]
        text = joined(*logged, Typed(given.conditions), by="; ", capital=bool(logged))
        yield joined("Conditions", stage, by=" "), text


def _day(day: date | None) -> str:
    return day.isoformat() if day else ""


def _days(record: CalibratedItem) -> str:
    if record.table and not record.table.dated:
        return Sentence("not stated")
    return from_to(_day(record.began.date()), _day(record.day))


def _standards(certificate: Certificate) -> dict[str, Any]:
    headings = ["Standard", "Serial number", "Certificate", "Calibrated by", "On", "Due"]
    rows = [
        [
            *(title, Typed(each.serial)),
            *(
                Typed(text.strip()) or "not stated"
                for text in (each.certificate, each.calibrated_by)
            ),
            *(_day(each.calibrated), _day(each.due)),
        ]
        for title, each in certificate.equipment()
    ]
    kept = [n for n in range(len(headings)) if n == 0 or any(row[n] for row in rows)]
    return {
        "headings": [headings[n] for n in kept],
        "shares": [(4, 2, 2, 2, 0, 0)[n] for n in kept],
        "rows": [[row[n] for n in kept] for row in rows],
    }


def _conformity(certificate: Certificate, notation: Notation) -> dict[str, str] | None:
    if not certificate.tolerance:
        return None
    limits = statements.specification(certificate.tolerance, certificate.record, notation)
    return {
        "tolerance": limits,
        "sentence": Sentence("Tolerance: {limits}.", limits=limits),
        "rule": statements.decision_rule(certificate, notation),
    }


def _result(
    stage: str, result: StatedResult, notation: Notation, certificate: Certificate
) -> dict[str, Any]:
    laboratory, budget = certificate.laboratory, certificate.laboratory.budget
    cells = [
        _cells(result, each, notation) | _judgement(result, each, notation, laboratory)
        for each in result.points
    ]
    columns = [column for column in cells[0] if any(row[column] for row in cells)]
    floors = {each.floor for each in result.points} | {each.floor for each in result.parameters}
    legend = [
        joined(_SIGNS[f], text, by=" ") for f, text in statements.FLOORS.items() if f in floors
    ]
    if any(each.outside_scope for each in result.points):
        legend.append(joined(_SIGNS["scope"], statements.OUTSIDE_SCOPE, by=" "))
    if short := [name for name, s in _SHORT.items() if (s, result.unit) in columns]:
        said = (
            Sentence("{short} is {name}", short=Sentence(_SHORT[n]), name=Sentence(n))
            for n in short
        )
        legend.append(joined(joined(*said), ".", by=""))
    verdict = statements.verdict(result) if certificate.tolerance else ""
    return {
        "stage": stage,
        "title": joined("Results", stage, by=" "),
        "annex_title": joined("Annex: uncertainty budgets", stage, by=" "),
        "staged_verdict": joined(stage, verdict, by=": ", capital=True),
        "headings": [name for name, _ in columns],
        "units": [unit for _, unit in columns],
        "rows": [[row[column] for column in columns] for row in cells],
        "outcomes": [each.decision.outcome if each.decision else "" for each in result.points],
        "legend": legend,
        "parameters": [
            joined(
                each.name,
                f"= ({notation.number(each.value)} ± {notation.number(each.U)}) "
                f"{each.unit.removeprefix('1')}, k = {notation.marks(f'{each.k:.2f}')}",
                _SIGNS.get(each.floor or "", ""),
                by=" ",
            )
            for each in result.parameters
        ]
        + list(statements.correlations(result, notation)),
        "parameter_table": parameter_table(result, notation, _SIGNS),
        "workings": printed_workings(stage, result, notation),
        "verdict": verdict,
        "fingerprint": result.record.fingerprint,
        "fingerprint_title": joined(statements.fingerprint_title(result.record), stage, by=" "),
        "budgets": [_budget(result, each, notation) for each in result.points] if budget else [],
    }


def _cells(
    result: StatedResult, row: StatedPoint, notation: Notation
) -> dict[tuple[str, str], str]:
    """By heading and unit."""
    number, pressure, unit = notation.number, result.pressure_unit, result.unit
    quantity = result.record.quantity
    cells = {
        ("Nominal", pressure): number(row.nominal),
        ("Series", ""): statements.DIRECTIONS[row.point.direction],
        ("Reference", pressure): number(row.reference),
        ("Indication", result.indication_unit): ""
        if row.indication is None
        else number(row.indication),
        (quantity.title, unit): number(row.value, signed=quantity.ideal == 0),
        ("U", unit): number(row.U),
        ("k", ""): notation.marks(f"{row.k:.2f}"),
        ("", ""): _SIGNS.get(row.floor or "", "") + _SIGNS["scope"] * row.outside_scope,
    }
    for name in result.widths:
        width = row.widths.get(name)
        cells[_SHORT.get(name, name.capitalize()), unit] = "" if width is None else number(width)
    return cells


def _judgement(
    result: StatedResult, row: StatedPoint, notation: Notation, laboratory: Laboratory
) -> dict[tuple[str, str], str]:
    unit, decision = result.unit, row.decision
    columns = ("Tolerance", unit), ("Acceptance", unit), ("TUR", ""), ("P", "%"), ("Outcome", "")
    if decision is None:
        return dict.fromkeys(columns, "")

    def limit(size: float | None) -> str:
        if size is None:
            return Sentence("none")
        size *= result.factor
        # A tolerance far below U would otherwise print as nought.
        shown = to_match(size, row.U) if abs(size) >= row.U else round_uncertainty(size)
        if len(decision.sides) == 2:
            return f"±{notation.number(shown)}"
        (side,) = decision.sides
        return f"{'≤' if side > 0 else '≥'}{notation.number(side * shown, signed=True)}"

    by_risk = laboratory.false_accept_risk and laboratory.decision_rule != "simple"
    cells = (
        limit(decision.tolerance_limit),
        limit(decision.acceptance_limit) if by_risk else "",
        notation.ratio(decision.ratio) if laboratory.uncertainty_ratio else "",
        notation.probability(decision.probability),
        decision.outcome,
    )
    return dict(zip(columns, cells, strict=True))


def _without_round_off(point: Point) -> Point:
    """What the arithmetic left of a sensitivity or a value that is nought."""
    lines = (
        replace(line, value=line.value if abs(line.value) > _ROUND_OFF * line.u else 0.0)
        for line in point.budget
        if line.contribution > _ROUND_OFF * point.u
    )
    return replace(point, budget=tuple(lines))


def _budget_unit(result: StatedResult) -> str | None:
    """The page's, for a gauge that has a unit of its own. Any other's budgets are in SI."""
    return result.pressure_unit if result.record.result.own_unit else None


def _budget(result: StatedResult, row: StatedPoint, notation: Notation) -> dict[str, Any]:
    unit, own = result.record.result.unit, _budget_unit(result)
    headings, rows = budget_rows(_without_round_off(row.point), unit, own)
    words = [headings.index(name) for name in ("Input", "Unit", "Distribution")]
    shown = shown_unit(unit, own)[0] if own else "" if unit == "1" else unit
    contribution = joined("Contribution", shown and f"({shown})", by=" ")
    headings[headings.index("Contribution")] = contribution
    nominal = f"{notation.number(row.nominal)} {result.pressure_unit}"
    return {
        "title": joined(nominal, statements.DIRECTIONS[row.point.direction]),
        "headings": headings,
        "numeric": [n not in words for n in range(len(headings))],
        "rows": [[c if n in words else notation.marks(c) for n, c in enumerate(r)] for r in rows],
        "note": statements.FLOORS_OF_A_BUDGET[row.floor] if row.floor else "",
    }
