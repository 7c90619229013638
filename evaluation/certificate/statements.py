"""The sentences of a certificate. The page and the DCC say the same ones.

Each is a whole template with named fields, so that it can be translated. None is put together.
"""

import re
from collections.abc import Iterator, Sequence
from importlib import metadata
from itertools import combinations

from evaluation.base.findings import Finding, listed
from evaluation.base.sentences import Said, Sentence, Typed
from evaluation.base.units import ZERO_CELSIUS, split_quantity, unit_statement
from evaluation.certificate.conformity import OUTCOMES
from evaluation.certificate.content import Certificate
from evaluation.certificate.notation import Notation, joined
from evaluation.certificate.record import CalibratedItem
from evaluation.certificate.stated import StatedResult
from evaluation.results.model import BudgetLine
from evaluation.setup.tolerance import Allowance, Tolerance

MARKS = {
    "SIMULATED": "SIMULATED: no real instrument was calibrated. This is not a valid certificate.",
    "DRAFT": "DRAFT: required details are missing. This is not a valid certificate.",
}
SCOPE = (
    "The results hold only for the item named here, at the time of its calibration. "
    "This certificate may be reproduced only in full."
)
UNCERTAINTY = (
    "U is the expanded uncertainty: the standard uncertainty (JCGM 100) times the coverage "
    "factor k, for a coverage probability of about 95\u00a0%."
)
TRACEABILITY = "The results are traceable to the SI through the certificates of these standards."
WITH_TRANSPIRATION = "It includes the thermal transpiration of the heated head."
FLOORS = {
    "capability": "U is raised to the laboratory's best measurement capability.",
    "guide": "U is raised to the least that the guide allows for this sequence.",
}
FLOORS_OF_A_BUDGET = {
    "capability": "The stated U is raised to the laboratory's best measurement capability.",
    "guide": "The stated U is raised to the least that the guide allows for this sequence.",
}
OUTSIDE_SCOPE = "Outside the laboratory's stated capability, and any accreditation."
RULES = {
    "simple": "simple acceptance",
    "guard-band": "binary, with a guard band",
    "four-outcomes": "four outcomes, with a guard band",
}
_DECISIONS = {
    "simple": (
        "Decision rule (ILAC-G8:09/2019): simple acceptance. "
        "A point passes if its error is within the tolerance."
    ),
    "guard-band": (
        "Decision rule (ILAC-G8:09/2019): binary, with a guard band {band}. "
        "A point passes if its error is within the tolerance less w."
    ),
    "four-outcomes": (
        "Decision rule (ILAC-G8:09/2019): four outcomes, with a guard band {band}. "
        "A point passes if its error is within the tolerance less w, passes conditionally up to "
        "the tolerance, and fails conditionally up to the tolerance plus w."
    ),
}
SIDES = {"both": "±", "upper": "≤\u00a0+", "lower": "≥\u00a0−"}
_METHOD = {
    "gauge": "{title}. Gauge pressure, in {medium}.",
    "absolute": "{title}. Absolute pressure, in {medium}.",
}
UNAPPROVED = "This is a draft, which nobody has approved."
WORKINGS = "From the readings to the results"
DIRECTIONS = {"up": "rising", "down": "falling", None: ""}


def method(record: CalibratedItem) -> str:
    return Sentence(
        _METHOD[record.mode], title=joined(record.title.rstrip(".")), medium=joined(record.medium)
    )


def meaning(record: CalibratedItem, notation: Notation) -> str:
    """What the results are, so that the customer can apply them."""
    result, quantity = record.result, record.quantity
    sentences = [quantity.meaning, *record.evaluated_by.words(result)]
    heated = _heated(record)
    if includes_transpiration(record):
        sentences.append(WITH_TRANSPIRATION)
    elif heated:
        sentences.append(
            "Thermal transpiration is taken out: the divisor is the reference pressure as it "
            "stands inside the heated head."
        )
    if kelvin := result.workings and result.workings.gas_temperature:
        celsius = notation.plain(kelvin - ZERO_CELSIUS)
        sentences.append(Sentence("It is referred to gas at {celsius}\u00a0°C.", celsius=celsius))
    return joined(
        *sentences, quantity.reference_meaning, unit_statement(notation.unit) or "", by=" "
    )


def symbols(record: CalibratedItem) -> str:
    if any(point.indication is not None for point in record.result.points):
        return "p is the reference and x the indication in the table of results."
    return "p is the reference in the table of results."


