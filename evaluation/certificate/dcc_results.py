"""The part of a DCC that holds one run: its method, standards, conditions and results."""

import math
from collections.abc import Iterator
from decimal import Decimal
from xml.etree.ElementTree import Element

from evaluation.base.sentences import Sentence, Typed
from evaluation.certificate import statements
from evaluation.certificate.content import Certificate
from evaluation.certificate.notation import Notation, joined
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.rounding import exact
from evaluation.certificate.stated import StatedResult
from evaluation.certificate.worked import stated_figures, workings_of
from evaluation.dcc import elements as dcc
from evaluation.dcc.elements import column, name, node, quantity, real, words

_OUTCOMES = {"conditional pass": "conditionalPass", "conditional fail": "conditionalFail"}
_STATUS = {"as found": "beforeAdjustment", "as left": "afterAdjustment"}
_MEDIUM = {"gauge": "{medium}, gauge pressure", "absolute": "{medium}, absolute pressure"}
_LIMITS = {
    "acceptance": ("Lower acceptance limit", "Upper acceptance limit"),
    "tolerance": ("Lower tolerance limit", "Upper tolerance limit"),
}
_CONDITIONS = {
    "temperature": ("K", 2, "basic_temperature"),
    "pressure": ("Pa", 0, ""),
    "humidity": ("1", 3, "basic_humidityRelative"),
}


def measurement_result(certificate: Certificate, stage: str, result: StatedResult) -> Element:
    record = result.record
    title, ratios = record.quantity.title, certificate.laboratory.uncertainty_ratio
    method = node(
        "usedMethod",
        name(record.title),
        words("description", statements.method(record), statements.meaning(record, Notation())),
    )
    fitted = [
        quantity(each.name, real(each.value, each.unit, each.U, each.k))
        for each in result.parameters
    ]
    stated = {each.name: (each.value, each.U, each.k) for each in result.parameters}
    correlated = words("description", *statements.correlations(result, Notation()))
    return node(
        "measurementResult",
        name(joined(certificate.mark, "Results", stage, by=" ")),
        node("usedMethods", method),
        dcc.software("usedSoftware"),
        node("measuringEquipments", *_standards(record)) if record.traceable() else None,
        node("influenceConditions", *_conditions(certificate, stage, record)),
        node(
            "results",
            node("result", name(title), node("data", node("list", *_columns(result, ratios)))),
            node(
                "result", name(record.quantity.parameters_title), correlated, node("data", *fitted)
            )
            if fitted
            else None,
            record.evaluated_by.constants(record.setup, record.result, stated),
            _workings(result),
        ),
    )


def _workings(result: StatedResult) -> Element | None:
    """A column that only some points have, such as a series, names their rows."""
    if not (equations := workings_of(result).equations):
        return None
    constants, columns = stated_figures(result, in_si=True)
    figures = []
    for each in (*constants, *columns):
        title, values = (
            joined(each.group, each.symbol, each.name, by=": "),
            [x for x in each.values if x is not None],
        )
        if each in constants:
            figures.append(quantity(title, real(values[0], each.unit), refType=dcc.FIGURE))
        elif values:
            rows = [str(n) for n, x in enumerate(each.values, 1) if x is not None]
            said = Sentence("For the rows {rows} of the results.", rows=", ".join(rows))
            some: str = said if len(rows) < len(each.values) else ""
            parts = words("description", some), column(values, each.unit)
            figures.append(quantity(title, *parts, refType=dcc.FIGURE))
    told = words("description", *equations, statements.symbols(result.record))
    data = node("data", *figures) if figures else node("data", words("text", "No correction."))
    return node("result", name(statements.WORKINGS), told, data)


def _standards(record: CalibratedItem) -> Iterator[Element]:
    for title, standard in record.traceable():
        facts = {
            "Certificate": standard.certificate,
            "Calibrated by": standard.calibrated_by,
            "Calibrated on": str(standard.calibrated or ""),
            "Due": str(standard.due or ""),
        }
        serial = node(
            "identification",
            node("issuer", "manufacturer"),
            node("value", dcc.stated(standard.serial)),
            name("Serial number"),
        )
        yield node(
            "measuringEquipment",
            name(title),
            words(
                "description",
                *(joined(what, Typed(fact), by=": ") for what, fact in facts.items() if fact),
            ),
            node("identifications", serial) if standard.serial.strip() else None,
        )


