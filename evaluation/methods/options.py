from collections.abc import Mapping
from typing import Any

from evaluation.methods import method_named, method_names, read_method
from evaluation.methods.piston_gauge import AreaOptions as AreaOptions  # moved
from evaluation.methods.reduction.options import Options as Options  # moved

OPTIONS = {name: method_named(name).Options for name in method_names()}  # moved


def read_options(method: str, options: Mapping[str, Any]) -> Options:  # moved
    return read_method(method, options).options
