"""Where real instruments are known, or likely, to differ from a first reading of their manuals."""

import re

import pytest

from drivers.errors import CommandError, DriverError, IdentityError, NoReplyError
from drivers.reading import Status
from tests.drivers.tampering import START, Tampered

TORR = {"unit": "Torr"}


def connected(model, table=None, instead=(), edit=lambda reply: reply, **options):
    far = Tampered(model, {**options, **(table or {})}, instead, edit)
    driver = far.driver(**options)
    return far, driver, driver.connect()


def test_a_350_reads_the_filament_that_is_named():
    _, second, identity = connected("gp-350", {"channel": "IG1"}, **TORR, channel="IG2")
    assert second.read().status is Status.OFF and "filament in use" not in identity.stated
    second.perform("filament", False)


def test_a_350_that_names_no_filament_asks_the_operator():
    refusal = {rb"DS IG[12]": b"SYNTAX ERROR\r\n"}
    _, driver, identity = connected("gp-350", instead=refusal, **TORR, channel="IG2")
    assert identity.stated["filament in use"] == "IG2"
    assert driver.read().value == pytest.approx(1e-4, rel=0.05)


def test_a_granville_phillips_is_sent_nothing_before_its_line_feed():
    slow = {rb"DS IG1": [(0.01, b"1.00E-06\r"), (0.15, b"\n")]}
    far, driver, _ = connected("gp-307", instead=slow, **TORR)
    assert [driver.read().status for _ in range(2)] == [Status.OK] * 2
    assert far.sent[-1][0] - far.sent[-2][0] >= 0.149


def pressurised_pace(mode, **table):
    far, driver, _ = connected("druck-pace", {"full_scale": 7e5, **table}, mode=mode)
    driver.perform("pressure", 4e5)
    far.clock.sleep(60)
    return far, driver


@pytest.mark.parametrize("mode", ["gauge", "absolute"])
@pytest.mark.parametrize(
    ("state", "vents", "done"),
    [(0, True, True), (2, True, True), (0, False, False), (2, False, False), (3, True, False),
     (3, False, False), (4, False, False)],
)  # fmt: skip
def test_a_pace_is_vented_only_if_its_reading_says_so(mode, state, vents, done):
    far, driver = pressurised_pace(mode)
    far.instead[rb"VENT\?"] = b":SOUR:PRES:LEV:IMM:AMPL:VENT %d\n" % state
    if not vents:
        far.instead[rb"VENT 1"] = b":SYST:ERR 0, No error\n"
    began = far.clock.now()
    if done:
        driver.perform("vent")
        room = 0 if mode == "gauge" else 101325
        assert far.instrument.place.pressure(far.clock.now()) == pytest.approx(room, abs=1400)
    else:
        with pytest.raises(CommandError, match="vent"):
            driver.perform("vent")
    assert far.clock.now() - began < 40


def test_a_pace_vents_without_a_barometer_and_in_a_unit_that_is_refused():
    far, driver = pressurised_pace("absolute")
    far.instead[rb"BAR\?"] = None
    far.port.receive(b":UNIT:PRES MMH2O\n", far.clock.now())
    assert driver.read().status is Status.FAULT
    driver.perform("vent")
    assert far.instrument.place.pressure(far.clock.now()) == 101325


@pytest.mark.parametrize("sense", ["1.00barg", "BAROMETER"])
def test_a_pace_takes_its_mode_from_the_control_range(sense):
    ranges = {rb"SENS:PRES:RANG": b':SENS:PRES:RANG "%s"\n' % sense.encode()}
    _, driver, _ = connected("druck-pace", instead=ranges)
    assert (driver.read().mode, driver.settings["sense_range"]) == ("absolute", sense)
    with pytest.raises(IdentityError, match="not in gauge mode"):
        connected("druck-pace", {"mode": "absolute"}, mode="gauge")


def test_a_nul_may_precede_a_header_but_not_a_bare_number():
    _, driver, _ = connected("druck-pace", edit=lambda reply: b"\0" + reply)
    assert driver.read().value == pytest.approx(101325, rel=1e-4)
    assert driver.decode(b"\x00013.25, 1\n").status is Status.FAULT


def test_an_srgs_live_values_go_with_its_readings():
    table = {"pressure": 20.0, "simulation": {"thermometer": True}}
    far, driver, _ = connected("mks-srg3", table, gas_temperature=293.15, measuring_time=10)
    settings, extras = driver.settings, []
    for pressure in (20.0, 40.0):
        far.instrument.place.control(pressure, 1e3, far.clock.now())
        far.clock.sleep(100)
        extras.append(driver.read().extra)
        driver.refresh()
    assert driver.settings is settings
    # ln(440 Hz / 430 Hz) over the deceleration, and the place's 23 °C.
    for extra in extras:
        assert extra["measuring_time"] == pytest.approx(0.02299 / extra["deceleration"], abs=0.06)
        assert extra["gas_temperature"] == pytest.approx(296.15, abs=0.06)
    assert extras[0]["gas_temperature"] != extras[1]["gas_temperature"]


