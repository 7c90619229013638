"""TOML as people type it: the message names the slip."""

import pytest

from evaluation.base.errors import InputError
from evaluation.base.files import decode, parse_toml


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("wait = 48 h", "quantity in quotes"),
        ("factor = 0,1", "decimal point"),
        ("wait = “48 h”", "plain quotes"),
        ('wait =\u00a0"48 h"', "special character"),
        ("address = COM3", "text in quotes"),
        (r'address = "\dev\ttyS0"', "single quotes"),
        ("a = 2", "earlier in the file"),
        ("b." * 100_000 + "c = 1", "nested too deeply"),
    ],
    ids=lambda text: ascii(text[:20]),
)
def test_a_slip_has_its_own_remedy(line, words):
    with pytest.raises(InputError, match=words):
        parse_toml(f"a = 1\n{line}\n", "bench.toml")


def test_many_numbers_on_a_line_are_no_deep_key():
    assert parse_toml(f"a = [{'0.5, ' * 200}]", "bench.toml") == {"a": [0.5] * 200}


@pytest.mark.parametrize("page", ["gbk", "cp932", "cp949", "big5", "cp1252", "cp850"])
def test_a_lone_degree_sign_survives_its_code_page(page):
    text = 'min = "18 °C"\nmax = "28 °C"\n'
    assert decode(text.encode(page), "protocol.toml") == text


def test_one_stray_zero_byte_does_not_make_utf_16():
    with pytest.raises(InputError, match="not a text file"):
        decode(b"lab,value,u\nA\0,1,1\nB,2,1\n ", "results.csv")
