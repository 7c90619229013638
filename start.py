"""Barobench from a fresh clone: python start.py demo | gui | test | setup | any other command.

It makes .venv beside this file, installs into it when pyproject.toml has changed, and passes the
rest of its arguments on.
"""

import hashlib
import signal
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
OLDEST_PYTHON = (3, 11)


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
        sys.exit("The installation failed. Check the network connection, and try again.")
    stamp.write_text(wanted + extras, encoding="utf-8")


def python(*arguments: str, folder: Path | None = None) -> int:
    """The child decides how to stop: a run first makes its bench safe."""
    with subprocess.Popen([str(PYTHON), *arguments], cwd=folder) as child:
        signal.signal(signal.SIGINT, lambda *_: None)
        signal.signal(signal.SIGTERM, lambda *_: child.terminate())
        return child.wait()


def main(command: str = "--help", *rest: str) -> int:
    if sys.version_info < OLDEST_PYTHON:
        sys.exit("Barobench needs Python 3.11 or later.")
    install("[dev]" if command in ("test", "setup") else "")
    if command == "setup":
        return 0
    if command == "gui":
        return python("-m", "gui.launch", *rest)
    if command == "test":
        lacking = python("-m", "gui.system")
        # A few tests are long: a worker that runs out takes over from the others.
        workers = ["-n", "auto", "--maxprocesses", "4", "--dist", "worksteal"]
        return lacking or python("-m", "pytest", *workers, *rest, folder=ROOT)
    return python("-m", "daq.cli", command, *rest)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
