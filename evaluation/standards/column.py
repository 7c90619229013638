"""The model of a liquid column, and what its bench file may have left open."""

from collections.abc import Iterator, Sequence

from evaluation.physics import STANDARD_ATMOSPHERE, Number, fluids
from evaluation.setup.bench import Setup
from evaluation.setup.standards import LiquidColumn
from evaluation.standards.scene import Scene
from evaluation.uncertainty.inputs import Input


def column_pressure(scene: Scene, name: str, column: LiquidColumn) -> tuple[Number, float]:
    """The pressure at the lower surface, and the height to which that has fallen."""
    level, scale = rest_level(scene.setup, column), column.instrument
    if scene.snapshot.nominal == 0:
        return 0.0, level
    reading, u = scene.reading(scale), scene.setup.instruments[scale].u_length
    length = scene.inputs(Input(f"length by {scale}", reading, u, "m"))
    length = length + scene.errors(scale, reading, "m")
    density = fluids.expanded_density(
        scene.inputs.declared(
            f"density of the liquid of {name}", column.density, "kg/m³", standard=name
        ),
        column.expansion,
        scene.temperature(column.thermometer),
    )
    above = scene.residual_pressure(column.residual_gauge) + unseen_vapour(scene, column)
    if squeeze := compressibility(column):
        half_way = scene.atmosphere + above + density * scene.gravity * length / 2
        density = density * (1 + squeeze * (half_way - STANDARD_ATMOSPHERE))
    carried = fluids.head(density, scene.air_density, scene.gravity, length)
    return carried + above, level - (column.surface_fall or 0.0) * reading


def rest_level(setup: Setup, column: LiquidColumn) -> float:
    return column.height or setup.instruments[column.instrument].height


def compressibility(column: LiquidColumn) -> float:
    if column.compressibility is not None:
        return column.compressibility
    return fluids.MERCURY_COMPRESSIBILITY if column.is_mercury else 0.0


def unseen_vapour(scene: Scene, column: LiquidColumn) -> float:
    """Pa of mercury's vapour above the column that its residual gauge does not show."""
    if not (column.is_mercury and column.residual_gauge and scene.setup.mode == "absolute"):
        return 0.0
    vapour = fluids.mercury_vapour_pressure(scene.reading(column.thermometer))
    return vapour if column.add_vapour else max(0.0, vapour - scene.reading(column.residual_gauge))


def column_cautions(name: str, column: LiquidColumn, scenes: Sequence[Scene]) -> Iterator[str]:
    """``scenes`` are those of the points that the column measured."""
    setup = scenes[0].setup
    if column.surface_fall is None and (column.is_mercury or setup.mode == "absolute"):
        yield (
            f"The lower surface of {name} is taken as held at its height. If it falls as the "
            'column grows, state surface_fall: "50 %" in an even U-tube.'
        )
    if column.height and setup.instruments[column.instrument].height not in (0, column.height):
        yield f"The height of {name} counts, and not that of its scale {column.instrument}."
    needed = {column.thermometer, column.residual_gauge}
    read = (scene for scene in scenes if needed <= scene.snapshot.readings.keys())
    if not column.add_vapour and any(unseen_vapour(scene, column) for scene in read):
        yield (
            f"{column.residual_gauge} read less than mercury's vapour pressure, which is taken "
            f"instead. If it does not see the vapour, give {name} add_vapour = true."
        )
