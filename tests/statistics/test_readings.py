import math
import re
import statistics
from contextlib import nullcontext

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import unsicher as us
from tests.checks import assert_is, shown
from unsicher import Measurement

TEMPERATURES = [38.6, 38.8, 38.9, 38.9, 39.1, 38.8, 38.7, 38.4]
G = [9.81279, 9.83616, 9.76557, 9.78496, 9.84230, 9.75096, 9.72767, 9.84866, 9.74724, 9.76847]
METHODS = ["standard_error", "student", "max_deviation", "auto"]
TABLE = np.random.default_rng(1).normal(size=(5, 3)) @ [[1, 2, 0], [0, 1, -3], [0, 0, 1]]


def test_mean_with_unit_name_and_dof():
    t = us.from_readings(TEMPERATURES, "°C", name="t")
    assert_is(t, 38.775, 0.075)
    assert (t.dof, str(t.unit), t.name, t.u_systematic) == (7, "°C", "t", 0)


@pytest.mark.parametrize(
    ("method", "u"), list(zip(METHODS, ["0.0137948", "0.0146049", "0.060808", "0.0137948"], strict=True))
)
def test_methods(method, u):
    g = us.from_readings(G, method=method)
    assert_is(g, "9.788478", u)
    assert g.dof == 9


def test_auto_takes_the_largest_deviation_below_six_readings():
    assert_is(us.from_readings([1, 2, 3, 4, 10], method="auto"), 4, 6)
    assert_is(us.from_readings([1, 2, 3, 4, 10, 4], method="auto"), 4, math.sqrt(10 / 6))


@pytest.mark.parametrize("method", METHODS)
def test_intervals_are_not_widened_again(method):
    other = Measurement(1, 0.01, dof=4)
    for readings in (G, G[:4], TABLE):
        plain, widened = us.from_readings(readings), us.from_readings(readings, method=method)
        np.testing.assert_allclose(us.interval(widened), us.interval(plain), rtol=1e-12)
        np.testing.assert_allclose(us.interval(np.add(widened, other)), us.interval(np.add(plain, other)), rtol=1e-12)


NIST = ["Lew", "Lottery", "Mavro", "Michelso", "NumAcc1", "NumAcc2", "NumAcc3", "NumAcc4", "PiDigits"]


@pytest.mark.parametrize("name", NIST)
def test_nist_series(reference, name):
    text = (reference / "nist" / "univariate" / f"{name}.dat").read_text(encoding="latin-1")
    mean, std = (float(re.search(rf"{label}:\s+(\S+)", text)[1]) for label in ("ybar", r"\bs"))
    readings = np.loadtxt(text.splitlines()[60:])
    # NIST certifies an autocorrelation of 0.94 and 0.54 for these two, and none above 0.01 for the others.
    with pytest.warns(us.FitWarning, match="too small") if name in ("Mavro", "Michelso") else nullcontext():
        x, summary = us.from_readings(readings), us.describe(readings)
    assert [x.value, summary.mean] == pytest.approx([mean, mean], rel=1e-13, abs=0)
    assert [x.u * math.sqrt(readings.size), summary.std] == pytest.approx([std, std], rel=1e-8, abs=0)


@given(st.lists(st.integers(-1000, 1000), min_size=2, unique=True), st.sampled_from([1e-200, 0.1, 1e200]))
def test_any_scale(numbers, scale):
    x = us.from_readings(np.multiply(numbers, scale))
    assert x.value / scale == pytest.approx(statistics.mean(numbers), abs=1e-10)
    assert x.u / scale == pytest.approx(statistics.stdev(numbers) / math.sqrt(len(numbers)), rel=1e-11)


def test_readings_may_be_texts_or_exact_measurements():
    for readings in (["1,0 m", "300 cm"], Measurement([1, 3], unit="m")):
        x = us.from_readings(readings, "cm")
        assert_is(x, 200, 100)
        assert str(x.unit) == "cm"


def test_the_readings_are_left_unchanged():
    readings = np.array([1.0, 3.0])
    us.from_readings(readings)
    assert readings.tolist() == [1, 3]
    assert readings.flags.writeable


@pytest.mark.parametrize("rows", [2, 3, 5])
def test_simultaneous_readings_are_correlated(rows):
    means = us.from_readings(TABLE[:rows])
    np.testing.assert_allclose(means.value, TABLE[:rows].mean(axis=0))
    np.testing.assert_allclose(us.covariance(means), np.cov(TABLE[:rows].T) / rows, atol=1e-13)
    assert (means[0] - 2 * means[1] + means[2]).dof == rows - 1


