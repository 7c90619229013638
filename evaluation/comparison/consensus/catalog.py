"""The ways of forming a reference value, by name."""

from importlib import import_module

from evaluation.comparison.consensus import methods
from evaluation.comparison.consensus.method import Consensus

_FOUND: dict[str, Consensus] = {
    name: import_module(f"{methods.__name__}.{name.replace('-', '_')}").METHOD
    for name in methods.method_names()
}
CONSENSUS = dict(sorted(_FOUND.items(), key=lambda item: item[1].rank))
METHODS = tuple(CONSENSUS)


def methods_with(option: str) -> list[str]:
    """Those that read a key of ``[reference]``, or follow a simplification."""
    return [name for name, method in CONSENSUS.items() if option in method.options]
