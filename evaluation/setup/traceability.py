"""What identifies a standard, a meter or a thermometer on a certificate."""

from datetime import date

from evaluation.base.schema import Schema


class Traceability(Schema):
    description: str = ""
    """What certificates call it."""
    serial: str = ""
    """Its serial number."""
    certificate: str = ""
    """The number of its calibration certificate."""
    calibrated_by: str = ""
    """The laboratory that calibrated it."""
    calibrated: date | None = None
    """The day of that calibration."""
    due: date | None = None
    """The day on which it falls due. A run that uses it after that day gives a warning."""
    registered: str = ""
    """Its name in the laboratory's record, which then supplies its papers and its figures."""
