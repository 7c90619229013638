"""Published examples and a simulated run, computed by the copy that is installed."""

import math
import sqlite3
import tempfile
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from typing import Any

from daq.laboratory.validation import Check, Validation
from daq.results.certificate import issue_certificate
from daq.results.evaluate import evaluate_run
from daq.run.session import run_protocol
from daq.runfile.verify import verify_run
from evaluation.certificate.conformity import decide
from evaluation.certificate.laboratory import Laboratory
from evaluation.comparison import builtin_folder, check_printed, compare, load_comparison
from evaluation.dcc.reading import read_dcc_corrections
from evaluation.physics import air, piston
from evaluation.uncertainty.budget import combined, coverage_factor
from evaluation.uncertainty.inputs import Input, Inputs, UncertainInputs, rectangular
from evaluation.uncertainty.monte_carlo import check

_REPORTS = {
    "ccm-p-k3": ("CCM.P-K3, final report (Olson et al., 2010)", "published-*.csv", ()),
    "coomet-m-p-k14": (
        "COOMET.M.P-K14, final report (Ahrendt et al.)",
        "published-reference.csv",
        (),
    ),
    "euromet-m-p-k1a": (
        "EUROMET.M.P-K1.a, final report (Calcatelli et al., 2004)",
        "published-[rs]*.csv",
        ("ratio", "p_Pa", "d_Pa"),
    ),
}
"""Each with its tables, and their columns if not all. The rest have printed figures that do not
follow from the printed inputs: docs/metrologist/published-comparisons.md lists them."""
_SHOWN = {"reference_uncorrected_Pa": "Reference pressure (Pa)", "area_mm2": "Reference area (mm²)"}


def self_test(
    who: str, progress: Callable[[float, float, str], object] | None = None
) -> Validation:
    parts = {
        "Uncertainty": _uncertainty,
        "Physics": _physics,
        "Conformity": _conformity,
        "Comparisons": _comparisons,
        "A simulated run": _simulated_run,
    }
    checks: list[Check] = []
    for n, (title, part) in enumerate(parts.items()):
        if progress:
            progress(n, len(parts), title)
        try:
            checks += part()
        except Exception as error:  # a broken library is what this is there to find
            checks.append(Check(title, f"It ended with {type(error).__name__}: {error}", 1, None))
    return Validation(checks, who)


def _end_gauge(x: Any) -> Any:
    standard = x(Input("ls", 50_000_623, 25, "nm", dof=18))
    difference = (
        x(Input("d0", 215, 5.8, "nm", "t", 24))
        + x(Input("d1", 0, 3.9, "nm", "t", 5))
        + x(Input("d2", 0, 6.7, "nm", dof=8))
    )
    alpha = x(rectangular("alpha_s", 2e-6, "1/K", value=11.5e-6))
    theta = x(Input("theta", -0.1, 0.2, "K")) + x(Input("Delta", 0, 0.5 / math.sqrt(2), "K"))
    d_alpha = x(Input("d_alpha", 0, 1e-6 / math.sqrt(3), "1/K", "rectangular", 50))
    d_theta = x(Input("d_theta", 0, 0.05 / math.sqrt(3), "K", "rectangular", 2))
    return standard + difference - standard * (d_alpha * theta + alpha * d_theta)


