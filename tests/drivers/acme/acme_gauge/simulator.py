import re

from simulators import Device, Refusal, Simulator, Transducer, on


class AcmeDialect(Device):
    message_end = re.compile(rb"\r")

    def answer(self, message):
        try:
            return self.dispatch(message)
        except Refusal:
            return None

    @on(r"ID\?")
    def identity(self):
        return f"ACME-1,{self.first.serial}"

    @on(r"UNIT\?")
    def unit(self):
        return "KPA"

    @on(r"P\?")
    def pressure(self):
        return f"{self.first.look(self.now) / 1000:+.6E}"


ACME = Simulator(Transducer, AcmeDialect)
