import math
import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import uncertainties
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from uncertainties import umath

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement as M


def test_resistance():
    assert_is(M(238.46, 7.34) / M(0.9239, 0.0081), "258.1015", "8.260555")


def test_counts():
    assert_is(M(95, math.sqrt(95)) + M(105, math.sqrt(105)), 200, math.sqrt(200))
    z = M(100, 10)
    assert_is(z + z, 200, 20)


def test_density():
    assert_is(M(21.6, 0.1) / M(2.00, 0.01) ** 3, 2.7, "0.0423851")


def test_a_shared_divisor_does_not_average_out():
    assert_is((M(np.full(100, 4), 0.2) / M(2, 0.1)).mean(), 2, "0.100499")


def test_absolute_value_is_anticorrelated():
    x = M(-2, 0.1)
    assert_is(abs(x), 2, 0.1)
    assert us.correlation(abs(x), x) == -1


def test_hypot():
    assert_is(np.hypot(M(3, 0.1), M(4, 0.2)), 5, "0.170880")
    assert_is(us.hypot(M(1, 0.3), 2, 2), 3, 0.1)


@pytest.mark.parametrize("scale", [1e-200, 1e200])
@pytest.mark.parametrize("shape", [(), (3,)])
def test_extreme_scales(scale, shape):
    values = np.full(shape, scale)
    assert_is(M(values, 0.3 * scale) + M(values, 0.4 * scale), 2 * scale, 0.5 * scale)


OPERATORS = [operator.add, operator.sub, operator.mul, operator.truediv, operator.pow, operator.mod, operator.floordiv]
KINDS = [
    2,
    2.0,
    np.float64(2),
    np.int32(2),
    np.float32(2),
    np.array(2),
    np.array([2, 2]),
    [2, 2],
    Fraction(2),
    Decimal(2),
]


@pytest.mark.parametrize("operation", OPERATORS)
@pytest.mark.parametrize("two", [*KINDS, M(2), M([2, 2])], ids=repr)
@pytest.mark.parametrize("shape", [(), (2,), (3, 1)])
def test_operators_in_either_order(operation, two, shape):
    x = M(np.full(shape, 4.7), 1e-3)
    for found, plain in [
        (operation(x, two), lambda v: operation(v, 2.0)),
        (operation(two, x), lambda v: operation(2.0, v)),
    ]:
        assert found.shape == np.broadcast_shapes(shape, np.shape(getattr(two, "value", two)))
        np.testing.assert_allclose(found.value, plain(4.7), rtol=1e-14)
        np.testing.assert_allclose(found.u, abs(plain(4.7 + 1e-6) - plain(4.7 - 1e-6)) * 500, rtol=1e-7)


@pytest.mark.parametrize("compare", [operator.lt, operator.le, operator.gt, operator.ge])
@pytest.mark.parametrize("two", [*KINDS, M(2, 5), M([2, 2], 5)], ids=repr)
def test_ordering_compares_values(compare, two):
    for value in (1.0, 2.0, np.array([1.0, 3.0])):
        assert np.all(compare(M(value, 5), two) == compare(value, 2))
        assert np.all(compare(two, M(value, 5)) == compare(2, value))


def test_scalars_fail_as_floats_do():
    with pytest.raises(ZeroDivisionError):
        1 / M(0, 0.1)
    with pytest.raises(ZeroDivisionError):
        M(0, 0.1) ** -1
    with pytest.raises(OverflowError):
        M(1e200, 1) ** 2
    with pytest.raises(ValueError, match="complex"):
        M(-8, 0.1) ** 0.5
    with pytest.raises(ValueError, match=r"domain|nonnegative"):
        us.sqrt(M(-1, 0.1))
    with pytest.warns(RuntimeWarning):
        assert math.isnan(np.sqrt(M(-1, 0.1)).value)
    with pytest.warns(RuntimeWarning):
        assert (1 / M([0, 1], 0.1)).value[0] == math.inf


@pytest.mark.parametrize("x", [M(1, 0.1), M([1, 2], 0.1)], ids=["scalar", "array"])
def test_bad_operands(x):
    for bad, cause in [
        (None, "None"),
        ("1", "str"),
        ([1, None], "None"),
    ]:
        with pytest.raises(TypeError, match=cause):
            x + bad
    with pytest.raises(ValueError, match=r"\(2,\) and \(3,\)"):
        x * np.ones(2) + np.ones(3)


def test_nothing_drops_an_uncertainty():
    x = M(1, 0.1)
    for drop in (float, int, complex, round, math.sin, lambda x: np.array([x], dtype=float), lambda x: float(M([x]))):
        with pytest.raises(TypeError, match=r"\.value"):
            drop(x)
    assert float(x - x) == 0
    with pytest.raises(us.UnitError):
        float(M(1, 0, "m"))


def test_nan_passes_through():
    assert math.isnan((us.sin(M(math.nan, 1)) ** 2 * M(2, 0.1)).value)
    assert np.sqrt(M([4, math.nan], 0.4)).u[0] == 0.1


