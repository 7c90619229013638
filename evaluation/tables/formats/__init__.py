"""Files as grids. The content tells the format, since endings often lie."""

import io
import warnings
import zipfile
from pathlib import Path

from evaluation.base.errors import InputError
from evaluation.base.files import decode, read_bytes
from evaluation.tables import grids
from evaluation.tables.formats.ods import ods_grids
from evaluation.tables.formats.text import text_grids
from evaluation.tables.formats.xls import xls_grids
from evaluation.tables.formats.xlsx import xlsx_grids
from evaluation.tables.grids import LARGEST_UNPACKED_BYTES, Grid, too_many


def read_grids(path: Path) -> list[Grid]:
    """A workbook's sheets, or a text file under each separator that it may have."""
    data = read_bytes(path, grids.LARGEST_FILE_BYTES)
    if not data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        return text_grids(decode(data, path))
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles, which do not matter here
            return _zipped_grids(data) if data.startswith(b"PK") else xls_grids(data)
    except InputError:
        raise
    except Exception:  # the libraries raise many unrelated types for a damaged file
        raise InputError(
            "is damaged, locked by a password or no spreadsheet", remedy="Save it again as xlsx"
        ) from None


def _zipped_grids(data: bytes) -> list[Grid]:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if sum(part.file_size for part in archive.infolist()) > LARGEST_UNPACKED_BYTES:
            raise too_many(LARGEST_UNPACKED_BYTES, "bytes when unpacked")
        if "xl/workbook.xml" in archive.namelist():
            return xlsx_grids(data, archive)
        return ods_grids(archive)
