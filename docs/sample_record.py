"""A laboratory's record of simulated runs, for the manual's picture."""

from datetime import date
from pathlib import Path

import daq
from evaluation import Job
from evaluation.base import choose_record

CUSTOMERS = ("Example Works", "Sample Chemicals", "Demo Hydraulics")
OPERATOR, HEAD = "The operator", "Head of laboratory"


def fill_record(folder: Path) -> None:
    """The last run has a note and an overdue standard, and waits for its approval."""
    record, bench = (
        daq.LaboratoryRecord.create(folder / "record", who=HEAD),
        daq.load_bench("dkd-r-6-1-c-bench"),
    )
    overdue = bench.standards["reference"].model_copy(update={"due": date(2025, 3, 14)})
    for n in range(6):
        item = {
            "description": "Dial gauge",
            "serial": f"D-{4711 + 37 * n}",
            "tolerance": {"of_full_scale": 0.01},
        }
        about = {
            "operator": OPERATOR,
            "order": f"A-{1040 + n}",
            "customer": {"name": CUSTOMERS[n % 3]},
        }
        job, run = Job.model_validate({**about, "gauges": {"gauge": item}}), folder / f"{n}.run"
        on = bench.model_copy(update={"standards": {"reference": overdue}}) if n == 5 else bench
        daq.run_protocol("dkd-r-6-1-c", on, run, simulate=True, seed=n + 1, job=job)
        if n == 5:
            daq.add_note(run, "The fitting was tightened before the first point.", who=OPERATOR)
        (draft,) = record.issue(run, who=OPERATOR)
        if n < 5:
            record.approve(draft.number, who=HEAD)
        if n == 2:
            record.withdraw(draft.number, who=HEAD, reason="A wrong serial number.")
    choose_record(record.folder)
