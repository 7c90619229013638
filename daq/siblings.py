"""Barobench's packages have plain names, which a user's own file can hide."""

from importlib.util import find_spec
from pathlib import Path

_PACKAGES = ("drivers", "evaluation", "simulators")


def check_siblings() -> None:
    for name in _PACKAGES:
        spec, own = find_spec(name), Path(__file__).parents[1] / name / "__init__.py"
        if spec is None or (spec.origin and Path(spec.origin).resolve() == own.resolve()):
            continue
        other = spec.origin or next(iter(spec.submodule_search_locations or ()), name)
        raise ImportError(
            f"{other} is in the way: Python finds it in place of Barobench's package {name}. "
            "Give it another name.",
            name=name,
        )


check_siblings()
