"""The options that certificate and lab issue share."""

from pathlib import Path
from typing import Annotated

import typer

from daq.cli.lab_common import file, text

Gauge = Annotated[str | None, typer.Option(metavar="NAME", help="Only this gauge.")]
Job = Annotated[Path | None, file("Details that the run lacks: customer, items.")]
AsFound = Annotated[Path | None, file("The run before the adjustment.")]
Adjustment = Annotated[str, text("What was done between the two runs.")]
Replaces = Annotated[str, text("The number of the certificate that this replaces.")]
Reason = Annotated[str, text("What a reissue changes, and why.")]
Site = Annotated[str, text("Where the work was done, if not in the laboratory.")]
Conditions = Annotated[str, text("The conditions, if the run logged none.")]
Remark = Annotated[list[str] | None, text("A remark; may be repeated.")]
Unit = Annotated[str | None, text("The pressure unit on the page, such as bar.")]
Language = Annotated[str | None, text("en, de, de+en, or a language file.")]
Rule = Annotated[str | None, text("simple, guard-band or four-outcomes.")]
GuardBand = Annotated[float | None, typer.Option(metavar="R", help="Times U.")]
FalseAcceptRisk = Annotated[str | None, text("Gives the guard band, such as '2 %'.")]
UncertaintyRatio = Annotated[bool | None, typer.Option(help="Add the column TUR.")]
Budget = Annotated[bool | None, typer.Option(help="Add the budgets as an annex.")]
DecimalComma = Annotated[
    bool | None, typer.Option("--decimal-comma/--decimal-point", help="The decimal mark.")
]
