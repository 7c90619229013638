"""What identifies a standard, a meter or a thermometer on a certificate."""

from datetime import date

from evaluation.schema import Table


class Traceability(Table):
    description: str = ""
    serial: str = ""
    certificate: str = ""
    calibrated_by: str = ""
    calibrated: date | None = None
    due: date | None = None
