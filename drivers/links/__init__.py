"""The ways to an instrument: a serial port, VISA, or a simulator in memory."""

import re

from drivers.errors import LinkError
from drivers.links.adapters import attached_ports, is_adapter_name
from drivers.links.link import LineSettings as LineSettings, Link as Link
from drivers.links.memory import MemoryLink as MemoryLink


def open_link(address: str, line: LineSettings | None = None) -> Link:
    """Open a port, ``usb:SERIAL``, ``socket://``, ``rfc2217://`` or a VISA address.

    >>> import socket
    >>> with socket.create_server(("127.0.0.1", 0)) as instrument:
    ...     link = drivers.open_link(f"socket://127.0.0.1:{instrument.getsockname()[1]}")
    ...     link.close()
    """
    address = address.strip()
    if not address or not address.isprintable():
        raise LinkError(f"{address!r} is not an address. Give a port such as COM3 or /dev/ttyUSB0.")
    if re.fullmatch(r"[\w.-]+:\d{1,5}", address) and not is_adapter_name(address):
        raise LinkError(f"{address} lacks the kind of connection. Write socket://{address}")
    link: Link
    if "::" in address and "://" not in address:
        from drivers.links.visa import VisaLink

        link = VisaLink(address, line or LineSettings())
    else:
        from drivers.links.serial_port import SerialLink

        link = SerialLink(address, line or LineSettings())
    link.open()
    return link


def serial_ports() -> list[tuple[str, str]]:
    """The addresses of the PC's serial ports, adapters' names first, with their descriptions."""
    ports = attached_ports()
    named = [(port.name, f"{port.description}, now {port.device}") for port in ports if port.name]
    return named + [(port.device, port.description) for port in ports]
