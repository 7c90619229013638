"""Reading a protocol file."""

from os import PathLike
from pathlib import Path

from daq import builtin
from daq.protocol.expand import count_steps
from daq.protocol.model import Protocol
from evaluation.base.entries import entries
from evaluation.base.errors import InputError
from evaluation.base.files import beside, place_name, read_text, refuse_impossible
from evaluation.base.plausible import check_number
from evaluation.base.units import split_quantity
from evaluation.methods import read_method


def load_protocol(protocol: str | PathLike[str]) -> Protocol:
    """A file, or a built-in protocol by its name.

    >>> daq.load_protocol("dkd-r-6-1-c").description
    'One preload and two series of five points.'
    """
    path = builtin.locate(protocol, builtin.PROTOCOLS, "protocol")
    return parse_protocol(read_text(path), path)


def parse_protocol(text: str, file: Path | None = None) -> Protocol:
    protocol = Protocol.from_toml(text, file)
    try:
        count_steps(protocol)
        if protocol.evaluation:
            method = protocol.evaluation
            refuse_impossible(
                read_method(method.method, method.model_extra or {}).options, ["evaluation"]
            )
        _check_limits(protocol)
    except InputError as error:
        raise error.at(file=file) from None
    return protocol


def _check_limits(protocol: Protocol) -> None:
    """These stay text until a bench gives them their dimension."""
    for keys, table, _ in entries(protocol):
        for key in getattr(table, "TYPED_LATER", ()):
            try:
                number = split_quantity(str(getattr(table, key)))[0]
            except InputError:  # the plan says what is wanted there
                continue
            try:
                check_number(number, None, signed=key != "max_change")
            except InputError as error:
                raise error.at(place=place_name((*keys, key))) from None


def own_bench(protocol: Protocol) -> Path:
    """The bench that a protocol names: a file beside it, or else a built-in one."""
    if protocol.bench is None:
        raise InputError(
            "names no bench of its own", file=protocol.file, remedy="Give one with --bench"
        )
    folder = protocol.file.parent if protocol.file else None
    for name in (protocol.bench, f"{protocol.bench}.toml"):
        if folder and beside(folder, name).is_file():
            return beside(folder, name)
    try:
        return builtin.locate(protocol.bench, builtin.BENCHES, "bench")
    except InputError as error:
        raise InputError(
            f"the bench {protocol.bench!r} is neither a file beside it nor built in",
            file=protocol.file,
            place="bench",
            remedy=error.remedy,
        ) from None
