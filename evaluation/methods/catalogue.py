"""The methods that there are. Each is the ``METHOD`` of the module that bears its name."""

from collections.abc import Mapping
from importlib import import_module
from typing import Any

from evaluation.base.errors import InputError
from evaluation.base.files import suggestion, validate
from evaluation.methods.description import Method
from evaluation.methods.quantities.quantity import Quantity
from evaluation.standards.checks import check_lines, check_meters
from evaluation.standards.setup import Setup

NAMES = [
    "cdg",
    "srg-ion",
    "hydraulic",
    "piston-gauge",
    "pressure-balance",
    "dkd-r-6-1",
    "vacuum-comparison",
    "transmitter",
    "compound",
    "barometer",
    "leak-test",
    "intermediate-check",
    "cross-float",
    "expansion-ratio",
    "two-balances",
    "pressure-switch",
]


def method_names() -> list[str]:
    return list(NAMES)


def method_named(name: str) -> type[Method]:
    if name not in NAMES:
        raise InputError(f"the method {name!r} is not known", remedy=suggestion(name, NAMES))
    method: type[Method] = import_module(f"evaluation.methods.{name.replace('-', '_')}").METHOD
    return method


def read_method(name: str, options: Mapping[str, Any]) -> Method:
    """With its options as a protocol has them typed, checked and in SI."""
    try:
        method = method_named(name)
    except InputError as error:
        raise error.at(place="evaluation.method") from None
    return method(validate(options, method.Options, within=("evaluation",), any_size=True))


def known_quantities() -> dict[str, Quantity]:
    """By the name that a result carries."""
    return {each.name: each for name in NAMES for each in method_named(name).quantities}


def check_setup(setup: Setup, method: str, options: Mapping[str, Any]) -> None:
    """Raise an InputError, with its place in the bench file, if a run could not be evaluated."""
    read_method(method, options).check(setup)
    check_lines(setup, setup.budget)
    check_meters(setup)
