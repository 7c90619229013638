"""The ways to an instrument: a serial port, VISA, or a simulator in memory."""

from drivers.errors import LinkError
from drivers.links.link import LineSettings as LineSettings, Link as Link
from drivers.links.memory import MemoryLink as MemoryLink


def open_link(address: str, line: LineSettings | None = None) -> Link:
    """Open a port, ``socket://`` or ``rfc2217://`` with pyserial, or a VISA address with pyvisa."""
    address = address.strip()
    if not address or not address.isprintable():
        raise LinkError(f"{address!r} is not an address. Give a port such as COM3 or /dev/ttyUSB0.")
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
    """The PC's serial ports, as (device, description). None is opened."""
    from serial.tools.list_ports import comports

    return [(port.device, port.description) for port in sorted(comports())]
