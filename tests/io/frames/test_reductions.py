"""Values must be those that pandas gives for floats, and covariances those of its numerical derivatives."""

import inspect
import traceback
import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pandas.api.typing import SeriesGroupBy

import unsicher as us
from tests.checks import assert_is, numerical_covariance
from unsicher import Measurement as M

ROWS = st.lists(st.tuples(st.sampled_from(["a", "b", "a", "c", None]), st.sampled_from([1, 1, 1, np.nan])), max_size=7)
NAMES = ["sum", "prod", "mean", "median", "min", "max", "var", "std", "sem", "cumsum", "cumprod", "cummin", "cummax"]
CALLS = [
    *((name, {}) for name in NAMES),
    *((name, {"skipna": False}) for name in ("sum", "mean", "max", "std", "cumsum", "cummin")),
    ("sum", {"min_count": 2}),
    ("std", {"ddof": 2}),
    ("quantile", {"q": [0.1, 0.6]}),
]
GROUP_CALLS = [
    *((name, {}) for name in ("first", "last", "diff")),
    ("first", {"skipna": False}),
    ("max", {"min_count": 2}),
    ("transform", {"func": "mean"}),
]


def assert_as_for_floats(calculate, rows):
    values = np.array([1.3, 3.1, 0.4, 2.2, 5.9, 4.7, 0.9])[: len(rows)] * [factor for _, factor in rows]
    found = np.ravel(M(calculate(us.to_series(M(values, 0.01) + M(0, 0.02)))))
    # For floats, older versions of pandas warn of the median of nothing.
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        expected = np.ravel(calculate(pd.Series(values)))
    np.testing.assert_allclose(found.value, expected, rtol=1e-12)
    present = ~np.isnan(expected)
    if rows and present.any():
        inputs = 0.01**2 * np.eye(len(rows)) + 0.02**2
        covariance = numerical_covariance(lambda v: np.ravel(calculate(pd.Series(v)))[present], values, inputs)
        np.testing.assert_allclose(us.covariance(found[present]), covariance, rtol=1e-5, atol=1e-10)


@pytest.mark.parametrize(("name", "options"), CALLS, ids=str)
@settings(max_examples=12)
@given(rows=ROWS)
def test_over_a_column(name, options, rows):
    assert_as_for_floats(lambda series: getattr(series, name)(**options), rows)


def grouped(series, rows):
    return series.groupby(pd.Categorical([key for key, _ in rows], ["c", "unused", "a", "b"]), observed=False)


@pytest.mark.parametrize(("name", "options"), CALLS + GROUP_CALLS, ids=str)
@settings(max_examples=12)
@given(rows=ROWS.filter(len))
def test_over_groups(name, options, rows):
    known = inspect.signature(getattr(SeriesGroupBy, name)).parameters
    if ("skipna" in options and not {"skipna", "kwargs"} & set(known)) or (
        name == "quantile" and not hasattr(pd.api.extensions.ExtensionArray, "_groupby_quantile")
    ):
        pytest.skip("This version of pandas cannot do that.")
    assert_as_for_floats(lambda series: getattr(grouped(series, rows), name)(**options), rows)


@pytest.mark.parametrize("name", ["idxmin", "idxmax", "rank", "count"])
def test_plain_results_over_groups(name):
    values, keys = [2, 1, np.nan, 2, 5, 1, 7], ["b", "a", "a", "b", None, "a", "a"]
    found = getattr(us.to_series(M(values, 0.1)).groupby(keys), name)()
    pd.testing.assert_series_equal(found, getattr(pd.Series(values).groupby(keys), name)())


def test_a_shared_gain_does_not_average_out():
    series = us.to_series(M(np.full(200, 4.0), 0.2, "V") / M(2, 0.1))
    means = series.groupby(np.arange(200) % 2).mean()
    assert_is(means[0], 2, "0.100499")
    assert_is(means[0] - means[1], 0, 0.01 * 2**0.5)
    assert str(means[0].unit) == "V"


def test_units_of_results():
    series = us.to_series(M([20, 22, 30, 36], 0.3, "°C"))
    for each in (series, series.groupby([0, 0, 1, 1])):
        assert [str(M(result).unit) for result in (each.mean(), each.std(), each.var())] == ["°C", "K", "K²"]
        with pytest.raises(us.UnitError, match="sum of temperatures"):
            each.sum()
        with pytest.raises(TypeError, match=r"does not support operation 'skew'"):
            each.skew()


def test_centring_groups_needs_no_square_matrix():
    n = 20_000
    series = us.to_series(M(np.sin(np.arange(n)), 0.5))
    with us.options(memory_limit=2**24):
        centred = us.from_series(series - series.groupby(np.arange(n) % 4).transform("mean"))
        np.testing.assert_allclose(centred.u, 0.5 * (1 - 4 / n) ** 0.5)


def test_a_missing_cell_with_a_missing_uncertainty_spoils_nothing():
    squares = us.to_series(M([3, np.nan, 4], [0.1, np.nan, 0.1]) * M(1, 0.01)) ** 2
    running = squares.cumsum()[2]
    for total in (squares.sum(), squares.groupby([0, 0, 0]).sum()[0], running, squares.fillna(0).sum()):
        assert_is(total, 25, np.hypot(1, 0.5))


def test_the_mean_of_a_column_of_objects_says_what_to_do():
    objects = pd.Series([us.Measurement(1, 0.3), us.Measurement(2, 0.4)])
    with pytest.raises(TypeError) as caught:
        objects.mean()
    assert '.astype("measurement")' in "".join(traceback.format_exception(caught.value, limit=0))
    assert objects.astype("measurement").mean().u == pytest.approx(0.25)
