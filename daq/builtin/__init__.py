"""The protocols, benches, comparisons and table templates that come with Barobench."""

import shutil
from os import PathLike
from pathlib import Path
from typing import NamedTuple

from evaluation.base.arguments import as_path
from evaluation.base.errors import InputError
from evaluation.base.files import parse_toml, read_text, suggestion

_HERE = Path(__file__).parent
PROTOCOLS = _HERE / "protocols"
BENCHES = _HERE / "benches"


class Template(NamedTuple):
    title: str
    files: tuple[Path, ...]


def protocol_names() -> list[str]:
    return _names(PROTOCOLS)


def bench_names() -> list[str]:
    return _names(BENCHES)


def title_of(file: Path) -> str:
    data = parse_toml(read_text(file), file)
    return str(data.get("title") or data.get("description", ""))


def templates() -> dict[str, Template]:
    from evaluation.certificate.laboratory import BUILTIN_SETTINGS, BUILTIN_TEMPLATE
    from evaluation.certificate.language import GERMAN
    from evaluation.methods import method_named, method_names
    from evaluation.methods.tables.on_bench import standard_templates

    tables = {
        f"{method}-table": Template(
            f"A table of readings for --method {method}", (method_named(method).template(),)
        )
        for method in method_names()
    } | {
        f"{kind}-table": Template(f"A table of a {kind} standard's raw readings", files)
        for kind, files in standard_templates().items()
    }
    return {
        "job": Template("Customer, gauges and tolerances", (_HERE / "job.toml",)),
        "standing-job": Template(
            "Four gauges of two customers, with the bench that has places for them",
            (_HERE / "standing-job.toml", BENCHES / "standing-bench.toml"),
        ),
        "laboratory": Template(
            "The laboratory's details, and the layout of its certificates",
            (BUILTIN_SETTINGS, BUILTIN_TEMPLATE),
        ),
        "language": Template("The German of certificates, to be translated", (GERMAN,)),
        **tables,
    }


def locate(name: str | PathLike[str], folder: Path, what: str) -> Path:
    """The file of this name, or else the built-in one."""
    path = as_path(name, what)
    if path.is_file():
        return path
    if str(name) in _names(folder):
        return folder / f"{name}.toml"
    looks_like_file = path.suffix == ".toml" or len(path.parts) > 1
    raise InputError(
        f"there is no such {what} file, and no built-in {what} of that name",
        file=path,
        remedy="Check the name and folder"
        if looks_like_file
        else suggestion(path.name, _names(folder)),
    )


def copy_builtin(name: str, folder: str | PathLike[str]) -> list[Path]:
    """Copy a built-in for editing. A protocol brings its bench. Nothing is overwritten."""
    sources = _files_of(name)
    copies = [Path(folder) / source.name for source in sources]
    for copy in copies:
        if copy.exists():
            raise InputError("exists already", file=copy, remedy="Choose another folder")
    try:
        Path(folder).mkdir(parents=True, exist_ok=True)
        for source, copy in zip(sources, copies, strict=True):
            shutil.copyfile(source, copy)
    except OSError as error:
        raise InputError(
            f"is not a folder in which you may write ({error.strerror})",
            file=folder,
            remedy="Choose another folder",
        ) from None
    return copies


def _files_of(name: str) -> list[Path]:
    if name in protocol_names():
        file = PROTOCOLS / f"{name}.toml"
        bench = parse_toml(read_text(file), file)["bench"]
        return [file, BENCHES / f"{bench}.toml"]
    if name in bench_names():
        return [BENCHES / f"{name}.toml"]
    if template := templates().get(name) or templates().get(f"{name}-table"):
        return list(template.files)
    from evaluation.comparison import builtin_folder, builtin_names

    if name in builtin_names():
        return sorted(file for file in builtin_folder(name).iterdir() if file.is_file())
    known = (*protocol_names(), *bench_names(), *templates(), *builtin_names())
    raise InputError(f"{name!r} is not built in", remedy=suggestion(name, known))


def _names(folder: Path) -> list[str]:
    return sorted(file.stem for file in folder.glob("*.toml"))
