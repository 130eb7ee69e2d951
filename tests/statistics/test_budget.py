import math
import subprocess
import sys

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement


def figures(y):
    return {row.name: (row.sensitivity, row.contribution, row.share) for row in us.budget(y).rows}


def assert_rows(y, expected):
    found = figures(y)
    assert list(found) == list(expected)
    assert found == {name: pytest.approx(numbers) for name, numbers in expected.items()}


@pytest.mark.parametrize("scale", [1e-200, 1, 1e200])
def test_rows_come_largest_first(scale):
    y = Measurement(1, 0.3 * scale, name="a") - 2 * Measurement(1, 0.2 * scale, name="b")
    assert_rows(y, {"b": (-2, 0.4 * scale, 0.64), "a": (1, 0.3 * scale, 0.36)})


def test_correlation_has_its_own_row():
    a, b = us.correlate([Measurement(1, 3, name="a"), Measurement(1, 2, name="b")], 0.25)
    assert_rows(a - b, {"a": (1, 3, 0.9), "b": (-1, 2, 0.4), "correlation": (None, None, -0.3)})
    assert_rows(2 * b, {"b": (2, 4, 1)})


def test_a_small_array_has_a_row_for_each_element_and_a_large_one_a_single_row():
    small, large = Measurement([1, 2, 3], [1, 2, 7], name="x"), Measurement(np.ones(10**5), 1, name="y")
    y = small[:2].sum() + large[:20].sum()
    assert_rows(y, {"y": (None, math.sqrt(20), 0.8), "x[1]": (1, 2, 0.16), "x[0]": (1, 1, 0.04)})
    assert_rows(large[7], {"y[7]": (1, 1, 1)})


def test_the_row_of_a_large_array_includes_its_correlation():
    x = us.from_covariance(np.arange(10), np.eye(10) + 1)
    assert_rows(x.sum(), {"10 values from 0 to 9": (None, math.sqrt(110), 1)})


def test_budgets_reach_through_linear_maps_of_data():
    x = np.arange(20.0)
    y = Measurement(2 * x, 0.5, name="y") * Measurement(1, 0.01, name="gain")
    slope = ((x - x.mean()) * y).sum() / 665
    variance = 0.02**2 + 0.25 / 665
    assert_rows(slope, {"gain": (2, 0.02, 0.02**2 / variance), "y": (None, 0.5 / 665**0.5, 0.25 / 665 / variance)})


def test_inputs_without_a_name_go_by_their_value():
    y = Measurement(2, 0.3, "m") * Measurement(5, 0.4, "s")
    assert list(figures(y)) == ["(2.0 ± 0.3) m", "(5.0 ± 0.4) s"]


def test_inputs_that_cancel_or_are_exact_have_no_row():
    x = Measurement(1, 0.1, name="x")
    assert us.budget(x - x + Measurement(2, name="exact")).rows == us.budget(3).rows == ()


def test_an_instrument_shows_its_common_error_and_each_rounding():
    meter = us.Instrument("meter", relative=0.01, resolution=0.1)
    rounding = 0.1 / math.sqrt(12)
    rows = us.budget(meter.read(5, name="U")).rows
    assert [row.name for row in rows] == ["meter", "meter (U) rounding"]
    assert [row.contribution for row in rows] == pytest.approx([math.sqrt(0.1**2 - rounding**2), rounding])


def test_stand_ins_for_left_out_terms_are_not_listed():
    y = (Measurement([0.0, 1.0], 0.1, name="x") ** 2).sum()
    assert_rows(y, {"x[1]": (2, 0.2, 1)})


def test_the_table():
    U, I = Measurement(2, 0.03, "V", name="U", dof=4), Measurement(500, 10, "mA")
    header, _, *rows = str(us.budget((U * I).to("W").named("P"))).splitlines()
    assert [" ".join(line.split()) for line in (header, *rows)] == [
        "input value sensitivity contribution / W share dof",
        "unnamed (500 ± 10) mA 0.00200 W/mA 0.020 64.0 % inf",
        "U (2.00 ± 0.03) V 0.500 W/V 0.015 36.0 % 4",
        "P (1.000 ± 0.025) W 0.025 100.0 % 30.9",
    ]


@pytest.mark.parametrize(
    ("markup", "name"),
    [
        ("unicode", "a_<b>"),
        ("ascii", "a_<b>"),
        ("csv", "a_<b>"),
        ("markdown", r"a\_&lt;b&gt;"),
        ("html", "a_&lt;b&gt;"),
        ("latex", r"a\_${<}$b${>}$"),
        ("siunitx", r"a\_${<}$b${>}$"),
    ],
)
def test_every_markup(markup, name):
    result = us.budget(Measurement(1, 0.3, "V", name="a_<b>") + Measurement(1, 0.4, "V"))
    text = result.format(markup=markup)
    assert all(part in text for part in (name, "unnamed", "36.0", "64.0"))
    assert result._repr_html_().startswith("<table")


def test_many_rows_print_short_but_stay_accessible():
    result = us.budget(sum(Measurement(1, 1) for _ in range(124)))
    assert len(result.rows) == 124
    assert str(result).splitlines()[-2].split() == ["100", "others", "10", "80.6", "%"]


def test_an_array_has_no_one_budget():
    with pytest.raises(us.UnsicherError, match=r"y\[0\]"):
        us.budget(Measurement([1, 2], 1))


def test_budgets_and_worst_cases_load_nothing_heavy():
    script = (
        "import sys, unsicher as us; a, b = us.correlate(['1 +- 0.1', '2 +- 0.1'], 0.5);"
        "y = a / b * us.Measurement(1, 0.1, dof=3); str(us.budget(y)); str(us.worst_case(y));"
        "print(*{'scipy', 'sympy', 'pint'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "\n"