def test_an_srgs_stored_values_are_still_settings():
    far, driver, _ = connected("mks-srg3", instead={rb"^spc": b"2 \r\n>"}, gas_temperature=293.15)
    assert (driver.settings["measuring_time"], driver.settings["gas_temperature"]) == (10, 293.15)
    far.port.receive(b"300 tmp\r", far.clock.now())
    far.clock.sleep(30)
    assert driver.read().value is None
    far.clock.sleep(30)
    assert "gas_temperature 300" in driver.read().detail


@pytest.mark.parametrize("stray", [b"", b"CALIBRATING  0\r\n"])
@pytest.mark.parametrize("held", [0.01, 17.0, 55.0])
def test_a_670_on_the_bus_is_given_the_time_of_its_adjustment(held, stray):
    far, driver, _ = connected("mks-670-gpib")
    receive = far.receive

    def busy(data, time):
        if data.startswith(b"*ESR") and far.sent[-1][1].startswith(b":cali"):
            far.pending.append((time + held, stray))
        receive(data, time)

    far.receive = busy
    driver.perform("null")
    started, back = (time for time, data in far.sent if re.search(rb":cali|func pres", data))
    assert 49 <= back - started < max(held, 49) + 3
    assert driver.read().status is Status.OK


_DESCRIBING = [
    *(("paroscientific", rb"00%s\r" % name.encode(), key) for name, key in
      (("ZS", "tared"), ("TC", "TC"), ("MD", "MD"), ("Y2", "Y2"), ("PM", "PM"), ("TI", "TI"))),
    *(("mks-670-gpib", query, key) for query, key in
      ((rb"temc\?", "temperature_compensation"), (rb"gain\?", "range"), (rb"rang\?", "full_scale"),
       (rb"aver\?", "average"), (rb"heat.*\?", "heater"), (rb"zero\?", "zero_correction"),
       (rb"func\?", None))),
    ("mks-670", rb"@140", "temperature_compensation"),
    ("druck-pace", rb"HEAD", "head_correction"),
    ("druck-pace", rb"SENS:PRES:RANG", "sense_range"),
    ("gp-360", rb"FPS", "emission"),
    ("keysight-34401a", rb"ROUT:TERM", "terminals"),
    ("keysight-34401a", rb"CALC:STAT\?", "math"),
    ("keysight-34401a", rb"FUNC\?", "function"),
    ("mks-srg3", rb"^am1", "measures_temperature"),
    ("paroscientific", rb"VR", None),
    ("fluke-ppc4", rb"^SN", None),
]  # fmt: skip


@pytest.mark.parametrize("reply", [None, b"what? 1 2\r\n"])
@pytest.mark.parametrize(("model", "query", "key"), _DESCRIBING)
def test_a_query_that_only_describes_may_go_unanswered(model, query, key, reply):
    options = TORR if model.startswith("gp") else {}
    far, driver, identity = connected(model, instead={query: reply}, **options)
    asked = far.count(query)
    assert asked <= 2 and (key is None or key in identity.unknown)
    far.clock.sleep(20)
    driver.link.upsets += 1
    reading = driver.read()
    assert reading.value == pytest.approx(connected(model, **options)[1].read().value, rel=0.02)
    driver.refresh()
    assert far.count(query) == asked


@pytest.mark.parametrize(
    ("model", "query", "options"),
    [
        ("paroscientific", rb"00UN", {}),
        ("paroscientific", rb"00C1", {"from_periods": True}),
        ("mks-670-gpib", rb"puni", {}),
        ("druck-pace", rb"UNIT", {}),
    ],
)
def test_what_a_value_depends_on_must_be_answered(model, query, options):
    with pytest.raises(NoReplyError):
        connected(model, instead={query: None}, **options)


def test_a_query_that_was_once_answered_stays_binding():
    far, driver, _ = connected("paroscientific")
    far.instead[rb"ZS"] = None
    with pytest.raises(NoReplyError):
        driver.refresh()
    assert driver.settings["tared"] is False


def test_a_late_answer_to_a_describing_query_is_not_taken_for_the_next():
    late = {rb"temc\?": [(2.5, b"500\r\n")]}
    _, driver, identity = connected("mks-670-gpib", instead=late)
    assert identity.unknown == ("temperature_compensation",) and driver.settings["average"] == 20


