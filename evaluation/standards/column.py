from collections.abc import Iterator, Sequence

from evaluation.standards.liquid_column import LiquidColumn
from evaluation.standards.scene import Scene


def unseen_vapour(scene: Scene, column: LiquidColumn) -> float:  # moved
    return column.unseen_vapour(scene)


def column_cautions(name: str, it: LiquidColumn, scenes: Sequence[Scene]) -> Iterator[str]:  # moved
    return map(str, it.cautions(scenes[0].setup, name, scenes, ()))
