"""Tables in a narrow terminal."""

import pytest

from daq.cli.common import print_table

HEADINGS = ("Number", "State", "Calibrated", "Customer", "Deviation (bar)", "U", "Serial", "Result")
ROWS = [
    ("K-2030-0001", "approved, signed", "2030-01-02", "Example Waterworks", "-0.000125", "0.00050"),
    (
        "K-2030-0002",
        "draft, simulated",
        "2030-11-12",
        "圧力計器",
        "12.000125",
        "",
        "B-4711",
        "pass",
    ),
]


@pytest.mark.parametrize("width", [40, 63, 80, 200])
def test_no_word_or_number_is_broken_or_lost(width, monkeypatch, capsys):
    monkeypatch.setenv("FORCE_COLOR", "1")  # rich then takes the output for a terminal
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setenv("COLUMNS", str(width))
    print_table("", HEADINGS, ROWS)
    printed = capsys.readouterr().out
    assert {word for row in (HEADINGS, *ROWS) for word in " ".join(row).split()} <= {
        *printed.split()
    }
    assert max(map(len, printed.splitlines())) <= width
    assert (printed.count("Number") == 1) == (width == 200)
