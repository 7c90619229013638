"""Many two-wire RS-485 adapters return what is sent, ahead of the reply."""

_BETWEEN_FRAMES = b"\0\xff\r\n"
"""What a line that turns round, or the tail of the last reply, puts ahead of an echo."""


class Echo:
    """Takes the echo out of what arrives.

    Some replies equal their request, so a copy alone proves nothing. The first message decides
    whether this line has an echo, and must be one whose reply differs from it.
    """

    def __init__(self) -> None:
        self.present: bool | None = None
        self.passed = False
        """Whether the echo of the last message has come."""
        self._awaited = self._held = b""

    def sent(self, message: bytes) -> None:
        self._awaited += message
        self.passed = False

    def forget(self) -> None:
        self._awaited = self._held = b""

    def removed(self, data: bytes) -> bytes:
        """What may yet turn out to be an echo is held back until more comes."""
        awaited = self._awaited
        if not awaited:
            return data
        data, self._held = self._held + data, b""
        rest = data.lstrip(_BETWEEN_FRAMES.replace(awaited[:1], b""))
        ahead = data[: len(data) - len(rest)]
        if rest.startswith(awaited):
            self.present = self.passed = True
            self._awaited = b""
            return rest[len(awaited) :]
        if awaited.startswith(rest):
            self._held = rest
            return ahead
        self.present, self._awaited = bool(self.present), b""
        return data
