"""Reading text and TOML files as people save them, with errors that name the place."""

import codecs
import difflib
import re
import tomllib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError

from evaluation.base.codepages import decode_legacy
from evaluation.base.errors import InputError
from evaluation.base.outputs import note_input
from evaluation.base.plausible import impossible
from evaluation.base.schema import FOLDER, TYPED, Schema

LARGEST_TOML_BYTES = 1_000_000
DEEPEST_KEY = 50

Model = TypeVar("Model", bound=BaseModel)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_TOML_TEXT = re.compile(
    r"""#.*|"{3}(?s:.*?)(?:"{3}|\Z)|'{3}(?s:.*?)(?:'{3}|\Z)|'[^'\n]*'?"""
    r'|"(?P<inside>(?:[^"\\\n]|\\.)*+)"?'
)
_WINDOWS_PATH = re.compile(
    r"""\\\\\.\\COM\d+|[^'"]*\.(?:csv|tsv|txt|xlsx?|ods|xml|toml|run|json|png|jpe?g|svg|typ)""",
    re.IGNORECASE,
)
_TOML_SLIPS = {
    r"^\s*```": "Delete that line, and the one like it at the end: they frame an example",
    "[“”„‘’«»]": 'Type plain quotes, ", in place of the curly ones',
    r"[^\S \t]": "Type the line again: one of its spaces is a special character",
    r"=\s*[-+]?\d+,\d": "Write a decimal point in a number that has no quotes",
    r"=\s*[-+]?[\d.]+(?:e[-+]?\d+)? *(?![eE][-+\d])(?:[^\W\d_]|[%°])": (
        'Put a quantity in quotes, like "30 Pa"'
    ),
    r"=\s*(?!true\b|false\b)[A-Za-z/]": "Put text in quotes; true and false take small letters",
}


def read_bytes(path: Path, limit: int) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except OSError as error:
        raise InputError(
            f"cannot be read ({error.strerror})", file=path, remedy="Check the name and the folder"
        ) from None
    if len(data) > limit:
        raise InputError(
            f"is larger than the limit of {limit / 1e6:g} MB",
            file=path,
            remedy="Check that this is the right file",
        )
    note_input(path)
    return data


def decode(data: bytes, file: str | Path) -> str:
    """Text with LF line ends, from UTF-8, UTF-16 or a legacy code page."""
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and 10 * data[:200].count(0) > len(data[:200]):
        marked = "utf-16-le" if data[1:200:2].count(0) > data[:200:2].count(0) else "utf-16-be"
    try:
        text = data.decode(marked or "utf-8")
    except UnicodeDecodeError:
        text = "\0" if marked else decode_legacy(data)
    if "\0" in text:
        raise InputError("is not a text file", file=file, remedy="Save it as UTF-8 text")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path, limit: int = LARGEST_TOML_BYTES) -> str:
    return decode(read_bytes(path, limit), path)


def with_literal_paths(text: str) -> str:
    """TOML in which ``"tables\\new.csv"`` means that path, and holds no line break."""

    def literal(match: re.Match[str]) -> str:
        inside = match["inside"]
        escaped = inside is None or "\\" not in inside.replace("\\\\", "")
        return match[0] if escaped or not _WINDOWS_PATH.fullmatch(inside) else f"'{inside}'"

    return _TOML_TEXT.sub(literal, text) if "\\" in text else text


def beside(folder: Path | None, name: str) -> Path:
    """The file that another file in ``folder`` names, with either kind of slash."""
    return (folder or Path()) / name.replace("\\", "/")


def parse_toml(text: str, file: str | Path) -> dict[str, Any]:
    too_deep = InputError("is nested too deeply", file=file, remedy="Flatten it")
    # The parser's time grows with the square of a dotted key's length.
    bare = _TOML_TEXT.sub("", text)
    if any(part.count(".") > DEEPEST_KEY for part in re.split(r"[\n,=]", bare)):
        raise too_deep
    try:
        return tomllib.loads(with_literal_paths(text))
    except RecursionError:
        raise too_deep from None
    except ValueError as error:
        found = re.fullmatch(r"(.*) \(at (.*)\)", str(error), re.DOTALL)
        raise InputError(
            f"is not valid TOML ({found[1] if found else error})",
            file=file,
            place=found[2] if found else None,
            remedy=_toml_remedy(text, str(error)),
        ) from None


def _toml_remedy(text: str, error: str) -> str:
    found = re.search(r"\(at line (\d+)", error)
    line = text.split("\n")[int(found[1]) - 1][:1000] if found else ""
    if "twice" in error or "overwrite" in error:
        return "That name stands earlier in the file too. Remove or rename one"
    if "Unescaped" in error or "hex value" in error:
        return "Put text that has a backslash in single quotes"
    bare = _TOML_TEXT.sub('""', line)
    slips = (remedy for slip, remedy in _TOML_SLIPS.items() if re.search(slip, bare))
    return next(slips, "Check the quotes and brackets there")


def load_toml(path: Path, model: type[Model]) -> Model:
    return validate(parse_toml(read_text(path), path), model, file=path, folder=path.parent)


