"""The lines that every budget holds, whatever its method and its model.

``points.propagate`` adds them, so no method can leave one out. The lines of the instruments
that a model reads come from ``Scene.errors``.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

from evaluation.setup.own_lines import OwnLine
from evaluation.setup.readings import ReadingSet
from evaluation.standards.setup import Setup
from evaluation.uncertainty.inputs import Input, instability, rectangular

VISIBLE = 0.005
"""A change below this share of U does not show in U's two digits."""


class Term(NamedTuple):
    """An error of the mean that no single set shows, such as its repeatability."""

    quantity: Input
    sensitivity: float = 1.0


class Response(NamedTuple):
    """How a result follows the pressure that it was found at."""

    pressure: float
    per_pascal: float


def common_terms(setup: Setup, gauge: str, nominal: float, response: Response) -> list[Term]:
    pressure, per_pascal = response
    declared = (setup.piston_gauges.get(gauge) or setup.instruments[gauge]).instability
    terms = [Term(instability(gauge, declared), abs(pressure * per_pascal))]
    # Lines of one name are the pieces of one line. Where two meet, the larger counts.
    pieces = sorted(
        (line for line in setup.budget if line.applies(gauge, nominal)),
        key=lambda line: line.u(pressure),
    )
    own = {line.name: _own(line, pressure) for line in pieces}
    return terms + [Term(quantity, per_pascal) for quantity in own.values()]


def settling_terms(
    gauge: str, scope: str, sets: Sequence[ReadingSet], response: Response
) -> list[Term]:
    """Each visit is read early from the same side, so this does not average away."""
    if not (left := sum(each.to_come.get(gauge, 0.0) for each in sets) / len(sets)):
        return []
    return [Term(rectangular(f"settling of {gauge}", left, "Pa", scope), response.per_pascal)]


def _own(line: OwnLine, pressure: float) -> Input:
    shape = "t" if line.dof and line.distribution == "normal" else line.distribution
    # Its scope keeps it apart from any other input of its name.
    scope = f"own {shape} {line.dof}"
    dof = line.dof or math.inf
    return Input(line.name, 0.0, line.u(pressure), "Pa", shape, dof, scope, kind="own")
