"""python -m tests.benchmarks [NAME]... [--quick]: each figure as a ratio measured in one run."""

import argparse
import importlib
import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

HERE = Path(__file__).parent
NAMES = sorted(
    file.stem for file in HERE.glob("[a-z]*.py") if "\ndef measure(" in file.read_text("utf-8")
)


def measure(name, quick):
    return importlib.import_module(f"tests.benchmarks.{name}").measure(quick)


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.benchmarks")
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(NAMES))
    parser.add_argument("--quick", action="store_true", help="smaller trials, for a first look")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(NAMES):
        parser.error(f"there is no benchmark {', '.join(unknown)}; there are {', '.join(NAMES)}")
    missed = False
    for name in arguments.names or NAMES:
        # A fresh process for each, so that none inherits another's memory, threads or caches.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            try:
                figures = pool.submit(measure, name, arguments.quick).result()
            except ModuleNotFoundError as error:
                print(f'{name}: needs {error.name}. Run: pip install -e ".[dev,peers]"')
                missed = True
                continue
        for figure in figures:
            verdict = "met" if figure.met else "MISSED"
            print(f"{name}: {figure.what}, beside {figure.beside}")
            print(
                f"    {figure.ratio:.4g} (target {figure.target}: {verdict}) {figure.detail}",
                flush=True,
            )
            missed |= not figure.met
    return int(missed)


if __name__ == "__main__":
    sys.exit(main())
