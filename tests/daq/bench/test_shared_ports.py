"""Which addresses are one port, and which instruments can share one."""

import pytest

from daq.bench.load import parse_bench
from daq.bench.ports import port_of
from evaluation.base.errors import InputError


def bench(*tables):
    lines = (f"i{n} = {{ {table} }}" for n, table in enumerate(tables, 1))
    return parse_bench('mode = "gauge"\n[instruments]\n' + "\n".join(lines))


@pytest.mark.parametrize(
    "spellings",
    [
        ("COM3", "com3", " Com3 ", r"\\.\COM3", "COM3:", "ASRL3::INSTR", "asrlcom3::instr"),
        ("GPIB0::5::INSTR", "gpib::5", "GPIB0::5"),
        ("socket://Moxa-1:4001", "SOCKET://moxa-1:4001/"),
    ],
)
def test_spellings_of_one_port(spellings):
    assert len(set(map(port_of, spellings))) == 1


def test_other_ports_stay_apart():
    ports = ("COM3", "COM30", "/dev/ttyS0", "/dev/ttys0", "GPIB0::5", "GPIB1::5", "GPIB0::15")
    assert len(set(map(port_of, ports))) == len(ports)


def test_two_channels_of_a_port_that_is_spelt_twice_open_it_once():
    loaded = bench(
        'model = "fluke-1529", address = "COM3", channel = 1',
        'model = "fluke-1529", address = "com3", channel = 2',
    )
    assert [table.address for table in loaded.instruments.values()] == ["COM3", "COM3"]
    assert "com3" in loaded.toml


def test_one_instrument_under_two_spellings_is_refused():
    with pytest.raises(InputError, match=r"i2.address: it is the same instrument as i1"):
        bench(*(f'model = "paroscientific", address = "{port}"' for port in ("COM3", "com3")))


@pytest.mark.parametrize(
    "other",
    [
        'model = "druck-pace", safe = "vent"',
        'model = "analogue", meter = "keysight-34401a", full_scale = "1 bar"',
        'model = "gp-307", unit = "Pa", filament_limit = "0.01 Pa"',
    ],
)
def test_two_devices_cannot_share_a_port(other):
    with pytest.raises(InputError, match=r"i2.address: it cannot share COM4 with i1.*port of its"):
        bench('model = "paroscientific", address = "COM4"', f'{other}, address = "com4"')


def test_the_channels_of_a_scanner_and_the_members_of_a_bus_can():
    line = 'line = { baud = 9600, bits = 8, parity = "N", stop = 1, flow = "none" }'
    loaded = bench(
        'model = "keysight-34970a", address = "COM1", channel = 101',
        'model = "analogue", meter = "keysight-34970a", address = "COM1", channel = 102, '
        'full_scale = "1 bar"',
        f'model = "paroscientific", address = "COM2", bus_address = 1, {line}',
        f'model = "vaisala-ptu300", address = "COM2", bus_address = 2, {line}',
    )
    assert len(loaded.instruments) == 4