def software(certificate: Certificate) -> str:
    now = f"Barobench {metadata.version('barobench')}"
    then = dict.fromkeys(record.software for record in certificate.records if record.software)
    if then.keys() <= {now}:
        return Sentence(
            "Recorded and evaluated with {now}." if then else "Evaluated with {now}.", now=now
        )
    return Sentence(
        "Recorded with {then}, and evaluated with {now}.", then=listed([*then]), now=now
    )


def origin(record: CalibratedItem) -> str:
    """Where the readings came from, unless it was a run."""
    if (table := record.table) is None:
        return ""
    sheet = Sentence("{file}, sheet {sheet}", file=table.file, sheet=table.sheet)
    said = Sentence(
        "Taken from the table {table} ({count} rows). Barobench did not record them, and cannot "
        "tell how they were taken.",
        table=sheet if table.sheet else table.file,
        count=table.rows,
    )
    raw = Sentence("The reference pressures are worked out from it and the standard's data.")
    return joined(said, raw if table.raw else "", by=" ")


def fingerprint_title(record: CalibratedItem) -> str:
    return Sentence("Fingerprint of the table" if record.table else "Fingerprint of the run")


def item_range(record: CalibratedItem, notation: Notation) -> str:
    result = record.result
    if result.full_scale is None:
        return ""
    top = notation.pressure(result.full_scale)
    if record.span == result.full_scale:
        return Sentence("full scale {top}", top=top)
    bottom = notation.pressure(result.full_scale - (record.span or 0.0))
    return Sentence("range {bottom} to {top}", bottom=bottom, top=top)


def correlations(result: StatedResult, notation: Notation) -> Iterator[str]:
    for first, second in combinations(result.parameters, 2):
        if (r := first.correlations.get(second.name)) is not None:
            shown = notation.marks(f"{r:z.3f}")
            yield Sentence(
                "The correlation of {first} and {second} is {r}.",
                first=joined(first.name),
                second=joined(second.name),
                r=shown,
            )


def own_lines(record: CalibratedItem, notation: Notation) -> list[str]:
    """The lines that the laboratory added to the budget, each with its largest part in a result."""
    largest: dict[str, BudgetLine] = {}
    for line in (line for point in record.result.points for line in point.budget):
        if line.kind == "own" and line.u >= largest.get(line.name, line).u:
            largest[line.name] = line
    parts = [
        Sentence(
            "{name} ({distribution}, u up to {u})",
            name=name,
            distribution=Sentence(line.distribution),
            u=notation.rounded(line.u, line.unit),
        )
        for name, line in largest.items()
    ]
    said = Sentence(
        "U includes the laboratory's own contributions: {parts}.", parts=joined(*parts, by="; ")
    )
    return [said] if parts else []


def includes_transpiration(record: CalibratedItem) -> bool:
    """Whether a heated gauge was compared with the vessel's pressure, and not with its head's."""
    return _heated(record) and not record.evaluated_by.corrects_transpiration


def _heated(record: CalibratedItem) -> bool:
    name = record.result.name
    return name in record.setup.instruments and record.setup.heated_head(name) is not None


def specification(tolerance: Tolerance, record: CalibratedItem, notation: Notation) -> str:
    sign = SIDES[tolerance.side]
    ranges = [
        Sentence(
            "{limit} from {low} to {high}",
            limit=_allowance(each, sign, record, notation),
            low=notation.pressure(each.low),
            high=notation.pressure(each.high),
        )
        for each in tolerance.ranges
    ]
    if not tolerance.parts:
        return joined(*ranges, by="; ")
    own = _allowance(tolerance, sign, record, notation)
    return joined(*ranges, Sentence("{limit} elsewhere", limit=own), by="; ") if ranges else own


def _allowance(allowance: Allowance, sign: str, record: CalibratedItem, notation: Notation) -> str:
    span, share = notation.pressure(record.span or 0.0), notation.percent(allowance.share_of_span)
    of_span = Sentence("{share} of the span of {span}", share=share, span=span)
    whole = Sentence("{share} of the full scale of {span}", share=share, span=span)
    amount, unit = split_quantity(allowance.amount or "0")
    digits = Sentence("{count} digits", count=notation.plain(allowance.digits))
    said = {
        "absolute": notation.pressure(allowance.absolute),
        "of_reading": Sentence("{share} of reading", share=notation.percent(allowance.of_reading)),
        "of_full_scale": whole if record.span == record.result.full_scale else of_span,
        "of_span": of_span,
        "digits": Sentence("1 digit") if allowance.digits == 1 else digits,
        "amount": f"{notation.plain(amount)} {unit}".strip(),
    }
    parts = [said[key] for key in allowance.parts]
    if len(parts) == 1:
        return joined(sign, *parts, by="")
    together = joined(*parts, by=" + ")
    if allowance.combine == "larger":
        first = joined(*parts[:-1], by="; ")
        together = Sentence("the larger of {first} and {last}", first=first, last=parts[-1])
    return joined(sign, "(", together, ")", by="")


