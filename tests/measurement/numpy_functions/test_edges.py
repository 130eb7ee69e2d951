"""Known answers, lists of scalars, empty and irregular input, and the points at which a function has no slope."""

import warnings

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.measurement.numpy_functions.comparing import pieces
from unsicher import Measurement

A, B, C = Measurement(3, 0.1), Measurement(4, 0.2), Measurement(8, 0.3)
REDUCTIONS = [
    *(np.sum, np.mean, np.average, np.prod, np.std, np.var, np.min, np.max, np.median, np.cumsum, np.cumprod),
    *(np.nansum, np.nanmean, np.nanprod, np.nanstd, np.nanvar, np.nanmin, np.nanmax, np.nanmedian),
    *(np.nancumsum, np.nancumprod, np.ptp, np.sort, np.argmax, np.linalg.norm),
]
OTHERS = [
    *(np.diff, np.gradient, np.trapezoid, np.flip, np.ravel, np.diag, np.zeros_like, np.nan_to_num),
    *(np.hypot.reduce, np.fmax.reduce, np.subtract.reduce, np.maximum.accumulate, np.subtract.accumulate),
    lambda x: np.concatenate([x, x]),
    lambda x: np.where(np.isnan(x), 0, x),
    lambda x: np.dot(x, np.transpose(x)),
    lambda x: np.outer(x, x),
    lambda x: np.convolve(x, [1, 2]),
    lambda x: np.polyval([1, 2], x),
    lambda x: np.interp(x, [0, 5], [1, 2]),
    lambda x: np.quantile(x, [0.2, 1]),
    lambda x: np.linalg.det(x),
    lambda x: np.linalg.inv(x),
]
IRREGULAR = {
    "empty": np.zeros(0),
    "no rows": np.zeros((0, 3)),
    "no columns": np.zeros((2, 0)),
    "nothing at all": np.zeros((0, 0)),
    "scalar": np.array(2.0),
    "one": np.array([2.0]),
    "integers": np.array([[3, 1], [4, 9]]),
    "nan": np.array([1.0, np.nan, 4.0, 2.0]),
    "a row of nan": np.array([[np.nan, np.nan], [1.0, 2.0]]),
    "inf": np.array([1.0, np.inf, 4.0]),
    "overflow": np.array([1e308, 1.5e308, 1.7e308]),
}


