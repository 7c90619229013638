"""A gauge's calibrations over the years, and the drift that they show."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from evaluation.history.control_output import ChartCurve as ChartCurve
    from evaluation.history.drift import (
        History as History,
        histories as histories,
        serial_of as serial_of,
    )
    from evaluation.history.output import Curve as Curve
else:
    __getattr__, __dir__ = exports(__name__)
