import numpy as np
import pytest
from scipy.optimize import least_squares

import unsicher as us
from tests.checks import assert_is, assert_same, shown
from unsicher import Measurement

X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])


def test_pearson_and_york(gum):
    given = {name: np.array(numbers) for name, numbers in gum["pearson_york"]["inputs"].items()}
    x, y = Measurement(given["x"], given["w_x"] ** -0.5), Measurement(given["y"], given["w_y"] ** -0.5)
    fits = [us.fit_line(x, y), us.fit_polynomial(x, y, 1), us.fit_linear((x, 1), y), us.fit("a*x + b", x, y)]
    for fit in [*fits, us.fit_line(list(x), list(y)), us.fit_line(x, y, weights="diagonal")]:
        assert_is(fit[0], "-0.4805334", "0.0579850")
        assert_is(fit[1], "5.479910", "0.294971")
        assert fit.reduced_chi2 == shown("1.483294")
    assert_same(1 / us.fit_line(y, x)["slope"], fits[0]["slope"], 1e-7)
    assert us.fit_line(x, y, x_errors="effective_variance")["slope"].value == shown("-0.463449")
    assert_same(us.fit_line(x, y, x_errors="ignore").params, us.fit_line(x.value, y).params)
    sums = fits[0].explain()
    assert sums.s_xy / sums.s_xx == shown("-0.4805334")


def test_discharge():
    volts = np.array([9.52, 5.86, 3.84, 2.31, 1.50, 0.91, 0.59])
    logs = np.log(Measurement(volts, 0.005 * volts + 0.02))
    slope, intercept = us.fit_line(Measurement(np.arange(0, 31, 5), 1), logs, x_errors="effective_variance")
    assert_is(slope, "-0.0929300", "0.00363383")
    gradient = 0.0
    for _ in range(20):
        weights = 1 / np.hypot(logs.u, gradient)
        (gradient, _), covariance = np.polyfit(np.arange(0, 31, 5), logs.value, 1, w=weights, cov="unscaled")
    assert intercept.value == shown("2.249288")
    assert intercept.u == pytest.approx(np.sqrt(covariance[1, 1]), rel=1e-9)


def brute_force(model, x, y, start):
    """Errors in variables with every true x as a parameter, under the joint covariance of x and y."""
    whitening = np.linalg.inv(np.linalg.cholesky(us.covariance([x, y])))
    count = len(start)

    def residuals(p):
        return whitening @ np.r_[p[count:] - x.value, model(p[count:], *p[:count]) - y.value]

    found = least_squares(residuals, np.r_[start, x.value], "3-point", xtol=1e-15, ftol=1e-15, gtol=1e-15)
    return found.x[:count], np.linalg.inv(found.jac.T @ found.jac)[:count, :count], 2 * found.cost


def decay(x, a, tau):
    return a * np.exp(-x / tau)


def decay_of_floats(x, a, tau):
    return float(a) * np.exp(-np.asarray(x, dtype=float) / float(tau))


def wave(x, a, k):
    return a * np.sin(k * x)


@pytest.mark.parametrize("model", [decay, decay_of_floats, wave])
@pytest.mark.parametrize("sharing", ["none", "offsets", "x in y"])
def test_curves_agree_with_brute_force(model, sharing):
    rng = np.random.default_rng(4)
    truth = np.linspace(0.2, 5, 15)
    x = Measurement(rng.normal(truth, 0.06), 0.06)
    y = Measurement(rng.normal(model(truth, 3, 1.5), 0.02), 0.02)
    if sharing == "offsets":
        x, y = x + Measurement(0, 0.05), y + Measurement(0, 0.03)
    elif sharing == "x in y":
        y = y + 0.1 * (x - x.value)
    values, covariance, chi2 = brute_force(model, x, y, [3, 1.5])
    fit = us.fit(model, x, y, [3, 1.5])
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-6)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-4)
    assert fit.chi2 == pytest.approx(chi2, rel=1e-7)


def test_only_x_is_uncertain():
    x = Measurement(Y, 0.5)
    assert_same(us.fit_line(x, X)["slope"], 1 / us.fit_line(X, x)["slope"], 1e-8)


def test_shared_errors_of_x_propagate():
    gain, shift, y = Measurement(1, 0.1), Measurement(0, 0.2), Measurement(Y, 0.5)
    slope, intercept = us.fit_line(X, y)
    fit = us.fit_line(X * gain + shift, y)
    assert_same(fit["slope"], slope / gain)
    assert_same(fit["intercept"], intercept - slope * shift)


def test_x_errors_under_equal_weights_and_the_scatter():
    x, y = Measurement(X, 0.25), Measurement(Y, 0.5)
    assert_is(us.fit_line(x, y, weights="equal")["slope"], 2, np.sqrt(0.5 / 5))
    stated, scaled = us.fit_line(x, y), us.fit_line(x, y, scale="scatter")
    np.testing.assert_allclose(scaled.covariance, stated.covariance * stated.reduced_chi2)


def test_a_model_that_mixes_the_points():
    x, y = Measurement(X, 0.25), Measurement(Y, 0.5)
    fit = us.fit(lambda x, a, b: a * (x - x.mean()) + b, x, y)
    assert_same(fit["b"], y.mean(), 1e-6)
    with pytest.raises(us.FitError, match="depends on x at others"):
        us.fit(lambda x, a, b: float(a) * (x - x[1]) + b, x, y, [1, 1])


def test_a_model_that_tests_x_for_equality():
    x = Measurement([0, 0.5, 1, 1.5, 2], 0.01)
    y = Measurement(3 * np.sinc(x.value / np.pi), 0.05)
    fit = us.fit(lambda x, a: a * np.where(x == 0, 1, np.sin(x) / x), x, y)
    assert fit["a"].value == pytest.approx(3)
    assert 0.05 / np.sqrt(5) < fit["a"].u < 0.05
