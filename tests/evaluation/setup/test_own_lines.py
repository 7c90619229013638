"""A laboratory's own budget lines, as people write them."""

import pytest
from hypothesis import given, settings, strategies as st
from pytest import approx

from evaluation.base.errors import InputError
from evaluation.base.files import validate
from evaluation.setup.own_lines import OwnLine, read_own_lines

CLEAN = """name,gauges,lowest (bar),absolute (mbar),relative (ppm),distribution,dof
Kühlung,a; b,-0.5,0.25,,Rectangular,
operator,,,,12.5,,8
"""
SAVED = """Budget of the oil bench

name;gauges;lowest (bar);absolute (mbar);relative (ppm);distribution;dof;Remarks
Kühlung;a, b;-0,5;0,25;;Rectangular;;estimated
operator;;;;12,5;;8;
"""


@pytest.mark.parametrize(
    ("text", "encoding"), [(CLEAN, "utf-8"), (SAVED, "cp1252"), (SAVED, "utf-16")]
)
def test_a_table_of_lines(tmp_path, text, encoding):
    (tmp_path / "lines.csv").write_bytes(text.encode(encoding))
    hose, operator = read_own_lines(tmp_path / "lines.csv")
    assert (hose.name, hose.gauges, hose.lowest) == ("Kühlung", ("a", "b"), -5e4)
    assert (hose.u(1e6), operator.u(-1e6), operator.dof) == (approx(25 / 3**0.5), approx(12.5), 8)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("name,absolute\nhose,2\n", "unit"),
        ("name,relative\nhose,0.02\n", "would be 2 %"),
        ("name,absolute (Pa),shape\nhose,2,square\n", "'shape' is not known"),
        ("name,absolute (Pa),distribution\nhose,2,square\n", "'rectangular'"),
        ("name,absolute (Pa)\nhose,-2\n", "absolute"),
        ("name,absolute (Pa),k\nhose,1,2\npipe,,2\n", "has no size"),
        ("name,absolute (Pa),k,distribution\nhose,1,2,triangular\n", "has no k"),
        ("name,absolute (Pa),lowest (Pa),highest (Pa)\nhose,1,5,2\n", "is empty"),
    ],
)
def test_a_slip_is_named_with_its_file(tmp_path, text, said):
    (tmp_path / "lines.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InputError, match=said) as refusal:
        read_own_lines(tmp_path / "lines.csv")
    assert refusal.value.file.endswith("lines.csv")


@settings(max_examples=30, derandomize=True)
@given(st.floats(1e-6, 1e6), st.floats(1e-9, 0.5), st.floats(-1e5, -1.0))
def test_a_line_is_written_as_it_is_read(absolute, relative, lowest):
    line = OwnLine(name="x", absolute=absolute, relative=relative, lowest=lowest)
    again = validate(line.typed(), OwnLine)
    assert (again.u(1e4), again.lowest) == approx((line.u(1e4), lowest))
