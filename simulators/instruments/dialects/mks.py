"""MKS 900 series transducers and the 937B controller, whose messages end in ``;FF``."""

import math
import re

from simulators.instruments.dialects.device import Refusal, next_of, on
from simulators.instruments.dialects.transmitter import Transmitter
from simulators.instruments.instrument import SimulatedInstrument
from simulators.instruments.sensors.combination import Combination
from simulators.instruments.sensors.ion import IonGauge
from simulators.instruments.sensors.transducer import Pirani
from simulators.instruments.units import PASCALS, unit_found

NO_ION_GAUGE, NOT_UNDERSTOOD, BAD_ARGUMENT, NO_ACTION, AUTOMATIC = 152, 160, 169, 175, 195
_EVERY_UNIT, _SILENTLY = "254", "255"
_PIRANI_FLOOR = 1e-5 * PASCALS["torr"]


class Mks(Transmitter):
    message_end = re.compile(rb";FF", re.IGNORECASE)
    reply_end = ";FF"
    FACTORY_ADDRESS = 253
    UNITS: tuple[tuple[str, str], ...]
    """Each as a bench file and as the wire spell it."""

    @classmethod
    def bus_address(cls, instrument: SimulatedInstrument) -> object:
        address = super().bus_address(instrument)
        return cls.FACTORY_ADDRESS if str(address) == _EVERY_UNIT else address

    def prepare(self) -> None:
        super().prepare()
        self._spelling = dict(self.UNITS)
        self._unit = unit_found(self.first, self._spelling, "Torr")

    def change_unit(self, time: float) -> bool:
        self._unit = next_of(self._spelling, self._unit)
        return True

    def answer(self, message: str) -> str | None:
        _, at, text = message.rpartition("@")
        address, text = text[:3], text[3:].upper()
        if not at or address not in (self.address, _EVERY_UNIT, _SILENTLY):
            return None
        try:
            known = "?" in text or "!" in text
            reply = f"ACK{self.dispatch(text, NOT_UNDERSTOOD if known else NO_ACTION)}"
        except Refusal as refusal:
            reply = f"NAK{refusal.code}"
        return None if address == _SILENTLY else f"@{self.address}{reply}"

    def shown(self, pascals: float, digits: int) -> str:
        mantissa, exponent = f"{pascals / PASCALS[self._unit.lower()]:.{digits - 1}E}".split("E")
        return f"{mantissa}E{int(exponent):+d}"

    @on(r"U(?:\?|!(.*))")
    def _set_unit(self, word: str | None) -> str:
        if word is not None:
            names = {spelt.upper(): name for name, spelt in self.UNITS}
            if word not in names:
                raise Refusal(BAD_ARGUMENT)
            self._unit = names[word]
        return self._spelling[self._unit]

    @on(r"SN\?")
    def _serial(self) -> str:
        return self.first.serial.zfill(10)


def _switch(word: str) -> bool:
    if word not in ("ON", "OFF"):
        raise Refusal(BAD_ARGUMENT)
    return word == "ON"


