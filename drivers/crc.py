"""The CRC-16 of Modbus RTU and of the KELLER bus, which differ in the order of its bytes."""

from typing import Literal

from drivers.errors import ReplyError

Order = Literal["little", "big"]


def _remainder(value: int) -> int:
    for _ in range(8):
        value = value >> 1 ^ (0xA001 if value & 1 else 0)
    return value


_TABLE = [_remainder(byte) for byte in range(256)]


def with_crc(data: bytes, order: Order) -> bytes:
    crc = 0xFFFF
    for byte in data:
        crc = crc >> 8 ^ _TABLE[(crc ^ byte) & 0xFF]
    return data + crc.to_bytes(2, order)


def without_crc(frame: bytes, order: Order) -> bytes:
    if len(frame) < 5 or with_crc(frame[:-2], order) != frame:
        raise ReplyError(
            f"The frame {frame[:20].hex(' ')} has a bad CRC. Check the line settings, the "
            "cable's screen and termination, and that no two units have one bus address."
        )
    return frame[:-2]
