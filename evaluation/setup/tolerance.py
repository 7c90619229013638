"""What error a gauge is allowed."""

from pydantic import Field

from evaluation.base.schema import Fraction, Pressure, Schema
from evaluation.base.unused import UnusedKey


class Tolerance(Schema):
    """The largest error allowed: the sum of the parts that are given."""

    absolute: Pressure = Field(0.0, ge=0)
    of_reading: Fraction = Field(0.0, ge=0)
    of_full_scale: Fraction = Field(0.0, ge=0)


def unused_tolerance(gauge: str, tolerance: Tolerance, constant: str | None) -> list[UnusedKey]:
    """``constant`` is the gauge's result, where that is no error of indication."""
    if tolerance == Tolerance():
        reason, remedy = "it allows no error", "Give absolute, of_reading or of_full_scale"
    elif constant:
        reason, remedy = f"no conformity is stated, for an {constant} has no error", "Remove it"
    else:
        return []
    code = "not-in-this-method" if constant else "needs-another-key"
    return [UnusedKey(code, "job", ("gauges", gauge, "tolerance"), reason, remedy)]
