"""What the dialects with a CRC share."""

from simulators.instruments.dialects.device import Device


def crc16(data: bytes) -> int:
    register = 0xFFFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            carry = register & 1
            register >>= 1
            if carry:
                register ^= 0xA001
    return register


class Framed(Device):
    """Its messages have no terminator. It slides along its input until it finds a good one."""

    def frame_length(self, data: bytes) -> int | None:
        """Of the good message that these bytes begin with: 0 if none can, None if more is due."""
        raise NotImplementedError

    def obey(self, message: bytes) -> None:
        raise NotImplementedError

    def take(self, data: bytes) -> None:
        # Silence has ended whatever came before a whole message.
        if not (data and self.frame_length(data)):
            data = self._input + data
        data = data[-2 * self.LONGEST_MESSAGE :]
        start, unfinished = 0, None
        while start < len(data):
            length = self.frame_length(data[start:])
            if length:
                self.obey(data[start : start + length])
                unfinished = None
            elif length is None and unfinished is None:
                unfinished = start
            start += length or 1
        self._input = b"" if unfinished is None else data[unfinished:]
