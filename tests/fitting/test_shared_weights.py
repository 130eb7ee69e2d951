"""Shared inputs set weights through their effects on the fitted values."""

import numpy as np
import pytest

import unsicher as us
from tests.fitting.dense import textbook
from unsicher import Measurement

X = np.linspace(1, 10, 30)
DESIGN = np.vander(X, 2)


def noisy(truth, u, seed=0):
    return Measurement(np.random.default_rng(seed).normal(truth, u), u)


@pytest.mark.parametrize("groups", [2, 10, 15, 100])
@pytest.mark.parametrize("shift", [0, 273.15])
def test_a_gain_for_each_group(groups, shift):
    x = np.linspace(1, 10, max(30, 4 * groups))
    which, design = np.arange(x.size) % groups, np.vander(x, 2)
    sizes = np.linspace(0.01, 0.1, groups)
    readings = noisy(2 * x * np.random.default_rng(1).normal(1, sizes)[which], 0.1)
    # On two points, only an effect in proportion to the readings is known for a gain.
    shift *= groups != 15
    fit = us.fit_line(x, readings * Measurement(np.ones(groups), sizes)[which] + shift)
    fitted = readings.value
    for _ in range(50):
        effects = fitted * sizes[which]
        covariance = 0.01 * np.eye(x.size) + np.outer(effects, effects) * (which == which[:, None])
        values, _, chi2 = textbook(design, readings.value, covariance)
        fitted = design @ values
    np.testing.assert_allclose(fit.params.value - [0, shift], values, atol=1e-7)
    assert fit.chi2 == pytest.approx(chi2)
    assert "Do not trust" not in str(fit)


def test_replicates_that_share_an_uncertain_x():
    each = np.arange(30) // 3
    x, y = noisy(np.arange(1.0, 11), 0.2)[each], noisy(2 * (each + 1.0), 0.02, seed=1)
    fit = us.fit_line(x, y, x_errors="effective_variance")
    values, covariance, chi2 = textbook(np.vander(x.value, 2), y.value, us.covariance(y - fit["slope"].value * x))
    np.testing.assert_allclose([*fit.params.value, *fit.covariance.flat, fit.chi2], [*values, *covariance.flat, chi2])


def test_an_effect_that_causes_the_residuals_is_no_gain():
    wave = np.sign(np.sin(5 * X))
    y = noisy(0.01 * X, 0.02) + Measurement(0.15, 0.1) * wave
    np.testing.assert_allclose(us.fit_line(X, y).params.value, textbook(DESIGN, y.value, us.covariance(y))[0])


def test_a_gain_on_a_noisy_x_changes_no_weight():
    x, y, gain = noisy(X, 0.3), noisy(X, 0.05, seed=1), Measurement(1, 0.2)
    expected, slope = us.fit_line(x, y)["slope"] / gain, us.fit_line(x * gain, y)["slope"]
    assert (slope.value, slope.u) == pytest.approx((expected.value, expected.u))


def test_a_fixed_parameter_stays_fixed_but_counts_in_chi2():
    y, intercept = noisy(2 * X + 0.5, 0.02), Measurement(0, 0.5)
    fit = us.fit("a*x + b", X, y, fixed={"b": intercept})
    assert fit["a"].value == pytest.approx(X @ y.value / (X @ X))
    assert fit.chi2 == pytest.approx(textbook(X[:, None], y.value, us.covariance(y - intercept))[2])


@pytest.mark.parametrize("weights", ["equal", "diagonal"])
def test_other_weights_keep_their_chi2_and_get_the_p_of_the_whole_covariance(weights):
    from scipy.stats import chi2

    y = noisy(2 * X, 0.02) + Measurement(0.5, 0.5) * (X > 5)
    fit, covariance = us.fit_line(X, y, weights=weights), us.covariance(y)
    assert fit.p_value == pytest.approx(chi2.sf(textbook(DESIGN, y.value, covariance)[2], 28))
    used = covariance if weights == "equal" else np.diag(y.u**2)
    assert fit.chi2 == pytest.approx(fit.residuals.value @ np.linalg.solve(used, fit.residuals.value))
    assert "least χ²" in str(fit) and "Do not trust" not in str(fit)


def test_a_gain_inside_a_covariance_matrix():
    y = noisy(2 * X, 0.2) * Measurement(1, 0.1)
    declared = us.from_covariance(y.value, us.covariance(y))
    with pytest.warns(us.FitWarning, match='Peelle.*weights="diagonal"'):
        fit = us.fit_line(X, declared)
    np.testing.assert_allclose(fit.params.value, textbook(DESIGN, y.value, us.covariance(y))[0])
    assert us.fit_line(X, declared, weights="diagonal")["slope"].value == pytest.approx(2, abs=0.03)
