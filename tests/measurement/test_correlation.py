import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


def test_correlate():
    old = M(238.46, 7.34, "V", name="U")
    U, I = us.correlate([old, M(0.9239, 0.0081, "A")], -0.5)
    assert_is(U / I, "258.1015", "9.285147")
    assert (U.name, str(U.unit), str(I.unit)) == ("U", "V", "A")
    assert us.correlation(U, I) == pytest.approx(-0.5)
    assert us.covariance(U, old) == 0
    np.testing.assert_allclose(us.covariance([U, I])[0], [7.34**2, -0.5 * 7.34 * 0.0081])


def test_a_shared_input_correlates():
    z1, z2, z3 = M(0, 1), M(0, 2), M(0, 3)
    assert us.covariance(z1 + z3, z2 + z3) == pytest.approx(9)
    assert (z1 + z3 + z2 + z3).u == pytest.approx(math.sqrt(41))
    r = 9 / math.sqrt(130)
    np.testing.assert_allclose(us.correlation([z1 + z3, z2 + z3, 5]), [[1, r, 0], [r, 1, 0], [0, 0, 1]])
    np.testing.assert_allclose(us.covariance(M([z1, z3]), z1 + z3), [1, 9])


@pytest.mark.parametrize(
    ("covariance", "cause"),
    [
        ([[7.34**2, -0.109], [-0.109, 0.0081**2]], r"\[0, 1\].*-1\.83"),
        ([[1, 3], [3, 1]], r"\[0, 1\].*positive semidefinite"),
        ([[1, 0.9], [0.1, 1]], r"not symmetric.*\[0, 1\]"),
        ([[1e-40, 1e-41], [2e-41, 1e-40]], "not symmetric"),
        ([[1, 0], [0, -1]], r"\[1, 1\].*negative"),
        ([[0, 0.1], [0.1, 1]], "variance 0"),
        ([[1, math.nan], [math.nan, 1]], "finite"),
        ([[1, -0.9, -0.9], [-0.9, 1, -0.9], [-0.9, -0.9, 1]], "not positive semidefinite"),
        ([1, 1], "shapes"),
    ],
)
def test_bad_covariance(covariance, cause):
    with pytest.raises(us.UnsicherError, match=cause):
        us.from_covariance(np.ones(len(covariance)), covariance)


@pytest.mark.parametrize(
    ("correlation", "cause"), [(1.2, "between -1 and 1"), ([[2, 0], [0, 1]], "must be 1"), ([1], "square")]
)
def test_bad_correlation(correlation, cause):
    with pytest.raises(us.UnsicherError, match=cause):
        us.correlate([M(1, 0.1), M(2, 0.1)], correlation)


def test_singular_covariance():
    a, b = us.from_covariance([1, 2], [[0.04, 0.06], [0.06, 0.09]])
    assert (3 * a - 2 * b).value == -1
    assert (3 * a - 2 * b).u < 1e-12


def test_scales_forty_orders_apart():
    u = np.array([1e-20, 1e20, 0])
    vector = us.from_covariance([1, 2, 3], np.outer(u, u) * [[1, 0.5, 0], [0.5, 1, 0], [0, 0, 1]])
    np.testing.assert_allclose(vector.u, u, rtol=1e-14)
    assert (1e40 * vector[0] + vector[1]).u == pytest.approx(math.sqrt(3) * 1e20)
    assert us.correlation(M(1e-200, 1e-201) + (x := M(0, 1e-201)), x) == pytest.approx(math.sqrt(0.5))


def test_a_vector_of_mixed_units():
    vector = us.from_covariance([5, 2], [[0.09, 0], [0, 0.16]], ["V", "mA"], names=["U", "I"])
    assert str(vector) == "[(5.0 ± 0.3) V, (2.0 ± 0.4) mA]"
    assert vector["I"] == vector[::-1][0] == vector.to_si()[1]
    for calculate in (lambda: vector * 2, vector.sum, lambda: np.exp(vector)):
        with pytest.raises(us.UnitError, match="without_unit"):
            calculate()


def test_sensitivity():
    x, y, series = M(3, 0.1, "m"), M(2, 0, "s"), M([1, 2, 3], 0.1)
    assert (x / y).sensitivity(y) == -0.75
    assert (x / y).sensitivity(x.to("cm")) == pytest.approx(0.005)
    assert x.sensitivity(y) == 0
    np.testing.assert_allclose((series**2).sum().sensitivity(series), [2, 4, 6])
    np.testing.assert_allclose((series - series.mean()).sensitivity(series[0]), [2 / 3, -1 / 3, -1 / 3])
    widened = M(x, 0.2)
    assert (widened**2).sensitivity(widened) == pytest.approx(6)
    with pytest.raises(us.UnsicherError, match="derived"):
        (widened * x).sensitivity(widened)


def test_degrees_of_freedom_and_kinds():
    x, y = M(5, 0.1, dof=4), M(1, 0.2, dof=9, systematic=True)
    assert (x + x).dof == pytest.approx(4)
    assert (x + y).dof == pytest.approx(12.3288, abs=5e-5)
    assert M(1, 0.1).dof == math.inf
    assert M(np.ones(5), 0.1, dof=4).sum().dof == pytest.approx(20)
    assert us.from_covariance([1, 2], np.eye(2), dof=4).sum().dof == pytest.approx(4)
    assert ((x + y).u_random, (x + y).u_systematic) == (0.1, 0.2)
