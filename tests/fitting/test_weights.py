"""Own and shared errors, every choice of weights and scale, and constraints."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from tests.fitting.dense import assert_with_noise, textbook, with_noise
from unsicher import Measurement

X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])


@pytest.fixture(params=[lambda y: y, list], ids=["array", "list"])
def form(request):
    return request.param


def assert_textbook(fit, x, y, covariance):
    values, expected, chi2 = textbook(np.vander(x, 2), y, covariance)
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-7)
    np.testing.assert_allclose(fit.covariance, expected, rtol=1e-7)
    assert fit.chi2 == pytest.approx(chi2, rel=1e-7)


def test_an_offset_on_some_points(form):
    y = Measurement([1.9, 2.9, 4.9, 7.6], 0.5) + Measurement(0, 2) * np.array([1, 1, 0, 0])
    slope, intercept = us.fit_line(X, form(y))
    assert_is(slope, "1.864286", "0.449868")
    assert_is(intercept, "1.585714", "1.152120")


def test_a_gain_on_all_points_changes_no_weight(form):
    y, gain = Measurement(Y, 0.5), Measurement(1, 0.05)
    assert_same(us.fit_line(X, form(y * gain)).params, us.fit_line(X, y).params * gain)


def test_differences_weight_through_their_covariance(form):
    y = Measurement(Y, 0.5)
    assert_is(us.fit("c", X[1:], form(np.diff(y)))["c"], 2, "0.223607")


def test_an_exact_point_is_a_constraint(form):
    y = Measurement(Y, 0.5)
    with pytest.warns(us.FitWarning, match=r"index \[0\].*constraint") as caught:
        slope, intercept = fit = us.fit_line(X, form(y - y[0]))
    assert caught[0].filename == __file__
    assert_is(slope, 2, "0.223607")
    assert str(intercept) == "0 ± 0"
    assert (fit.dof, fit.chi2) == (2, pytest.approx(0.16))
    with pytest.warns(us.FitWarning, match="constraint"):
        fit = us.fit_line(X, form(y - y[0]), through_origin=True)
    assert_is(fit["slope"], 2, "0.223607")
    assert fit.dof == 2


def test_a_constraint_in_a_nonlinear_fit():
    y = Measurement([8.0, 4.2, 1.9, 1.1], [0, 0.1, 0.1, 0.1])
    with pytest.warns(us.FitWarning, match="constraint"):
        fit = us.fit("a*exp(-(x + 1)/tau)", X, y)
    assert_same(fit["tau"], us.fit("8*exp(-x/tau)", X[1:], y[1:])["tau"], 1e-7)


def test_exact_points_that_contradict_the_model():
    with pytest.raises(us.FitError, match=r"index \[0, 1, 2\].*cannot meet"):
        us.fit_line(X, Measurement(Y, [0, 0, 0, 0.5]))


@pytest.mark.parametrize("n", [4, 300])
def test_centred_data(form, n):
    x = np.arange(float(n))
    y = Measurement(2 * x + np.sin(x * x), 0.5)
    fit = us.fit_line(x, form(y - y.mean()))
    plain = us.fit_line(x, y)
    assert_same(fit["slope"], plain["slope"], 1e-6)
    assert (fit.dof, fit.chi2) == (n - 2, pytest.approx(plain.chi2, rel=1e-6))


@pytest.mark.parametrize("n", [30, 3000])
def test_a_baseline_from_other_readings(n):
    x, baseline = np.arange(float(n)), Measurement(np.zeros(n), 3.0).mean()
    y = Measurement(2 * x + np.sin(x * x), 0.5)
    through_origin = us.fit_line(x, y - baseline, through_origin=True)
    assert through_origin["slope"].u == pytest.approx(
        us.fit_line(x, y - Measurement(0, baseline.u), through_origin=True)["slope"].u
    )
    assert_same(us.fit_line(x, y - baseline)["intercept"], us.fit_line(x, y)["intercept"] - baseline, 1e-8)


@pytest.mark.parametrize("n", [12, 400])
def test_moving_average_and_declared_covariance(form, n):
    rng = np.random.default_rng(2)
    x = np.arange(float(n))
    raw = Measurement(rng.normal(np.arange(n + 2)), rng.uniform(0.5, 2, n + 2))
    averaged = (raw[2:] + 2 * raw[1:-1] + raw[:-2]) / 4 + Measurement(0, 2) * (x < 5)
    covariance = us.covariance(averaged)
    order = rng.permutation(n)
    assert_textbook(us.fit_line(x[order], form(averaged[order])), x, averaged.value, covariance)
    assert_textbook(us.fit_line(x, form(us.from_covariance(averaged.value, covariance))), x, averaged.value, covariance)


def test_many_groups_with_an_offset_each():
    rng = np.random.default_rng(3)
    x = rng.uniform(0, 10, 400)
    y = Measurement(rng.normal(x), 0.3) + Measurement(np.zeros(100), 1.0)[np.arange(400) // 4]
    assert_textbook(us.fit_line(x, y), x, y.value, us.covariance(y))


def test_points_with_only_a_shared_error():
    y = Measurement(Y, [0, 0.5, 0.5, 0.5]) + Measurement(0, 0.7)
    values, covariance, _ = textbook(np.vander(X, 2), Y, us.covariance(y))
    with pytest.warns(us.FitWarning, match=r"index \[0\].*exact"):
        fit = us.fit_line(X, y)
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-5)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-5, atol=1e-6)


def test_a_huge_offset_leaves_the_slope_alone():
    y = Measurement(Y * 1e-6, 0.5e-6)
    fit = us.fit_line(X, y + Measurement(0, 1e3))
    assert fit["slope"].value == pytest.approx(2e-6)
    assert fit["slope"].u == pytest.approx(np.sqrt(0.05) * 1e-6)


def test_each_choice_of_weights():
    u = np.array([0.2, 0.5, 0.3, 0.9])
    y = Measurement(Y, u) * Measurement(1, 0.2) + Measurement(0, 0.4) * (X > 1)
    covariance, design = us.covariance(y), np.vander(X, 2)
    assert_textbook(us.fit_line(X, y, weights="full"), X, Y, covariance)
    auto = np.diag(u**2) + 0.16 * np.outer(X > 1, X > 1)
    given = np.array([1, 2, 3, 4.0])
    for weights, matrix in [
        ("auto", auto),
        ("diagonal", np.diag(y.u**2)),
        ("equal", np.eye(4)),
        (given, np.diag(1 / given)),
    ]:
        gain = textbook(design, Y, matrix)[1] @ design.T @ np.linalg.inv(matrix)
        fit = us.fit_line(X, y, weights=weights)
        np.testing.assert_allclose(fit.params.value, gain @ Y)
        np.testing.assert_allclose(fit.covariance, gain @ covariance @ gain.T)


def test_given_weights_with_the_scatter():
    weights = np.array([1, 2, 3, 4.0])
    values, covariance = np.polyfit(X, Y, 1, w=np.sqrt(weights), cov=True)
    fit = us.fit_line([*X, 9], [*Y, 1000], weights=[*weights, 0])
    np.testing.assert_allclose(fit.params.value, values)
    np.testing.assert_allclose(fit.covariance, covariance)
    assert fit.dof == 2


def test_the_scatter_replaces_own_errors_and_shared_ones_flow(form):
    gain, offset = Measurement(1, 0.05), Measurement(0, 0.3)
    for y, options in ((Measurement(Y, 0.5), {"scale": "scatter"}), (Y, {})):
        slope, intercept = us.fit_line(X, form(y * gain + offset), **options)
        assert slope.variance == pytest.approx(0.004 + 0.1**2)
        assert intercept.variance == pytest.approx(0.014 + 0.05**2 + 0.3**2)
        assert us.covariance(intercept, offset) == pytest.approx(0.09)


def test_the_scatter_of_differences_is_counted_once():
    assert_is(us.fit("c", X[1:], np.diff(Measurement(Y, 0.5)), scale="scatter")["c"], 2, "0.0632456")


def test_the_scatter_beside_an_offset_on_some_points():
    x = np.arange(8.0)
    y = 2 * x + np.array([0.1, -0.1, 0.05, -0.05, 1.1, 0.9, 1.05, 0.95])
    fit = us.fit_line(x, y + Measurement(0, 2) * (x > 3), scale="scatter")
    from scipy.optimize import brentq

    def covariance(s):
        return s**2 * np.eye(8) + 4 * np.outer(x > 3, x > 3)

    s = brentq(lambda s: textbook(np.vander(x, 2), y, covariance(s))[2] - 6, 0.01, 1)
    np.testing.assert_allclose(fit.covariance, textbook(np.vander(x, 2), y, covariance(s))[1], rtol=1e-6)


def test_plain_readings_through_a_calibration_have_no_errors_of_their_own():
    slope, offset = us.fit_line(np.arange(20), Measurement(np.arange(20.0), 0.5))
    x, y = np.arange(6.0), np.array([1.1, 2.9, 4.9, 7.1, 9.2, 10.8])
    expected = np.hypot(us.fit_line(x, y)["slope"].u, us.fit_line(x, y)["slope"].value * slope.u)
    assert us.fit_line(x, (y - offset) / slope)["slope"].u == pytest.approx(expected)


@pytest.mark.parametrize(("u", "expected"), [(0.5, np.sqrt(0.05)), (0.05, np.sqrt(0.004))])
def test_larger(u, expected):
    assert_is(us.fit_line(X, Measurement(Y, u), scale="larger")["slope"], 2, expected)
    assert_is(us.fit_line(X, Measurement(Y, u, systematic=True))["slope"], 2, expected)
    assert_is(us.fit_line(X, Measurement(Y, u))["slope"], 2, u / np.sqrt(5))


def test_an_instruments_shared_error_does_not_hide_the_scatter():
    meter = us.Instrument("meter", absolute=0.3)
    slope, intercept = us.fit_line(X, meter.read(Y))
    assert_is(slope, 2, np.sqrt(0.004))
    assert (intercept.u_systematic, intercept.u_random) == pytest.approx((0.3, np.sqrt(0.014)))


def test_linear_memory_with_shared_and_banded_errors():
    n = 60_000
    x = np.linspace(0, 1, n)
    y = Measurement(np.sin(np.arange(n + 1.0) ** 2), 0.7)
    with us.options(memory_limit=50e6):
        fit = us.fit_line(x, np.diff(y) + Measurement(0, 1) * (x < 0.5))
        assert fit.reduced_chi2 == pytest.approx(1, abs=0.05)
        assert (y[1:] - us.fit_line(x, y[1:] - y[:100].mean())(x)).u.max() < 0.72


def test_a_weight_of_zero_leaves_the_point_out_of_all_figures():
    fit = us.fit_line([0, 1, 2, 3, 4], [1.1, 2.9, 4.9, 7.1, 99], weights=[1, 1, 1, 1, 0])
    # The four residuals are ±0.1, and the squares of y about its mean sum to 20.04.
    assert (fit.scatter, fit.r2, fit.adjusted_r2) == pytest.approx((0.02**0.5, 1 - 0.04 / 20.04, 1 - 0.06 / 20.04))


def test_more_shared_inputs_than_points_are_still_shared(form):
    voltmeter = us.Instrument("V", absolute=0.01, relative=0.005)
    ammeter = us.Instrument("A", absolute=0.001, relative=0.01)
    x, resistance = np.array([0.2, 0.4, 0.6]), voltmeter.read([1.02, 1.98, 3.03]) / ammeter.read([0.50, 0.49, 0.51])
    area = Measurement(0.5, 0.01) ** 2
    fit = us.fit_line(x, form(resistance * area), through_origin=True)
    # The noise is added, and the gains do not pull the slope down. The offsets' effects hardly contain the residuals.
    y, fitted = resistance * area, fit["slope"].value * x
    at_fit = us.covariance(y) * np.outer(fitted / y.value, fitted / y.value)
    assert_with_noise(fit.params, x[:, None], y.value, us.covariance(y), at_fit, tolerance=0.02)


@pytest.mark.parametrize("seed", range(40))
def test_groups_with_only_gains_and_offsets_are_not_pulled_to_zero(seed):
    rng = np.random.default_rng(seed)
    groups, size = rng.integers(1, 4), rng.integers(3, 6)
    x = np.arange(1.0, 1 + groups * size)
    pieces = []
    for y in rng.normal(2 * x, 0.02).reshape(groups, size):
        for power in rng.uniform(-1, 2, size):
            y = y * (1 + Measurement(0, 0.01) * (getattr(y, "value", y) / 10) ** power)
        pieces.append(y)
    y = np.concatenate(pieces) * Measurement(1, 0.02)
    # The true slope is 2, and no gain was off.
    slope = us.fit_line(x, y, through_origin=True)["slope"]
    assert abs(slope.value - 2) < slope.u < 1.05 * (x @ y / (x @ x)).u


def test_readings_through_two_curved_calibrations_have_no_errors_of_their_own():
    grid = np.linspace(0, 10, 20)
    first, second = (us.fit_polynomial(grid, Measurement(grid, 0.5), 2) for _ in range(2))
    for y in (first([2.0, 2.1, 2.3]), np.concatenate([first([2.0, 2.1, 2.3]), second([1.9, 2.2, 2.0])])):
        mean = us.fit("c", range(len(y)), y)["c"]
        assert_with_noise(mean, np.ones((len(y), 1)), y.value, us.covariance(y), tolerance=0.05)


@pytest.mark.parametrize("n", [6, 200])
def test_a_gain_on_data_less_their_own_baseline(form, n):
    x, gain = np.arange(float(n)), Measurement(1, 0.05)
    y = Measurement(np.random.default_rng(4).normal(2 * x, 0.5), 0.5)
    slope = us.fit_line(x, form((y - y[:3].mean()) * gain))["slope"]
    assert_same(slope, us.fit_line(x, y)["slope"] * gain, 1e-5)


def test_a_gain_does_not_stand_in_for_the_error_of_an_exact_point():
    y, gain = Measurement(Y, [0, 0.5, 0.5, 0.5]), Measurement(1, 0.05)
    with pytest.warns(us.FitWarning, match="constraint"):
        slope = us.fit_line(X, y * gain)["slope"]
    assert_same(slope, X @ (y - 1.1) / (X @ X) * gain, 1e-6)


def test_sums_and_dense_mixtures_of_readings_weight_through_their_covariance(form):
    rng = np.random.default_rng(5)
    x, readings = np.arange(12.0), Measurement(rng.normal(size=12), 1.0)
    for y in (np.cumsum(readings), rng.uniform(1, 2, (12, 12)) @ readings):
        values, covariance, _ = textbook(np.vander(x, 2), y.value, us.covariance(y))
        fit = us.fit_line(x, form(y))
        np.testing.assert_allclose(fit.params.value, values, rtol=1e-5)
        np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-5, atol=1e-12)


@pytest.mark.parametrize("n", [4, 20])
def test_centred_x_and_y_through_the_origin(n):
    rng = np.random.default_rng(0)
    x, y = Measurement(rng.normal(np.arange(n), 0.3), 0.3), Measurement(rng.normal(100 + 2 * np.arange(n)), 1)
    fit, plain = us.fit_line(x - x.mean(), y - y.mean(), through_origin=True), us.fit_line(x, y)
    assert_same(fit["slope"], plain["slope"], 1e-6)
    assert (fit.dof, fit.chi2) == (n - 2, pytest.approx(plain.chi2, rel=1e-6))


@pytest.mark.parametrize("n", [40, 60, 61, 300])
@pytest.mark.parametrize("offset", [0, Measurement(0, 0.01)])
def test_a_baseline_fitted_to_the_edges_of_a_peak(offset, n):
    x = np.linspace(0, 10, n)
    edges = (x < 1) | (x > 9)
    y = Measurement(np.random.default_rng(0).normal(10 * np.exp(-((x - 5.2) ** 2) / 2) + 0.3 * x + 2, 0.1), 0.1)
    joint = us.fit("a*exp(-(x - m)^2/2) + b*x + c", x, y, [10, 5, 0, 0])
    fit = us.fit("a*exp(-(x - m)^2/2)", x, y - us.fit_line(x[edges], y[edges])(x) - offset, [10, 5])
    for name in ("a", "m"):
        assert fit[name].value == pytest.approx(joint[name].value, abs=joint[name].u)
        assert fit[name].u == pytest.approx(joint[name].u, rel=0.1)


@pytest.mark.parametrize("count", [2, 3, 6])
def test_data_over_the_mean_of_their_first_points(count):
    x = np.arange(20.0)
    y = Measurement(np.random.default_rng(0).normal(100 + 2 * x), 1)
    line = us.fit_line(x, y)
    # The best line knows the true mean of these points better than they do.
    expected = line["slope"] / line(x[:count]).mean()
    slope = us.fit_line(x, y / y[:count].mean())["slope"]
    assert slope.value == pytest.approx(expected.value, abs=0.1 * expected.u)
    assert slope.u == pytest.approx(expected.u, rel=0.02)


READINGS = np.array([-0.21, 1.02, 2.19, 3.42, 4.58, 5.81])


def test_a_lone_negative_reading_does_not_make_the_others_exact():
    x, y = np.arange(6.0), us.Instrument("meter", relative=0.01, absolute=0.02).read(READINGS)
    fit = us.fit_line(x, y)
    # In the weights, the offset and the gain of the positive readings are independent, with the size of their sum.
    offset, gain = 0.02 * (x > 0), 0.01 * READINGS * (x > 0)
    size = (offset + gain) @ (offset + gain) / (offset @ offset + gain @ gain)
    gain = 0.01 * fit(x).value * (x > 0)
    at_fit = size * (np.outer(offset, offset) + np.outer(gain, gain)) + np.diag(y.u**2 * (x == 0))
    assert_with_noise(fit.params, np.vander(x, 2), READINGS, us.covariance(y), at_fit)


def test_nor_does_a_lone_reading_on_another_range():
    first, second = us.Instrument("first", absolute=0.05), us.Instrument("second", absolute=0.05)
    slope = us.fit_line(range(6), [*first.read(READINGS[:5]), second.read(READINGS[5])])["slope"]
    # The ranges' offsets far exceed the scatter, so the slope is nearly that of the first range alone.
    values, covariance = np.polyfit(range(5), READINGS[:5], 1, cov=True)
    assert slope.value == pytest.approx(values[0], abs=0.5 * slope.u)
    assert slope.u == pytest.approx(np.sqrt(covariance[0, 0]), rel=0.25)


def test_some_points_without_errors_of_their_own():
    y = Measurement([*us.Instrument("meter", absolute=0.05).read(READINGS[:2]), *Measurement(READINGS[2:], 0.05)])
    with pytest.warns(us.FitWarning, match=r"index \[0, 1\] have no uncertainty of their own"):
        slope = us.fit_line(range(6), y)["slope"]
    expected = with_noise(np.vander(np.arange(6.0), 2), READINGS, us.covariance(y), np.arange(6) < 2)
    assert slope.value == pytest.approx(expected.values[0], abs=1e-4 * slope.u)
    assert slope.u > 0.05 / np.sqrt(17.5)


@pytest.mark.parametrize("scale", [1e-9, 1e9])
def test_stated_shared_errors_weight_alike_in_any_unit(scale):
    y = np.array([10, 10, 10.5, 10.5]) + Measurement([0, 0], [0.4, 0.3])[[0, 0, 1, 1]]
    mean = us.fit("c", X, y * scale, scale="stated")["c"] / scale
    assert (mean.value, mean.u) == pytest.approx((10.32, 0.24))


@pytest.mark.parametrize(("u", "times"), [(0.005, 28), (0.045, 3)])
def test_scatter_far_beyond_the_stated_uncertainties(u, times):
    y = Measurement(Y, u)
    with pytest.warns(us.FitWarning, match=f"scatter {times} times as much"):
        us.fit_line(X, y)
    assert_is(us.fit_line(X, y, scale="stated")["slope"], 2, u / np.sqrt(5))


def test_no_warning_below_three_times_or_where_chance_may_do_it():
    assert us.fit_line(X, Measurement(Y, 0.05)).p_value < 0.001
    assert us.fit("c", [0, 1], Measurement([0, 3.2 * 2**0.5], 1)).reduced_chi2 > 9


def test_larger_goes_by_the_chi2_that_is_shown():
    y = Measurement([1.0, 3, 5, 7.6], [0.01, 0.01, 0.01, 1])
    fit = us.fit_line(X, y, weights="equal", scale="larger")
    assert fit.reduced_chi2 > 1
    assert fit["slope"].u == pytest.approx(us.fit_line(X, y.value)["slope"].u)
