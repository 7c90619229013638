"""Running protocols, and everything that is done with a run afterwards."""

from typing import TYPE_CHECKING

import daq.siblings  # noqa: F401  It must look before anything is imported from them.
from evaluation.base.lazy import exports

if TYPE_CHECKING:
    from daq.bench.load import load_bench
    from daq.laboratory.record import LaboratoryRecord
    from daq.ledger.disk import RecordError
    from daq.protocol.load import load_protocol
    from daq.results.annotate import add_note, correct_reading, exclude_reading, exclude_steps
    from daq.results.certificate import issue_certificate
    from daq.results.evaluate import evaluate_run
    from daq.results.export import Run, open_run
    from daq.results.history import gauge_histories
    from daq.rig.control import RunControl
    from daq.run.jobs import check_job, jobs_in_sequence, load_job
    from daq.run.session import Outcome, make_safe, operate_bench, resume_run, run_protocol
    from daq.runfile.events import Event
    from daq.runfile.prompts import Prompt
    from daq.runfile.reader import read_events
    from daq.runfile.replay import replay_run
    from daq.runfile.verify import DamagedRunError, Verification, verify_run
    from daq.runfile.writer import StorageError
    from evaluation.certificate.content import Particulars
else:
    __getattr__, __dir__ = exports(__name__)

__all__ = [
    "DamagedRunError",
    "Event",
    "LaboratoryRecord",
    "Outcome",
    "Particulars",
    "Prompt",
    "RecordError",
    "Run",
    "RunControl",
    "StorageError",
    "Verification",
    "add_note",
    "check_job",
    "correct_reading",
    "evaluate_run",
    "exclude_reading",
    "exclude_steps",
    "gauge_histories",
    "issue_certificate",
    "jobs_in_sequence",
    "load_bench",
    "load_job",
    "load_protocol",
    "make_safe",
    "open_run",
    "operate_bench",
    "read_events",
    "replay_run",
    "resume_run",
    "run_protocol",
    "verify_run",
]