def test_columns_keep_units_names_and_their_own_widening():
    a, b, c = us.from_readings(TABLE, ["V", "mA", None], name=["U", "I", "n"], method="max_deviation")
    assert [(x.name, str(x.unit)) for x in (a, b, c)] == [("U", "V"), ("I", "mA"), ("n", "None")]
    assert [a.u, b.u, c.u] == pytest.approx(np.abs(TABLE - TABLE.mean(axis=0)).max(axis=0))
    assert us.correlation(a, b) == pytest.approx(np.corrcoef(TABLE.T)[0, 1])


def test_nearly_equal_columns_keep_their_difference():
    x = np.array([1.0, 5, 2, 8])
    a, b = us.from_readings(np.column_stack([x, x + 2.0**-30 * np.array([1, -1, 1, -1])]))
    assert (a - b).u == pytest.approx(2.0**-30 / math.sqrt(3), rel=1e-5)


@pytest.mark.parametrize("shared", [True, False])
def test_an_instrument_adds_its_error_once(shared):
    thermometer = us.Instrument("thermometer", "°C", resolution=0.1, digits=1, shared=shared)
    t = us.from_readings(TEMPERATURES, instrument=thermometer, name="t")
    assert_is(t, 38.775, 0.125)
    assert (t.u_random, t.u_systematic) == pytest.approx((0.075, 0.1))
    assert t.dof == pytest.approx(7 * (0.125 / 0.075) ** 4)
    assert (t.name, str(t.unit)) == ("t", "°C")


def test_a_single_reading_takes_the_errors_of_its_instruments():
    instruments = [us.Instrument("watch", "s", absolute=0.03), us.Instrument("reaction", "ms", absolute=40)]
    for method in METHODS:
        t = us.from_readings([2.0], instrument=instruments, method=method)
        assert_is(t, 2, 0.05)
        assert t.dof == math.inf


def test_an_instrument_reads_every_column():
    meter = us.Instrument("meter", "V", absolute=0.5)
    a, b = us.from_readings([[1, 1000], [3, 3000]], ["V", "mV"], instrument=meter, name=["a", "b"])
    assert (b.u_systematic, b.name) == (pytest.approx(500), "b")
    assert (a - b).u == pytest.approx(0, abs=1e-12)
    assert us.from_readings([[1, 2], [3, 4]], instrument=meter).u_systematic == pytest.approx([0.5, 0.5])


@pytest.mark.parametrize("method", METHODS)
def test_equal_readings_warn(method):
    with pytest.warns(us.FitWarning, match="resolution.*missing") as caught:
        x = us.from_readings([0.1] * 3, method=method)
    assert (x.value, x.u, caught[0].filename) == (0.1, 0, __file__)
    scale = us.Instrument("scale", resolution=0.1, distribution="rectangular")
    with pytest.warns(us.FitWarning, match="resolution"):
        assert us.from_readings([0.1] * 30, method=method, instrument=scale).u == shown("0.0288675")


def test_an_equal_column_warns_and_leaves_the_others_alone():
    with pytest.warns(us.FitWarning, match="column 0"):
        means = us.from_readings([[0.7, 1], [0.7, 2], [0.7, 3]], method="max_deviation")
    np.testing.assert_allclose(us.covariance(means), [[0, 0], [0, 1]])


@pytest.mark.parametrize(
    ("readings", "options", "message"),
    [
        ([], {}, "no readings"),
        ([5.0], {}, "single reading.*instrument="),
        (5.0, {}, "single reading"),
        ([[1, 2, 3]], {}, "one row each"),
        ([1, np.nan, 3], {}, r"nan at index \[1\].*np.isfinite"),
        ([[1, 2], [np.inf, 3]], {}, r"inf at index \[1, 0\]"),
        ([1e308, 1.1e308], {}, "larger unit"),
        (np.ones((2, 2, 2)), {}, "one row per observation"),
        ([1, 2], {"method": "median"}, "standard_error"),
        ([1, 2], {"unit": ["m", "s"]}, "2-D array"),
        (TABLE, {"unit": ["m", "s"]}, "3 units"),
        (["1 m", "2 s"], {}, "one dimension"),
        (["1 m", "2 m"], {"unit": "s"}, "one dimension"),
        (Measurement([1, 2], 0.1), {}, "weighted_mean"),
    ],
)
def test_bad_input(readings, options, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.from_readings(readings, **options)


def test_a_number_is_no_instrument():
    with pytest.raises(TypeError, match="absolute="):
        us.from_readings([1, 2], instrument=0.5)
