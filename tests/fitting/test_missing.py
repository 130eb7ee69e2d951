"""nan_policy."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement

X = Measurement([0, 1, np.nan, 2, 3, 4, 5], unit="s", name="t")
Y = Measurement([1.1, 2.9, 9, np.nan, 7.1, np.nan, 10.8], [0.2, 0.2, 0.2, 0.2, 0.3, np.nan, 0.2], "m", name="s")
KEPT = [0, 1, 4, 6]
FITS = [
    us.fit_line,
    lambda x, y, **options: us.fit_polynomial(x, y, 2, **options),
    lambda x, y, **options: us.fit_linear({"v": x, "s0": 1}, y, **options),
    lambda x, y, **options: us.fit("v*x + s0", x, y, **options),
]


@pytest.mark.parametrize("fit", FITS)
def test_points_with_a_nan_in_x_or_y(fit):
    with pytest.raises(us.FitError, match=r'NaN at index 2.*nan_policy="omit"'):
        fit(X, Y)
    found, expected = fit(X, Y, nan_policy="omit"), fit(X[KEPT], Y[KEPT])
    assert_same(found.params.without_unit(), expected.params.without_unit())
    assert (found.dof, found.y.name, found.residuals.size) == (expected.dof, "s", 4)


def test_weights_and_constants_for_each_point_lose_theirs_too():
    weights, shift = 1 / Y.u**2, Measurement(np.arange(7) / 100, 0.01, "m")
    found = us.fit("v*x + s0 + d", X, Y, fixed={"d": shift}, weights=weights, nan_policy="omit")
    assert_same(found["v"], us.fit_line(X[KEPT], (Y - shift)[KEPT], weights=weights[KEPT])["slope"])


def test_a_grid_and_counts():
    counts = [[4, np.nan], [6, 8]]
    assert_is(
        us.fit("c", np.zeros((2, 2)), counts, likelihood="poisson", nan_policy="omit")["c"], "6.0000000", "1.4142136"
    )


def test_messages_give_the_index_in_the_data_as_given():
    y = np.random.default_rng(0).normal(np.arange(30.0), 0.1)
    y[:3], y[17] = np.nan, 20
    assert "point at index 17" in str(us.fit_line(range(30), y, nan_policy="omit"))
    with pytest.raises(us.FitError, match="index 2 is zero"):
        us.fit_line([np.nan, 1, 2, 3], us.from_counts([1, 4, 0, 9]), nan_policy="omit")


def test_means():
    assert_is(us.weighted_mean(Measurement([1, np.nan, 3], 2), nan_policy="omit"), 2, 2**0.5)
    assert_is(us.from_readings([1, np.nan, 3], nan_policy="omit"), 2, 1)
    assert_is(us.from_readings([[1, 10], [np.nan, 99], [3, 14]], nan_policy="omit"), [2, 12], [1, 2])
    for mean, values in ((us.weighted_mean, Measurement([1, np.nan], 2)), (us.from_readings, [1, np.nan, 3])):
        with pytest.raises(us.UnsicherError, match='nan_policy="omit"'):
            mean(values)


@pytest.mark.parametrize(
    ("y", "policy", "cause"),
    [
        ([np.nan] * 3, "omit", "none is left"),
        ([np.nan, np.inf, 1], "omit", "inf"),
        ([1, 2, 3], "drop", "'raise', 'omit'"),
    ],
)
def test_bad_input(y, policy, cause):
    for call in (lambda: us.fit_line([0, 1, 2], y, nan_policy=policy), lambda: us.from_readings(y, nan_policy=policy)):
        with pytest.raises(us.UnsicherError, match=cause):
            call()
