"""The short ways for scalars give what the general way for arrays gives."""

import math
import pickle
import warnings

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M
from unsicher.measurement.numpy_functions.ufuncs import SMOOTH


def outcome(function, *arguments):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = function(*arguments)
        numbers = np.ravel([result.value, result.u])
    return numbers, {warning.category for warning in caught}


def assert_alike(function, scalars, arrays):
    (found, warned), (expected, due) = outcome(function, *scalars), outcome(function, *arrays)
    np.testing.assert_allclose(found, expected, rtol=1e-13)
    assert warned == due


@pytest.mark.parametrize("name", [*SMOOTH, "absolute"])
@pytest.mark.parametrize("value", [-3, -1, -0.4, 0, 0.4, 1, 3, 800])
def test_functions(name, value):
    assert_alike(getattr(np, name), [M(value, 1e-3)], [M([value], 1e-3)])


@pytest.mark.parametrize("ufunc", [np.add, np.subtract, np.multiply, np.divide, np.power])
@pytest.mark.parametrize("number", [np.float64(0), np.float64(-0.5), np.float32(1.5), np.int64(3), np.float64(1e308)])
@pytest.mark.parametrize("value", [-8, 2.5])
def test_arithmetic_with_numpys_numbers(ufunc, number, value):
    assert_alike(ufunc, [M(value, 1e-3), number], [M([value], 1e-3), number])
    if ufunc is not np.power:
        assert_alike(ufunc, [number, M(value, 1e-3)], [number, M([value], 1e-3)])


def test_functions_pickle():
    assert pickle.loads(pickle.dumps(us.sin)) is us.sin


def test_hypot_of_several_coordinates():
    assert_is(us.hypot(M(0, 0.5), M(3, 0.1), M(4, 0.1)), 5, 0.1)
    assert_is(us.hypot(M(3e200, 1e199), 4e200, 0), 5e200, 6e198)
    assert_is(us.hypot(M(2, 0.3, "m"), M(100, 0, "cm"), M(2, 0, "m")), 3, 0.2)
    assert us.hypot(1, 2, 2) == pytest.approx(3)


@pytest.mark.parametrize("column", [pd.Series([3.0], ["a"]), us.to_series(M([3]), ["a"])], ids=["floats", "measured"])
def test_a_series_and_a_measurement_in_a_ufunc(column):
    x = M(4, 0.5)
    for found in (np.hypot(column, x), np.hypot(x, column), np.hypot(column, M([x]))):
        assert_is(found["a"], 5, 0.4)
    assert_is(np.arctan2(x, column)["a"], math.atan2(4, 3), 0.06)


def test_what_needs_a_dtype_gets_advice():
    x = M(2, 0.1)
    with pytest.raises(AttributeError, match="column by column"):
        pd.DataFrame({"n": [1, 2]}) * x
    # NumPy 2.0 comes to out= before it asks for the dtype.
    with pytest.raises((AttributeError, TypeError), match="in place of a list"):
        np.percentile([x, 2 * x], 30)
    assert_is(pd.DataFrame({"n": [1, 2]}).apply(lambda column: column * x)["n"][1], 4, 0.2)
