"""The units, the correlations and the members of a fitted distribution."""

import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import unsicher as us
from unsicher import Measurement

DECAYS = np.random.default_rng(1).exponential(2, 400)
NORMAL = np.random.default_rng(2).normal(5, 2, 300)
TIMES = Measurement(DECAYS, unit="µs")


@pytest.mark.parametrize("density", ["exp(-t/tau)", stats.expon, lambda t, tau: stats.expon.pdf(t, 0, tau)])
def test_the_result_is_the_normalised_density_with_units(density):
    fit = us.fit_distribution(density, TIMES, ["1500 ns"], range=("0 s", "1 ms"))
    tau = fit[0].to("µs")
    assert isinstance(fit, us.Fit)
    assert tau.value == pytest.approx(DECAYS.mean())
    ratio = (fit("3000 ns") / (us.exp(-Measurement(3, unit="µs") / tau) / tau)).to(None)
    assert (ratio.value, ratio.u) == (pytest.approx(1), pytest.approx(0, abs=1e-7))
    assert (fit(-1).value, fit(-1).u) == (0, 0)


def test_bins_with_a_unit():
    edges = np.arange(0.0, 21)
    fit = us.fit_distribution("exp(-k*t)", TIMES, bins=Measurement(1000 * edges, unit="ns"))
    assert fit["k"].to("1/µs").value == pytest.approx(us.fit_distribution("exp(-k*t)", DECAYS, bins=edges)["k"].value)
    assert fit.y.value == pytest.approx(np.histogram(DECAYS, edges, density=True)[0])
    chances = np.diff(stats.expon.cdf(edges, 0, 1 / fit["k"].value))
    assert fit.residuals.value == pytest.approx(fit.y.value - chances / chances.sum(), abs=1e-9)


def test_a_temperature_has_its_width_in_kelvins():
    fit = us.fit_distribution(stats.norm, Measurement(NORMAL, unit="°C"))
    assert [str(p.unit) for p in fit] == ["°C", "K"]


@pytest.mark.parametrize("samples", [list(DECAYS), pd.Series(DECAYS, name="d"), [f"{t} s" for t in DECAYS]])
def test_forms_of_samples(samples):
    assert us.fit_distribution("exp(-x/tau)", samples)["tau"].value == pytest.approx(DECAYS.mean())


@pytest.mark.parametrize("density", ["exp(-x/tau)", stats.expon])
@pytest.mark.parametrize(
    ("cut", "options"), [(99, {}), (99, {"bins": 15}), (5, {"range": (0, 5)}), (5, {"bins": [0, 1, 2, 5]})]
)
def test_a_shared_gain_reaches_the_lifetime_and_cancels_again(density, cut, options):
    gain, t = Measurement(1, 0.05), DECAYS[cut > DECAYS]
    (tau,), (plain,) = (us.fit_distribution(density, each, **options) for each in (t * gain, t))
    assert tau.u == pytest.approx(np.hypot(plain.u, 0.05 * plain.value), rel=1e-4)
    assert (tau / gain).u == pytest.approx(plain.u, rel=1e-4)


def test_an_offset_is_passed_on_and_own_noise_is_not_counted_twice():
    offset = Measurement(0, 0.5)
    loc, scale = us.fit_distribution(stats.norm, Measurement(NORMAL, 0.3) + offset)
    assert [(loc - offset).u, scale.u] == pytest.approx(NORMAL.std() / np.sqrt([300, 600]), rel=1e-4)


def test_an_uncertain_constant_in_the_density():
    resolution = Measurement(1, 0.1)
    fit = us.fit_distribution(lambda x, m, s: np.exp(-((x - m) ** 2) / (2 * (s**2 + resolution**2))), NORMAL)
    assert us.hypot(fit["s"], resolution).u == pytest.approx(NORMAL.std() / 600**0.5, rel=1e-4)
    assert fit(6).u == pytest.approx(us.fit_distribution(stats.norm, NORMAL)(6).u, rel=1e-4)


@pytest.mark.parametrize("density", ["exp(-x/tau)", stats.expon, lambda x, tau: np.exp(-x / tau)])
def test_pickling(density):
    fit = us.fit_distribution(density, TIMES)
    copy = pickle.loads(pickle.dumps(fit))
    assert (str(copy), (copy[0] - fit[0]).u) == (str(fit), 0)
    if getattr(density, "__name__", "") != "<lambda>":
        assert copy(1).value == fit(1).value


def test_members_without_a_meaning():
    fit = us.fit_distribution("exp(-x/tau)", DECAYS)
    assert [fit.chi2, fit.reduced_chi2, fit.p_value, fit.scatter, fit.r2, fit.adjusted_r2] == [None] * 6
    with pytest.raises(us.FitError, match="no residuals"):
        _ = fit.residuals
    with pytest.raises(us.FitError, match="no readings"):
        fit.reading([1, 2])


def test_the_summary():
    fit = us.fit_distribution(stats.expon, TIMES)
    text = str(fit)
    assert all(part in text for part in ("loc = 0 µs", "400 events", "from 0 µs to ∞", "Sound"))
    for markup in ("latex", "html", "markdown", "csv"):
        with us.options(markup=markup):
            assert "scale" in str(fit)
    assert "only a rough guide" in str(us.fit_distribution(stats.expon, DECAYS[:3]))


@pytest.mark.parametrize("density", ["exp(-x/tau)", stats.expon])
def test_profile_integral_and_derivative(density):
    fit = us.fit_distribution(density, DECAYS[:5])
    (tau,), profile = fit, fit.profile(0)
    ratios = tau.value / np.array([profile.low, profile.high])
    assert 2 * 5 * (ratios - 1 - np.log(ratios)) == pytest.approx(1, rel=1e-3)
    for found, expected in ((fit.integral(1, np.inf), us.exp(-1 / tau)), (fit.derivative(1), -fit(1) / tau)):
        assert (found.value, found.u) == pytest.approx((expected.value, expected.u), rel=1e-4)
    with pytest.raises(us.FitError, match="discrete"):
        us.fit_distribution(stats.poisson, [1, 2, 4]).integral(0, 3)
