import numpy as np
import pytest
from scipy.optimize import minimize
from scipy.stats import poisson

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement


def test_a_constant():
    counts = us.from_counts([90, 110])
    with pytest.warns(us.FitWarning, match="bias c by 0.14.*poisson"):
        assert_is(us.fit("c", [0, 1], counts)["c"], 99, "7.03562")
    for y in (counts, [90, 110]):
        fit = us.fit("c", [0, 1], y, likelihood="poisson")
        assert_is(fit["c"], "100.000000", "7.07107")
    assert fit.chi2 == pytest.approx(2 * (90 * np.log(0.9) + 110 * np.log(1.1)))
    np.testing.assert_allclose(fit.residuals.u, np.sqrt(50))


def test_many_counts_have_no_bias_to_speak_of():
    assert us.fit("c", [0, 1], us.from_counts([10_000, 10_100]))["c"].value == pytest.approx(2 / (1e-4 + 1 / 10_100))


@pytest.mark.parametrize("form", [lambda y: y, list, lambda y: y / 10])
def test_least_squares_refuses_a_count_of_zero(form):
    with pytest.raises(us.FitError, match=r"index 1 is zero.*poisson"):
        us.fit_line([0, 1, 2], form(us.from_counts([3, 0, 5])))


def test_empty_bins_count():
    fit = us.fit("c", range(8), [0, 0, 1, 0, 2, 0, 0, 1], likelihood="poisson")
    assert_is(fit["c"], "0.50000000", "0.25000000")


@pytest.mark.parametrize("seed", range(6))
def test_a_weak_peak(seed):
    x = np.arange(60.0)
    truth = [9, 25, 3, 0.6]
    counts = np.random.default_rng(seed).poisson(us.models.gaussian(x, *truth))
    fit = us.fit(us.models.gaussian, x, counts, likelihood="poisson")
    options = {"xatol": 1e-9, "fatol": 1e-13, "maxfev": 5000}
    found = minimize(
        lambda p: -poisson.logpmf(counts, us.models.gaussian(x, *p)).sum(), truth, method="Nelder-Mead", options=options
    )
    np.testing.assert_allclose(fit.params.value, found.x, rtol=1e-5)
    design = np.array(
        [
            (us.models.gaussian(x, *(found.x + h)) - us.models.gaussian(x, *(found.x - h))) / 2e-6
            for h in 1e-6 * np.eye(4)
        ]
    )
    information = design / us.models.gaussian(x, *found.x) @ design.T
    np.testing.assert_allclose(fit.params.u, np.sqrt(np.diag(np.linalg.inv(information))), rtol=1e-4)
    assert fit(x).sum().value == pytest.approx(counts.sum())


def test_a_decay_into_empty_bins():
    t = np.arange(200.0)
    counts = np.random.default_rng(1).poisson(30 * np.exp(-t / 4))
    fit = us.fit("n*exp(-x/tau)", t, counts, likelihood="poisson")
    # The counts follow a geometric distribution, whose mean gives tau.
    assert fit["tau"].value == pytest.approx(1 / np.log1p(counts.sum() / (counts @ t)))


def test_a_line_that_least_squares_takes_below_zero():
    fit = us.fit("a*x + b", range(6), [1, 0, 1, 2, 20, 40], likelihood="poisson")
    assert fit(np.arange(6)).sum().value == pytest.approx(64)


@pytest.mark.parametrize("mean", [0.3, 2.0])
def test_the_p_value_is_fair_with_few_counts(mean):
    rng = np.random.default_rng(0)
    fits = [us.fit("c", range(200), rng.poisson(mean, 200), [mean], likelihood="poisson") for _ in range(60)]
    assert np.mean([fit.p_value for fit in fits]) == pytest.approx(0.5, abs=0.13)


def test_a_background_pressed_to_zero():
    counts = [0] * 10 + [2, 14, 30, 15, 1] + [0] * 10
    with pytest.warns(us.FitWarning, match="edge|bound"):
        fit = us.fit(us.models.gaussian, range(25), counts, likelihood="poisson", bounds={"background": (0, None)})
    assert fit["center"].value == pytest.approx(np.average(range(25), weights=counts), abs=1e-4)


def test_uncertain_constants_and_overdispersion():
    time = Measurement(10, 1)
    assert_is(
        us.fit("rate*time", [0, 1], [90, 110], fixed={"time": time}, likelihood="poisson")["rate"],
        "10.00000",
        "1.224745",
    )
    assert_is(us.fit("c", [0, 1], [90, 110], likelihood="poisson", scale="scatter")["c"], "100.0000", "10.00000")


@pytest.mark.parametrize(
    ("y", "cause"), [([1.5, 2], "whole counts"), ([-1, 2], "index 0"), ([0, 0], "All counts are zero")]
)
def test_bad_counts(y, cause):
    with pytest.raises(us.FitError, match=cause):
        us.fit("c", [0, 1], y, likelihood="poisson")
