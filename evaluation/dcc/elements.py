"""The building blocks of a DCC 3.3.0, and of the D-SI 2.2.1 quantities in it."""

from collections.abc import Iterable
from decimal import Decimal
from importlib import metadata
from xml.etree.ElementTree import Element

from evaluation.base.letters import printable

DCC, SI = "https://ptb.de/dcc", "https://ptb.de/si"
UNITS = {
    "Pa": r"\pascal",
    "1/Pa": r"\pascal\tothe{-1}",
    "m²": r"\metre\tothe{2}",
    "K": r"\kelvin",
    "ΔK": r"\kelvin",
    "Hz": r"\hertz",
    "1": r"\one",
    "m": r"\metre",
    "m³": r"\metre\tothe{3}",
    "kg": r"\kilogram",
    "kg/m³": r"\kilogram\metre\tothe{-3}",
    "kg/mol": r"\kilogram\mole\tothe{-1}",
    "m/s²": r"\metre\second\tothe{-2}",
    "N/m": r"\newton\metre\tothe{-1}",
    "1/K": r"\kelvin\tothe{-1}",
    "A": r"\ampere",
    "V": r"\volt",
    "V/V": r"\volt\volt\tothe{-1}",
    "A/Pa": r"\ampere\pascal\tothe{-1}",
    "V/Pa": r"\volt\pascal\tothe{-1}",
    "V/V/Pa": r"\volt\volt\tothe{-1}\pascal\tothe{-1}",
    "Ω": r"\ohm",
    "%": r"\percent",
    "Pa/s": r"\pascal\second\tothe{-1}",
    "Pa·m³/s": r"\pascal\metre\tothe{3}\second\tothe{-1}",
    "s": r"\second",
    "1/s": r"\second\tothe{-1}",
}
COVERAGE = "0.9545"

# PTB's general refTypes, as its examples use them.
REFERENCE, MEASURED, ERROR = "basic_referenceValue", "basic_measuredValue", "basic_measurementError"
# PTB has published none for pressure, so these have a prefix of their own.
NOMINAL, RATIO, AREA = "barobench_nominalValue", "barobench_ratio", "barobench_effectiveArea"
TUR = "barobench_testUncertaintyRatio"
FIGURE = "barobench_working"
MARK = "barobench_mark"
WITH_TRANSPIRATION = "barobench_includesTranspiration"

Part = Element | str | None


def node(tag: str, *parts: Part, **attributes: str) -> Element:
    """An element of the DCC's namespace unless ``tag`` has a prefix. Parts that are None go."""
    element = Element(
        tag if ":" in tag else f"dcc:{tag}", {k: v for k, v in attributes.items() if v}
    )
    for part in parts:
        if isinstance(part, str):
            plain = printable(part).strip()
            element.text = part if plain == part else plain  # a sentence keeps its template
        elif part is not None:
            element.append(part)
    return element


def optional(tag: str, text: str) -> Element | None:
    return node(tag, text) if printable(text).strip() else None


def stated(text: str) -> str:
    """For an element that the schema requires, and a draft may lack."""
    return text if printable(text).strip() else "not stated"


def words(tag: str, *texts: str) -> Element | None:
    """One content for each text. Names and addresses are in no language."""
    language = "" if tag in ("name", "further") else "en"
    contents = [node("content", text, lang=language) for text in texts if text.strip()]
    return node(tag, *contents) if contents else None


def name(text: str) -> Element | None:
    return words("name", stated(text))


def software(tag: str) -> Element:
    release = node("release", f"v{metadata.version('barobench')}")
    return node(tag, node("software", name("Barobench"), release))


def listed(numbers: Iterable[Decimal | str]) -> str:
    return " ".join(f"{each:f}" if isinstance(each, Decimal) else each for each in numbers)


def real(value: Decimal, unit: str, U: Decimal | None = None, k: float = 2.0) -> Element:
    uncertainty = None if U is None else _uncertainty("", f"{U:f}", f"{k:.2f}")
    return node(
        "si:real", node("si:value", f"{value:f}"), node("si:unit", UNITS[unit]), uncertainty
    )


def column(
    values: Iterable[Decimal], unit: str, Us: Iterable[Decimal] = (), ks: Iterable[float] = ()
) -> Element:
    expanded = listed(Us)
    return node(
        "si:realListXMLList",
        node("si:valueXMLList", listed(values)),
        node("si:unitXMLList", UNITS[unit]),
        _uncertainty("XMLList", expanded, listed(f"{k:.2f}" for k in ks)) if expanded else None,
    )


def quantity(title: str, *parts: Part, refType: str = "") -> Element:
    return node("quantity", name(title), *parts, refType=refType)


def _uncertainty(ending: str, U: str, k: str) -> Element:
    return node(
        f"si:measurementUncertaintyUnivariate{ending}",
        node(
            f"si:expandedMU{ending}",
            node(f"si:valueExpandedMU{ending}", U),
            node(f"si:coverageFactor{ending}", k),
            node(f"si:coverageProbability{ending}", COVERAGE),
        ),
    )
