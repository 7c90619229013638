"""The PC's serial ports, and USB adapters by their serial numbers. No port is opened here."""

from typing import NamedTuple

from drivers.errors import LinkError

PREFIX = "usb:"


class SerialPort(NamedTuple):
    device: str
    description: str
    name: str
    """``usb:SERIAL``, or ``usb:SERIAL/2`` on an adapter with several ports. Else nothing."""


def attached_ports() -> list[SerialPort]:
    from serial.tools.list_ports import comports

    ports = sorted(comports())
    # The ports of one adapter keep the order of their USB interfaces when their numbers move.
    by_place = sorted(ports, key=lambda port: port.location or "")
    found = []
    for port in ports:
        name = ""
        if port.serial_number:
            siblings = [each for each in by_place if each.serial_number == port.serial_number]
            adapters = {(each.location or each.device).partition(":")[0] for each in siblings}
            # Some makers give all their adapters one number, which then names none.
            if len(adapters) == 1:
                number = f"/{siblings.index(port) + 1}" if siblings[1:] else ""
                name = PREFIX + port.serial_number + number
        found.append(SerialPort(port.device, port.description, name))
    return found


def is_adapter_name(address: str) -> bool:
    return address.lower().startswith(PREFIX) and "::" not in address


def adapter_name(device: str) -> str:
    """The name of the adapter that has this port, if it has one."""
    ports = attached_ports()
    return next((port.name for port in ports if port.device.upper() == device.upper()), "")


def device_of(address: str) -> str:
    """The port that an adapter's name stands for at this moment. Any other address is kept."""
    if not is_adapter_name(address):
        return address
    named = {port.name: port.device for port in attached_ports() if port.name}
    devices = {name.lower(): device for name, device in named.items()}
    # FTDI's Windows driver adds the letter of the port to the number.
    for name in (address.lower(), address.lower() + "a"):
        if name in devices:
            return devices[name]
    present = f"Plugged in are {', '.join(named)}" if named else "None is plugged in"
    raise LinkError(
        f"Cannot open {address}: no USB adapter has this serial number to itself. {present}. "
        "Plug it in, or correct the name."
    )
