"""Ion gauge controllers and spinning rotor gauges, against the exchanges in their manuals."""

import pytest

from tests.simulators.wire import TORR, Client, client, exact


@pytest.mark.parametrize("model", ["gp-307", "gp-350", "gp-360", "gp-370"])
def test_filament_and_degas(model):
    wire = client(model, 1.25e-7 * TORR)
    wire.play(
        (b"DS IG1\r\n", b"9.90E+09\r\n"),
        (b"DG ON\r\n", b"INVALID\r\n"),
        (b"IG1 ON\r\n", b"OK\r\n"),
        (b"IG1 ON\r\n", b"INVALID\r\n"),
        (b"DS IG1\r\n", b"9.90E+09\r\n"),
    )
    wire.wait(5)
    wire.play(
        (b"  ds,ig1 and more\n", b"1.25E-07\r\n"),
        (b"DSIG\r\n", b"1.25E-07\r\n"),
        (b"DG ON\r\n", b"OK\r\n"),
        (b"DGS\r\n", b"1\r\n"),
        (b"*IDN?\r\n", b"SYNTAX ERROR\r\n"),
    )
    wire.wait(600)
    assert wire.ask(b"DGS\r\n") == b"0\r\n"


def test_ok_does_not_mean_that_the_filament_came_on():
    wire = client("gp-370", 1e-3 * TORR)
    wire.play((b"PR1 L\r\n", b"OK\r\n"), (b"SWS\r\n", b"0,0,0,1\r\n"), (b"IG1 ON\r\n", b"OK\r\n"))
    wire.wait(5)
    wire.play((b"DS IG1\r\n", b"9.90E+09\r\n"), (b"PR1 H\r\n", b"OK\r\n"))
    wire.play((b"IG1 ON\r\n", b"OK\r\n"), (b"DG ON\r\n", b"OK\r\n"), (b"DGS\r\n", b"0\r\n"))
    wire.wait(5)
    assert wire.ask(b"DS IG1\r\n") == b"1.00E-03\r\n"


def test_front_panel_settings_and_a_convectron():
    wire = Client(exact("gp-370", 1e-5), exact("gp-370", 1.25e-3 * TORR, channel="CG1"))
    wire.play(
        (b"DS CG1\r\n", b"1.25E-03\r\n"),
        (b"GAS IG2 b\r\n", b"OK\r\n"),
        (b"CATH1 2\r\n", b"OK\r\n"),
        (b"FPS\r\n", b"0,1,0,1,1,1,0,0,0,0\r\n"),
    )


def test_on_rs485_only_the_addressed_unit_answers():
    lit = {"interface": "rs485", "simulation": {"filament": True}}
    Client(
        exact("gp-370", 1e-6 * TORR, interface="rs485"),
        exact("gp-370", 2e-6 * TORR, bus_address="0A", **lit),
    ).play((b"#01IG1 ON\r", b"OK\r"), (b"#0ADS IG\r", b"2.00E-06\r"), (b"#02DS IG\r", b""))


def test_350_with_its_hash_language():
    client("gp-350", 1e-6, dialect="hash").play(
        (b"#RD1\r", b"* 9.90E+09\r"),
        (b"#DG 1\r", b"?  INVALID\r"),
        (b"#F1 1\r", b"* 1IG1 ON \r"),
        (b"#DGS\r", b"* 0DG OFF \r"),
        (b"#DG 1\r", b"* 1DG ON  \r"),
        (b"#F1 0\r", b"* 0IG1 OFF\r"),
    )


def test_a_307_at_300_baud_takes_a_third_of_a_second():
    wire = client("gp-307", 1e-6)
    wire.ask(b"DS IG1\r\n")
    assert wire.took == pytest.approx(10 * 10 / 300, abs=0.01)