@pytest.mark.parametrize(
    ("model", "query", "reply", "serial"),
    [
        ("druck-pace", rb"IDN", b"*IDN Druck,PACE,1234,01.00.00\n", "1234"),
        ("druck-pace", rb"IDN", b"*IDN GE Druck,PACE5000,2765613,DK0367  v03.02.11\r", "2765613"),
        ("druck-pace", rb"IDN", b"Druck Ltd., PACE-5000E, A-12\r\n", "A-12"),
        ("mks-srg3", rb"idy", b"SRG-3 V1.0.4 #500307 \r\n>", "500307"),
        ("mks-srg3", rb"idy", b">MKS SRG-3 \r\n>", ""),
        ("keysight-34401a", rb"IDN", b"Keysight Technologies,34461A,MY1,A.03,00.52\n", "MY1"),
        ("keysight-34970a", rb"IDN", b"Agilent Technologies (US), 34972A\r\n", ""),
        ("keithley-2700", rb"IDN", b"Keithley Instruments Inc., Model 2750, 12, A06\r", "12"),
        ("mks-670-gpib", rb"IDN", b"MKS Instruments, Inc.,MKS670BD81,0,1.1\r\n", ""),
        ("fluke-1529", rb"IDN", b"FLUKE CAL.,1529-R,B4-7,V1.11 (2009)\r\n", "B4-7"),
        ("vaisala-ptu300", rb"^\?", b"Vaisala PTU307 version 5.14b\r\n", ""),
    ],
)
def test_an_identity_needs_only_its_model_word(model, query, reply, serial):
    _, driver, identity = connected(model, instead={query: reply})
    assert identity.serial == serial and driver.read().status is Status.OK


@pytest.mark.parametrize(
    ("model", "reply"),
    [("keithley-2700", b"KEITHLEY INSTRUMENTS INC.,MODEL 2400,1127001,C30\r"),
     ("fluke-1529", b"HART,1502A,A15290,1.11\r\n"), ("druck-pace", b"*IDN?\n")],
)  # fmt: skip
def test_a_relative_is_still_another_instrument(model, reply):
    with pytest.raises(IdentityError):
        connected(model, instead={rb"IDN": reply})


@pytest.mark.parametrize(
    ("model", "options", "action"),
    [
        ("druck-pace", {}, ("pressure", 1e5)),
        ("keithley-2700", {"channel": 102}, None),
        ("keysight-34970a", {}, None),
        ("mks-270", {"full_scale": 133.0}, None),
        ("paroscientific", {}, ("clear-tare",)),
        ("fluke-ppc4", {}, ("hold",)),
    ],
)
def test_every_line_ends_in_the_stated_terminator(model, options, action):
    far, driver, _ = connected(model, **options, terminator="CR")
    if action:
        driver.perform(*action)
    assert driver.read().status is Status.OK
    assert all(data.endswith(b"\r") and b"\n" not in data for _, data in far.sent)


@pytest.mark.parametrize("model", ["vat-590", "mks-srg3", "pfeiffer-tpg", "mks-670"])
def test_a_bench_that_states_cr_lf_can_be_rehearsed(model):
    assert connected(model, terminator="CRLF")[1].read().status is Status.OK


def test_a_keithley_gets_cr_on_a_serial_line_and_lf_on_the_bus():
    far = Tampered("keithley-2700", {"terminator": "CR"})
    assert far.driver().read().status is Status.OK
    link = far.driver().link
    link.bus = True
    kind = type(far.driver())
    assert kind(link, kind.Options(), far.clock).terminator == b"\n"


@pytest.mark.parametrize("model", ["keithley-2700", "keysight-34970a", "keysight-34401a"])
def test_two_wires_include_the_leads(model):
    four, two = (connected(model, quantity="resistance", wires=n)[1].read().value for n in (4, 2))
    # A PT100 at 23 °C by IEC 60751, and the simulator's 0.2 Ω of leads.
    assert (four, two) == pytest.approx((108.9585, 109.1585), abs=0.02)


def test_a_ptu300_with_bare_numbers():
    bare = {rb"SEND": b"1013.25\t 71.6\t***.*\r\n"}
    with pytest.raises(IdentityError, match="state the column") as refusal:
        connected("vaisala-ptu300", instead=bare)
    assert "FORM" not in str(refusal.value)

    def read(**options):
        driver = Tampered("vaisala-ptu300", instead=bare).driver(**options)
        assert driver.connect().stated
        return driver, driver.read()

    driver, pressure = read(column=1, unit="hPa")
    assert pressure.value == pytest.approx(101325)
    assert read(quantity="temperature", column=2, unit="°F")[1].value == pytest.approx(295.15)
    assert read(quantity="humidity", column=3, unit="%")[1].status is Status.FAULT
    assert driver.decode(b"71.6\t38.3\r\n").status is Status.FAULT
    with pytest.raises(IdentityError, match="not 4 or more"):
        read(column=4, unit="hPa")
    with pytest.raises(ValueError, match="needs unit"):
        read(column=1)


