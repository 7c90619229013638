from pathlib import Path

from evaluation.methods import evaluate_table as evaluate_table, method_named  # moved


def template(method: str) -> Path:  # moved
    return method_named(method).template()


def example_settings(method: str) -> dict[str, str]:  # moved
    return dict(method_named(method).example)


def column_names(method: str) -> list[str]:  # moved
    return method_named(method).column_names()
