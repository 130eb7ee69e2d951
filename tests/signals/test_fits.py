"""Fits to a few points of a long running sum or spectrum. All data are simulated, and no warning may come."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

N = 20_000
T = np.arange(1.0, N + 1)
STEPS = Measurement(np.random.default_rng(0).normal(1, 0.1, N), 0.1)


def test_the_mean_of_a_random_walk_is_its_first_point():
    walk = np.cumsum(STEPS - 1)[399::400]
    mean = us.weighted_mean(walk)
    assert (mean.value, mean.u) == pytest.approx((walk.value[0], 2.0))


@pytest.mark.parametrize("part", [slice(0, None, 1000), slice(0, None, 200), slice(-70, None), slice(300)])
def test_a_line_through_a_running_sum_joins_its_ends(part):
    t, v = T[part], np.cumsum(STEPS)[part]
    fit, span = us.fit_line(t, v), t[-1] - t[0]
    assert (fit.slope.value, fit.slope.u) == pytest.approx(((v.value[-1] - v.value[0]) / span, 0.1 / span**0.5))
    assert fit.chi2 == pytest.approx(np.sum(np.diff(v.value - fit.slope.value * t) ** 2 / np.diff(t)) / 0.01)


def test_a_few_bins_have_noise_of_their_own():
    bins = np.fft.rfft(STEPS).real[100:120]
    fit = us.fit_line(T[:20], bins)
    assert fit.chi2 == pytest.approx(us.fit_line(T[:20], Measurement(bins.value, bins.u)).chi2)
