"""One seeded fault against one driver, judged by the simulator's hidden truth.

The true value steps by a factor of two before every reading, so a stale reply shows.
"""

import math
import random
from dataclasses import dataclass, field

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.errors import DriverError
from drivers.links import MemoryLink
from drivers.reading import Reading, Status
from simulators.faults import KINDS, REPLY_FAULTS
from simulators.instruments import build
from simulators.place import SteadyPlace
from simulators.port import Port

START = 1.8e9
TORR = 133.322368
FAULTS = (*KINDS, "twin")
"""``twin`` is a wrong instrument of the same model, with another serial number."""
_SETTINGS_FAULTS = ("unit-change", "power-cycle")
_SWITCHED = ("switched-valve", "modbus-relay")
_VALVES = (*_SWITCHED, "vat-590")
_CHECKSUMS = ("inficon-bpg", "inficon-cdg", "keller", "pfeiffer-rs485", "thyracont")
_TROUBLE = (Status.NO_REPLY, Status.FAULT)


@dataclass(frozen=True)
class Case:
    model: str
    level: float = 100.0
    """The highest true value, in SI."""
    options: dict = field(default_factory=dict)
    hidden: dict = field(default_factory=dict)
    tolerance: float = 0.01
    """Gauges with three digits, or a gas and temperature of their own, need more."""

    @property
    def name(self):
        words = [value for value in self.options.values() if isinstance(value, str)]
        return " ".join((self.model, *words, *self.hidden))

    @property
    def faults(self):
        """Those that its protocol could reveal."""
        if self.options.get("framing") == "tcp":
            # Modbus TCP leaves it to the network to check the bytes.
            return tuple(fault for fault in FAULTS if fault != "garbled")
        checked = self.model in _CHECKSUMS or self.model.startswith("modbus")
        return (*FAULTS, "wrong-digit") if checked else FAULTS