def _conditions(certificate: Certificate, stage: str, record: CalibratedItem) -> Iterator[Element]:
    def told(title: str, text: str, status: str = "") -> Element:
        data = node("data", words("text", text))
        return node("influenceCondition", name(title), dcc.optional("status", status), data)

    yield told("Medium", Sentence(_MEDIUM[record.mode], medium=joined(record.medium)))
    for condition in record.conditions:
        unit, decimals, kind = _CONDITIONS[condition.dimension]
        ends = (
            quantity(end, real(Decimal(f"{value:.{decimals}f}"), unit))
            for end, value in (("Lowest", condition.low), ("Highest", condition.high))
        )
        title = condition.name[0].upper() + condition.name[1:]
        yield node("influenceCondition", name(title), node("data", *ends), refType=kind)
    if certificate.particulars.conditions.strip():
        yield told("Conditions", Typed(certificate.particulars.conditions))
    if stage:
        yield told("State of the item", stage, _STATUS[stage])


def _columns(result: StatedResult, ratios: bool) -> Iterator[Element]:
    rows, kind, unit = result.points, result.record.quantity, result.unit
    yield quantity("Nominal pressure", column([r.nominal for r in rows], "Pa"), refType=dcc.NOMINAL)
    if any(row.point.direction for row in rows):
        directions = " ".join(row.point.direction or "none" for row in rows)
        yield quantity("Direction", node("charsXMLList", directions), refType="barobench_direction")
    references = column([row.reference for row in rows], "Pa")
    yield quantity("Reference pressure", references, refType=dcc.REFERENCE)
    indications = [row.indication for row in rows if row.indication is not None]
    if len(indications) == len(rows):
        yield quantity(
            "Indication", column(indications, result.indication_unit), refType=dcc.MEASURED
        )
    remarks = [*_conformity(result, ratios), *_remarks(result)]
    yield quantity(
        kind.title,
        column([r.value for r in rows], unit, [r.U for r in rows], [r.k for r in rows]),
        node("measurementMetaData", *remarks) if remarks else None,
        refType=kind.ref_type,
    )
    for width in result.widths:
        if all(width in row.widths for row in rows):
            yield quantity(width.capitalize(), column([row.widths[width] for row in rows], unit))


def _conformity(result: StatedResult, ratios: bool) -> Iterator[Element]:
    """Its lists hold the rows that were judged. If those are not all, it names them."""
    judged = {
        str(n): (decision, exact(result.record.quantity.target(row.point) or 0.0))
        for n, row in enumerate(result.points, 1)
        if (decision := row.decision)
    }
    if not judged:
        return
    decisions, figures = [decision for decision, _ in judged.values()], []
    for kind, titles in _LIMITS.items():
        for side, sign, title in zip(("Lower", "Upper"), (-1, 1), titles, strict=True):
            ends = (
                target + sign * exact(getattr(each, f"{kind}_limit") or 0.0, 6)
                for each, target in judged.values()
            )
            if sign in decisions[0].sides:
                values = column(ends, result.unit)
                figures.append(quantity(title, values, refType=f"basic_{kind}Limit{side}"))
    shares = column([Decimal(f"{each.probability:.4f}") for each in decisions], "1")
    figures.append(quantity("Probability of conformity", shares))
    if ratios and all(math.isfinite(each.ratio) for each in decisions):
        values = column([exact(each.ratio, 4) for each in decisions], "1")
        figures.append(quantity("Test uncertainty ratio", values, refType=dcc.TUR))
    some = Sentence("For the rows {rows} of the results.", rows=", ".join(judged))
    outcomes = " ".join(_OUTCOMES.get(each.outcome, each.outcome) for each in decisions)
    whole = len(judged) == len(result.points)
    yield node(
        "metaData",
        words("declaration", statements.verdict(result), "" if whole else some),
        node("conformityXMLList", outcomes),
        node("data", *figures),
        refType="basic_conformity",
    )


def _remarks(result: StatedResult) -> Iterator[Element]:
    rows = result.points
    marked = {
        text: [row.floor == floor for row in rows] for floor, text in statements.FLOORS.items()
    }
    marked[statements.OUTSIDE_SCOPE] = [row.outside_scope for row in rows]
    for text, holds in marked.items():
        if any(holds):
            where = node("validXMLList", " ".join(str(each).lower() for each in holds))
            yield node("metaData", words("declaration", text), where)
