"""The fields for what is expected of a gauge or a thermometer, from which U is foreseen."""

from collections.abc import Callable, Iterable

from daq.editing import Keys
from evaluation.setup import Expected
from gui.forms.form import Form

TITLE = "Expected behaviour"
OF_PISTON = ("repeatability",)
OF_GAUGE = (*OF_PISTON, "noise", "hysteresis", "zero_drift", "error", "leak")
OF_THERMOMETER = ("temperature", "gradient")
_LABELS = {
    "repeatability.absolute": (
        "Repeatability, fixed part",
        "Standard deviation from one setting of a pressure to the next. It serves to foresee U.",
    ),
    "repeatability.relative": ("Repeatability, share",),
    "noise.absolute": ("Noise, fixed part", "Standard deviation of single readings."),
    "noise.relative": ("Noise, share",),
    "hysteresis": ("Hysteresis", "Falling less rising, in the middle of a series."),
    "zero_drift": ("Drift of its zero", "Such as 0.5 Pa/h."),
    "error": ("Reads too high by", "Where that is large, such as 30 % for an ion gauge in argon."),
    "leak": ("Change in a leak test", "Such as 0.5 mbar/min."),
    "temperature": ("Usual temperature", "20 °C unless stated. It serves to foresee U."),
    "gradient": ("Usual gradient", "Standard deviation between the thermometers of its vessel."),
}


def add_expected(form: Form, part: Keys, applying: Callable[[], Iterable[str]]) -> None:
    """``part`` is the table of the gauge. A key that has a value is shown, applying or not."""
    form.words = form.words.with_labels("expected", _LABELS)
    for key in Expected.model_fields:

        def applies(_: str, key: str = key) -> bool:
            return key in applying()

        form.fields((*part, "expected"), Expected, "expected", [key], when=applies, within=part)
