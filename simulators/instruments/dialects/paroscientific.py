"""Paroscientific Digiquartz instruments, of which several may share a port."""

import datetime
import math
import re
from collections.abc import Callable

from simulators.instruments.dialects.device import Device, Refusal, next_of, number, on, within
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.probe import Probe
from simulators.instruments.sensors.transducer import Quartz
from simulators.instruments.units import PASCALS, in_scale, unit_found

_PSI = PASCALS["psi"]
_UNITS = {"psi": 1, "hPa": 2, "mbar": 2, "bar": 3, "kPa": 4, "MPa": 5, "inHg": 6}
_UNITS |= {"Torr": 7, "mmHg": 7, "mH2O": 8}
_NAMES = {code: name for name, code in reversed(_UNITS.items())}
_FRAME = re.compile(r"\*(\d\d)00(.*)", re.ASCII)

# Of a real 2000 psi unit, from the Ocean Observatories Initiative. C1 to C3 scale with the range.
_COEFFICIENTS = {"U0": 5.839037, "Y1": -3818.141, "Y2": -10271.53, "Y3": 0.0}
_COEFFICIENTS |= {"C1": -9747.897, "C2": 288.5739, "C3": 27200.78, "D1": 0.0572567, "D2": 0.0}
_COEFFICIENTS |= {"T1": 30.00412, "T2": 1.251426, "T3": 50.64434, "T4": 134.5816, "T5": 0.0}
_REALS = {"UF": 1.0, "PA": 0.0, "PM": 1.0, "TC": 1.0, "ZV": 0.0}
# Each whole-number parameter with its usual and its highest value.
_WHOLE = {"UN": (1, 8), "PI": (666, 290_000), "TI": (666, 290_000), "OI": (1, 1), "MD": (0, 3)}
_WHOLE |= {"XN": (0, 13), "IA": (11, 16), "ZS": (0, 1), "PR": (238, 16383), "TR": (952, 65535)}
_WHOLE |= dict.fromkeys(("TU", "XM", "SU", "DL", "US", "ZI", "ZL", "TS"), (0, 1))


