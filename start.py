"""Barobench from a fresh clone: python start.py demo | gui | test | setup | any other command.

It makes .venv beside this file, installs into it when pyproject.toml has changed, and passes the
rest of its arguments on.
"""

import hashlib
import platform
import signal
import subprocess
import sys
import sysconfig
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
OLDEST_PYTHON = (3, 11)
OLDEST_GLIBC = (2, 34)


def unsupported(target: str, libc: tuple[str, str]) -> str:
    """Why some of the libraries have no wheel for this Python, if that is known."""
    if target in ("win32", "win-arm64"):
        kind = "a 32-bit Python" if target == "win32" else "Python for Arm on Windows"
        return f"Its libraries are not built for {kind}. Install Python for 64-bit x86 (AMD64)."
    name, version = libc
    if name == "glibc" and tuple(map(int, version.split(".")[:2])) < OLDEST_GLIBC:
        return (
            f"Its libraries need glibc {OLDEST_GLIBC[0]}.{OLDEST_GLIBC[1]} or later, as in Ubuntu "
            f"22.04 and Debian 12, and this system has {version}."
        )
    return ""


def install(extras: str) -> None:
    stamp = VENV / "installed.txt"
    wanted = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    if stamp.exists() and stamp.read_text(encoding="utf-8") in (wanted + extras, wanted + "[dev]"):
        return
    print("Installing into .venv. The first time, this takes a few minutes.", file=sys.stderr)
    if not stamp.exists() and subprocess.call([sys.executable, "-m", "venv", VENV]):
        sys.exit("Python cannot make .venv. On Debian or Ubuntu: sudo apt install python3-venv")
    pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    if subprocess.call([*pip, "--editable", f".{extras}"], cwd=ROOT, stdout=sys.stderr):
        why = unsupported(sysconfig.get_platform(), platform.libc_ver())
        usual = "See pip's message above: check the network and the free disk space, and try again."
        sys.exit(f"The installation failed. {why or usual}")
    stamp.write_text(wanted + extras, encoding="utf-8")


def python(*arguments: str, folder: Path | None = None) -> int:
    """The child decides how to stop: a run first makes its bench safe."""
    with subprocess.Popen([str(PYTHON), *arguments], cwd=folder) as child:
        for name in ("SIGINT", "SIGQUIT", "SIGTSTP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        return child.wait()


def main(command: str = "--help", *rest: str) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Barobench needs Python 3.11 or later.")
    install("[dev]" if command in ("test", "setup") else "[sign]")
    if command == "setup":
        return 0
    if command == "gui":
        return python("-P", "-m", "gui.launch", *rest)
    if command == "test":
        lacking = python("-m", "gui.system")
        # A few tests are long: a worker that runs out takes over from the others.
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return lacking or python("-m", "pytest", *workers, *rest, folder=ROOT)
    return python("-P", "-m", "daq.cli", command, *rest)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
