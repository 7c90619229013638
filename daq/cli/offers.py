"""What may come next on a command line. Nothing is opened but the built-in files' folders."""

import re
import shlex
from collections.abc import Callable, Iterable, Sequence
from importlib import import_module
from typing import Any, Literal, NamedTuple, get_args

Paths = Literal["files", "folders", "none"]
Names = Callable[[], Iterable[str]]


class Offers(NamedTuple):
    paths: Paths
    """What the shell adds itself, since it knows how to quote them."""
    words: dict[str, str]
    """Each with its meaning. After ``--option=``, they stand without that beginning."""


def _from(module: str, function: str) -> Names:
    return lambda: getattr(import_module(module), function)()


def _literal(module: str, name: str) -> Names:
    return lambda: get_args(getattr(import_module(module), name))


_PROTOCOLS = _from("daq.builtin", "protocol_names")
_BENCHES = _from("daq.builtin", "bench_names")
_MODELS = _from("drivers.catalog", "model_names")
_METHODS = _from("evaluation.methods", "method_names")
_COMPARISONS = _from("evaluation.comparison", "builtin_names")
_LANGUAGES = _from("evaluation.certificate.language", "builtin_languages")

# By a parameter's name, or by its command and name.
_VALUES: dict[str, tuple[Paths, *tuple[Names, ...]]] = {
    "protocol": ("files", _PROTOCOLS),
    "bench": ("files", _BENCHES),
    "model": ("none", _MODELS),
    "address": ("files",),
    "method": ("none", _METHODS),
    "language": ("files", _LANGUAGES),
    "rule": ("none", _literal("evaluation.certificate.laboratory", "DecisionRule")),
    "direction": ("none", lambda: ("up", "down")),
    "shell": ("none", lambda: ("bash", "zsh", "fish", "powershell")),
    "new name": ("none", _PROTOCOLS, _BENCHES, _COMPARISONS, _from("daq.builtin", "templates")),
    "simulate what": ("files", _MODELS, _BENCHES),
    "compare sources": ("files", _COMPARISONS),
    "compare method": ("none", _from("evaluation.comparison.consensus.methods", "method_names")),
    "table use": ("none", _METHODS, lambda: ("comparison", "corrections", "weights")),
}
_FILE = re.compile(r"\b(FILE|RUN|TABLE|BENCH|SOURCE)\b")
_FOLDER = re.compile(r"\b(DIR|FOLDER)\b")


def offers_for(command: Any, line: str, backslash_escapes: bool = True) -> Offers:
    """``command`` is the whole program, and ``line`` ends at the cursor."""
    *before, begun = _words(line, backslash_escapes)
    given: list[str] = []
    waiting, ended = None, False
    for word in before[1:]:
        if waiting:
            waiting = None
        elif word == "--":
            ended = True
        elif word.startswith("-") and not ended:
            waiting = _option_with_value(command, word)
        elif word in getattr(command, "commands", ()):
            command = command.commands[word]
        else:
            given.append(word)
    if begun.startswith("-") and not (waiting or ended):
        option, equals, value = begun.partition("=")
        if not equals:
            return _fitting(Offers("none", _options(command)), begun)
        if not (waiting := _option_with_value(command, option)):
            return Offers("none", {})
        begun = value
    return _fitting(_next(command, waiting, given), begun)


def _next(command: Any, option: Any, given: Sequence[str]) -> Offers:
    if option is None and hasattr(command, "commands"):
        inner = {} if given else command.commands
        return Offers("none", {name: _first_sentence(each.help) for name, each in inner.items()})
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    left = arguments[len(given) :] or [each for each in arguments if each.nargs == -1]
    if (parameter := option or next(iter(left), None)) is None:
        return Offers("none", _options(command))
    if parameter.name == "settings" and given and given[0] in _MODELS():
        from drivers.catalog import driver_class

        keys = driver_class(given[0]).Options.model_fields
        return Offers("none", {f"{key}=": "" for key in keys})
    if known := _VALUES.get(f"{command.name} {parameter.name}") or _VALUES.get(parameter.name):
        return Offers(known[0], {name: "" for names in known[1:] for name in names()})
    shown = parameter.metavar or ""
    return Offers(
        "files" if _FILE.search(shown) else "folders" if _FOLDER.search(shown) else "none", {}
    )


def _fitting(offers: Offers, begun: str) -> Offers:
    return offers._replace(words={w: m for w, m in offers.words.items() if w.startswith(begun)})


def _options(command: Any) -> dict[str, str]:
    options = [each for each in command.params if each.param_type_name == "option"]
    named = {
        name: _first_sentence(each.help)
        for each in options
        for name in (*each.opts, *each.secondary_opts)
    }
    return {**named, "--help": "Show what it takes"}


def _option_with_value(command: Any, name: str) -> Any:
    options = (each for each in command.params if each.param_type_name == "option")
    return next((each for each in options if name in each.opts and not each.is_flag), None)


def _first_sentence(text: str | None) -> str:
    return " ".join((text or "").split()).partition(". ")[0].removesuffix(".")


def _words(line: str, backslash_escapes: bool) -> list[str]:
    """The last is the one at the cursor: it may be empty, or in a quote that is still open."""
    for closing in ("", '"', "'"):
        lexer = shlex.shlex(f"{line}\0{closing}", posix=True)
        lexer.whitespace_split, lexer.commenters = True, ""
        lexer.escape = "\\" if backslash_escapes else "`"
        try:
            return [word.removesuffix("\0") for word in lexer]
        except ValueError:
            continue
    return [""]
