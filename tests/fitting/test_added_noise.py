"""Noise that nobody stated is added to y, and stated errors stay as they are."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.fitting.dense import assert_with_noise
from unsicher import Instrument, Measurement

X = np.linspace(1, 10, 20)
DESIGN = np.vander(X, 2)


def noisy(truth, u, seed=0):
    return np.random.default_rng(seed).normal(truth, u)


def test_beside_two_ranges_of_a_meter():
    fine, coarse = Instrument("fine", resolution=0.001, digits=2), Instrument("coarse", resolution=0.05, digits=2)
    readings = noisy(X, 0.03)
    y = np.concatenate([fine.read(readings[:8]), coarse.read(readings[8:])])
    fit = us.fit_line(X, y)
    expected = assert_with_noise(fit.params, DESIGN, readings, us.covariance(y))
    (row,) = (row for row in us.budget(fit["slope"]).rows if row.name == "scatter")
    assert row.dof == pytest.approx(expected.dof, rel=1e-4)
    assert us.covariance(fit["slope"], y[-1]) == pytest.approx(expected.map[0] @ us.covariance(y)[-1], rel=1e-4)


def test_none_while_the_stated_errors_explain_the_scatter():
    y = Measurement(noisy(X, 0.05), 0.1, systematic=True)
    assert_same(us.fit_line(X, y).params, us.fit_line(X, y, scale="stated").params)


def test_the_rounding_of_x_does_not_stand_in_for_the_noise_of_y():
    y = noisy(X / 2, 0.4)
    slope = us.fit_line(Instrument("t", resolution=0.1).read(X), y, x_errors="effective_variance")["slope"]
    values, covariance = np.polyfit(X, y, 1, cov=True)
    assert (slope.value, slope.u, slope.dof) == pytest.approx((values[0], covariance[0, 0] ** 0.5, 18), rel=1e-4)


def test_after_a_logarithm_it_follows_the_stated_errors():
    y = np.log(Instrument("U", absolute=1e-4, shared=False).read(noisy(5 * np.exp(-X / 2), 0.001)))
    fit = us.fit_line(X, y)
    assert_with_noise(fit.params, DESIGN, y.value, us.covariance(y), pattern=np.exp(-fit(X).value), tolerance=0.01)
    assert "as its stated error varies" in str(fit)


def test_with_given_weights_it_has_their_pattern():
    y, weights = noisy(X, 0.1 * X), X**-2
    expected = us.fit_line(X, y, weights=weights)["slope"]
    slope = us.fit_line([*X, 0], np.append(y, 99) + Measurement(0, 1), weights=[*weights, 0])["slope"]
    assert (slope.value, slope.u, slope.dof) == pytest.approx((expected.value, expected.u, 18))


def test_beside_differences_of_rounded_readings():
    y = np.diff(Instrument("clock", resolution=0.1).read(np.cumsum(noisy(np.append(0, X), 0.2))))
    assert_with_noise(us.fit_line(X, y).params, DESIGN, y.value, us.covariance(y))


@pytest.mark.parametrize("scale", [1e-150, 1e-20, 1e150])
def test_any_scale(scale):
    y = noisy(X, 0.1) * Measurement(1, 0.05) + Measurement(0, 0.1) * (X > 5)
    expected, slope = us.fit_line(X, y)["slope"], us.fit_line(X, y * scale)["slope"] / scale
    assert (slope.value, slope.u) == pytest.approx((expected.value, expected.u))


def test_no_scatter_and_only_shared_errors():
    assert_is(us.fit_line(X, 2 * X * Measurement(1, 0.1))["slope"], 2, "0.200000000")


def test_groups_that_lie_further_apart_than_their_instruments_allow():
    first, second = Instrument("first", absolute=0.01), Instrument("second", absolute=0.01)
    y = noisy(X, 0.02)
    with pytest.warns(us.FitWarning, match="Groups of points.*disagree"):
        us.fit_line(X, np.concatenate([first.read(y[:10]), second.read(y[10:] + 1)]))


def test_a_wrong_model_shows_behind_the_noise():
    y = Instrument("U", resolution=0.01, relative=0.01).read(noisy(X**1.3, 0.01))
    assert "pattern" in str(us.fit_line(X, y))


def test_many_points_with_two_instruments_in_little_memory():
    x = np.linspace(0, 10, 50_000)
    readings = noisy(5 * np.exp(-x / 2) + 1, 0.05)
    clock, meter = Instrument("t", resolution=0.001, relative=1e-4), Instrument("U", resolution=0.001, relative=0.005)
    with us.options(memory_limit=20e6):
        a, tau, _ = us.fit("a*exp(-x/tau) + c", clock.read(x), meter.read(readings), [4, 1.5, 0.5])
    from scipy.optimize import curve_fit

    values, covariance = curve_fit(lambda x, a, tau, c: a * np.exp(-x / tau) + c, x, readings, [5, 2, 1], xtol=1e-12)
    u = np.sqrt(np.diag(covariance))
    assert (np.array([a.value, tau.value]) - values[:2]) / [a.u, tau.u] == pytest.approx([0, 0], abs=0.01)
    assert (a.u_random, tau.u_random) == pytest.approx(u[:2], rel=1e-3)
    assert a.u_systematic == pytest.approx(0.005 * 5, rel=0.01)


def test_a_slight_noise():
    # The residuals have the variance 0.02, and the whole of it has the fit's 2 degrees of freedom.
    slope = us.fit_line(range(4), Measurement([1.1, 2.9, 4.9, 7.1], 0.13, systematic=True))["slope"]
    assert (slope.variance, slope.dof) == pytest.approx((0.02 / 5, 2), rel=1e-3)
    low, high = us.monte_carlo("x", slope, seed=1).interval()
    assert 1.9 < (high - low) / 2 / slope.u < 4.3


def test_data_without_an_offset_do_not_show_that_there_is_no_gain():
    meter = Instrument("meter", resolution=0.001, digits=2, relative=0.005)
    readings = np.round(1.005 * X * 1.0137, 3)
    for y in (meter.read(readings), [meter.read(each) for each in readings]):
        assert us.fit_line(X * 1.0137, y, through_origin=True)["slope"].relative == pytest.approx(0.005, rel=0.1)


def test_an_offset_that_could_explain_all_residuals_does_not_make_the_points_exact():
    slope = us.fit_line([1, 2], np.array([2.1, 3.9]) + Measurement(0, 1), through_origin=True)["slope"]
    # The one residual is 0.3/√5, and the offset leaves the slope to the difference of the points.
    assert slope.u == pytest.approx(2**0.5 * 0.3 / 5**0.5, rel=0.05)


def test_a_reading_that_all_points_share():
    y = Instrument("scale", resolution=0.01).read(noisy(2 * X, 0.1))
    with pytest.warns(us.FitWarning, match=r"index \[0\] is exact.*raw readings"):
        assert "Sound" not in str(us.fit_line(X - 1, y - y[0], through_origin=True))


def test_that_of_readings_passes_through_their_running_sum():
    steps = noisy(np.full(200, 2.0), 0.1)
    slope = us.fit_line(range(200), np.cumsum(Measurement(steps, 0.001, systematic=True)))["slope"]
    assert (slope.value, slope.u) == pytest.approx((steps[1:].mean(), steps[1:].std(ddof=1) / 199**0.5), rel=1e-3)


def test_centring_changes_none():
    y = Instrument("scale", resolution=0.001).read(noisy(2 * X, 0.1))
    values, covariance = np.polyfit(X, y.value, 1, cov=True)
    slope = us.fit_line(X, y - y.mean())["slope"]
    assert (slope.value, slope.u) == pytest.approx((values[0], covariance[0, 0] ** 0.5), rel=0.01)
