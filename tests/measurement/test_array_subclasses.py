"""NumPy's masked arrays and matrices."""

import operator
import warnings

import numpy as np
import pytest
from matplotlib.figure import Figure

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement as M

MASKED = np.ma.masked_greater([10, 10.1, 10.4, 9.9], 10.3)
WITH_NAN = np.array([10, 10.1, np.nan, 9.9])
KEPT = [0, 1, 3]


def assert_has_the_gap(found, expected):
    assert np.isnan(found.value).tolist() == [False, False, True, False]
    assert_same(found[KEPT], expected[KEPT])


@pytest.mark.parametrize(
    "operation",
    [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, operator.mod, np.multiply, us.hypot],
)
@pytest.mark.parametrize("x", [M(2.7, 0.001), M([2.7] * 4, 0.001)])
def test_masked_is_nan_on_either_side(operation, x):
    assert_has_the_gap(M(operation(MASKED, x)), operation(WITH_NAN, x))
    assert_has_the_gap(operation(x, MASKED), operation(x, WITH_NAN))
    assert np.isnan([M(operation(np.ma.masked, x)).value, operation(x, np.ma.masked).value]).all()


def test_a_masked_array_on_the_left_keeps_its_own_mean():
    assert_is((MASKED * M(2, 0.1)).mean(), 20, 1)


def test_a_matrix_of_objects():
    with warnings.catch_warnings(action="ignore", category=PendingDeprecationWarning):
        matrix = np.matrix([[M(1, 0.1), M(2, 0.2)]], dtype=object)
    assert M(matrix).u.tolist() == [[0.1, 0.2]]


def test_masked_objects_and_texts():
    x = M(MASKED.data, 0.1, "V")
    for masked in (np.ma.array(x, mask=MASKED.mask), np.ma.masked_greater(x, M("10.3 V"))):
        assert_has_the_gap(M(masked), x)
        assert_has_the_gap(M(list(masked)), x)
        assert_has_the_gap(us.from_series(us.to_series(masked)), x)
        assert_has_the_gap(M(1) * masked, x)
    assert_has_the_gap(M(np.ma.multiply(MASKED, x[0])), WITH_NAN * x[0])
    np.testing.assert_array_equal(M(np.ma.array(["1.0(1)", "broken"], mask=[0, 1])).value, [1, np.nan])


def test_a_masked_uncertainty_needs_a_masked_value():
    np.testing.assert_array_equal(M(MASKED, MASKED).u, WITH_NAN)
    with pytest.raises(us.UnsicherError, match=r"nan at index \[2\]"):
        M(MASKED.data, MASKED)


def test_a_masked_condition_is_false():
    x = M([1, 2, 3, 4], 0.1)
    assert np.where(MASKED > 10, x, 0).value.tolist() == [0, 2, 0, 0]
    assert x[MASKED > 10].value.tolist() == x[MASKED > 10, ...].value.tolist() == [2]
    assert_is(np.sum(x, where=MASKED < 10), 4, 0.1)


@pytest.mark.parametrize("y", [MASKED * M([1] * 4, 0.01), np.ma.array(M(MASKED.data, 0.1), mask=MASKED.mask)])
def test_fits_means_plots_and_files_see_the_gap(y, tmp_path):
    with pytest.raises(us.FitError, match="NaN at index 2"):
        us.fit_line(range(4), y)
    assert us.fit_line(range(4), y, weights="equal", nan_policy="omit")["slope"].value == pytest.approx(-3 / 70)
    assert us.weighted_mean(y, weights="equal", nan_policy="omit").value == pytest.approx(10)
    assert np.nanmean(M(y)).value == pytest.approx(10)
    drawn = us.plot.errorbar(range(4), y, ax=Figure().subplots()).lines[0].get_xydata()
    np.testing.assert_array_equal(drawn[:, 1], WITH_NAN)
    us.save(tmp_path / "y.json", M(y))
    np.testing.assert_array_equal(us.load(tmp_path / "y.json").value, WITH_NAN)


def matrix(rows):
    return np.array(rows, dtype=float).view(np.matrix)


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ([[1, 2], [3, 4]], [[1, 0], [5, 7]]),
        ([[1, 2, 3]], [[1], [0], [5]]),
        ([[1], [2]], [[3, 4]]),
    ],
)
def test_a_matrix_multiplies_as_a_matrix(left, right):
    a, b = M(left, 0.1), M(right, 0.1)
    np.testing.assert_array_equal((matrix(left) * b).value, np.matmul(left, right))
    assert_same(matrix(left) * b, np.array(left) @ b)
    assert_same(a * matrix(right), a @ np.array(right))


def test_a_matrix_with_vectors_and_scalars():
    square, x = matrix([[1, 2], [3, 4]]), M([1, 2], 0.1)
    assert_is((square * x)[1], 11, 0.5)
    assert (x * square).value.tolist() == [[7, 10]]
    assert (square[:, 0] * x).value.tolist() == [[1, 2], [3, 6]]
    assert_is((square * x[1])[1, 0], 6, 0.3)
    assert np.multiply(square, x).value.tolist() == [[1, 4], [3, 8]]
