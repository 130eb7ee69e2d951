"""What `us.fit_distribution` refuses, and what it warns of."""

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from unsicher import Measurement

DECAY = "exp(-x/tau)"
DECAYS = np.random.default_rng(1).exponential(2, 400)
NORMAL = np.random.default_rng(2).normal(5, 2, 300)


@pytest.mark.parametrize(
    ("density", "samples", "options", "cause"),
    [
        (DECAY, [2, 0.5, 3], {"range": (1, 5)}, "1 of the 3 samples lies outside the range.* 0.5 at index 1"),
        (DECAY, DECAYS, {"bins": [0, 1, 2]}, "outside the bins"),
        (stats.expon, NORMAL - 5, {}, "outside the support of expon"),
        ("-exp(-x/tau)", DECAYS, {}, "density is negative"),
        ("1 - a*x", DECAYS, {"start": [1], "range": (0, 30)}, "density is negative at .* for a = 1"),
        ("1 - a*x", stats.triang.rvs(0, size=200, random_state=1), {"range": (0, 2)}, "density is negative"),
        ("A*exp(-x/tau)", DECAYS, {}, "determine A: .* overall factor"),
        ("A*exp(-x/tau) + b", DECAYS, {"range": (0, 30)}, "determine A and b: .* overall factor"),
        ("exp(-x/(a*b))", DECAYS, {}, "determine a and b, as one makes up"),
        (lambda x, x0, tau: np.where(x > x0, np.exp((x0 - x) / tau), 0), DECAYS + 1, {}, "x0 moves a step"),
        (stats.uniform, DECAYS, {}, "ends of its support"),
        ("exp(-x/tau) + b^2 + 0.01", DECAYS, {}, "no finite integral.*range="),
        ("x^(-a)", DECAYS + 1, {}, "no finite integral.*range="),
        (DECAY, DECAYS + 1e4, {"range": (1e4, None)}, "subtract an offset"),
        ("exp(-x)", DECAYS, {}, "no parameter"),
        (DECAY, [1, np.nan], {}, "index 1 is NaN"),
        (DECAY, [], {}, "one value for each event"),
        (DECAY, [[1, 2], [3, 4]], {}, "one value for each event"),
        (stats.norm, [1], {}, "Too few samples"),
        (stats.norm, [1, 1, 1], {}, "All samples are equal"),
        (stats.norm, NORMAL, {"bins": 2}, "Too few bins"),
        (DECAY, DECAYS, {"bins": 2.5}, "whole number of bins"),
        (DECAY, DECAYS, {"bins": [0, 50, 10]}, "rising order"),
        (DECAY, DECAYS, {"range": (50, 0)}, "low below high"),
        (DECAY, DECAYS, {"range": 50}, "is a pair"),
        (DECAY, DECAYS, {"range": (0, Measurement(50, 1))}, "uncertainty of its own"),
        (DECAY, DECAYS, {"start": {"t0": 1}}, "start names 't0'"),
        (stats.poisson, [1, 2.5], {}, "whole numbers.* index 1"),
        (stats.binom, [1, 2], {}, "n of binom is a whole number"),
    ],
)
def test_errors_name_the_cause(density, samples, options, cause):
    with pytest.raises(us.FitError, match=cause):
        us.fit_distribution(density, samples, **options)


@pytest.mark.parametrize("options", [{"range": (0, "50 m")}, {"start": ["2 m"]}])
def test_a_wrong_unit(options):
    with pytest.raises(us.UnitError):
        us.fit_distribution(stats.expon, Measurement(DECAYS, unit="s"), **options)


def test_swapped_arguments():
    with pytest.raises(TypeError, match="density first"):
        us.fit_distribution(DECAYS, DECAY)


@pytest.mark.parametrize(
    ("density", "samples", "doubt"),
    [
        (DECAY, DECAYS + 1, "events below .* range="),
        (stats.expon, DECAYS + 1, "events below .* range="),
        (DECAY, DECAYS[DECAYS < 3], "events above .* range="),
        (stats.norm, np.append((NORMAL - 5) / 20, NORMAL - 5), "does not describe"),
        (lambda x, r: np.maximum(r**2 - x**2, 0), stats.beta.rvs(2, 2, -2, 4, 100, random_state=1), "an edge"),
        (stats.norm, Measurement(NORMAL, 1.5), "widen their distribution"),
        (stats.norm, np.round(NORMAL / 4), "steps of 1"),
    ],
)
def test_warnings(density, samples, doubt):
    with pytest.warns(us.FitWarning, match=doubt):
        fit = us.fit_distribution(density, samples)
    assert "Sound" not in str(fit)


def test_an_outlier_is_named():
    assert "sample at index 300" in str(us.fit_distribution(stats.norm, np.append(NORMAL, 19)))


@pytest.mark.parametrize("bins", [None, 12])
def test_finely_rounded_samples_are_sound(bins):
    x = np.round(np.random.default_rng(3).normal(50, 5, 3000))
    assert "Sound" in str(us.fit_distribution(stats.norm, x, bins=bins))
