"""What the commands of barobench lab share."""

import sys
from collections.abc import Sequence
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from daq.cli.common import print_table

if TYPE_CHECKING:
    from daq.laboratory import KeptCertificate, LaboratoryRecord

Number = Annotated[str, typer.Argument(metavar="NUMBER", help="A certificate's number.")]
Why = Annotated[str, typer.Option(metavar="TEXT", help="Why. It is kept in the log.")]


def text(help: str) -> Any:
    return typer.Option(metavar="TEXT", help=help)


def file(help: str) -> Any:
    return typer.Option(metavar="FILE", help=help)


def day(help: str) -> Any:
    return typer.Option(formats=["%Y-%m-%d"], metavar="YYYY-MM-DD", help=help)


Day = datetime | None


def opened(lab: Path | None, catch_up: bool = True) -> "LaboratoryRecord":
    """Runs that were waiting for it are filed first."""
    from daq.laboratory import LaboratoryRecord

    record = LaboratoryRecord(lab)
    for filing in record.file_waiting() if catch_up else ():
        print(filing, file=sys.stderr)
    return record


def print_certificates(found: "Sequence[KeptCertificate]") -> None:
    headings = ("Number", "State", "Calibrated", "Customer", "Order", "Item", "Serial", "Result")
    rows = (
        (
            c.number,
            c.standing,
            c.calibrated,
            c.customer,
            c.order,
            c.item or c.gauge,
            c.serial,
            c.conformity,
        )
        for c in found
    )
    print_table("", headings, rows)


def print_files(certificate: "KeptCertificate") -> None:
    outcome = f" ({certificate.conformity})" if certificate.conformity else ""
    print(f"{certificate.number} for {certificate.gauge}{outcome}: {certificate.standing}")
    print(f"  {certificate.pdf}\n  {certificate.dcc}")
