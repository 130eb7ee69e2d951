"""Functions that square their arguments, where the squares are no floats."""

import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M

SIZES = [1e-300, 1e-200, 1e-160, 1e160, 1e200, 1e300]
# For 3 ± 0.1 and 4 ± 0.1: the value and u.
FUNCTIONS = {
    "std": (np.std, 0.5, 0.1 / math.sqrt(2)),
    "sample std": (lambda x: x.std(ddof=1), math.sqrt(0.5), 0.1),
    "nanstd": (lambda x: np.nanstd(np.append(x, np.nan)), 0.5, 0.1 / math.sqrt(2)),
    "where": (lambda x: np.std(np.append(x, 1e308), where=[True, True, False]), 0.5, 0.1 / math.sqrt(2)),
    "about zero": (lambda x: np.std(x, mean=0.0), 5 / math.sqrt(2), 0.1 / math.sqrt(2)),
    "column": (lambda x: us.to_series(x).sem(), 0.5, 0.1 / math.sqrt(2)),
    "norm": (np.linalg.norm, 5, 0.1),
    "vector_norm": (np.linalg.vector_norm, 5, 0.1),
    "matrix_norm": (lambda x: np.linalg.matrix_norm(np.diag(x)), 5, 0.1),
    "cubic norm": (lambda x: np.linalg.norm(x, 3), 91 ** (1 / 3), 0.1 * math.hypot(9, 16) / 91 ** (2 / 3)),
    "negative order": (lambda x: np.linalg.norm(x, -2), 2.4, 0.1 * math.hypot(0.8**3, 0.6**3)),
    "average": (lambda x: np.average(x, weights=x.value), 25 / 7, 0.5 / 7),
    "hypot": (lambda x: us.hypot(*x, 0), 5, 0.1),
}


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_result_scales_with_the_values(name, size):
    function, value, u = FUNCTIONS[name]
    assert_is(function(M([3 * size, 4 * size], 0.1 * size)), value * size, u * size)


def test_each_lane_has_its_own_size():
    sizes = np.array([1e-200, 1, 1e200])
    x = M(np.outer(sizes, [3, 4]), 0.1 * sizes[:, None])
    assert_is(np.linalg.norm(x, axis=1), 5 * sizes, 0.1 * sizes)
    assert_is(np.std(x.T, axis=0, keepdims=True)[0], 0.5 * sizes, 0.1 * sizes / math.sqrt(2))


def test_a_variance_whose_sum_of_squares_is_too_large():
    assert_is(np.var(M([-1e154, 1e154] * 50, 1e150)), 1e308, 2e303)


def test_a_high_order_and_the_sum_of_weights():
    assert_is(np.linalg.norm(M([3e5, 1e5], 1), 100), 3e5, 1)
    assert_is(np.average(M([1, 2], 0.1), weights=M([1e200, 1e200], 1e199), returned=True)[1], 2e200, 2**0.5 * 1e199)


@pytest.mark.parametrize("size", SIZES)
def test_readings_and_fits(size):
    x, y = np.array([1, 2, 3, 4]) * size, np.array([1, 3, 2, 4]) * size
    assert us.pearson(x, y) == pytest.approx(0.8)
    assert us.describe(y).std / size == pytest.approx(math.sqrt(5 / 3))
    assert_is(us.from_readings(y), 2.5 * size, math.sqrt(5 / 12) * size)
    assert_is(us.fit_line([1, 2, 3, 4], M(y, size))["slope"], 0.8 * size, size / math.sqrt(5))
