"""What a trace finds of one certificate, and that as JSON and as rows of text."""

import math
from dataclasses import asdict, dataclass
from typing import Any, ClassVar

from daq.laboratory.search import KeptCertificate
from evaluation.base.units import format_pressure
from evaluation.certificate.rounding import round_uncertainty, to_match
from evaluation.results.rows import shown_unit


@dataclass(frozen=True, slots=True)
class Move:
    """Of one result, in SI. ``new`` is None where the new certificate does not cover the point."""

    stage: str
    nominal: float
    direction: str | None
    old: float
    new: float | None
    U: float
    """As the certificate states it."""
    old_outcome: str | None
    new_outcome: str | None

    @property
    def in_U(self) -> float:
        change = math.inf if self.new is None else abs(self.new - self.old)
        return change / self.U if self.U else math.inf if change else 0.0

    @property
    def matters(self) -> bool:
        return self.in_U > 1 or self.old_outcome != self.new_outcome


@dataclass(frozen=True, slots=True)
class Traced:
    certificate: KeptCertificate
    through: tuple[str, ...]
    """The certificates of the working standards between it and the standard, its own first."""
    moves: tuple[Move, ...] = ()
    unit: str = ""
    new_conformity: str | None = None
    problem: str | None = None
    """Why it could not be evaluated again."""

    @property
    def affected(self) -> bool | None:
        """None if it was not evaluated again."""
        return any(each.matters for each in self.moves) if self.moves else None

    HEADINGS: ClassVar = (
        *("Number", "State", "Calibrated", "Customer", "Serial", "Through"),
        *("Largest change", "Verdict"),
    )

    def row(self) -> tuple[str, ...]:
        c, change, verdict = self.certificate, "not evaluated" if self.problem else "", ""
        if self.moves:
            covered = [each.in_U for each in self.moves if each.new is not None]
            change = f"{max(covered, default=0):.2f} U"
            change += f", {n} beyond U" if (n := sum(each > 1 for each in covered)) else ""
            change += f", {n} not covered" if (n := len(self.moves) - len(covered)) else ""
            verdict = _verdicts(c.conformity, self.new_conformity)
        about = c.number, c.standing, str(c.calibrated), c.customer, c.serial
        return *about, ", ".join(self.through), change, verdict

    def points(
        self, pressure_unit: str | None = None
    ) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
        """The headings and rows of the results that move by more than U or change their verdict."""
        unit, factor = shown_unit(self.unit, pressure_unit or "Pa")
        name, scale = shown_unit("Pa", pressure_unit or "Pa")
        rows: list[tuple[str, ...]] = []
        for each in (each for each in self.moves if each.matters):
            U = round_uncertainty(each.U * factor)
            old, new = (
                "not covered" if x is None else f"{to_match(x * factor, U):f}"
                for x in (each.old, each.new)
            )
            nominal = (
                f"{each.nominal * scale:.6g} {name}"
                if pressure_unit
                else format_pressure(each.nominal)
            )
            place = nominal, each.direction, each.stage
            change = "" if each.new is None else f"{each.in_U:.2f} U"
            verdict = _verdicts(each.old_outcome, each.new_outcome)
            rows.append((" ".join(filter(None, place)), old, new, f"{U:f}", change, verdict))
        of = "" if unit == "1" else f" ({unit})"
        return ("Point", f"Certified{of}", f"Now{of}", f"U{of}", "Change", "Verdict"), rows

    def to_json(self) -> dict[str, Any]:
        keys = ("through", "unit", "new_conformity", "problem", "affected")
        points = [{**asdict(each), "beyond_U": each.in_U > 1} for each in self.moves]
        own = {key: getattr(self, key) for key in keys}
        return {**self.certificate.to_json(), **own, "points": points}


def _verdicts(old: str | None, new: str | None) -> str:
    return (old or "") if old == new else f"was {old}, now {new or 'none'}"
