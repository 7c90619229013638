"""A cache on this PC of what runs gave, so that a second history need not evaluate them again.

An entry goes by the run's very bytes, its job file, the program and the time zone, so none can
be out of date.
"""

import hashlib
import io
import json
import os
import pickle
import re
import shutil
import sys
import time
import zlib
from collections.abc import Callable
from contextlib import suppress
from dataclasses import is_dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from pydantic import BaseModel

from daq.results.job_file import job_beside
from daq.results.program import program_digest
from evaluation.base.places import cache_folder
from evaluation.certificate.record import CalibratedItem

UNUSED_SECONDS = 30 * 86400
"""After which the cache of another copy of the program is removed."""

Items = list[CalibratedItem]


class Remembered:
    def __init__(self, read: Callable[[Path], Items]) -> None:
        self._read = read
        self._folder = cache_folder() / "history" / program_digest()[:16]
        with suppress(OSError):
            self._folder.mkdir(parents=True, exist_ok=True)
            os.utime(self._folder)
            for other in self._folder.parent.iterdir():
                if time.time() - other.stat().st_mtime > UNUSED_SECONDS:
                    shutil.rmtree(other)

    def __call__(self, run: Path) -> Items:
        key = _key(run)
        with suppress(Exception):  # whatever is wrong with a cache, the run is still there
            content = zlib.decompress((self._folder / key).read_bytes())  # which has a checksum
            return [replace(each, source=str(run)) for each in _Loader(io.BytesIO(content)).load()]
        items = self._read(run)
        if key and key == _key(run):
            with suppress(OSError, pickle.PicklingError):
                _Saver(buffer := io.BytesIO()).dump(items)
                (self._folder / key).write_bytes(zlib.compress(buffer.getvalue(), 1))
        return items


def _key(run: Path) -> str:
    """Empty where other files bear on the result: a journal, or one that the job names."""
    job = b""
    with suppress(FileNotFoundError):
        job = b"job " + job_beside(run).read_bytes()
    journals = (f"{run}{ending}" for ending in ("-wal", "-journal"))
    if re.search(rb"budget|types", job.replace(b"\0", b"")) or any(map(os.path.exists, journals)):
        return ""
    with run.open("rb") as file:
        digest = hashlib.file_digest(file, "sha256")
    digest.update(f"{time.tzname}{time.timezone}".encode() + job)
    return digest.hexdigest()[:40]


class _Saver(pickle.Pickler):
    def persistent_id(self, value: Any) -> tuple[type[BaseModel], str] | None:
        return (type(value), value.model_dump_json()) if isinstance(value, BaseModel) else None


class _Loader(pickle.Unpickler):
    """It builds plain data and nothing else, whatever the file holds."""

    def find_class(self, module: str, name: str) -> Any:
        return _data_class(module, name)

    def persistent_load(self, saved: tuple[type[BaseModel], str]) -> BaseModel:
        return _table(*saved)


@lru_cache(256)
def _data_class(module: str, name: str) -> type:
    if module == "datetime" or module.startswith(("daq.", "evaluation.")):
        found = getattr(sys.modules.get(module), name, None)
        if isinstance(found, type) and (
            module == "datetime" or is_dataclass(found) or issubclass(found, tuple | BaseModel)
        ):
            return found
    raise pickle.UnpicklingError(f"{module}.{name} is no plain data")


@lru_cache(64)
def _table(schema: type[BaseModel], text: str) -> BaseModel:
    """Most runs of an archive share a few benches."""
    return schema.model_validate(json.loads(text))
