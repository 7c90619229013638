"""What tells one copy of Barobench from another, even under the same version."""

import hashlib
from functools import cache
from pathlib import Path

_PACKAGES = ("daq", "drivers", "evaluation", "simulators")


@cache
def program_digest() -> str:
    """SHA-256 over the source of all but the window, with LF line ends."""
    root, digest = Path(__file__).parents[2], hashlib.sha256()
    files = (file for name in _PACKAGES for file in (root / name).rglob("*.py"))
    for name in sorted(file.relative_to(root).as_posix() for file in files):
        digest.update(name.encode() + b"\0" + (root / name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
