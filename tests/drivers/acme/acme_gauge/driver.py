from drivers import (
    PASCALS,
    Driver,
    Identity,
    TextOptions,
    line_of,
    matched,
    naming,
    pressure_unit,
    words,
)

WORD = line_of(rb"([A-Z]+)")
READING = line_of(rb"([-+]\d\.\d{6}E[-+]\d\d)")


class Acme(Driver):
    title = "Acme 1 gauge"
    Options = TextOptions
    TERMINATOR = b"\r"
    BAUDS = (19200,)

    def identify(self):
        text = words(self.probe("ID?", naming(rb"ACME-1"))[1])
        return Identity(text, text.partition(",")[2])

    def ask_scale(self):
        return {"unit": pressure_unit(words(self.query("UNIT?", WORD)[1]))}

    def ask_settings(self):
        speed = self.optional("filter", lambda: words(self.query("FILT?", WORD)[1]))
        return {**self.ask_scale(), "filter": speed}

    def fetch(self):
        return self.ask("P?")

    def parse(self, raw):
        number = float(matched(READING, raw)[1])
        return self.with_value(number * PASCALS[self.setting("unit")], raw)
