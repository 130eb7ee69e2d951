import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


def test_forms_of_the_value():
    assert_is(M(-8, relative=0.02), -8, 0.16)
    assert_is(M(3), 3, 0)
    assert_is(M(math.inf, relative=0), math.inf, 0)
    assert_is(M(np.array(3), np.float32(0.5)), 3, 0.5)
    assert_is(M([[1, 2], [3, 4]], [0.1, 0.2]), np.array([[1, 2], [3, 4]]), np.array([[0.1, 0.2], [0.1, 0.2]]))
    assert_is(M(range(3), relative=0.1), [0, 1, 2], [0, 0.1, 0.2])
    assert_is(M(["1 ± 0.1", "2(1)", 3, M(4, 0.4)]), [1, 2, 3, 4], [0.1, 1, 0, 0.4])
    assert_is(M("9,81", 0.02), 9.81, 0.02)
    assert_is(M(1.2, "3 mm", "m"), 1.2, 0.003)
    assert isinstance(M([1]), us.MeasurementArray)
    assert type(M(1).value) is float


def test_texts_take_or_convert_to_the_unit():
    assert str(M("5 ± 0.3", unit="V")) == "(5.0 ± 0.3) V"
    assert str(M("5000 ± 300 mV", unit="V")) == "(5.0 ± 0.3) V"
    assert str(M(["5000 ± 300 mV", "5 ± 0.3"], unit="V")[1]) == "(5.0 ± 0.3) V"
    assert M("5 ± 0.3", dof=4).dof == 4


def test_a_measurement_gains_an_independent_uncertainty():
    x = M(5, 0.3, name="x")
    assert_is(M(x, 0.4), 5, 0.5)
    assert_is(M(x, 0.4) - x, 0, 0.4)
    assert M(x) == x
    assert M(x, 0.4).name == "x"
    assert_is(M(M(0.05, 0.003, "m"), 0.4, "cm"), 5, 0.5)
    with pytest.raises(us.UnitError, match="with_unit"):
        M(x, unit="m")


def test_a_list_keeps_correlations():
    x = M(2, 0.1)
    pair = M([x, 3 * x])
    assert_is(pair[1] - 3 * x, 0, 0)
    assert_is(pair.sum(), 8, 0.4)


@pytest.mark.parametrize(
    ("arguments", "keywords", "error", "cause"),
    [
        ((1, -0.16), {}, ValueError, "negative"),
        ((1, math.nan), {}, ValueError, "NaN"),
        (([1, 2], [0.1, -0.1]), {}, ValueError, r"index \[1\]"),
        ((1,), {"relative": -0.1}, ValueError, "relative must not be negative"),
        ((1, 0.1), {"relative": 0.1}, ValueError, "not both"),
        (([1, 2, 3], [0.1, 0.2]), {}, ValueError, "shape"),
        ((1, [0.1, 0.2]), {}, ValueError, "shape"),
        (([[1, 2], [3]], 0.1), {}, ValueError, "shape"),
        ((1j, 0.1), {}, TypeError, "complex"),
        ((np.array([1j]), 0.1), {}, TypeError, "complex"),
        ((1, 0.1j), {}, TypeError, "complex"),
        ((None, 0.1), {}, TypeError, "None"),
        (([1, None], 0.1), {}, TypeError, "None"),
        ((1, None), {}, TypeError, "None"),
        ((1, M(0.1, 0.01)), {}, TypeError, r"\.value"),
        ((5, "m"), {}, ValueError, "third argument"),
        ((1, 0.1), {"dof": 0}, ValueError, "dof"),
        (([1, 2], 0.1), {"dof": np.array([3, 4])}, ValueError, "dof must be"),
        ((1, 0.1), {"distribution": "gauss"}, ValueError, "normal"),
        ((M(1, 0.1),), {"systematic": True}, ValueError, "new u"),
        ((np.array(["2020-01-01"], dtype="datetime64[D]"),), {}, TypeError, "datetime"),
    ],
)
def test_bad_input(arguments, keywords, error, cause):
    with pytest.raises(error, match=cause):
        M(*arguments, **keywords)


