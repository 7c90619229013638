"""The equations of a Digiquartz transducer, from its two periods in µs."""

from collections.abc import Mapping

COEFFICIENTS = ("U0", "Y1", "Y2", "Y3", "C1", "C2", "C3", "D1", "D2", "T1", "T2", "T3", "T4", "T5")


def celsius(k: Mapping[str, float], temperature_period: float) -> float:
    u = temperature_period - k["U0"]
    return u * (k["Y1"] + u * (k["Y2"] + u * k["Y3"]))


def psi(k: Mapping[str, float], temperature_period: float, pressure_period: float) -> float:
    """``P = C (1 - T0²/τ²) (1 - D (1 - T0²/τ²))``, with C, D and T0 polynomials in U."""
    u = temperature_period - k["U0"]
    c = k["C1"] + u * (k["C2"] + u * k["C3"])
    d = k["D1"] + u * k["D2"]
    t0 = k["T1"] + u * (k["T2"] + u * (k["T3"] + u * (k["T4"] + u * k["T5"])))
    strain = 1 - (t0 / pressure_period) * (t0 / pressure_period)
    return c * strain * (1 - d * strain)
