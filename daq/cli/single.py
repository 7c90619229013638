"""One instrument that is named on the command line, as a bench of its own."""

import sys
from typing import Any

from daq.bench.model import Bench, Line
from daq.bench.options import driver_options, find_driver, option_dimension
from daq.cli.common import typed_value
from daq.rig.single import describe_model
from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.base.units import SI_UNITS, parse_quantity


def bench_for(model: str, address: str, settings: dict[str, str]) -> Bench:
    """Its one instrument has the name of the model."""
    table = _table(model, address, _scaled(model, settings))
    whole = {
        "mode": "gauge" if table.get("mode") == "gauge" else "absolute",
        "instruments": {model: table},
    }
    if "gas" in table:
        whole["gas"] = table["gas"]
    try:
        bench = validate(whole, Bench)
        driver_options(bench, model)
    except InputError as error:
        raise _as_option(error, model) from None
    return bench


def _as_option(error: InputError, model: str) -> InputError:
    """An error in a bench table, told of the option that stands for it."""
    key = (error.place or "").removeprefix(f"instruments.{model}").lstrip(".").removeprefix("line.")
    problem, remedy = error.problem, error.remedy
    if remedy == "Add it":
        problem = "the instrument cannot report this"
        example = f"{key}={find_driver(model).UNREPORTED.get(key, '…')}"
        remedy = "State it, as in --set " + (f'"{example}"' if " " in example else example)
    elif "not known" in problem and (remedy or "").startswith("Use one of"):
        remedy = f"A {model} takes: {', '.join(describe_model(model).options.model_fields)}"
    return InputError(problem, place=f"--set {key}".strip(), remedy=remedy)


def _scaled(model: str, settings: dict[str, str]) -> dict[str, str]:
    """For a first look at an output, a unit will do as its scale. A bench states the true one."""
    driver = find_driver(model)
    if "unit" not in settings or not driver.scale_for(settings, 1.0):
        return settings
    rest = {name: text for name, text in settings.items() if name != "unit"}
    span = f"1 {settings['unit']}"
    for key, value in driver.scale_for(rest, parse_quantity(span, "pressure")).items():
        if key not in rest:
            dimension = option_dimension(driver.Options, key)
            rest[key] = f"{value!r} {SI_UNITS[dimension]}" if dimension else repr(value)
            print(f"Warning: 10 V are taken as {span}. If not, give --set {key}=…", file=sys.stderr)
    return rest


def _table(model: str, address: str, settings: dict[str, str]) -> dict[str, Any]:
    fields = describe_model(model).options.model_fields
    table: dict[str, Any] = {"model": model, "address": address, "line": {}}
    for key, text in settings.items():
        if key in Line.model_fields:
            table["line"][key] = typed_value(text)
        elif key == "terminator" and "\\" in text and not text.startswith('"'):
            table[key] = typed_value(f'"{text}"')  # a shell passes \r on as two characters
        else:
            is_text = key == "identity" or (key in fields and fields[key].annotation is str)
            table[key] = text if is_text and not text.startswith('"') else typed_value(text)
    return table
