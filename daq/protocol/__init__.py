"""The protocol file, and the flat list of steps that it becomes on a bench."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.protocol.forecast.verdicts import (
        Forecast as Forecast,
        ForeseenGauge as ForeseenGauge,
        ForeseenPoint as ForeseenPoint,
        foresee as foresee,
        own_laboratory as own_laboratory,
    )
    from daq.protocol.forecast.words import (
        assumptions as assumptions,
        conclusions as conclusions,
        forecast_rows as forecast_rows,
        line_rows as line_rows,
        where as where,
    )
    from daq.protocol.foresight import cautions as cautions
    from daq.protocol.load import load_protocol as load_protocol, own_bench as own_bench
    from daq.protocol.model import Method as Method, Protocol as Protocol
    from daq.protocol.outlook import Reach as Reach, reach as reach
    from daq.protocol.pace import duration_words as duration_words
    from daq.protocol.planning import plan as plan
    from daq.protocol.sections import (
        Condition as Condition,
        OfRange as OfRange,
        Range as Range,
        Sampling as Sampling,
        Setting as Setting,
        Settling as Settling,
        Stability as Stability,
    )
    from daq.protocol.steps.base import Step as Step, StepTable as StepTable
    from daq.protocol.steps.catalogue import AnyStep as AnyStep
else:
    __getattr__, __dir__ = exports(__name__)
