"""A pressure balance's area: as a piston gauge's, with A0 and the distortion fitted."""

from typing import ClassVar

from pydantic import Field

from evaluation.methods.piston_gauge import AreaOptions, PistonGauge

_FIT = AreaOptions.model_fields["fit"]


class PressureBalanceOptions(AreaOptions):
    fit: bool = Field(True, title=_FIT.title, description=_FIT.description)


class PressureBalance(PistonGauge):
    name = "pressure-balance"
    label = "Area of a pressure balance"
    options: PressureBalanceOptions
    example: ClassVar = {
        "unit": "Pa",
        "gravity": "9.81253 m/s2",
        "expansion": "22e-6 /K",
        "mode": "absolute",
    }


METHOD = PressureBalance
