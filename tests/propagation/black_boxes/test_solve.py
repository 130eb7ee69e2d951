import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
@pytest.mark.parametrize("start", [None, 1])
def test_any_scale_from_any_start(scale, start):
    a = Measurement(2 * scale, relative=0.01)
    assert_same(us.solve(lambda x: x**3 - a**3, start or scale), a, 1e-8)
    assert_same(us.solve(lambda x: math.log(x) - np.log(a), start or scale), a, 1e-8)


def test_keplers_equation():
    e = Measurement(0.3, 0.02)
    M = Measurement(1.5 - 0.3 * math.sin(1.5), 0.01)
    E = us.solve(lambda E: E - e * math.sin(E) - M, 1)
    slope = 1 - 0.3 * math.cos(1.5)
    assert E.value == pytest.approx(1.5, rel=1e-14)
    assert (E.sensitivity(M), E.sensitivity(e)) == pytest.approx((1 / slope, math.sin(1.5) / slope), rel=1e-9)


def test_the_nearest_root_is_found_and_a_pole_is_passed():
    a = Measurement(0.5, 0.01)
    assert_same(us.solve(lambda x: math.cos(x) - a, 0.1), np.arccos(a), 1e-8)
    assert_same(us.solve(lambda x: 1 / (x - 1) - a, 0.9), 1 + 1 / a, 1e-8)


def test_special_places():
    a = Measurement(0, 0.01)
    for start in (0, 1):
        assert_same(us.solve(lambda x: math.exp(x) - 1 - a, start), a, 1e-8)
    assert_same(us.solve(lambda t: math.tanh(t - 1.7e9) - a, 1.7e9 + 1), a + 1.7e9, 1e-5)
    gap = Measurement(1e-6, 1e-8)
    assert_same(us.solve(lambda x: (x - 5) ** 2 - gap, 9), 5 + np.sqrt(gap), 1e-7)
    assert_is(us.solve(lambda x: x * x - 2, 1), math.sqrt(2), 0)


def test_units():
    h, g = Measurement(500, 2, "cm"), Measurement(9.81, 0.02, "m/s^2")
    t = us.solve(lambda t: g * t**2 / 2 - h, "500 ms")
    assert str(t.unit) == "ms"
    assert_same(t, np.sqrt(2 * h / g).to("ms"), 1e-8)


def test_a_system_with_mixed_units():
    P, R = Measurement(8, 0.1, "W"), Measurement(2, 0.05, "kohm")
    U, I = us.solve(lambda x: [x[0] * x[1] - P, x[0] - R * x[1]], ["100 V", "10 mA"])
    assert_same(U, np.sqrt(P * R).to("V"), 1e-8)
    assert_same(I, np.sqrt(P / R).to("mA"), 1e-8)


def test_an_array_of_equations():
    a = Measurement([1e-20, 4.0, 9e20], relative=0.01)
    roots = us.solve(lambda x: x**2 - a, [2e-10, 1, 1e10])
    assert_same(roots / np.sqrt(a.value), np.sqrt(a / a.value), 1e-8)


def test_many_equations_keep_to_the_roots_near_their_start():
    a = Measurement(np.arange(1.0, 61) * 4, 0.01)
    assert_same(us.solve(lambda x: x**2 - a, np.ones(60)), np.sqrt(a), 1e-8)


def test_temperatures():
    warm = Measurement(300, 1, "K")
    assert_is(us.solve(lambda t: t.to("K") - warm, "20 °C"), "26.850000", "1.000000")
    with pytest.raises(us.UnitError, match="arbitrary zero"), pytest.warns(UserWarning, match="counts as a step"):
        us.solve(lambda t: t - warm, "20 °C")


A = Measurement(1, 0.1)


@pytest.mark.parametrize(
    ("function", "start"),
    [
        (lambda x: x * x + A, 1),
        (lambda x: x * x + 1e-60, 1),
        (lambda x: A * math.exp(-x), 1),
        (lambda x: A / x, 1),
        (lambda x: A if x > 0.3 else -A, 1),
        (lambda x: x - 0.3 + (A if x > 0.3 else -A), 1),
        (lambda x: A, 1),
        (lambda x: [x[0] + x[1] - A, 2 * x[0] + 2 * x[1] - 2 * A], [0, 0]),
        (lambda x: [x[0] ** 2 + A, x[1]], [1, 1]),
    ],
)
def test_no_root(function, start):
    with pytest.raises(us.UnsicherError, match="no root"):
        us.solve(function, start)


def test_a_root_that_may_vanish_within_the_uncertainty_warns():
    with pytest.warns(us.NonlinearityWarning, match="straight line"):
        us.solve(lambda x: x * x - (A - 0.99), 1)


@pytest.mark.parametrize(
    ("function", "start", "message"),
    [(lambda x: [x, x], 1, "one start value"), (np.log, -1, "no finite value"), (np.log, np.nan, "finite numbers")],
)
def test_bad_starts(function, start, message):
    with pytest.raises(us.UnsicherError, match=message):
        us.solve(function, start)
