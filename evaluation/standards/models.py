"""The pressure of whichever standard a scene has."""

from evaluation.physics import Number
from evaluation.standards.scene import Scene
from evaluation.standards.standard import standard_of


def pressure_at(scene: Scene, gauge: str, across: Number = 0.0) -> Number:
    """The standard's pressure at a gauge's level. ``across`` is a zero indicator's reading."""
    pressure, level = standard_pressure(scene)
    return scene.lower_down(pressure + across, scene.depth_of(gauge, level))


def standard_pressure(scene: Scene) -> tuple[Number, float]:
    """The pressure, and the height at which it holds."""
    name = scene.snapshot.standard
    if name not in scene.generated:
        scene.generated[name] = standard_of(scene.setup, name).pressure(scene, name)
    return scene.generated[name]