def test_srg3_gives_the_calibration_factor_of_its_manual():
    wire = client("mks-srg3", 0.01, simulation={"serial": "G500307G40"})
    wire.play(
        (b"idy\r", b"SRG-3 V1.0.4 S/N G500307G40 \r\n>"),
        (b"gas glb\r", b"19 N2 \r\n>"),
        (b"10 gas 293.15 tmp 4.5 dia 7.7 den 1 acc\r", b">"),
        (b"cal\r", b" 2.1455E+03 \r\n>"),
        (b"298.35 tmp TMP tlb 'a comment\r", b" 2.9835E+02 K \r\n>"),
        (b"0 vis gas cor\r", b"0  1.0000E+00 \r\n>"),
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        (b"rot", b"Err 92: Unknown command"),
        (b"1.0 unt", b"Err 93: Illegal argument type"),
        (b"4 mti", b"Err 96: Argument out of range"),
        (b"stp nxt", b"Err 97: Not measuring"),
    ],
)
def test_srg3_errors(line, message):
    client("mks-srg3", 0.01).play(
        (line + b"\r", b"?"), (b"msg\r", message + b" \r\n>"), (b"msg\r", b"No message \r\n>")
    )


def test_srg3_repeats_its_value_until_the_interval_ends():
    wire = client("mks-srg3", 0.01, simulation={"noise": 0.01})
    wire.ask(b"20 mti\r")
    first = wire.ask(b"val\r")
    assert wire.ask(b"val\r") == first
    assert not int(wire.ask(b"sts\r")[:-3]) & 16
    assert wire.ask(b"nxt val\r") != first
    assert wire.took == pytest.approx(20, abs=0.1)


def test_srg3_waiting_and_repeating_lines_can_be_aborted():
    wire = client("mks-srg3", 0.01)
    assert wire.ask(b"rpt nxt val\r").endswith(b" \r\n")
    assert wire.listen().endswith(b" \r\n")
    assert wire.took == pytest.approx(10, abs=0.1)
    wire.play((b"\x1b", b">"), (b"", b""), (b"0 pro\r", b""), (b"unt\r", b"2 \r\n"))


def test_srg3_offset_is_in_val_alone_and_is_not_converted_to_a_rate():
    wire = client("mks-srg3", 0.01)
    wire.ask(b"1 unt 0.004 ofs\r")
    val, prs = map(float, wire.ask(b"val prs\r").split()[:2])
    assert prs - val == pytest.approx(0.004, abs=1e-6)
    wire.play((b"2 unt ofs\r", b" 4.0000E-05 \r\n>"), (b"0 unt ofs\r", b" 4.0000E-05 \r\n>"))


def test_srg3_stops_and_spins_up():
    wire = client("mks-srg3", 0.01)

    def state():
        return int(wire.ask(b"rcs\r")[:-3]) & 15

    wire.ask(b"stp\r")
    assert state() == 7
    wire.wait(61)
    assert (state(), wire.ask(b"rsp\r")) == (3, b" 0.0000E+00 \r\n>")
    wire.ask(b"sta\r")
    assert (state(), wire.ask(b"val\r")) == (5, b" 0.0000E+00 \r\n>")
    assert float(wire.ask(b"nxt dcr\r", patience=80).split()[0]) > 0
    assert state() == 6


def test_vm212_only_talks():
    # 2730.268 Pa s is the check value for this ball in nitrogen at 296.15 K.
    ball = {"rotor_diameter": 4.762e-3, "rotor_density": 7715}
    wire = client("leybold-vm212", 1e-3, unit="1/s", interval=10.0, **ball)
    assert wire.ask(b"val\r") == b" DCR  +3.6626E-07\r\n"
    assert wire.took == pytest.approx(10)


def test_what_other_projects_clients_send():
    tpg = client("pfeiffer-tpg", 50.0, full_scale=1000.0)
    tpg.play(
        *((b"BAU\r\n", b"\x06\r\n"), (b"\x05", b"0\r\n")),
        *((b"FSR\r\n", b"\x06\r\n"), (b"\x05", b"3,5\r\n")),
        *((b"FSR,9,0\r\n", b"\x06\r\n"), (b"\x05", b"9,0\r\n")),
    )
    epics = client("gp-350", 1e-4, dialect="hash")
    epics.play((b"#PC S\r", b"* 0000    \r"), (b"#RD A\r", b"* 9.90E+09\r"))
