"""Codes in place of the laboratories' names."""

import hashlib
from dataclasses import replace
from typing import Any

import numpy as np

from evaluation.base.findings import Finding
from evaluation.comparison.analysis.notes import notes
from evaluation.comparison.analysis.outcome import Outcome, PairMatrix
from evaluation.comparison.inputs.model import Comparison, Laboratory, blame_key, name_key
from evaluation.comparison.inputs.settings import Published

WITHHELD = "the reason is withheld"
_HARMLESS = {"points", "point", "nominal", "direction", "lab", "labs", "u", "reason"}
"""The figures of findings that name nobody, once the names and the reason are replaced."""


def codes(comparison: Comparison) -> dict[str, str]:
    """Those of the table, and for the rest a number that only the pilot can work out.

    It follows from ``code_key``, or else from all results together.
    """
    found = {lab.name: lab.code for lab in comparison.laboratories if lab.code}
    taken = {name_key(lab.name): lab.name for lab in comparison.laboratories}
    for name, code in found.items():
        if taken.setdefault(name_key(code), name) != name:
            problem = f"the code {code!r} of {name} stands for {taken[name_key(code)]} too"
            raise blame_key(comparison.file, "code")(problem, "Give each a code of its own")
    key = comparison.settings.proficiency.code_key or repr(
        sorted((name_key(r.lab), f"{r.value.value:.12g}") for r in comparison.results)
    )
    secret = hashlib.sha256(key.encode(errors="replace")).digest()
    for name in sorted({lab.name for lab in comparison.laboratories} - found.keys()):
        digest = secret + name_key(name).encode(errors="replace")
        while name not in found:
            digest = hashlib.sha256(digest).digest()
            code = f"P{1000 + int.from_bytes(digest[:8]) % 9000}"
            if name_key(code) not in taken:
                found[name], taken[name_key(code)] = code, name
    return {lab.name: found[lab.name] for lab in comparison.laboratories}


def coded(outcome: Outcome) -> Outcome:
    """In the order of the codes, and without what else would tell a laboratory: its dates,
    traceability, budget, files, reasons and link. The reference laboratory keeps its name."""
    code = codes(outcome.comparison)
    code |= {lab: lab for lab in (outcome.reference_lab,) if lab}
    comparison = _comparison(outcome.comparison, code)
    order = {reference.point: n for n, reference in enumerate(outcome.reference)}

    def names(labs: Any) -> tuple[str, ...]:
        return tuple(sorted(code[lab] for lab in labs))

    def matrix(m: PairMatrix) -> PairMatrix:
        at = sorted(range(len(m.labs)), key=lambda n: code[m.labs[n]])
        return replace(m, labs=names(m.labs), values=m.values[at], U=m.U[np.ix_(at, at)])

    def finding(f: Finding) -> Finding:
        hidden: dict[str, Any] = {"lab": code.get(f.figures.get("lab", "")), "reason": WITHHELD}
        hidden["labs"] = names(f.figures.get("labs", ()))
        return replace(f, figures={key: hidden.get(key, old) for key, old in f.figures.items()})

    pooled = comparison.settings.transfer.instability == "pooled"
    stability = [
        replace(s, repeats=() if pooled else tuple(replace(r, lab="") for r in s.repeats))
        for s in outcome.stability
    ]
    said = notes(comparison, outcome.consensus, outcome.options, stability)
    found = [
        finding(f)
        for f in outcome.findings
        if f.figures
        and f.figures.keys() <= _HARMLESS
        and f not in outcome.comparison.reading_findings
        and type(f) is Finding
    ]
    entries = (replace(e, lab=code[e.lab]) for e in outcome.equivalence)
    return replace(
        outcome,
        comparison=comparison,
        reference=tuple(
            replace(
                r,
                excluded=dict.fromkeys(names(r.excluded), WITHHELD),
                ties=tuple(map(names, r.ties)),
            )
            for r in outcome.reference
        ),
        equivalence=tuple(sorted(entries, key=lambda e: (order[e.point], e.lab))),
        matrices=tuple(map(matrix, outcome.matrices)),
        linked=(),
        shifts=(),
        not_compared=tuple(replace(p, labs=names(p.labs)) for p in outcome.not_compared),
        stability=tuple(stability),
        cycles=(),
        gauges=tuple(replace(m, lab=code[m.lab], budget={}) for m in outcome.gauges),
        remarks=(*(each for each in said if isinstance(each, str)), *found),
    )


def _comparison(comparison: Comparison, code: dict[str, str]) -> Comparison:
    settings = comparison.settings
    merges = tuple(
        merge.model_copy(update={"labs": tuple(sorted(code[lab] for lab in merge.labs))})
        for merge in settings.points.merge
    )
    hidden = {
        "schedule": (),
        "link": None,
        "published": Published(),
        "points": settings.points.model_copy(update={"merge": merges}),
        "proficiency": settings.proficiency.model_copy(update={"coded": True}),
    }
    labs = (
        Laboratory(code[lab.name], code[lab.name], lab.left_out and WITHHELD)
        for lab in comparison.laboratories
    )
    return replace(
        comparison,
        title="Comparison" if comparison.named_after_files else comparison.title,
        settings=settings.model_copy(update=hidden),
        laboratories=tuple(sorted(labs, key=lambda lab: lab.name)),
        results=tuple(replace(r, lab=code[r.lab], date=None, parts=()) for r in comparison.results),
        findings=(),
        reading_findings=(),
    )