@pytest.mark.parametrize(
    ("model", "options", "last"),
    [
        ("mks-srg3", {}, b"rtl\r"),
        ("druck-pace", {}, b":LOC\n"),
        ("keysight-34401a", {}, b"SYST:LOC\n"),
        ("mks-270", {"full_scale": 133.0}, b"SYST:LOC\n"),
        ("fluke-ppc4", {}, b"LOCAL\r\n"),
    ],
)
def test_closing_gives_the_panel_back_once(model, options, last):
    far, driver, _ = connected(model, **options)
    driver.link.close()
    driver.close()
    assert far.sent[-1][1] == last and far.count(re.escape(last)) == 1


def test_a_valve_is_given_back_only_if_it_was_taken():
    for local in (False, True):
        far, driver, _ = connected("vat-590", {"simulation": {"local": local}})
        driver.perform("close")
        driver.link.close()
        assert far.count(rb"c:0100") == local


def test_a_stranger_is_sent_nothing_on_closing():
    far, driver, _ = connected("druck-pace")
    far.instead[rb"IDN"] = b"Acme,Furnace,1,1\n"
    with pytest.raises(DriverError):
        driver.refresh()
    driver.link.close()
    assert not far.count(rb"LOC")


_BARE_NUMBERS = [
    ("druck-pace", {}, 1e5),
    ("mks-670", {}, 50.0),
    ("mks-670-gpib", {}, 50.0),
    ("inficon-vgc", {}, 50.0),
    ("pfeiffer-tpg", {}, 50.0),
    ("paroscientific", {}, 1e5),
    ("zero-indicator", {"meter": "mks-670"}, 50.0),
]


@pytest.mark.parametrize("earlier", [0, 3])
@pytest.mark.parametrize(("model", "options", "pressure"), _BARE_NUMBERS)
def test_a_unit_changed_at_the_panel_yields_no_wrong_reading(model, options, pressure, earlier):
    far, driver, _ = connected(model, {"pressure": pressure}, **options)
    for _ in range(earlier):
        driver.read()
    before = driver.settings["unit"]
    for _ in range(2):
        far.port.inject("unit-change", far.clock.now())
        assert driver.read().value == pytest.approx(pressure, rel=0.02)
    assert driver.settings["unit"] != before


def test_a_stated_unit_that_is_changed_is_a_fault_that_names_it():
    far, driver, _ = connected("druck-pace", unit="mbar")
    driver.read()
    far.port.receive(b":UNIT:PRES PSI\n", far.clock.now())
    assert "unit is psi" in driver.read().detail


def test_a_change_that_the_pressure_hides_is_found_within_seconds():
    far, driver, _ = connected("druck-pace", {"pressure": 1e4})
    driver.read()
    far.port.receive(b":UNIT:PRES KPA\n", far.clock.now())
    far.instrument.place.control(1e5, 1e9, far.clock.now())
    far.clock.sleep(15)
    assert driver.read().value == pytest.approx(1e5, rel=1e-3)


def test_a_steady_reading_costs_one_query():
    far, driver, _ = connected("mks-670", {"pressure": 50.0})
    driver.read()
    far.sent.clear()
    for _ in range(20):
        driver.read()
    assert len(far.sent) == 20


def test_a_meter_that_was_switched_to_another_function_gives_no_reading():
    far, driver, _ = connected("keysight-34401a")
    assert driver.read().status is Status.OK
    far.port.receive(b'FUNC "CURR"\n', far.clock.now())
    assert "lost its set-up" in driver.read().detail
    assert driver.read().value == pytest.approx(4.01, rel=1e-4)


@pytest.mark.parametrize(
    ("model", "options"),
    [("gp-370", {**TORR, "interface": "rs485"}), ("generic", TORR), ("switched-valve", {}),
     ("paroscientific", {}), ("vaisala-ptu300", {"bus_address": 3})],
)  # fmt: skip
def test_an_adapters_echo_is_passed_over(model, options):
    far = Tampered(model, options)
    far.port.inject("echo", START)
    driver = far.driver(**options)
    driver.connect()
    assert [driver.read().status for _ in range(2)] == [Status.OK] * 2


def test_a_vm212_that_speaks_again_is_heard_however_seldom_it_is_read():
    far, driver, _ = connected("leybold-vm212", {"simulation": {"measuring_time": 30.0}})
    far.port.inject("no-reply", far.clock.now(), duration=200)
    statuses = []
    for _ in range(6):
        far.clock.sleep(65)
        statuses.append(driver.read().status)
    assert Status.NO_REPLY in statuses and statuses[-1] is Status.OK