def _uncertainty() -> Iterator[Check]:
    source = "JCGM 100:2008, example H.1"
    u, dof = combined(_end_gauge(UncertainInputs()))
    yield Check("End gauge: length (nm)", source, 50_000_838, _end_gauge(Inputs()), 0.5)
    yield Check("End gauge: standard uncertainty (nm)", source, 32, u, 0.5)
    yield Check("End gauge: degrees of freedom", source, 16.7, dof, 0.1)
    yield Check("End gauge: k for 99 %", source, 2.92, coverage_factor(dof, 0.99), 0.005)
    for n, k in ((1, 13.97), (10, 2.28), (50, 2.05)):
        name = f"k for 95.45 %, degrees of freedom: {n}"
        yield Check(name, "JCGM 100:2008, table G.2", k, coverage_factor(n), 0.005)

    def total(x: Any) -> Any:
        return sum(x(Input(f"x{n}", 0, 1, "1", "rectangular")) for n in range(4))

    drawn, source = check(total, 0, 2, 3.92, 1_000_000, 0.95), "JCGM 101:2008, example 9.2"
    yield Check("Monte Carlo, four rectangles: u", source, 2, drawn.u, 0.005)
    yield Check("Monte Carlo, four rectangles: end of 95 %", source, 3.88, drawn.high, 0.02)


def _physics() -> Iterator[Check]:
    for celsius, pressure, humidity, density in (
        (20, 101325, 0.5, 1.1993139),
        (23, 1e5, 0.4, 1.1717329),
    ):
        name = f"Air at {celsius} °C, {pressure / 100:g} hPa, {100 * humidity:g} % (kg/m³)"
        got = air.air_density(pressure, celsius + 273.15, humidity)
        yield Check(name, "CIPM-2007, as MSL's program computes it", density, got, 5e-8)
    name = "Normal gravity at 45° (m/s²)"
    yield Check(
        name, "Geodetic Reference System 1980", 9.8061992026, piston.sea_level_gravity(45), 1e-10
    )


def _conformity() -> Iterator[Check]:
    for error, probability in ((0.25, 0.994), (0.3, 0.977), (0.35, 0.933), (0.4, 0.841)):
        name, got = f"Probability of conformity at {error}", decide(error, 0.5, 0.2).probability
        yield Check(name, "UKAS LAB 48, example 5", probability, got, 5e-4)


def _comparisons() -> Iterator[Check]:
    for name, (source, files, columns) in _REPORTS.items():
        tables = sorted(builtin_folder(name).glob(files))
        printed = check_printed(compare(load_comparison(name)), *tables).figures
        figures = [each for each in printed if each.column in columns or not columns]
        agreeing = sum(each.explained for each in figures)
        yield Check(
            "Printed figures that agree within rounding", source, len(figures) or 1, agreeing
        )
        for each in figures:
            if each.file.endswith("published-reference.csv") and each.column in _SHOWN:
                line = each.place.partition(",")[0]
                title = f"{_SHOWN[each.column]}, {line} of its table"
                yield Check(title, source, each.printed, each.computed, each.allowed)


def _simulated_run() -> Iterator[Check]:
    source = "The simulator's hidden truth"
    with tempfile.TemporaryDirectory() as folder:
        run, pdf, dcc = (Path(folder, f"trial.{ending}") for ending in ("run", "pdf", "xml"))
        run_protocol("dkd-r-6-1-b", out=run, simulate=True, seed=1)
        points = evaluate_run(run).gauges[0].points
        for point in points:
            name = f"DKD-R 6-1 B: deviation at {point.nominal / 1e5:g} bar (Pa)"
            truth = math.nan if point.truth is None else point.truth
            yield Check(name, source, truth, point.value, point.U)
        issue_certificate(run, pdf=pdf, dcc=dcc, laboratory=Laboratory())
        top, source = max(points, key=lambda point: point.nominal), "That run"
        stated = -read_dcc_corrections(dcc)[-1].correction
        yield Check(
            "Its DCC, read back: last deviation (Pa)", source, top.value, stated, top.U / 10
        )
        yield Check(
            "Its PDF is made (1 is yes)", source, 1, int(pdf.read_bytes().startswith(b"%PDF"))
        )
        yield Check("Its hash chain holds (1 is yes)", source, 1, int(verify_run(run).ok))
        with closing(sqlite3.connect(run)) as database, database:
            database.execute("UPDATE records SET time = time + 1 WHERE seq = 9")
        yield Check(
            "A changed record is found: its number", source, 9, verify_run(run).last_seq + 1
        )
