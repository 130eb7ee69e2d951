import copy
import gc
import math
import operator
import pickle
import re
import subprocess
import sys
import weakref

import numpy as np
import pytest
from uncertainties import correlated_values, ufloat, umath, unumpy
from uncertainties.core import Variable

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement as M


def test_a_variable_is_one_input_in_every_call():
    f = ufloat(3, 0.2, "length")
    assert_is(M(f), 3, 0.2)
    assert M(f).name == "length"
    assert_is(M(f) - M(f), 0, 0)
    assert_is(M(f) + f, 6, 0.4)
    assert_is(M(f) - ufloat(3, 0.2), 0, 0.2 * math.sqrt(2))
    assert M(f) == f
    assert (M(f) ** 2).sensitivity(f) == pytest.approx(6)


def test_derived_numbers_keep_their_correlations():
    a, b = ufloat(2, 0.1, "a"), ufloat(3, 0.4, 7)
    product = a * umath.sin(b)
    assert_same(M(product), M(a) * np.sin(M(b)))
    assert [row.name for row in us.budget(M(a + b)).rows] == ["7", "a"]
    matrix = [[0.04, 0.03], [0.03, 0.09]]
    first, second = map(M, correlated_values([1, 2], matrix))
    np.testing.assert_allclose(us.covariance([first, second]), matrix)


@pytest.mark.parametrize(
    "operation", [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, np.hypot, us.atan2]
)
@pytest.mark.parametrize("theirs", [ufloat(3, 0.2), unumpy.uarray([3, 4], 0.2), [ufloat(3, 0.2), 4]])
@pytest.mark.parametrize("ours", [M(2, 0.1), M([2, 5], 0.1)])
def test_either_side_of_an_operation(operation, theirs, ours):
    assert_same(operation(ours, theirs), operation(ours, M(theirs)))
    assert_same(operation(theirs, ours), operation(M(theirs), ours))


def test_arrays_keep_their_shape_and_correlations():
    gain, own = ufloat(1, 0.1), unumpy.uarray([[1, 2], [3, 4]], 0.3)
    x = M(gain * own)
    assert x.shape == (2, 2)
    assert_is(x.sum(), 10, math.hypot(1, 0.6))
    assert_same(x / gain, M(own))


def test_fits_means_and_functions_take_them():
    y = unumpy.uarray([1, 3, 5], 0.2)
    slope = us.fit_line([0, 1, 2], y)["slope"]
    assert_same(slope, M((y[2] - y[0]) / 2))
    assert_is(us.weighted_mean([ufloat(1, 0.3), ufloat(1, 0.4)]), 1, 0.24)
    assert us.propagate(math.log)(y[1]).u == pytest.approx(0.2 / 3)
    assert us.table({"y": y}, "ascii") == us.table({"y": M([1, 3, 5], 0.2)}, "ascii")


def test_they_take_a_unit_and_a_name():
    f = ufloat(3, 0.2)
    assert_is(M(f, unit="cm").to("mm"), 30, 2)
    assert_is(M([f, 2 * f], unit="%").without_unit()[1], 6, 0.4)
    assert_is(M(f, 0.15, "m"), 3, 0.25)
    named = M(f, name="d")
    gc.collect()
    assert_is(named - f, 0, 0)


def test_the_input_outlives_the_measurement(tmp_path):
    f = ufloat(3, 0.2)
    us.save(tmp_path / "x.json", M(f))
    gc.collect()
    assert_is(us.load(tmp_path / "x.json") - f, 0, 0)


def test_nothing_outlives_both():
    class Watched(Variable):
        """Unlike its base, it allows weak references."""

    f = Watched(3, 0.2)
    x = M(2 * f)
    variable, source = weakref.ref(f), weakref.ref(x._jacobian().sources[0])
    del f
    gc.collect()
    assert variable() is None
    assert_is(x, 6, 0.4)
    del x
    assert source() is None


def test_a_changed_std_dev_counts_from_then_on():
    f = ufloat(3, 0.2)
    twice, before = 2 * f, M(f)
    f.std_dev = 0.5
    assert (before.u, M(f).u, M(twice).u) == pytest.approx((0.2, 0.5, 1))
    assert us.correlation(before, f) == pytest.approx(1)
    exact = Variable(1, 0)
    assert_is(M(exact), 1, 0)
    exact.std_dev = 0.3
    assert_is(M(exact), 1, 0.3)


def test_an_exact_variable_adds_nothing_and_an_unknown_one_is_refused():
    assert_is(M(Variable(0, 0) ** 0.5 + ufloat(1, 0.3)), 1, 0.3)
    with pytest.raises(us.UnsicherError, match="NaN"):
        M(ufloat(1, math.nan))


def test_a_converted_variable_behaves_as_before():
    f = ufloat(3, 0.2)
    earlier = 2 * f
    M(f)
    assert (earlier - f).std_dev == pytest.approx(0.2)
    assert b"unsicher" not in pickle.dumps(f)
    one, other = pickle.loads(pickle.dumps([f, 2 * f]))
    assert_is(M(other) - one, 3, 0.2)
    for independent in (one, copy.copy(f), copy.deepcopy(f), copy.deepcopy(1 * f)):
        assert us.correlation(independent, f) == 0


def test_the_private_names_of_uncertainties():
    f, derivatives = ufloat(3, 0.2), {}
    assert f._linear_part.linear_combo == {f: 1.0}
    f._linear_part.linear_combo = derivatives
    assert f.derivatives is derivatives


def test_no_other_package_is_loaded():
    script = (
        "import sys, pytest, unsicher as us; pytest.raises(TypeError, us.Measurement, object());"
        "assert not {'uncertainties', 'gvar', 'GTC'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("name", ["gvar", "GTC"])
@pytest.mark.parametrize(
    "mix",
    [
        lambda x, xs: M(x),
        lambda x, xs: M(xs),
        lambda x, xs: M(1, 0.1) * x,
        lambda x, xs: x * M(1, 0.1),
        lambda x, xs: x ** M(1, 0.1),
        lambda x, xs: x + M([1, 2], 0.1),
        lambda x, xs: M([1, 2], 0.1) - xs,
        lambda x, xs: xs / M(1, 0.1),
        lambda x, xs: np.hypot(x, M(1, 0.1)),
        lambda x, xs: us.weighted_mean(list(xs)),
    ],
)
def test_other_numbers_get_a_conversion_that_works(name, mix):
    package = pytest.importorskip(name)
    number, array = (package.gvar, np.array) if name == "gvar" else (package.ureal, package.la.uarray)
    x = number(1, 0.3)
    xs = array([x, x + number(2, 0.4)])
    with pytest.raises(TypeError, match=f"numbers of {name}") as error:
        mix(x, xs)
    names = {"x": x, "xs": xs, "us": us, "Measurement": M, name: package}
    one, several = (eval(code, names) for code in re.findall(r"write (.*?\))\.(?: |$)", str(error.value)))
    assert_is(one, 1, 0.3)
    assert_is(several[1] - several[0], 2, 0.4)
