"""Several simulated instruments on one line, each with its driver."""

from drivers.catalog import driver_class
from drivers.clock import VirtualClock
from drivers.links import MemoryLink
from simulators.port import Port
from tests.drivers.trials import START, SteppingPlace
from tests.simulators.wire import exact


class Line:
    """A table holds a model's options, its ``pressure``, and perhaps a ``simulation``."""

    def __init__(self, model, *tables, moving=None):
        self.clock = VirtualClock(START)
        tables = [{"model": model, **table} for table in tables]
        self.places = [moving or SteppingPlace(t.pop("pressure", 0.0), False) for t in tables]
        self.instruments = [
            exact(place=place, name=f"unit {n}", **table)
            for n, (place, table) in enumerate(zip(self.places, tables, strict=True))
        ]
        self.port = Port(self.instruments)
        self.link = MemoryLink(self.port, self.clock)
        self.drivers = [self.driver_for(**table) for table in tables]
        self.place, self.instrument = self.places[0], self.instruments[0]
        self.driver = self.drivers[0]

    def driver_for(self, model, **table):
        kind = driver_class(model)
        options = {key: value for key, value in table.items() if key in kind.Options.model_fields}
        return kind(self.link, kind.Options(**options), self.clock)

    def connected(self):
        for driver in self.drivers:
            driver.connect()
        self.link.take_traffic()
        return self

    def inject(self, kind, **more):
        self.port.inject(kind, self.clock.now(), **more)

    def sent(self):
        return [data for sent, data in self.link.take_traffic() if sent]

    def state(self):
        return self.instrument.state(self.clock.now())

    def replace(self, old, new):
        """From now on, the instrument's replies have these bytes in place of those."""
        transmit = self.port.transmit
        self.port.transmit = lambda time: transmit(time).replace(old, new)

    def ignore(self, *words):
        """From now on, it does not hear messages that hold any of these."""
        receive = self.port.receive

        def selective(data, time):
            if not any(word in data for word in words):
                receive(data, time)

        self.port.receive = selective


def decoded(model, raw, settings=None, **options):
    kind = driver_class(model)
    driver = kind(None, kind.Options(**options), VirtualClock())
    driver.restore(settings or {})
    return driver.decode(raw)
