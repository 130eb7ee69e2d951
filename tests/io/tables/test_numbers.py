"""Decimal signs, thousands, and cells that hold more than a number."""

from math import inf, nan

import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, labels, read


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("−1,5", -1.5),
        ("+1,5E-03", 0.0015),
        ("1.5D+02", 150),
        (",5", 0.5),
        ("5.", 5),
        ("007.50", 7.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1 234,5", 1234.5),
        ("1\u00a0234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,5·10^3", 1500),
        ("'1,5", 1.5),
        ('="1,5"', 1.5),
        ("-inf", -inf),
        ("1e-300", 1e-300),
    ],
)
def test_spellings(cell, value):
    assert_rows(read(f"n;x\n1;{cell}"), [[1, value]])


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("1,234;2,345", [[1.234, 2.345]]),
        ("1.234,2.345", [[1.234, 2.345]]),
        ("1.234 2.345", [[1.234, 2.345]]),
        ("1,234\t0,5", [[1.234, 0.5]]),
        ("1.234;0.5", [[1.234, 0.5]]),
        ("1.234;1.234,5", [[1234, 1234.5]]),
        ('"1,234","1,234,567"', [[1234, 1234567]]),
        ("0.5;0,5\n1.234;1,234", [[0.5, 0.5], [1.234, 1.234]]),
        ("0.5;1\n0,7;2", [[0.5, 1], [0.7, 2]]),
    ],
)
def test_three_decimals_that_the_file_explains(text, rows):
    assert_rows(read(text), rows)


@pytest.mark.parametrize("text", ["n;N\n1;1.234", "n\tN\n1\t1.234", "n N\n1 1.234\n2 950", "n\tN\n1\t1,234"])
def test_three_decimals_or_thousands(text):
    with pytest.warns(us.TableWarning, match="Line 2: .* may mean 1.234 or 1234.*decimal="):
        assert read(text)["N"].value[0] == 1.234
    sign, other = ",." if "," in text else ".,"
    assert read(text, decimal=sign)["N"].value[0] == 1.234
    assert read(text, decimal=other)["N"].value[0] == 1234


@pytest.mark.parametrize(
    ("text", "decimal"), [("x;N\n0,5;1.234", ","), ('x,N\n0.5,"1,234"', "."), ('x,N\n5,"1,234"', ".")]
)
def test_what_may_be_thousands_is_not_guessed(text, decimal):
    with pytest.raises(us.ParseError, match=r"line 2: .*may mean 1\.234 or 1234.*decimal="):
        read(text)
    assert read(text, decimal=decimal)["N"].value[0] == 1234


def test_a_decimal_sign_that_the_file_contradicts():
    with pytest.raises(us.ParseError, match=r"line 2: '0,5' does not agree with decimal='\.'"):
        read("x;y\n0,5;1", decimal=".")


@pytest.mark.parametrize(
    "text",
    [
        "U [V]\n1,23 ± 0,04\n2,5 ± 0,1",
        "1,23 ± 0,04 V\n2,5 ± 0,1 V",
        "n;U [V]\n1;1,23±0,04\n2;2,5 +- 0,1",
        "n,U [V]\n1,1.23 +/- 0.04\n2,2.5(1)",
        "n U/V\n1 1,23 ± 0,04\n2 2,5 ± 0,1",
        "n;U\n1;(1,23 ± 0,04) V\n2;2,5 V ± 100 mV",
        "n;U [V]\n1;(1230 ± 40) mV\n2;2,5 ± 0,1",
        "n;U [V];;\n1;1,23;±;0,04\n2;2,5;±;0,1",
        "n;U [V];Fehler\n1;1,23;±0,04\n2;2,5;± 0,1",
    ],
)
def test_cells_with_an_uncertainty(text):
    column = read(text)[-1]
    assert str(column.unit) == "V"
    assert column.value == pytest.approx([1.23, 2.5], rel=1e-15)
    assert column.u == pytest.approx([0.04, 0.1], rel=1e-15)


def test_cells_with_a_unit():
    table = read("I;share\n5 mA;12 %\n2A;13,5%\n7 mA;14 %")
    assert labels(table) == ["I|mA", "share|%"]
    assert_rows(table, [[5, 12], [2000, 13.5], [7, 14]])


@pytest.mark.parametrize(
    ("text", "message", "values"),
    [
        ("U [V]\n1\n2 A\n3", "Line 3: '2 A' is in A, but its column is in V", [1, nan, 3]),
        ("U\n1\n2 mV\n3", "Line 3: '2 mV' is in mV, but its column has no known unit", [1, nan, 3]),
        ("U\n1 V\n2\n3 V", "have no unit", [1, 2, 3]),
        ("U\n1 ± 0.1\n2\n3 ± 0.1", "no ±", [1, 2, 3]),
        ("U\n1 ± 0.1\n85 ± 2 %", "Line 3: .*two ways", [1, nan]),
    ],
)
def test_cells_that_do_not_fit_their_column(text, message, values):
    with pytest.warns(us.TableWarning, match=message):
        assert_rows(read(text), [[value] for value in values])