def decision_rule(certificate: Certificate, notation: Notation) -> str:
    laboratory = certificate.laboratory
    rule, band, risk = laboratory.decision_rule, "w", ""
    if not laboratory.false_accept_risk or rule == "simple":
        band = f"w = {notation.plain(laboratory.guard_band)} · U"
    elif laboratory.in_tolerance:
        risk = Sentence(
            "At each point, w keeps the global risk of a false acceptance within {risk}: that is "
            "the share of all items that are out of tolerance and yet pass, if their errors are "
            "normal about zero and {share} are in tolerance.",
            risk=notation.percent(laboratory.false_accept_risk),
            share=notation.percent(laboratory.in_tolerance),
        )
    else:
        risk = Sentence(
            "At each point, w keeps the specific risk of a false acceptance within {risk}: that "
            "is the probability that a point which passes is out of tolerance.",
            risk=notation.percent(laboratory.false_accept_risk),
        )
    ratio = Sentence("TUR is the test uncertainty ratio: the tolerance limit over U.")
    return joined(
        Sentence(_DECISIONS[rule], band=band),
        risk,
        Sentence("Decisions are made before rounding."),
        Sentence("P is the probability that the true error is within the tolerance."),
        ratio if laboratory.uncertainty_ratio else "",
        by=" ",
    )


def verdict(result: StatedResult) -> str:
    outcomes = [each.decision.outcome for each in result.points if each.decision]
    target = result.record.quantity.target
    left = sum(not each.decision and target(each.point) is not None for each in result.points)
    unjudged = Sentence("Points with no tolerance, which are not judged: {count}.", count=left)
    return joined(_tally(outcomes) if outcomes else "", unjudged if left else "", by=" ")


def _tally(outcomes: Sequence[str]) -> str:
    """The worst outcome first."""
    (worst, count), *others = ((o, outcomes.count(o)) for o in OUTCOMES[::-1] if o in outcomes)
    whole = "{outcome} at all {count} points." if count > 1 else "{outcome} at the one point."
    rest = (Sentence("{outcome} at {count}", outcome=Sentence(o), count=n) for o, n in others)
    return Sentence(
        "{outcome} at {count} of {total} points, {others}." if others else whole,
        outcome=Sentence(worst.capitalize()),
        count=count,
        total=len(outcomes),
        others=joined(*rest),
    )


def reissue(certificate: Certificate) -> str:
    given = certificate.particulars
    if not given.replaces.strip():
        return ""
    said = Sentence("This certificate replaces {number}.", number=given.replaces.strip())
    return joined(said, Typed(given.reason), by=" ")


def notes(certificate: Certificate, notation: Notation) -> dict[str, list[str]]:
    """By heading. What happened in only one of two runs says in which."""
    records, given = certificate.records, certificate.particulars
    said = Sentence("Adjustment: {what}", what=Typed(given.adjustment))
    adjustment = [said] if given.adjustment.strip() else []
    unfinished = ("The run was not carried to its end.",)
    departures = [(*r.departures, *(unfinished if r.partial else ())) for r in records]
    return {
        "Excluded": list(_staged(certificate, [r.exclusions for r in records])),
        "Departures from the protocol": list(_staged(certificate, departures)),
        "Remarks": [
            *adjustment,
            *_staged(certificate, [(*own_lines(r, notation), *r.remarks) for r in records]),
            *(_remark(remark) for remark in given.remarks if remark.strip()),
        ],
    }


def _remark(text: str) -> str:
    """That of a signature is Barobench's own, also after it has been kept as plain text."""
    signer = re.fullmatch(r"Signed digitally by (.+)\.", text)
    if signer:
        return Sentence("Signed digitally by {name}.", name=signer[1])
    return text if text == UNAPPROVED else Typed(text)


def _said(sentence: object) -> str:
    if isinstance(sentence, Finding):
        return Said(sentence)
    return sentence if isinstance(sentence, str) else str(sentence)


def _staged(certificate: Certificate, sentences: Sequence[Sequence[object]]) -> Iterator[str]:
    for stage, each in zip(certificate.stages, sentences, strict=True):
        yield from (joined(stage.capitalize(), _said(sentence), by=": ") for sentence in each)
