"""A comparison of ten times the usual size, beside the usual one: reading and evaluating."""

import random
import tempfile
import time
import tracemalloc
from pathlib import Path
from unittest.mock import patch

from evaluation.comparison import compare, load_comparison
from evaluation.tables import grids
from tests.benchmarks.figure import Figure

LABORATORIES, POINTS, LIMIT = 18, 20, 12
SETTINGS = """
pilot = "L0"
[[results]]
file = "results.csv"
uncertainty = [
    { column = "u_type_a" },
    { column = "u_standard", correlated_across = ["gauges", "cycles"] },
]
[transfer]
instability = "standard-deviation"
"""


def write_comparison(folder: Path, laboratories: int, points: int) -> Path:
    """Two gauges, and a pilot with four cycles."""
    generator = random.Random(1)
    rows = [
        f"L{lab},{gauge},{cycle},{point + 1},{generator.gauss(0, 1):.3f},0.5,0.8"
        for lab in range(laboratories)
        for gauge in "ab"
        for cycle in range(1 if lab else 4)
        for point in range(points)
    ]
    headings = "lab,gauge,cycle,nominal_kPa,value_Pa,u_type_a_Pa,u_standard_Pa"
    folder.mkdir()
    (folder / "results.csv").write_text("\n".join([headings, *rows]), encoding="utf-8")
    (folder / "comparison.toml").write_text(SETTINGS, encoding="utf-8")
    return folder


def seconds(folder: Path, method: str | None = None) -> float:
    start = time.process_time()
    compare(load_comparison(folder), method)
    return time.process_time() - start


def peak_bytes(folder: Path, method: str | None = None) -> int:
    # Python reserves the whole limit on a file's size, unused, which would flatter the ratio.
    with patch.object(grids, "LARGEST_FILE_BYTES", (folder / "results.csv").stat().st_size):
        tracemalloc.start()
        compare(load_comparison(folder), method)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return peak


def median() -> list[Figure]:
    """The most laboratories that there may be."""
    size = 300, POINTS
    with tempfile.TemporaryDirectory() as scratch:
        folder = write_comparison(Path(scratch, "most"), *size)
        costs = {
            what: [cost(folder, method) * factor for method in ("median", "weighted-mean")]
            for what, cost, factor in (("Time (s)", seconds, 1), ("Memory (MB)", peak_bytes, 1e-6))
        }
    return [
        Figure(
            f"{what} for the median of {size[0]} laboratories at {size[1]} points",
            "Their weighted mean",
            drawn / weighted,
            "at most 4",
            drawn / weighted <= 4,
            f"{drawn:.3g} beside {weighted:.3g}",
        )
        for what, (drawn, weighted) in costs.items()
    ]


def measure(quick: bool = False) -> list[Figure]:
    """The matrix of pairs is computed, but its entries are not listed one by one."""
    points = 4 if quick else POINTS
    sizes = {
        "usual": (LABORATORIES, points),
        "points": (LABORATORIES, 10 * points),
        "laboratories": (10 * LABORATORIES, points),
    }
    with tempfile.TemporaryDirectory() as scratch:
        folders = {name: write_comparison(Path(scratch, name), *n) for name, n in sizes.items()}
        seconds(folders["usual"])  # imports
        rounds = [{n: seconds(f) for n, f in folders.items()} for _ in range(1 if quick else 5)]
        times = {name: min(one[name] for one in rounds) for name in folders}
        peaks = {name: peak_bytes(folder) / 1e6 for name, folder in folders.items()}
    return ([] if quick else median()) + [
        Figure(
            f"{what} for a comparison with ten times the {name}",
            f"{LABORATORIES} laboratories at {points} points",
            ratio,
            f"at most {LIMIT}",
            ratio <= LIMIT,
            f"{costs[name]:.3g} {unit} beside {costs['usual']:.3g} {unit}",
        )
        for name in ("points", "laboratories")
        for what, costs, unit in (("Time", times, "s"), ("Memory", peaks, "MB"))
        for ratio in [costs[name] / costs["usual"]]
    ]