def test_missing_data():
    assert np.isnan(M([1, math.nan], [0.1, math.nan]).u[1])
    assert np.isnan(M(np.ma.array([1, 2], mask=[0, 1]), 0.1).value[1])


def test_measurements_are_immutable():
    values, u, factors = np.array([1.0, 2.0]), np.array([0.1, 0.2]), np.array([3.0, 4.0])
    x = M(values, u)
    y = x * factors
    values[0] = u[0] = factors[0] = 99
    assert_is(x, [1, 2], [0.1, 0.2])
    assert_is(y, [3, 8], [0.3, 0.8])
    for array in (x.value, x.u):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
    with pytest.raises(TypeError, match=r"np\.where"):
        x[0] = 1
    with pytest.raises(TypeError, match="out="):
        factors += x
    with pytest.raises(AttributeError):
        x.value = 3
    alias = x
    alias += 1
    assert x.value[0] == 1


def test_array_basics():
    x = M(np.arange(6).reshape(2, 3), 0.1)
    assert (x.shape, x.ndim, x.size, len(x), x.T.shape) == ((2, 3), 2, 6, 2, (3, 2))
    assert x[1, 2] == x[-1][-1] == x.T[2, 1] == x[x > 4].item() == np.asarray(x)[1, 2] == x.tolist()[1][2]
    assert_is(x.sum(axis=0), [3, 5, 7], 0.1 * math.sqrt(2))
    assert_is(x[[0, 0], [1, 1]].sum(), 2, 0.2)
    assert_is(M([]).sum(), 0, 0)
    assert x[0, 1] in x
    assert not hasattr(x[0, 0], "__len__")
    assert not hasattr(x[0, 0], "__getitem__")
    with pytest.raises(IndexError):
        x[0][3]


@pytest.mark.parametrize("column", [M(20, unit="°C", name="t"), M([20], unit="°C", name="t")])
def test_the_error_of_an_exact_reading_has_its_name_and_value(column):
    reading = M(column, 0.5)
    (row,) = us.budget(np.mean(reading)).rows
    assert (row.name.partition("[")[0], row.value, row.u, row.unit) == ("t", 20, 0.5, column.unit)
    assert reading.sensitivity(column) == 1


def test_a_further_error_has_the_name_and_the_value_zero():
    rows = us.budget(M(M(5, 0.3, name="x"), 0.4)).rows
    assert [(row.name, row.value, row.u) for row in rows] == [("x", 0, 0.4), ("x", 5, 0.3)]


def test_a_part_of_an_array_keeps_the_name():
    x = M([1, 2, 3], 0.1, name="x")
    assert (x[1:].name, x[x > 1].name, x[0].name, x[np.int64(0)].name) == ("x", "x", None, None)


def test_dates_are_refused_with_advice():
    import pandas as pd

    for dates in (pd.date_range("2020", periods=3), np.arange(3).astype("datetime64[D]")):
        with pytest.raises(TypeError, match="Pass seconds"):
            M(dates)
        assert M((dates - dates[0]) / np.timedelta64(1, "s")).value.tolist() == [0, 86400, 172800]


def test_big_endian_floats_become_native():
    x = us.Measurement(np.array([1, 2], ">f8"), np.array([0.25, 0.5], ">f8"))
    assert (x.value.dtype, x.u.dtype) == (np.float64, np.float64)
    assert (x.value.tolist(), x.u.tolist()) == ([1, 2], [0.25, 0.5])


@pytest.mark.parametrize("units", ["V", ["V", "mA"]])
def test_a_vector_under_a_new_name_keeps_those_of_its_elements(units):
    vector = us.from_covariance([2, 5], np.eye(2), units, names=["U", "I"])
    named = us.Measurement(vector, name="pair")
    assert (named.name, named.names) == ("pair", ("U", "I"))
    assert named["I"] == vector["I"]
