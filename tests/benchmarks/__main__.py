"""python -m tests.benchmarks [NAME]... [--quick]: each figure as a ratio measured in one run."""

import argparse
import importlib
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent
NAMES = sorted(
    file.stem for file in HERE.glob("[a-z]*.py") if "\ndef measure(" in file.read_text("utf-8")
)


def report(name, quick):
    try:
        figures = importlib.import_module(f"tests.benchmarks.{name}").measure(quick)
    except ModuleNotFoundError as error:
        sys.exit(f'{name} needs {error.name}. Run: pip install -e ".[dev,peers]"')
    for figure in figures:
        verdict = "met" if figure.met else "MISSED"
        print(f"{name}: {figure.what}, beside {figure.beside}")
        print(f"    {figure.ratio:.4g} (target {figure.target}: {verdict}) {figure.detail}")
    return int(not all(figure.met for figure in figures))


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--quick", action="store_true", help="smaller trials, for a first look")
    arguments = parser.parse_args()
    names = arguments.names or NAMES
    if unknown := set(names) - set(NAMES):
        parser.error(f"there is no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    if len(names) == 1:
        return report(names[0], arguments.quick)
    # A fresh process for each, so that none inherits another's memory, threads or caches.
    command = [sys.executable, "-m", "tests.benchmarks", *["--quick"] * arguments.quick]
    return max(abs(subprocess.call([*command, name])) for name in names)


if __name__ == "__main__":
    sys.exit(main())
