"""The VAT 590 dosing valve. No gauge is wired to it, so it cannot control a pressure."""

import re

from simulators.instruments.dialects.device import Device, Refusal, on, within
from simulators.instruments.sensors.actuators import DosingValve

NO_ENDING, NO_COLON, WRONG_LENGTH, UNKNOWN, BAD_VALUE = 10, 11, 12, 20, 22
OUT_OF_RANGE, NO_HARDWARE, LOCAL, SYNCHRONISING = 30, 41, 80, 82
POSITION, CLOSED, OPEN, HOLD = "2", "3", "4", "6"


class Vat590(Device):
    message_end = re.compile(rb"\n")
    FIXED_END = True

    def prepare(self) -> None:
        self.valve = self.only(DosingValve)
        self._stroke_code, self._sensor_counts = 2, 1_000_000
        self._ready = self.now

    def switch_on(self) -> None:
        self._access = 0 if self.first.hidden["local"] else 1
        self._state = CLOSED
        if self.now > self.first.start:
            self._ready = self.now + 5

    def change_unit(self, time: float) -> bool:
        # The nearest thing that it has to a unit is the number of counts in a full stroke.
        self._stroke_code = (self._stroke_code + 1) % 3
        return True

    def answer(self, message: str) -> str:
        try:
            if len(message) > self.LONGEST_MESSAGE:
                raise Refusal(2)
            if not message.endswith("\r"):
                raise Refusal(NO_ENDING)
            if ":" not in message:
                raise Refusal(NO_COLON)
            data = self.dispatch(message[:-1], UNKNOWN)
        except Refusal as refusal:
            return f"E:{refusal.code:06}"
        return message[: 4 if message[0].islower() else 2] + (data or "")

    @on(r"([COH]):(.*)")
    def _simple_move(self, letter: str, data: str) -> None:
        _digits(data, 0)
        if letter == "H":
            self._move(self.valve.look(self.now), HOLD)
        else:
            self._move(float(letter == "O"), OPEN if letter == "O" else CLOSED)

    @on(r"R:(.*)")
    def _go_to(self, data: str) -> None:
        self._move(within(_digits(data, 6) / self._stroke, 0, 1, OUT_OF_RANGE), POSITION)

    @on(r"[SLZ]:.*")
    def _needs_a_gauge(self) -> None:
        raise Refusal(NO_HARDWARE)

    @on(r"V:(.*)")
    def _set_speed(self, data: str) -> None:
        speed = within(_digits(data, 6), 1, 1000, OUT_OF_RANGE) / 1000
        self._move(self.valve.target, self._state)
        self.valve.speed = speed

    @on(r"([AP]):(.*)")
    def _actual(self, letter: str, data: str) -> str:
        _digits(data, 0)
        return self._position() if letter == "A" else "0" * 8

    @on(r"i:(\d\d)(.*)")
    def _inquire(self, item: str, data: str) -> str:
        _digits(data, 0)
        status = f"{self._access}{'1' if self.now < self._ready else self._state}"
        replies = {
            "21": f"{self._stroke_code}{self._sensor_counts:07}",
            "30": f"{status}000000",
            "38": f"{round(self.valve.target * self._stroke):08}",
            "50": "000",
            "51": "01000000",
            "52": "00000000",
            "68": f"{round(self.valve.speed * 1000):08}",
            "76": f"{self._position()}00000000{status}0",
            "82": "590P1D00",
            "83": f"590/{self.first.serial}",
            "84": "000001",
        }
        if item not in replies:
            raise Refusal(UNKNOWN)
        return replies[item]

    @on(r"c:01(.*)")
    def _set_access(self, data: str) -> None:
        self._access = int(within(_digits(data, 2), 0, 2, OUT_OF_RANGE))

    @on(r"c:82(.*)")
    def _reset_warning(self, data: str) -> None:
        within(_digits(data, 2), 0, 1, OUT_OF_RANGE)

    @on(r"s:21(.*)")
    def _set_scaling(self, data: str) -> None:
        code, counts = divmod(_digits(data, 8), 10**7)
        within(code, 0, 2, OUT_OF_RANGE)
        within(counts, 1000, 1_000_000, OUT_OF_RANGE)
        self._need_remote()
        self._stroke_code, self._sensor_counts = code, counts

    @property
    def _stroke(self) -> int:
        return (1000, 10_000, 100_000)[self._stroke_code]

    def _position(self) -> str:
        return f"{round(self.valve.look(self.now) * self._stroke):06}"

    def _need_remote(self) -> None:
        if not self._access:
            raise Refusal(LOCAL)

    def _move(self, opening: float, state: str) -> None:
        self._need_remote()
        if self.now < self._ready:
            raise Refusal(SYNCHRONISING)
        self.valve.move(opening, self.now)
        self._state = state


def _digits(data: str, width: int) -> int:
    if len(data) != width:
        raise Refusal(WRONG_LENGTH)
    if data and not (data.isascii() and data.isdigit()):
        raise Refusal(BAD_VALUE)
    return int(data or 0)
