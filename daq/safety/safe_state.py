"""The moves that make a bench safe, in their order."""

import math

from daq.bench.model import SAFE_ACTIONS
from daq.safety.moves import Move
from daq.safety.picture import Picture
from daq.safety.plumbing import FILL, LINE, Plumbing
from daq.safety.rules import hazards


def declared_moves(plumbing: Plumbing) -> list[Move]:
    """Filaments go out, sources of gas are shut, and only then is anything vented or opened."""
    bench = plumbing.layout.bench
    sources = (*plumbing.dosers, *plumbing.inlets, *plumbing.joints, *plumbing.vents)
    first_to_open = (*plumbing.pumps, *plumbing.vents, *reversed(plumbing.joints))

    def rank(move: Move) -> tuple[float, int]:
        stage: float = list(SAFE_ACTIONS.values()).index((move.action, move.value))
        if move.action == "open" and move.name in plumbing.bypasses:
            stage = 0  # it only ever protects
        ahead = first_to_open if move.action == "open" else sources
        return stage, ahead.index(move.name) if move.name in ahead else len(ahead)

    states = {
        name: table.safe or ("filament-off" if table.filament_limit else "leave")
        for name, table in bench.instruments.items()
    }
    moves = (Move(name, *SAFE_ACTIONS[state]) for name, state in states.items() if state != "leave")
    return sorted(moves, key=rank)


def safe_moves(plumbing: Plumbing, tripped: bool = False) -> list[Move]:
    """The declared ones, with what must be shut or put out before them. One for each instrument.

    After a limit has ``tripped``, all that can be protected is, whatever the bench declares.
    """
    picture = Picture(plumbing)
    moves: dict[str, Move] = {}

    def add(move: Move) -> None:
        if move.name not in moves:
            moves[move.name] = move
            picture.begin(move)
            picture.confirm(move)

    def guard_against(move: Move) -> None:
        for hazard in hazards(picture, move):
            if hazard.guard:
                add(hazard.guard)

    if tripped:
        guard_against(Move("", "leak", aim={LINE: math.inf, FILL: math.inf}))
    for move in declared_moves(plumbing):
        guard_against(move)
        add(move)
    return list(moves.values())