def outcome(function, x, **keywords):
    """The result or the kind of error, and whether NumPy warned."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            result = function(x, **keywords)
        except (ValueError, TypeError, IndexError, ZeroDivisionError) as error:
            return error, None
    return result, any(each.category is RuntimeWarning for each in caught)


@pytest.mark.parametrize("values", IRREGULAR.values(), ids=IRREGULAR)
@pytest.mark.parametrize("function", REDUCTIONS + OTHERS)
def test_irregular_input_behaves_as_in_numpy(function, values):
    for keywords in [{}, {"axis": 0}, {"axis": -1}] if function in REDUCTIONS and values.ndim else [{}]:
        expected, should_warn = outcome(function, 1.0 * values, **keywords)
        found, warned = outcome(function, Measurement(values, 0.01), **keywords)
        if isinstance(expected, Exception):
            assert isinstance(found, Exception)
            continue
        assert not isinstance(found, Exception), found
        assert warned == should_warn or function in OTHERS
        for one, other in zip(pieces(found), pieces(expected), strict=True):
            one = Measurement(one)
            assert one.shape == np.shape(one.u) == np.shape(other)
            np.testing.assert_allclose(one.value, other, rtol=1e-12)
            if np.all(np.abs(np.nan_to_num(values)) < 1e300):
                assert np.all(np.isfinite(one.u) | ~np.isfinite(other))


def test_the_mean_without_the_missing_value():
    assert_is(np.nanmean(Measurement([2, np.nan, 4], [0.3, 1, 0.4])), 3, 0.25)
    assert_is(np.nanmean([Measurement(2, 0.3), Measurement(np.nan, 1), Measurement(4, 0.4)]), 3, 0.25)


def test_the_length_of_a_vector():
    for length in (np.hypot(A, B), np.linalg.norm([A, B]), np.linalg.norm(Measurement([3, 4], [0.1, 0.2]))):
        assert_is(length, 5, "0.170880")


@pytest.mark.parametrize("function", [*REDUCTIONS, np.diff, np.trapezoid, np.hstack, np.stack])
@pytest.mark.parametrize("items", [[A, C, B], [A, 6.0, B], (2, C, B)], ids=["scalars", "mixed", "number first"])
def test_a_list_of_scalars_gives_what_the_array_does(function, items):
    assert_same(Measurement(function(items)), Measurement(function(Measurement(items))))


def test_what_is_left_out_leaves_no_nan_behind():
    x = Measurement([-1.0, 4.0, 16.0], 0.4)
    with np.errstate(invalid="ignore"):
        roots = np.sqrt(x)
    np.testing.assert_allclose(np.where(x > 0, roots, 0).u, [0, 0.1, 0.05])
    np.testing.assert_allclose(np.fmax(roots, 1).u, [0, 0.1, 0.05])
    np.testing.assert_allclose(np.cumsum(roots[::-1]).u, [0.05, np.hypot(0.1, 0.05), np.nan])
    assert_is(np.nansum(roots), 6, np.hypot(0.1, 0.05))
    assert_is(np.nanmedian(roots), 3, np.hypot(0.1, 0.05) / 2)
    assert_is(np.interp(1, [0, 1, 2], roots), 2, 0.1)


@pytest.mark.parametrize(
    "function",
    [
        lambda x, plain: x @ plain,
        lambda x, plain: np.average(x, weights=plain),
        lambda x, plain: np.convolve(x, plain),
        lambda x, plain: np.concatenate([x, plain]),
        lambda x, plain: np.where(plain, x, plain),
        lambda x, plain: np.interp(x, [0, 5, 9], plain),
        lambda x, plain: np.broadcast_arrays(Measurement(plain, plain), x)[0],
        lambda x, plain: np.full_like(x, plain),
    ],
)
def test_changing_an_argument_later_changes_nothing(function):
    x, plain = Measurement([A, B, C]), np.array([1.0, 2.0, 5.0])
    result, expected = function(x, plain), function(x, plain.copy())
    plain[:] = 0
    np.testing.assert_array_equal([result.value, result.u], [expected.value, expected.u])


@pytest.mark.parametrize(
    "call",
    [
        lambda: np.std(Measurement([0.1, 0.1, 0.1], 0.1)),
        lambda: np.var(Measurement([[1, 2], [3, 3]], 0.1), axis=1),
        lambda: np.linalg.norm(Measurement([0, 0], 0.1)),
        lambda: np.linalg.norm(Measurement([0, 0], 0.1), np.inf),
        lambda: np.linalg.norm(Measurement([0, 1], 0.1), 1),
        lambda: np.prod(Measurement([0, 0, 2], 0.1)),
        lambda: np.cumprod(Measurement([0, 2, 0], 0.1)),
        lambda: np.dot(Measurement([0, 0], 0.1), Measurement([0, 0], 0.1)).u,
        lambda: np.linalg.det(Measurement(np.ones((3, 3)), 0.1)),
        lambda: np.linalg.eigvalsh(Measurement(np.eye(2), 0.1)),
        lambda: np.linalg.svdvals(Measurement(np.eye(2), 0.1)),
        lambda: np.linalg.lstsq(Measurement(np.ones((3, 2)), 0.1), [1, 2, 3]),
        lambda: np.sinc(Measurement([0.0], 0.1)).u,
    ],
)
def test_a_point_without_a_slope_warns(call):
    with pytest.warns(us.NonlinearityWarning, match="monte_carlo"):
        call()


def test_no_warning_where_the_result_is_right():
    assert_is(np.std(np.broadcast_to(A, 3)), 0, 0)
    assert_is(np.std(Measurement([1, 2, 3], 0.1), ddof=1), 1, 0.1 / np.sqrt(2))
    assert_is(np.prod(Measurement([0, 0, 0], [0.1, 0, 0.1])), 0, 0)
    assert_is(np.linalg.norm(Measurement([0, 2], 0.1), np.inf), 2, 0.1)
    np.testing.assert_allclose(np.linalg.eigvalsh(A * np.eye(2)).u, 0.1)


def test_sinc_keeps_its_slope_near_zero():
    assert np.sinc(Measurement(1e-7, 1e-9)).u == pytest.approx(np.pi**2 / 3 * 1e-16, rel=1e-9, abs=0)


def test_equal_values_keep_their_order_and_their_own_uncertainty():
    x = Measurement(np.tile([2, 1], 20), np.arange(1, 41))
    np.testing.assert_array_equal(np.sort(x).u, [*range(2, 41, 2), *range(1, 40, 2)])
    assert (x.min().u, x.max().u) == (2, 1)


def test_interpolation_at_and_beyond_the_ends():
    found = np.interp(Measurement([-1, 0, 1, 2, 3], 0.1), [0, 1, 2], [0, 2, 6])
    np.testing.assert_allclose(found.u, [0, 0.2, 0.4, 0.4, 0])
