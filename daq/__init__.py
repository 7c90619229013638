"""Running protocols, and everything that is done with a run afterwards."""

from typing import TYPE_CHECKING

from evaluation.lazy import importer

if TYPE_CHECKING:
    from daq.annotate import add_note, correct_reading, exclude_reading, exclude_steps
    from daq.bench.load import load_bench
    from daq.certificate import issue_certificate
    from daq.control import RunControl
    from daq.evaluate import evaluate_run
    from daq.events import Event
    from daq.export import Run, open_run
    from daq.history import gauge_histories
    from daq.prompts import Prompt
    from daq.protocol.load import load_protocol
    from daq.replay import replay_run
    from daq.runfile.reader import read_events
    from daq.runfile.verify import DamagedRunError, Verification, verify_run
    from daq.runfile.writer import StorageError
    from daq.session import Outcome, make_safe, resume_run, run_protocol
    from evaluation.certificate.content import Particulars
else:
    __getattr__ = importer(
        __name__,
        {
            "annotate": "add_note correct_reading exclude_reading exclude_steps",
            "bench.load": "load_bench",
            "certificate": "Particulars issue_certificate",
            "history": "gauge_histories",
            "control": "RunControl",
            "evaluate": "evaluate_run",
            "events": "Event",
            "export": "Run open_run",
            "prompts": "Prompt",
            "protocol.load": "load_protocol",
            "replay": "replay_run",
            "runfile.reader": "read_events",
            "runfile.verify": "DamagedRunError Verification verify_run",
            "runfile.writer": "StorageError",
            "session": "Outcome make_safe resume_run run_protocol",
        },
    )

__all__ = [
    "DamagedRunError",
    "Event",
    "Outcome",
    "Particulars",
    "Prompt",
    "Run",
    "RunControl",
    "StorageError",
    "Verification",
    "add_note",
    "correct_reading",
    "evaluate_run",
    "exclude_reading",
    "exclude_steps",
    "gauge_histories",
    "issue_certificate",
    "load_bench",
    "load_protocol",
    "make_safe",
    "open_run",
    "read_events",
    "replay_run",
    "resume_run",
    "run_protocol",
    "verify_run",
]
