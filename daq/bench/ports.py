"""Which addresses are one port, and which instruments can share one."""

import re

from daq.bench.model import Bench
from daq.bench.options import driver_options, find_driver, line_settings
from drivers.options import DriverOptions
from evaluation.base.errors import InputError

_SELECTORS = (
    *("channel", "bus_address", "module", "quantity", "sensor", "registers"),
    *("query", "pattern", "open_command"),
)
"""The options that tell apart the instruments at one address."""
_COM = re.compile(r"(?:\\\\\.\\|//\./|ASRL)?COM(\d+)(?::|::INSTR)?|ASRL(\d+)(?:::INSTR)?", re.I)


def port_of(address: str) -> str:
    """The same for all spellings of an address. Only a device's path has a letter case."""
    address = address.strip()
    if com := _COM.fullmatch(address):
        return f"COM{(com[1] or com[2]).lstrip('0')}"
    if "://" in address:
        return address.lower().rstrip("/")
    if "::" in address and "/" not in address:
        # VISA takes a missing board for board 0, and a missing class for INSTR.
        return re.sub(r"^([A-Z]+)::", r"\g<1>0::", address.upper()).removesuffix("::INSTR")
    return address


def with_one_spelling(bench: Bench) -> Bench:
    """Each port as its first instrument spells it, so that it is opened only once."""
    spellings: dict[str, str] = {}
    instruments = dict(bench.instruments)
    for name, table in bench.instruments.items():
        if table.address:
            first = spellings.setdefault(port_of(table.address), table.address)
            if first != table.address:
                instruments[name] = table.model_copy(update={"address": first})
    return bench.model_copy(update={"instruments": instruments})


def check_sharing(bench: Bench) -> None:
    """A table that was copied with its address would file one head's readings under two names."""
    firsts: dict[str, str] = {}
    devices: dict[str, dict[str, str]] = {}
    sources: dict[tuple[object, ...], str] = {}
    for name, table in bench.instruments.items():
        if not (address := table.address):
            continue
        place, options = f"instruments.{name}", driver_options(bench, name)
        if device := _device(table.model, options):
            at_address = devices.setdefault(address, {})
            for each, other in at_address.items():
                if each != device and not (
                    _is_on_a_bus(bench, name) and _is_on_a_bus(bench, other)
                ):
                    raise InputError(
                        f"it cannot share {address} with {other}: the {device} and the "
                        f"{each} are two devices, and not both on a bus",
                        place=f"{place}.address",
                        remedy="Give each a port of its own",
                    )
            at_address.setdefault(device, name)
        first = firsts.setdefault(address, name)
        if first != name and line_settings(bench, first) != line_settings(bench, name):
            raise InputError(
                f"it shares {address} with {first}, whose line settings differ",
                place=f"{place}.line",
                remedy="Give both the same line, or check the address",
            )
        source = (address, table.model, *(getattr(options, key, None) for key in _SELECTORS))
        if (first := sources.setdefault(source, name)) != name:
            raise InputError(
                f"it is the same instrument as {first}, at {address}",
                place=f"{place}.address",
                remedy="Give it an address or a channel of its own",
            )


def _device(model: str, options: DriverOptions) -> str | None:
    """The model that answers on the wire. None where the bench file or a plug-in decides that."""
    if hasattr(options, "query") or not find_driver(model).__module__.startswith("drivers."):
        return None
    return getattr(options, "meter", None) or model


def _is_on_a_bus(bench: Bench, name: str) -> bool:
    options = driver_options(bench, name)
    addressed = getattr(options, "bus_address", None) is not None
    return addressed and getattr(options, "interface", None) in (None, "rs485")
