"""An error in the words that the user sees."""

from daq.laboratory import RecordError
from daq.rig import DriverError
from daq.runfile import DamagedRunError, StorageError
from evaluation.base import InputError

EXPECTED = (InputError, DriverError, StorageError, DamagedRunError, RecordError, OSError)
"""Errors whose text is written for the user. Any other is a fault of the program."""


def error_text(error: BaseException) -> str:
    if isinstance(error, EXPECTED):
        return str(error)
    return f"Unexpected error ({type(error).__name__}: {error}). The log file has the details."
