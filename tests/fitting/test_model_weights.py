"""Uncertainties that follow the readings, or come from a few of them."""

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is, assert_same
from unsicher import Measurement

X = np.linspace(1, 10, 100)
LAWS = {
    "percent": lambda y: 0.1 * y,
    "root": lambda y: 0.4 * np.sqrt(y),
    "sum": lambda y: 0.1 * y + 0.2,
    "quadrature": lambda y: np.hypot(0.1 * y, 0.3),
    "exponential": lambda y: 4 * np.exp(-y / 8),
}


@pytest.mark.parametrize("law", LAWS.values(), ids=LAWS)
def test_the_default_is_the_textbook_and_the_model_iterates_it(law):
    y = np.random.default_rng(0).normal(2 * X + 3, law(2 * X + 3))
    with pytest.warns(us.FitWarning, match='follow the readings.*weights="model"'):
        fit = us.fit_line(X, Measurement(y, law(y)))
    values = np.polyfit(X, y, 1, w=1 / law(y))
    np.testing.assert_allclose(fit.params.value, values)
    assert "Sound" not in str(fit)
    for _ in range(50):
        values, covariance = np.polyfit(X, y, 1, w=1 / law(np.polyval(values, X)), cov="unscaled")
    fit = us.fit_line(X, Measurement(y, law(y)), weights="model")
    np.testing.assert_allclose([*fit.params.value, *fit.covariance.flat], [*values, *covariance.flat], rtol=1e-7)


@pytest.mark.parametrize("u", [0.3, 0.1 * X, np.random.default_rng(1).uniform(0.1, 1, 100)])
def test_uncertainties_that_do_not_follow_the_readings_stay(u):
    y = Measurement(np.random.default_rng(0).normal(2 * X, u), u)
    assert_same(us.fit_line(X, y, weights="model").params, us.fit_line(X, y).params)


def test_a_small_percentage_is_no_cause_for_a_warning():
    assert "Sound" in str(us.fit_line(X, Measurement(np.random.default_rng(0).normal(X, 0.01 * X), relative=0.01)))


def test_counts_with_empty_bins_give_the_poisson_fit():
    counts = np.random.default_rng(0).poisson(20 * np.exp(-X / 2))
    expected = us.fit("n*exp(-x/tau)", X, counts, likelihood="poisson").params
    for y in (us.from_counts(counts), Measurement(counts, np.sqrt(counts))):
        found = us.fit("n*exp(-x/tau)", X, y, weights="model").params
        np.testing.assert_allclose([found.value, found.u], [expected.value, expected.u], rtol=1e-6)


def test_the_mean_of_rates_is_all_counts_over_all_time():
    counts, times = np.array([0, 7, 12, 3]), np.array([1.0, 4, 9, 2])
    assert_is(us.weighted_mean(us.from_counts(counts) / times, weights="model"), "1.3750000", "0.29315098")


@pytest.mark.parametrize(("readings", "warns"), [(3, True), (6, True), (10, False), (30, False)])
def test_few_readings(readings, warns, recwarn):
    # Each series has the same deviation, so the variance is short by 4·(1 − 1/10)/ν.
    series = np.random.default_rng(0).normal(size=(10, readings))
    series /= series.std(axis=1, keepdims=True)
    us.weighted_mean([us.from_readings(each) for each in series])
    assert any("few readings" in str(each.message) for each in recwarn) == warns
    recwarn.clear()
    assert us.weighted_mean(us.pooled_readings(series)).dof == 10 * (readings - 1)
    assert not recwarn


@pytest.mark.parametrize("sweeps", [4, 20])
def test_few_sweeps(sweeps):
    table = np.random.default_rng(0).normal(X[::10], 0.1, (sweeps, 10))
    with pytest.warns(us.FitWarning, match='few.*weights="equal"'):
        us.fit_line(X[::10], us.from_readings(table))
    slopes = np.polyfit(X[::10], table.T, 1)[0]
    slope = us.fit_line(X[::10], us.from_readings(table), weights="equal")["slope"]
    assert (slope.value, slope.u, slope.dof) == pytest.approx(
        (slopes.mean(), slopes.std(ddof=1) / sweeps**0.5, sweeps - 1)
    )


@pytest.mark.parametrize("counts", [[0, 3, 3], [0, 1, 0, 0, 1, 0, 0, 0, 1, 0]])
def test_counts_of_one_size(counts):
    for y in (us.from_counts(counts), [Measurement(n, n**0.5) for n in counts]):
        mean = us.weighted_mean(y, weights="model")
        assert (mean.value, mean.u) == pytest.approx((np.mean(counts), sum(counts) ** 0.5 / len(counts)))


def test_round_numbers_that_lie_on_a_line_are_no_law():
    values, u = np.array([10, 10.1, 10.2, 10.3]), np.array([0.1, 0.2, 0.3, 0.4])
    assert us.weighted_mean(Measurement(values, u)).value == pytest.approx(np.average(values, weights=u**-2))
