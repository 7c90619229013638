"""The bench file: instruments, their roles and limits, and the standards."""

from typing import TYPE_CHECKING

from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.bench.layout import Layout as Layout
    from daq.bench.load import load_bench as load_bench
    from daq.bench.model import (
        MANY as MANY,
        ROLES as ROLES,
        Bench as Bench,
        Instrument as Instrument,
        MeterChannel as MeterChannel,
        Place as Place,
    )
    from daq.bench.modes import unit_warnings as unit_warnings
    from daq.bench.mounting import mount as mount
    from daq.bench.quantities import dimension_for as dimension_for
else:
    __getattr__, __dir__ = exports(__name__)