class Mks900(Mks):
    """It is the simplest model that has the sensors which the bench reads."""

    UNITS = (("Torr", "TORR"), ("mbar", "MBAR"), ("Pa", "PASCAL"))

    def prepare(self) -> None:
        super().prepare()
        self._enc = True
        if "relative" in self.sensors:
            self._model, self._name, second = "974B", "QUADMAG", "relative"
        elif self.ion:
            self._model, self._name, second = "972B", "DualMag", "cold-cathode"
        elif "piezo" in self.sensors or not self.has_pirani:
            self._model, self._name, second = "910", "DUALTRANS", "piezo"
        else:
            self._model, self._name, second = "925", "MICROPIRANI", "pirani"
        self._by_number = {"1": "pirani", "2": second, "3": "combined", "4": "combined"}
        if self._model.startswith("97"):
            self._by_number["5"] = "cold-cathode"

    def switch_on(self) -> None:
        if isinstance(self.ion, Combination):
            self.ion.automatic = self.ion.enabled = self._enc and self.ion.enabled

    @on(r"PR(\d)\?")
    def _pressure(self, number: str) -> str:
        if (sensor := self._by_number.get(number)) is None:
            raise Refusal(NOT_UNDERSTOOD)
        pressure = self.signal(sensor)
        if math.isnan(pressure):
            pressure = 1e-8 * PASCALS["torr"]
        elif sensor == "pirani" or (sensor == "combined" and not self.burning()):
            pressure = max(pressure, _PIRANI_FLOOR)
        return self.shown(pressure, 4 if number == "4" else 3)

    @on(r"T\?")
    def _status(self) -> str:
        return "C" if self.ion and self.ion.broken else "G" if self.burning() else "O"

    @on(r"(MD|DT|MF|FV|HV|GT)\?")
    def _fact(self, name: str) -> str:
        fixed = {"MF": "MKS", "FV": "1.00", "HV": "A", "GT": "NITROGEN"}
        return {"MD": self._model, "DT": self._name, **fixed}[name]

    @on(r"TIM\?")
    def _hours_on(self) -> str:
        return str(int((self.now - self.first.start) // 3600))

    @on(r"TEM\?")
    def _temperature(self) -> str:
        return f"{self.first.place.temperature(self.now) - 273.15:.2E}".replace("E+0", "E+")

    @on(r"FP(?:\?|!(.*))")
    def _power(self, word: str | None) -> str:
        if not self.ion:
            raise Refusal(NOT_UNDERSTOOD)
        if word is not None:
            if self._enc:
                raise Refusal(AUTOMATIC)
            self.switch("filament", _switch(word))
        return "ON" if self.ion.is_on(self.now) else "OFF"

    @on(r"ENC(?:\?|!(.*))")
    def _automatic(self, word: str | None) -> str:
        if not self.ion:
            raise Refusal(NOT_UNDERSTOOD)
        if word is not None:
            self._enc = _switch(word)
            if isinstance(self.ion, Combination):
                self.ion.automatic = self._enc
                self.ion.enabled |= self._enc
        return "ON" if self._enc else "OFF"


class Mks937b(Mks):
    UNITS = (("Torr", "TORR"), ("mbar", "mBAR"), ("Pa", "PASCAL"), ("mTorr", "MICRON"))

    def prepare(self) -> None:
        super().prepare()
        self._gauges = {int(n): each for n, each in self.channels(SimulatedInstrument).items()}

    @on(r"PR([1-6])\?")
    def _pressure(self, channel: str) -> str:
        gauge = self._gauges.get(int(channel))
        if gauge is None:
            return "NO_GAUGE"
        pressure = gauge.look(self.now)
        if isinstance(gauge, IonGauge):
            if math.isnan(pressure):
                return "WAIT" if gauge.is_on(self.now) else "OFF"
        elif isinstance(gauge, Pirani):
            if pressure < gauge.LOWEST:
                return "LO<E-04"
            if pressure > 6e4:
                return "ATM"
        return self.shown(pressure, 3 if isinstance(gauge, IonGauge | Pirani) else 4)

    @on(r"T([135])\?")
    def _state(self, channel: str) -> str:
        gauge = self._gauges.get(int(channel))
        if gauge is None:
            return "N"
        if not isinstance(gauge, IonGauge):
            raise Refusal(NO_ION_GAUGE)
        if not gauge.is_on(self.now):
            return "H" if gauge.broken else "O"
        return (
            "D" if gauge.degassing(self.now) else "W" if math.isnan(gauge.look(self.now)) else "G"
        )

    @on(r"CP([1-6])(?:\?|!(.*))")
    def _power(self, channel: str, word: str | None) -> str:
        gauge = self._gauges.get(int(channel))
        if word is not None:
            if not isinstance(gauge, IonGauge):
                raise Refusal(NO_ION_GAUGE)
            gauge.by_hand("filament", _switch(word), self.now)
            return word
        dark = gauge is None or (isinstance(gauge, IonGauge) and not gauge.is_on(self.now))
        return "OFF" if dark else "ON"
