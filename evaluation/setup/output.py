"""The electrical output of a gauge that a job brings."""

from typing import Annotated, Self

from pydantic import model_validator

from evaluation.base.errors import InputError
from evaluation.base.schema import SIGNED, Measured, Schema

Volts = Annotated[float, Measured("voltage"), SIGNED]


class Output(Schema):
    """At the two ends of the gauge's range, and linear between them."""

    low: Volts = 0.0
    high: Volts

    @model_validator(mode="after")
    def _has_a_span(self) -> Self:
        if self.low == self.high:
            raise InputError("the output has no span", remedy="Give it for both ends of the range")
        return self