class Paroscientific(Device):
    """It is silent on whatever it does not understand."""

    message_end = re.compile(rb"[\r\n]+")

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        return int(instrument.option("bus_address", 1))

    def prepare(self) -> None:
        first = self.first
        self._thermometer = next(iter(self.channels(Probe).values()), None)
        # A bench may use a unit for its temperature alone.
        self.sensor = sensor = next(iter(self.channels(Quartz).values()), None) or Quartz(
            first.name, {"model": first.model}, first.place, first.seed, first.start
        )
        self._id = f"{self.bus_address(sensor):02}"
        scale = sensor.full_scale / Quartz.FULL_SCALE
        self._crystal = {
            name: float(f"{value * scale:.7g}") if name[0] == "C" else value
            for name, value in _COEFFICIENTS.items()
        }
        self.stored = self._crystal | _REALS | {name: usual for name, (usual, _) in _WHOLE.items()}
        self.stored["UN"] = _UNITS[unit_found(sensor, _UNITS, "psi")]
        self.stored["MD"] = 2 * sensor.hidden["streaming"]
        for name, value in sensor.hidden["parameters"].items():
            if name not in self.stored or not isinstance(value, int | float):
                raise ValueError(
                    f"instruments.{sensor.name}.simulation.parameters.{name} must be a number "
                    f"for one of {', '.join(self.stored)}"
                )
            self.stored[name] = value
        self._type = ("absolute", "gauge", "differential").index(sensor.option("mode", "absolute"))

    def switch_on(self) -> None:
        if self.now > self.first.start:
            self.stored["ZS"] = self.stored["ZV"] = 0
        self._unlocked = False
        self._held: str | None = None
        self._streamed: Callable[[float], str] = self._pressure
        if self.stored["MD"] >= 2:
            self.start_stream(self._integration("P3"))

    def change_unit(self, time: float) -> bool:
        self.stored["UN"] = next_of((1, 2, 4), self.stored["UN"])
        return True

    def frame(self, time: float) -> bytes:
        return f"*00{self._id}{self._streamed(time)}\r\n".encode("ascii")

    def answer(self, message: str) -> str | None:
        found = _FRAME.match(message)
        if found is None:
            return None
        destination, body = found.groups()
        if destination != self._id and self._passes_on(destination):
            self.send(f"{message}\r\n".encode("latin-1"))
        if destination not in (self._id, "99"):
            return None
        if destination != "99":
            self.abandon()
        self.stop_stream()
        unlocked, self._unlocked = self._unlocked, body == "EW"
        if body.startswith(f"EW*{destination}00"):
            unlocked, body = True, body[7:]
        try:
            reply = self.dispatch(body) if unlocked or "=" not in body else None
        except Refusal:
            return None
        return None if reply is None else f"*00{self._id}{reply}"

    def _passes_on(self, destination: str) -> bool:
        """On an RS-232 loop, a frame that no unit keeps comes back to the host from the last."""
        if self.interface != "rs232" or self is not self.on_port[-1]:
            return False
        return all(each.bus_address(each.first) != int(destination) for each in self.on_port)

    def _integration(self, command: str) -> float:
        times = (self.stored["PI"], self.stored["TI"])
        if command[0] == "Q":
            return max(times[1], 1) / 1000
        if command in ("P1", "P2", "P6", "P7"):
            return max(times[0], 1) / 1000
        return max(sum(times) if self.stored["OI"] else max(times), 1) / 1000

    def _per_psi(self) -> float:
        code = round(self.stored["UN"])
        return _PSI / PASCALS[_NAMES[code].lower()] if code else self.stored["UF"]

    def _pressure(self, time: float) -> str:
        stored = self.stored
        value = stored["PM"] * (self.sensor.look(time) / _PSI * self._per_psi() + stored["PA"])
        if stored["ZS"] == 1:
            stored["ZS"], stored["ZV"] = 2, value / self._per_psi()
        if stored["ZS"]:
            value -= stored["ZV"] * self._per_psi()
        text = _written(value, round(stored["XN"]) or 7)
        if stored["DL"]:
            text = f"{value:+.9f}"[:11]
        gap = "_" if stored["SU"] else ""
        text = gap + text + ("T" if stored["ZI"] and stored["ZS"] else "")
        if stored["US"]:
            unit = _NAMES.get(round(stored["UN"]), "user")
            text += gap + unit + ("agd"[self._type] if unit == "psi" else "")
        if stored["TS"]:
            at = datetime.datetime.fromtimestamp(time, datetime.UTC)
            text = f"V,{at:%m/%d/%y %H:%M:%S}.{at.microsecond // 1000:03},{text}"
        return text

    def _temperature(self, time: float) -> str:
        probe = self._thermometer
        kelvin = probe.look(time) if probe else self.sensor.place.temperature(time)
        return f"{in_scale(kelvin, 'F' if self.stored['TU'] else 'C'):.3f}"

    def _detuning(self, time: float) -> float:
        """U, in µs: the root of Y1·U + Y2·U² = t."""
        y1, y2 = self._crystal["Y1"], self._crystal["Y2"]
        celsius = self.sensor.place.temperature(time) - 273.15
        return 2 * celsius / (y1 - math.sqrt(y1 * y1 + 4 * y2 * celsius))

    def _temperature_period(self, time: float) -> str:
        return f"{self._crystal['U0'] + self._detuning(time):.9f}"

    def _pressure_period(self, time: float) -> str:
        """τ, in µs, from P = C·k·(1 − D·k) with k = 1 − T0²/τ²."""
        crystal, u = self._crystal, self._detuning(time)
        c = sum(crystal[f"C{n + 1}"] * u**n for n in range(3))
        t0 = sum(crystal[f"T{n + 1}"] * u**n for n in range(5))
        load = max(self.sensor.look(time), -self.sensor.full_scale) / _PSI / c
        k = 2 * load / (1 + math.sqrt(1 - 4 * crystal["D1"] * load))
        return f"{t0 / math.sqrt(1 - k):.9f}"

    @on("(P[1-7]|Q[1-6])")
    def _measure(self, command: str) -> str | None:
        if command[1] in "126":
            quantity = self._pressure_period if command[0] == "P" else self._temperature_period
        else:
            quantity = self._pressure if command[0] == "P" else self._temperature
        if command[1] in "247":
            self._streamed = quantity
            self.start_stream(self._integration(command))
            return None
        self.work(self._integration(command))
        if command[1] in "56":
            self._held = quantity(self.now)
            return None
        return quantity(self.now)

    @on("DB")
    def _send_held(self) -> str | None:
        return self._held

    @on("(SN|VR|MN|PF|PO)")
    def _fact(self, name: str) -> str:
        psi = self.sensor.full_scale / _PSI
        facts = {
            "SN": self.first.serial,
            "VR": "Q1.03",
            "MN": f"{f'745-{psi:.0f}' + 'AGD'[self._type]:<24}",
            "PF": _written(psi * self._per_psi(), 7),
            "PO": self._type,
        }
        return f"{name}={facts[name]}"

    @on(r"([A-Z][A-Z0-9])(?:=(.*))?")
    def _parameter(self, name: str, text: str | None) -> str:
        stored = self.stored
        if name not in stored:
            raise Refusal
        if text is not None and not (name == "ZS" and stored["ZL"]):
            value = within(number(text), -1e9, 1e9)
            if name == "UF" and not value:
                raise Refusal
            stored[name] = round(within(value, 0, _WHOLE[name][1])) if name in _WHOLE else value
            if name == "PI":
                stored["TI"] = stored["PI"]
        if name in _WHOLE:
            return f"{name}={stored[name]:.0f}"
        return f"{name}={_written(stored[name] * (self._per_psi() if name == 'ZV' else 1), 7)}"


def _written(value: float, digits: int) -> str:
    """So many digits, with no exponent and no zero before the point."""
    before = max(int(f"{value:.{digits - 1}e}".partition("e")[2]) + 1, 0) if value else 0
    return re.sub(r"^(-?)0\.", r"\1.", f"{value:.{max(digits - before, 0)}f}")
