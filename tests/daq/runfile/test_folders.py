"""Shares and synchronised folders, and systems for which there are no wheels."""

import subprocess
import sys
from types import SimpleNamespace

import pytest

import start
from daq.runfile import shares
from daq.runfile.shares import folder_warning, on_network_share, synchronised_by

needs_mounts = pytest.mark.skipif(sys.platform != "linux", reason="It imitates a table of mounts")


@needs_mounts
@pytest.mark.parametrize(
    ("root", "kind", "remote"),
    [("ext4", "9p", True), ("ext4", "vboxsf", True), ("ext4", "xfs", False), ("9p", "9p", False)],
)
def test_a_virtual_machines_shared_folder_is_a_share(root, kind, remote, tmp_path):
    mounts = tmp_path / "mounts"
    mounts.write_text(f"a / {root} rw 0 0\nb {tmp_path} {kind} rw 0 0\n", encoding="utf-8")
    assert on_network_share(tmp_path / "a.run", mounts) is remote


@needs_mounts
def test_a_share_on_macos(tmp_path, monkeypatch):
    listed = (
        "/dev/disk3s1s1 on / (apfs, sealed, local, read-only)\n"
        f"//ann@nas/lab on {tmp_path}/the lab (2) (smbfs, nodev, nosuid, mounted by ann)\n"
    )
    monkeypatch.setattr(shares, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: SimpleNamespace(stdout=listed.encode()))
    assert on_network_share(tmp_path / "the lab (2)" / "a.run")
    assert not on_network_share(tmp_path / "a.run")


@pytest.mark.parametrize(
    ("folder", "service"),
    [
        ("OneDrive - Acme Ltd/Documents/Barobench", "OneDrive"),
        ("Library/CloudStorage/GoogleDrive-ann/x", "Google Drive"),
        ("Dropbox (Lab)", "Dropbox"),
        ("moved/Documents", "OneDrive"),
        ("marked/runs", "Syncthing"),
        ("Documents/Dropboxes", None),
    ],
)
def test_a_synchronised_folder(folder, service, tmp_path):
    (tmp_path / "marked" / ".stfolder").mkdir(parents=True)
    environment = {"OneDriveCommercial": str(tmp_path / "moved")}
    assert synchronised_by(tmp_path / folder / "a.run", environment) == service


def test_the_warning_names_the_service(tmp_path):
    assert "synchronised by Nextcloud" in folder_warning(tmp_path / "Nextcloud" / "a.run")
    assert folder_warning(tmp_path / "a.run") == ""


@pytest.mark.parametrize(
    ("target", "libc", "words"),
    [
        ("win32", ("", ""), "32-bit"),
        ("win-arm64", ("", ""), "Arm"),
        ("linux-x86_64", ("glibc", "2.31"), "glibc 2.34"),
    ],
)
def test_a_system_without_wheels_is_named(target, libc, words):
    assert words in start.unsupported(target, libc)
    assert not start.unsupported("win-amd64", ("", "")) + start.unsupported("", ("glibc", "2.36"))
