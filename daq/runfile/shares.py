"""Telling a network share from a local disk. SQLite's write-ahead log is unsafe on a share."""

import sys
from pathlib import Path

_NETWORKED = ("nfs", "cifs", "smb", "fuse.sshfs", "fuse.gvfsd-fuse", "davfs", "afs", "ncpfs")
_DRIVE_REMOTE = 4


def on_network_share(path: Path, mounts: Path = Path("/proc/mounts")) -> bool:
    folder = path.resolve().parent
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE)
    try:
        lines = mounts.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return False
    systems = {
        Path(fields[1].replace("\\040", " ")): fields[2]
        for fields in map(str.split, lines)
        if len(fields) > 2
    }
    nearest = next((systems[each] for each in (folder, *folder.parents) if each in systems), "")
    return nearest.startswith(_NETWORKED)
