"""What identifies a standard, a meter or a thermometer on a certificate."""

from datetime import date

from evaluation.base.schema import Schema


class Traceability(Schema):
    description: str = ""
    serial: str = ""
    certificate: str = ""
    calibrated_by: str = ""
    calibrated: date | None = None
    due: date | None = None
    registered: str = ""
    """Its name in the laboratory's record, which supplies the keys above and its figures."""