_ION = {"unit": "Torr"}
_WIDE = {"ion_gauge": True}
ECHOING = (
    Case("additel-681", 1e5),
    Case("crystal-xp2i", 1e5),
    Case("edwards-tic", 10.0),
    Case("edwards-tic", 1e-4, {**_WIDE, "channel": 5}, {"noise": 0.0}),
    Case("keller", 1e5),
    Case("mensor-cpt", 1e5),
    Case("mensor-cpt", 1e5, {"syntax": "cpt6020", "bus_address": "C"}),
    Case("mks-900", 10.0),
    Case("mks-900", 1e-4, _WIDE, {"noise": 0.0}),
    Case("mks-937b", 1e-4, {**_WIDE, "channel": 3}, tolerance=0.02),
    Case("modbus-input", 4e4, {"unit": "mbar", "per_count": 0.01}),
    Case("modbus-input", 4e4, {"unit": "bar", "number_format": "float32", "framing": "tcp"}),
    Case("modbus-relay", 1.0),
    Case("modbus-relay", 1.0, {"framing": "tcp", "open_input": 1, "closed_input": 2}),
    Case("pfeiffer-rs485", 10.0),
    Case("pfeiffer-rs485", 1e-4, _WIDE, {"noise": 0.0}),
    Case("thyracont", 1e-4, _WIDE, {"noise": 0.0}),
    Case("thyracont", 10.0, {"syntax": "protocol-1"}),
)
"""Their drivers pass over an adapter's echo."""
CASES = (
    Case("analogue", 500.0, {"unit": "Torr"}),
    Case("analogue", 1.0, {"curve": "log", "unit": "mbar", "gain": 1.0, "offset": -5.0}),
    Case("druck-pace", 1e5),
    Case("fluke-1529", 800.0),
    Case("fluke-6270a", 1e5),
    Case("fluke-pg7000", 1e5),
    Case("fluke-ppc4", 1e5),
    Case("fluke-ppc4", 1e5, {"syntax": "enhanced"}),
    Case("generic", options={"unit": "Torr", "pattern": r"P=(\S+) ok"}),
    Case("gp-307", 1e-4, _ION, tolerance=0.05),
    Case("gp-350", 1e-4, _ION, tolerance=0.05),
    Case("gp-350", 1e-4, {**_ION, "dialect": "hash"}, tolerance=0.05),
    Case("gp-360", 1e-4, {**_ION, "interface": "ieee488"}, tolerance=0.05),
    Case("gp-370", 1e-4, _ION, tolerance=0.05),
    Case("gp-370", 1e-4, {**_ION, "interface": "rs485"}, tolerance=0.05),
    Case("inficon-bpg", 1e-4, tolerance=0.02),
    Case("inficon-cdg"),
    Case("inficon-vgc"),
    Case("keithley-2700", 8.0, {"channel": 102}),
    Case("keysight-34401a", 8.0),
    Case("keysight-34401a", 800.0, {"quantity": "temperature", "interface": "ieee488"}),
    Case("keysight-34970a", 8.0),
    Case("leybold-vm212", 0.5, tolerance=0.05),
    Case("mensor-cpc", 1e5),
    Case("mensor-cpc", 1e5, {"channel": "B"}),
    Case("mks-270", options={"full_scale": TORR}),
    Case("mks-670"),
    Case("mks-670-gpib"),
    Case("mks-srg3", 0.5, tolerance=0.05),
    Case("paroscientific", 1e5),
    Case("paroscientific", 1e5, {"from_periods": True}, {"streaming": True}),
    Case("paroscientific", 1e5, hidden={"parameters": {"SU": 1, "US": 1, "DL": 1}}),
    Case("pfeiffer-tpg", 10.0, tolerance=0.05),
    Case("switched-valve", 1.0),
    Case("vaisala-ptu300", 1e5),
    Case("vat-590", 0.8),
    Case("zero-indicator", options={"volts_per_pascal": 0.05, "sign": -1}),
    Case("zero-indicator", options={"meter": "mks-670"}),
    *ECHOING,
)
UNIT_UNSEEN = ("generic", "gp-307", "gp-350", "gp-360", "gp-370")
"""Their protocols cannot reveal a change of unit."""


class SteppingPlace(SteadyPlace):
    """Every quantity has the same value, which the trial sets."""

    def __init__(self, value, thermometer):
        super().__init__(value)
        self.value, self._thermometer = value, thermometer

    def pressure(self, time):
        return self.value

    def voltage(self, time):
        return self.value

    def temperature(self, time):
        return self.value if self._thermometer else super().temperature(time)

    def set_leak(self, opening, time):
        self.value = opening

    def set_valve(self, is_open, time):
        self.value = float(is_open)


class SabotagedPort(Port):
    """Lets a fault strike in the middle of a driver's work: at its n-th message from now."""

    countdown, blow = None, None

    def receive(self, data, time):
        if self.countdown is not None:
            self.countdown -= 1
            if self.countdown < 0:
                self.strike(time)
        super().receive(data, time)

    def strike(self, time):
        if self.countdown is not None:
            self.countdown = None
            self.inject(time=time, **self.blow)


class Rig:
    def __init__(self, case, seed=0, faults=()):
        self.case = case
        self.clock = VirtualClock(START)
        kind = driver_class(case.model)
        options = kind.Options(**case.options)
        self.place = SteppingPlace(case.level, getattr(options, "quantity", "") == "temperature")
        hidden = {"ideal": True, "faults": faults, **case.hidden}
        table = {**case.options, "model": case.model, "simulation": hidden}
        if case.model == "paroscientific":
            table["full_scale"] = 2 * case.level
        if case.model in _VALVES:
            self.place.value = 0.0
        self.instrument = build(case.model, table, self.place, seed, START)
        self.instrument.by_hand("filament", True, START - 60)
        self.port = SabotagedPort([self.instrument])
        self.link = MemoryLink(self.port, self.clock)
        self.driver = kind(self.link, options, self.clock)
        self._steps = 0

    def step(self):
        """Change the true value, and let the instrument follow."""
        self._steps += 1
        self.instrument.moved(self.clock.now())
        target = self.case.level / 2 ** (self._steps % 3)
        if self.case.model == "vat-590":
            self.attempt(self.driver.perform, "position", target)
        elif self.case.model in _SWITCHED:
            self.attempt(self.driver.perform, "open" if self._steps % 2 else "close")
        else:
            self.place.value = target
        slow = self.case.model in ("mks-srg3", "leybold-vm212", "vat-590")
        self.clock.sleep(65.0 if slow else 4.0)

    def attempt(self, call, *arguments):
        try:
            call(*arguments)
        except DriverError:
            return False
        return True

    def is_true(self, reading):
        return math.isclose(reading.value, self.place.value, rel_tol=self.case.tolerance)


