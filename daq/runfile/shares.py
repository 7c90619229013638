"""Folders in which a run is unsafe while it is recorded.

SQLite's write-ahead log does not work on a network share. A service that synchronises a folder
copies the run without its log, and may lock or replace either.
"""

import os
import re
import sys
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

_NETWORKED = (
    "nfs", "cifs", "smb", "davfs", "webdav", "afs", "afpfs", "ncpfs", "ceph", "9p", "vboxsf",
    "prl_fs", "fuse.sshfs", "fuse.gvfsd-fuse", "fuse.vmhgfs-fuse", "fuse.glusterfs", "fuse.rclone",
)  # fmt: skip
_DRIVE_REMOTE = 4
_FOLDER_NAMES = {
    "OneDrive": r"OneDrive( ?-.+)?",
    "Dropbox": r"Dropbox( \(.+\))?",
    "Google Drive": r"Google ?Drive(-.+)?|My Drive",
    "iCloud": r"iCloud ?Drive|Mobile Documents",
    "Nextcloud": r"Nextcloud",
    "ownCloud": r"ownCloud",
}
_MARKS = {"Syncthing": ".stfolder", "Dropbox": ".dropbox.cache", "Nextcloud": ".nextcloudsync.log"}
"""What a service leaves at the top of its folder, whatever that is called."""


def on_network_share(path: Path, mounts: Path = Path("/proc/mounts")) -> bool:
    folder = path.resolve().parent
    if sys.platform == "win32":
        import ctypes

        return bool(ctypes.windll.kernel32.GetDriveTypeW(folder.anchor) == _DRIVE_REMOTE)
    systems = _bsd_mounts() if sys.platform == "darwin" else _linux_mounts(mounts)
    nearest = next((systems[each] for each in (folder, *folder.parents) if each in systems), "")
    return nearest.startswith(_NETWORKED)


def synchronised_by(path: Path, environment: Mapping[str, str] = os.environ) -> str | None:
    """The service that seems to synchronise this file's folder. It is told by names and marks."""
    folders = path.resolve().parents
    for key in ("OneDrive", "OneDriveCommercial", "OneDriveConsumer"):
        if environment.get(key) and Path(environment[key]).resolve() in folders:
            return "OneDrive"
    for folder in folders:
        for service, pattern in _FOLDER_NAMES.items():
            if re.fullmatch(pattern, folder.name, re.IGNORECASE):
                return service
        for service, mark in _MARKS.items():
            with suppress(OSError):
                if (folder / mark).exists():
                    return service
    return None


def folder_warning(path: Path) -> str:
    """Why a run should not be recorded in this file, though it can be. Otherwise nothing."""
    service = synchronised_by(path)
    if service is None:
        return ""
    return (
        f"{path.parent} seems to be synchronised by {service}, which can lock or damage a run "
        "while it is recorded. Record on this PC's own disk, and copy the finished run."
    )


def _linux_mounts(mounts: Path) -> dict[Path, str]:
    try:
        lines = mounts.read_text(encoding="utf-8", errors="replace").splitlines()
    except OSError:
        return {}
    systems = {
        Path(fields[1].replace("\\040", " ")): fields[2]
        for fields in map(str.split, lines)
        if len(fields) > 2
    }
    # A container whose very root is 9p gets its host's own disk that way.
    contained = systems.get(Path("/")) == "9p"
    return {place: "" if contained and kind == "9p" else kind for place, kind in systems.items()}


def _bsd_mounts() -> dict[Path, str]:
    import subprocess

    try:
        listed = subprocess.run(["/sbin/mount"], capture_output=True, timeout=10).stdout
    except (OSError, subprocess.TimeoutExpired):
        return {}
    found = re.findall(r"^.+? on (/.*) \((\w+)[,)]", os.fsdecode(listed), re.MULTILINE)
    return {Path(place): kind for place, kind in found}