def validate(
    data: Mapping[str, Any],
    model: type[Model],
    *,
    file: str | Path | None = None,
    folder: Path | None = None,
    within: Sequence[str | int] = (),
    any_size: bool = False,
) -> Model:
    """Check typed data against a model. ``within`` is where the data stands in its file.

    ``any_size`` lets impossible numbers pass, for what a run has stored.
    """
    try:
        loaded = model.model_validate(data, context={TYPED: True, FOLDER: folder})
    except ValidationError as failure:
        errors = failure.errors(include_url=False)
    else:
        found = None if any_size or not isinstance(loaded, Schema) else impossible(loaded)
        if found is None:
            return loaded
        place = place_name([*within, *_as_typed(data, loaded, found[0])])
        raise found[1].at(file=file, place=place)
    # A newer format explains all other errors, and a mistyped key also shows as a missing one.
    error = min(errors, key=lambda e: (e["loc"] != ("format",), e["type"] != "extra_forbidden"))
    keys = _keys_in(data, error["loc"], error["type"] == "missing")
    raise _explain(error, model).at(file=file, place=place_name([*within, *keys]) or None)


def refuse_impossible(table: Any, within: Sequence[str | int], signed: bool = False) -> None:
    """For tables that ``validate`` has not held to possible numbers."""
    if found := impossible(table, signed):
        raise found[1].at(place=place_name([*within, *found[0]]))


def place_name(keys: Iterable[str | int]) -> str:
    """``steps[3].duration``, with lists counted from one."""
    return "".join(f"[{k + 1}]" if isinstance(k, int) else f".{k}" for k in keys).lstrip(".")


def suggestion(word: str, choices: Iterable[str]) -> str:
    """The remedy for a name that is not among the choices."""
    names = sorted(set(choices))
    lowered = {name.lower(): name for name in names}
    if close := difflib.get_close_matches(word.lower(), lowered, n=1):
        return f"Use {lowered[close[0]]!r} if that is what you meant"
    return f"Use one of: {', '.join(names)}" if names else "Remove it"


def near_miss(word: str, choices: Iterable[str]) -> bool:
    """Whether a name that is not among the choices looks like a slip for one of them."""
    names = list(choices)
    return word not in names and bool(difflib.get_close_matches(word.lower(), names, cutoff=0.8))


def _keys_in(data: Any, location: Sequence[str | int], missing: bool) -> list[str | int]:
    """pydantic's location without the names of union members, which the file does not hold."""
    keys = []
    for n, key in enumerate(location, 1):
        in_list = isinstance(data, list) and isinstance(key, int) and key < len(data)
        if in_list or (isinstance(data, Mapping) and key in data):
            data = data[key]
        elif not (missing and n == len(location)):
            continue
        keys.append(key)
    return keys


def _as_typed(data: Any, loaded: Any, keys: Sequence[str | int]) -> Iterator[str | int]:
    """A place among what was loaded, in the file: there a certificate's rows are not yet sorted."""
    for key in keys:
        by_name = isinstance(loaded, BaseModel)
        loaded = getattr(loaded, str(key)) if by_name else loaded[key]
        if isinstance(data, list) and isinstance(loaded, Schema):
            key = next((n for n, row in enumerate(data) if _loads_as(row, loaded)), key)
        elif not isinstance(data, list) and not (isinstance(data, Mapping) and key in data):
            return
        data = data[key]
        yield key


def _loads_as(row: Any, table: Schema) -> bool:
    try:
        return type(table).model_validate(row) == table
    except ValidationError:
        return False


def _explain(error: Mapping[str, Any], model: type[BaseModel]) -> InputError:
    context, kind = error.get("ctx", {}), error["type"]
    if isinstance(context.get("error"), InputError):
        cause: InputError = context["error"]
        return cause
    if kind == "extra_forbidden":
        key = str(error["loc"][-1])
        known = _fields_at(model, error["loc"][:-1])
        return InputError(f"the key {key!r} is not known here", remedy=suggestion(key, known))
    if kind == "missing":
        return InputError("this key is missing", remedy="Add it")
    if kind == "union_tag_not_found":
        return InputError(f"the key {context['discriminator']} is missing", remedy="Add it")
    if kind == "union_tag_invalid":
        tags = re.findall(r"'([^']*)'", context["expected_tags"])
        return InputError(
            f"{context['discriminator']} cannot be {context['tag']!r}",
            remedy=suggestion(context["tag"], tags),
        )
    if kind == "value_error":
        return InputError(str(context["error"]))
    given = repr(error["input"])[:60]
    return InputError(f"{given} does not fit", remedy=error["msg"].replace("Input", "It", 1))


def _fields_at(model: type[BaseModel], location: Sequence[str | int]) -> set[str]:
    """The keys that the table at ``location`` takes."""
    models = [model]
    for key in location:
        fields = [m.model_fields[key] for m in models if key in m.model_fields]
        tagged = [m for m in models if any(key in get_args(f.annotation) for f in _fields(m))]
        models = [m for field in fields for m in models_in(field.annotation)] or tagged or models
    return {field.alias or name for m in models for name, field in m.model_fields.items()}


def _fields(model: type[BaseModel]) -> Iterable[Any]:
    return model.model_fields.values()


def models_in(annotation: Any) -> list[type[BaseModel]]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        return [annotation]
    return [model for argument in get_args(annotation) for model in models_in(argument)]