@dataclass
class Outcome:
    struck: bool = False
    wrong: list = field(default_factory=list)
    last: Reading | None = None
    broken: bool = False

    @property
    def recovered(self):
        """A gauge that reports its broken filament is being read well."""
        return self.last.status not in _TROUBLE or (self.broken and bool(self.last.raw))


def trial(case, fault, seed, echo=False):
    chance = random.Random(f"{case.name} {fault} {seed}")
    rig, outcome = Rig(case, seed, [{"kind": "echo", "at": 0}] * echo), Outcome()
    driver, port, clock = rig.driver, rig.port, rig.clock
    identity = driver.connect()
    if fault == "twin" and not identity.serial:
        fault = "wrong-instrument"
    port.blow = {
        "kind": "wrong-instrument" if fault == "twin" else fault,
        "model": case.model if fault == "twin" else "",
        "duration": chance.choice((None, None, chance.uniform(0.5, 12))),
        "delay": chance.choice((chance.uniform(0.1, 5), chance.uniform(5, 30))),
    }
    port.countdown = chance.choice((0, 0, 1, 2, chance.randrange(20)))
    if fault == "unit-change" and case.model in UNIT_UNSEEN:
        rig.is_true = lambda reading: True

    for turn in range(5):
        # As at a point of a run: a reading counts if the settings around it agree.
        around = fault in _SETTINGS_FAULTS or chance.random() < 0.3
        if turn == 2:
            port.strike(clock.now())
        rig.step()
        reading = driver.read()
        settings = driver.settings
        right = reading.status is not Status.OK or (
            rig.is_true(reading) and _unspoilt(rig, reading)
        )
        steady = not around or (rig.attempt(driver.refresh) and driver.settings == settings)
        if not right and (steady or fault != "power-cycle"):
            outcome.wrong.append((reading, rig.place.value))

    outcome.struck = len(port.log) > echo
    outcome.broken = getattr(rig.instrument, "broken", False)
    clock.sleep(70.0)
    for _ in range(4):
        rig.step()
        outcome.last = driver.read()
        if outcome.recovered:
            break
    return outcome


def storm(case, seed, turns):
    """Reply faults at random, on top of each other: the good readings, and the wrong ones."""
    delay = random.Random(seed).uniform(1, 15)
    kinds = [kind for kind in case.faults if kind in (*REPLY_FAULTS, "wrong-digit")]
    faults = [{"kind": kind, "probability": 0.01, "delay": delay} for kind in kinds]
    rig, good, wrong = Rig(case, seed, faults), 0, []
    for _ in range(turns):
        rig.step()
        reading = rig.driver.read()
        if reading.status is Status.OK:
            good += 1
            if not (rig.is_true(reading) and _unspoilt(rig, reading)):
                wrong.append((reading, rig.place.value))
    return good, wrong


def _unspoilt(rig, reading):
    """Bytes that a fault has touched may only give the value that the instrument meant."""
    for hit in rig.port.log:
        spoilt = hit.sent and hit.sent != hit.reply and hit.time > reading.time - 4
        if spoilt and hit.sent.strip() == reading.raw.strip():
            return rig.driver.decode(hit.reply).value == reading.value
    return True
