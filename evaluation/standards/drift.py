"""A standard's drift since its calibration, from the yearly rate that its history shows."""

from datetime import date

from evaluation.standards.setup import Setup
from evaluation.standards.standard import Standard

DAYS_PER_YEAR = 365.25


def aged(setup: Setup, day: date) -> Setup:
    """The bench on ``day``: each ``drift`` has grown by ``drift_per_year`` for the time passed."""
    standards = {name: _aged(standard, day) for name, standard in setup.standards.items()}
    return setup.model_copy(update={"standards": standards})


def _aged(standard: Standard, day: date) -> Standard:
    if standard.calibrated is None:
        return standard
    # A run may be evaluated again with a certificate that was issued after it.
    years = abs((day - standard.calibrated).days) / DAYS_PER_YEAR
    return standard.aged(years)
