"""Long files are read in bulk, which must change nothing but the time."""

import sys

import numpy as np
import pandas  # noqa: F401 (once it is loaded, it does the reading in bulk)
import pytest

import unsicher as us
from tests.io.tables.helpers import assert_rows, read, read_doubting
from unsicher.io.tables.text_rows import text_rows

COUNT, PLACE = 1200, 700
VALUES = np.random.default_rng(8).normal(size=COUNT).tolist()


@pytest.fixture(autouse=True, params=["pandas", "numpy"])
def engine(request, monkeypatch):
    if request.param == "numpy":
        monkeypatch.delitem(sys.modules, "pandas")


def long_file(odd_line=None, line="{n};{x}", decimal=","):
    lines = [line.format(n=n, x=repr(x).replace(".", decimal)) for n, x in enumerate(VALUES)]
    if odd_line is not None:
        lines[PLACE] = odd_line
    return "\n".join([line.format(n="n", x="x"), *lines, ""])


@pytest.mark.parametrize(
    ("line", "separator", "decimal"),
    [
        ("{n};{x}", ";", ","),
        ("{n};;{x};", ";", "."),
        ('"{n}","{x}"', ",", "."),
        (" {n}  {x}", " ", ","),
        ("{n}\t{x}", "\t", "."),
    ],
)
def test_plain_lines_are_read_in_bulk_and_exactly(line, separator, decimal):
    text = long_file(line=line, decimal=decimal)
    assert len(text_rows(text, separator, None, in_bulk=True)) < COUNT / 2
    assert_rows(read(text), [[n, x] for n, x in enumerate(VALUES)])


def test_text_columns():
    table = read(long_file(line="P.{n}, a;{x}"))
    assert_rows(table, [[f"P.{n}, a", x] for n, x in enumerate(VALUES)])


@pytest.mark.parametrize(
    ("odd_line", "row", "doubt"),
    [
        ("700;", [700, np.nan], ""),
        ("700;2.5", [700, 2.5], ""),
        ("700;1.234,5", [700, 1234.5], ""),
        ("700;−2 # gut", [700, -2], ""),
        ("700;True", [700, np.nan], "Line 702"),
        ("700;1e999", [700, np.nan], "Line 702"),
        ("700;1_0", [700, np.nan], "Line 702"),
        ("700", [700, np.nan], "Line 702"),
        ("#700;1", None, ""),
        (";", None, ""),
        ("", None, ""),
    ],
)
def test_one_odd_line(odd_line, row, doubt):
    table, doubts = read_doubting(long_file(odd_line))
    rows = [[n, x] for n, x in enumerate(VALUES)]
    rows[PLACE : PLACE + 1] = [row] if row else []
    assert_rows(table, rows)
    assert doubt in doubts if doubt else not doubts


def test_a_sum_among_labelled_rows():
    with pytest.warns(us.TableWarning, match="Line 702: 'Summe;5'.*left out"):
        assert len(read(long_file("Summe;5", line="P{n};{x}"))) == COUNT - 1


def test_a_second_header():
    table = read(long_file("a;b"), block=1)
    assert table["b"].value.tolist() == VALUES[PLACE + 1 :]


def test_thousands_are_not_taken_for_decimals():
    with pytest.raises(us.ParseError, match=r"line 702: .*1\.234 or 1234"):
        read(long_file("700;1.234"))
    counts = "".join(f"{n}\t{n if not 900 < n < 1000 else '1.234'}\n" for n in range(3000))
    with pytest.warns(us.TableWarning, match="Line 902: .*decimal="):
        read(counts)
