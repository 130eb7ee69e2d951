"""Tables written in every dialect read back to the last bit."""

import math
import re

import numpy as np
import pytest
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

import unsicher as us
from tests.io.tables.helpers import read, read_doubting, xlsx

NAMES = ["t", "U", "I", "Länge", "x_1", "Druck", "T", "m"]
UNITS = [None, "s", "mV", "µA", "°C", "m/s^2", "kg", "1/min"]
HEADINGS = ["{} [{}]", "{} ({})", "{} / {}", "{} in {}", "row of units"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
REMARKS = ["", "# Gruppe 7, 12.03.2024", "# U = 3,5 V; I = 2 A", "% geprüft von uns allen am Ende des Tages"]

numbers = st.one_of(
    st.floats(allow_nan=False, allow_infinity=False),
    st.integers(-9999, 9999).map(float),
    st.integers(-(10**6), 10**6).map(lambda n: n / 1000),
)


@st.composite
def tables(draw):
    """Names, units, and the values and uncertainties of each column."""
    names = draw(st.lists(st.sampled_from(NAMES), min_size=1, max_size=4, unique=True))
    count = draw(st.integers(1, 6))
    columns = []
    for name in names:
        values = draw(st.lists(numbers, min_size=count, max_size=count))
        u = draw(st.none() | st.lists(numbers.map(abs), min_size=count, max_size=count))
        columns.append((name, draw(st.sampled_from(UNITS)), values, u))
    # One number that shows the decimal sign.
    columns[0][2][-1] = 0.5
    return columns


def header_rows(columns, form):
    if form == "row of units":
        units = [f"[{unit or '-'}]" for _, unit, _ in columns]
        return [[name for name, _, _ in columns], units]
    return [[form.format(name, unit) if unit else name for name, unit, _ in columns]]


def spread(columns, u_name):
    """Each uncertainty in a column of its own, or without a name for those, in the cells."""
    for name, unit, values, u in columns:
        if u is not None and u_name is None:
            yield name, unit, [f"{value!r} ± {error!r}" for value, error in zip(values, u, strict=True)]
            continue
        yield name, unit, values
        if u is not None:
            yield u_name.format(name), unit, u


def assert_reads_back(table, columns, has_header=True):
    assert table.columns == [name if has_header else None for name, *_ in columns]
    for column, (_, unit, values, u) in zip(table, columns, strict=True):
        assert column.unit is us.Measurement(1, 0, unit if has_header else None).unit
        np.testing.assert_array_equal(column.value, values)
        np.testing.assert_array_equal(column.u, u or 0)


def starts_over(values, gap):
    """Rising values that begin again after an empty line are a second table."""
    return gap > 1 and values[gap : gap + 1] == values[:1] and values[:gap] == sorted(set(values[:gap]))


def has_mean(values):
    """Whether a value could be the rounded mean or sum of those before it, which deserves a warning."""
    pairs = [(sum(values[:n]) / divisor, values[n]) for n in range(3, len(values)) for divisor in (1, n)]
    return any(math.isclose(*pair, rel_tol=1e-8, abs_tol=0.51) for pair in pairs)


@settings(max_examples=500)
@given(tables(), st.data())
def test_text_files(columns, data):
    def choose(*choices):
        return data.draw(st.sampled_from(choices))

    separator, decimal = choose(",", ";", "\t", " ", "   ", "; ", "|"), choose(".", ",")
    is_quoted = separator == decimal or choose(False, True)
    form = choose(*HEADINGS, None)
    flat = list(spread(columns, choose("d{}", "u_{}", "{}_err", None) if form else None))
    if separator.strip(" ") and len(columns) > 1 and columns[1][3] is None and len(columns[1][2]) > 2:
        columns[1][2][data.draw(st.integers(0, len(columns[1][2]) - 1))] = math.nan
    ending = separator if len(flat) > 1 and choose(False, False, True) else ""

    def line(cells):
        return separator.join(f'"{cell}"' if is_quoted else cell for cell in cells) + ending

    cells = [
        ["" if value != value else str(value).replace(".", decimal) for value in row]
        for row in zip(*(c[2] for c in flat), strict=True)
    ]
    comment = choose("", "", "# ")
    header = [comment + line(row) for row in header_rows(flat, form)] if form else []
    body = [line(row) for row in cells]
    gap = data.draw(st.integers(1, len(body)))
    pause = choose("", "# Pause")
    first = columns[0][2]
    assume(pause or not starts_over(first, gap))
    body.insert(gap, pause)
    top = [choose(*REMARKS), ""] if form else []
    newline = choose("\n", "\r\n", "\r")
    text = newline.join([*top, *header, *body, choose(*REMARKS)])
    table, doubts = read_doubting(text.encode(choose(*ENCODINGS)))
    if has_mean(first):
        doubts = re.sub(r".*looks like a mean.*\n?", "", doubts)
    # Columns of drawn numbers may happen to be each other's steps.
    doubts = re.sub(r".*'d\w+' was read as the uncertainty of .*\n?", "", doubts)
    is_one_bare_column = len(flat) == 1 and decimal == "," and not form
    assert not doubts or (is_one_bare_column and "decimal=','" in doubts)
    assert_reads_back(table, columns, has_header=form is not None)


@settings(max_examples=30)
@given(tables(), st.sampled_from(HEADINGS), st.sampled_from(["Δ{}", "sigma_{}"]), st.integers(0, 2))
def test_workbooks(columns, form, u_name, margin):
    # The writer keeps 16 digits.
    columns = [
        (name, unit, *(part and [float(f"{x % 1e300:.15g}") for x in part] for part in rest))
        for name, unit, *rest in columns
    ]
    flat = list(spread(columns, u_name))
    rows = [*header_rows(flat, form), *zip(*(column[2] for column in flat), strict=True)]
    assert_reads_back(read(xlsx(A=[[]] * margin + [[None] * margin + list(row) for row in rows])), columns)


@settings(max_examples=400)
@given(st.text('0123456789,,..;;\t  \n\n\n"#-e±tU[]()/%', max_size=60))
@example("Summe\t1\t-4")
@example("1\n1 ± 2,a,\nb,c,3.5")
def test_any_text_gives_a_table_or_a_parse_error(text):
    try:
        table, _ = read_doubting(text)
    except us.ParseError as error:
        assert str(error).startswith("<file>")
    else:
        assert {len(column) for column in table} == {len(table)}
        assert "of data in line" in str(table)


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize("unit", [None, "V", "m/s^2", "°C", "1/s", "%"])
@pytest.mark.parametrize(
    "name", ["-ln(I)", "+U", "=x", "@t", "a,-b", "ln(I/I0)", "U^2", "1/T", "T_1/2", "sin(α)", "x y"]
)
def test_our_own_csv(name, unit, decimal):
    column = us.Measurement([-1.5, 2.25, 4.0], [0.5, 0.25, 0.125], unit)
    labelled = {"Probe": ["-a", "#1", "=c"], name: column, "n": [3, 5, 7]}
    table = read(str(us.table(labelled, markup="csv", decimal=decimal, rounding="nearest", digits=3)))
    assert table.columns == list(labelled)
    assert table["Probe"].tolist() == labelled["Probe"]
    assert table[name].unit is column.unit
    assert (table[name].value.tolist(), table[name].u.tolist()) == ([-1.5, 2.25, 4], [0.5, 0.25, 0.125])