def test_lists_and_object_arrays_work_in_numpy():
    a, b = M(4, 0.4), M(9, 0.6)
    assert list(np.sqrt([a, b])) == [us.sqrt(a), us.sqrt(b)]
    assert_same(M([1, 2], 0.1) * 0 + np.array([a, b]), M([a, b]))


UNARY = ["sin", "atan", "tanh", "erf", "asinh"]
formulas = st.recursive(
    st.integers(0, 2) | st.floats(0.5, 3),
    lambda inner: (
        st.tuples(st.sampled_from(["add", "sub", "mul", "ratio", "power"]), inner, inner)
        | st.tuples(st.sampled_from([*UNARY, "root", "decay", "logarithm"]), inner)
    ),
    max_leaves=12,
)


def evaluate(formula, inputs, m):
    if not isinstance(formula, tuple):
        return inputs[formula] if isinstance(formula, int) else formula
    name, (a, *b) = formula[0], [evaluate(part, inputs, m) for part in formula[1:]]
    if name in UNARY:
        return getattr(m, name)(a)
    return {
        "ratio": lambda: a / (1 + b[0] ** 2),
        "power": lambda: (2 + m.sin(a)) ** m.atan(b[0]),
        "root": lambda: m.sqrt(1 + a * a),
        "decay": lambda: m.exp(-m.atan(a)),
        "logarithm": lambda: m.log(2 + m.cos(a)),
    }.get(name, lambda: getattr(operator, name)(a, *b))()


@pytest.mark.filterwarnings("ignore::unsicher.NonlinearityWarning")
@settings(max_examples=300)
@given(formulas, st.lists(st.floats(0.1, 3), min_size=3, max_size=3))
def test_random_formulas_agree_with_uncertainties(formula, values):
    ours = [M(value, 0.01 * (i + 1)) for i, value in enumerate(values)]
    theirs = [uncertainties.ufloat(x.value, x.u) for x in ours]
    found, expected = evaluate(formula, ours, us), evaluate(formula, theirs, umath)
    assume(isinstance(found, M))
    assert found.value == pytest.approx(expected.n, rel=1e-12)
    assert found.u == pytest.approx(expected.s, rel=1e-9, abs=1e-13)
    for x, peer in zip(ours, theirs, strict=True):
        assert found.sensitivity(x) == pytest.approx(expected.derivatives.get(peer, 0), rel=1e-9, abs=1e-11)


@pytest.mark.filterwarnings("ignore::unsicher.NonlinearityWarning")
@settings(max_examples=200)
@given(formulas, st.lists(st.floats(0.1, 3), min_size=6, max_size=6))
def test_arrays_agree_with_scalars(formula, values):
    row, column, shared = M(values[:3], 0.01), M(values[3:5], 0.02).reshape(2, 1), M(values[5], 0.03)
    found = evaluate(formula, [row, column, shared], us) + 0 * row * column
    expected = M([[evaluate(formula, [a, b, shared], us) + 0 * a for a in row] for b in column[:, 0]])
    np.testing.assert_allclose(found.value, expected.value, rtol=1e-10, atol=1e-13)
    np.testing.assert_allclose(found.u, expected.u, rtol=1e-9, atol=1e-13)
    assert (found - expected).u.max() <= 1e-9 * found.u.max() + 1e-13


def test_a_plain_number_beside_degrees():
    angle = us.Measurement(30, 1, "°")
    for formula in (lambda: angle + 90, lambda: angle > 45, lambda: angle % 360):
        with pytest.warns(UserWarning, match="counts as radians"):
            formula()
    assert (angle + np.pi / 2).value == pytest.approx(120)
    with pytest.raises(us.UnitError, match="drop the unit"):
        float(us.Measurement(30, unit="°"))


def test_a_caret_points_to_the_power_operator():
    for formula in (lambda: us.Measurement(3, 0.1) ^ 2, lambda: 2 ^ us.Measurement([3, 4], 0.1)):
        with pytest.raises(TypeError, match=r"T\*\*2"):
            formula()


def test_fsum_modf_and_frexp():
    assert_is(us.fsum(x for x in [1e20, M(1, 0.3), M(2, 0.4), -1e20]), 3, 0.5)
    assert str(us.fsum([M(1, 0.03, "m"), M(20, 4, "cm")])) == "(1.20 ± 0.05) m"
    assert (us.fsum([0.1] * 10), us.fsum([]), us.modf(-2.5), us.frexp(6)) == (1, 0, (-0.5, -2), (0.75, 3))
    assert_is(us.modf(M([2.5], 0.1))[0][0], 0.5, 0.1)
    assert us.frexp(M([6, 1], 0.1))[1].tolist() == [3, 1]


def test_dist_and_prod():
    assert_is(us.dist([M(4, 0.1, "m"), M(500, 20, "cm")], M([1, 1], unit="m")), 5, np.hypot(0.06, 0.16))
    assert_is(us.prod(M([2, 3], [0.1, 0.2]), start=2), 12, 1)
    assert us.dist([0, 0], [3, 4]) == 5
    with pytest.raises(ValueError, match="2 and 1 coordinates"):
        us.dist([1, 2], [1])
