import numpy as np
import pandas as pd
import pytest
from scipy import integrate

import unsicher as us
from unsicher import Measurement


@pytest.mark.parametrize("size", [1, 2, 7, 300])
def test_twice_against_the_matrix_of_scipy(size):
    random = np.random.default_rng(size)
    t, y, u = np.cumsum(random.uniform(0.5, 1.5, size)), random.normal(size=size), random.uniform(1, 2, size)
    matrix = integrate.cumulative_trapezoid(np.eye(size), t, axis=0, initial=0)
    once = us.cumulative_trapezoid(Measurement(y, u), t)
    for found, rows in ((once, matrix), (us.cumulative_trapezoid(once, t), matrix @ matrix)):
        np.testing.assert_allclose(found.value, rows @ y, atol=1e-10)
        np.testing.assert_allclose(found.u, np.linalg.norm(rows * u, axis=1))


def test_a_shared_offset_grows_as_the_square_of_the_time():
    t = Measurement(np.arange(10**5) / 100, unit="s")
    a = Measurement(np.zeros(t.size), 0.05, "m/s²") + Measurement(0, 0.01, "m/s²", systematic=True)
    s = us.cumulative_trapezoid(us.cumulative_trapezoid(a, t), t)
    assert str(s.unit) == "m"
    np.testing.assert_allclose(s.u_systematic, 0.01 * t.value**2 / 2)
    np.testing.assert_allclose(s.u_random[1000:], 0.05 * np.sqrt(0.01 * t.value[1000:] ** 3 / 3), rtol=1e-3)


def test_uncertain_times_in_a_simulated_experiment():
    random = np.random.default_rng(1)
    t = np.linspace(0, 6, 200)
    found = us.cumulative_trapezoid(Measurement(np.sin(3 * t), 0.001), Measurement(t, 0.002))
    trials = np.sin(3 * t) + random.normal(0, 0.001, (4000, 200)), t + random.normal(0, 0.002, (4000, 200))
    np.testing.assert_allclose(found.u, integrate.cumulative_trapezoid(*trials, initial=0).std(axis=0), rtol=0.06)


@pytest.mark.parametrize("axis", [0, 1, -1])
def test_along_an_axis(axis):
    y = np.random.default_rng(0).normal(size=(3, 4, 5))
    for x in (np.arange(y.shape[axis]) ** 2, np.exp(y)):
        found = us.cumulative_trapezoid(Measurement(y, 0.1), x, axis=axis)
        np.testing.assert_allclose(found.value, integrate.cumulative_trapezoid(y, x, axis=axis, initial=0))


def test_other_arguments():
    assert str(us.cumulative_trapezoid(Measurement([1, 3], unit="A"), dx="2,0(1) s")[1].to("C")) == "(4.00 ± 0.20) C"
    np.testing.assert_array_equal(us.cumulative_trapezoid([1, 3, 5]).value, [0, 2, 6])
    np.testing.assert_array_equal(us.cumulative_trapezoid([np.nan, 3]).value, [0, np.nan])
    np.testing.assert_array_equal(us.cumulative_trapezoid(1j * Measurement([1, 3], 0.1)).value, [0, 2j])
    assert us.cumulative_trapezoid([], []).shape == (0,)


def test_columns_pair_by_their_labels():
    y, t = pd.Series([1.0, 3.0, 5.0], list("abc")), pd.Series([3.0, 0.0, 1.0], list("cab"))
    np.testing.assert_array_equal(us.cumulative_trapezoid(y, t).value, [0, 2, 10])


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: us.cumulative_trapezoid([1, 2], [1, 2, 3]), us.UnsicherError, "does not match"),
        (lambda: us.cumulative_trapezoid([1, 2], 0.1), us.UnsicherError, "dx="),
        (lambda: us.cumulative_trapezoid([1, 2], dx=[1, 2]), us.UnsicherError, "one step"),
        (lambda: us.cumulative_trapezoid([1, 2], [1, 2], dx=1), TypeError, "not both"),
        (lambda: us.cumulative_trapezoid(Measurement(1, 0.1)), us.UnsicherError, "series"),
        (lambda: us.cumulative_trapezoid(Measurement([1, 2], unit="°C")), us.UnitError, "zero"),
    ],
)
def test_bad_input(call, error, words):
    with pytest.raises(error, match=words):
        call()
