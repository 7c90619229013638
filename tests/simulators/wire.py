"""A patient client for simulated ports, and instruments whose hidden errors are switched off."""

from simulators.instruments import build
from simulators.place import SteadyPlace
from simulators.port import Port

TORR = 101325 / 760
PSI = 6894.757293168
START = 1_800_000_000.0
ERRORS = (
    *("gain", "nonlinearity", "hysteresis", "creep", "zero", "zero_drift", "warm_up"),
    *("noise", "noise_floor", "range_zero", "range_drift", "null", "span"),
    *("x_ray", "residual_drag", "drag_slope"),
)


def exact(model, place, *, name="gauge", seed=1, simulation=None, **options):
    """An instrument with no errors but those that ``simulation`` gives it."""
    if isinstance(place, int | float):
        place = SteadyPlace(place)
    table = {"model": model, **options, "simulation": simulation or {}}
    keys = build(name, table, place, seed, START).hidden
    table["simulation"] = {key: 0.0 for key in ERRORS if key in keys} | table["simulation"]
    return build(name, table, place, seed, START)


class Client:
    def __init__(self, *instruments):
        self.port = instruments[0] if isinstance(instruments[0], Port) else Port(instruments)
        self.now = START
        self.took = 0.0

    def ask(self, message, patience=30.0):
        """The first bytes that come back, or none. ``took`` is then the reply time."""
        self.port.receive(message, self.now)
        return self.listen(patience)

    def listen(self, patience=30.0):
        began = self.now
        data = self.port.transmit(self.now)
        while not data:
            due = self.port.next_due(self.now)
            if due is None or due > began + patience:
                break
            self.now = due
            data = self.port.transmit(due)
        self.took = self.now - began
        return data

    def wait(self, seconds):
        """All that arrives meanwhile."""
        self.now += seconds
        return self.port.transmit(self.now)

    def play(self, *exchanges):
        for message, reply in exchanges:
            got = self.ask(message)
            assert got == reply, f"{message!r} was answered {got!r}, not {reply!r}"


def client(model, place, **options):
    return Client(exact(model, place, **options))
