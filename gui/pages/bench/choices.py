"""What a field that names a part of the bench may offer."""

from collections.abc import Callable

from daq.editing import Abilities, abilities
from evaluation.standards import KINDS
from gui.forms.document import Document
from gui.forms.pickers import Source
from gui.forms.schema import Words

WORDS = Words(__file__).with_labels(
    "standard", {key: words for kind in KINDS.values() for key, words in kind.form_labels().items()}
)
"""With the keys of every kind of standard, so that a verdict can name each as its form does."""


def reading(document: Document, unit: str) -> Source:
    return instruments(document, lambda can: can.unit == unit and not can.is_valve)


def valves(document: Document) -> Source:
    return instruments(document, lambda can: can.is_valve)


def instruments(document: Document, fits: Callable[[Abilities], object] = bool) -> Source:
    def names() -> list[str]:
        draft = document.draft
        return [
            n for n in draft.table("instruments") if fits(abilities(draft.table("instruments", n)))
        ]

    return names


def role_sources(document: Document) -> dict[str, Source]:
    pressure, temperature = reading(document, "Pa"), reading(document, "K")
    return {
        "gauges": lambda: [*pressure(), *document.draft.table("piston_gauges")],
        "standard": lambda: list(document.draft.table("standards")),
        "setter": instruments(document, lambda can: {"position", "pressure"} & {*can.actions}),
        "room_humidity": reading(document, "1"),
        **dict.fromkeys(("thermometer", "fill_thermometer", "room_temperature"), temperature),
        **dict.fromkeys(("zero_indicator", "room_pressure"), pressure),
        **dict.fromkeys(("bypass", "pump", "vent"), valves(document)),
    }
