"""One plain message and an exit status for whatever ends a command."""

import os
import sys

from daq.ledger.disk import RecordError
from daq.runfile.verify import DamagedRunError
from daq.runfile.writer import StorageError
from drivers.errors import DriverError
from evaluation.base.errors import InputError

FAILED = 1
BAD_INPUT = 2


def report(error: Exception) -> int:
    if os.environ.get("BAROBENCH_TRACEBACK"):
        raise error
    if isinstance(error, InputError | DriverError | DamagedRunError | StorageError | RecordError):
        message = str(error)
    elif isinstance(error, OSError):
        place = f"{error.filename}: " if error.filename else "The output failed: "
        message = f"{place}{error.strerror or error}. Check the folder, the disk and your rights."
    else:
        message = (
            f"Barobench failed unexpectedly ({type(error).__name__}: {error}). "
            "Set BAROBENCH_TRACEBACK=1, repeat the command and report what it prints."
        )
    print(message, file=sys.stderr)
    return BAD_INPUT if isinstance(error, InputError) else FAILED
