import math

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from unsicher import Measurement

COUNT = 50_000
READINGS = [9.8, 10.1, 10.4, 9.9, 10.3]


def sampled(*measurements):
    return us.monte_carlo(lambda *x: list(x), *measurements, samples=COUNT, seed=3).samples.T


def assert_follows(samples, distribution):
    assert stats.kstest(samples, distribution.cdf).pvalue > 1e-3


@pytest.mark.parametrize(
    ("x", "distribution"),
    [
        (Measurement(5, 2), stats.norm(5, 2)),
        (Measurement(5, 2, dof=3), stats.t(3, 5, 2)),
        (us.from_limits(1, 4), stats.uniform(1, 3)),
        (us.from_limits(1, 4, distribution="triangular"), stats.triang(0.5, 1, 3)),
        (us.from_limits(1, 4, distribution="arcsine"), stats.arcsine(1, 3)),
        (us.from_limits(0, 1) + us.from_limits(0, 1), stats.triang(0.5, 0, 2)),
        *(
            (us.from_readings(READINGS, method=method), stats.t(4, 10.1, stats.sem(READINGS)))
            for method in ("standard_error", "student", "max_deviation")
        ),
        (Measurement(np.zeros(10**5), 1).mean(), stats.norm(0, 10**-2.5)),
        (Measurement(np.zeros(10**5), 1, distribution="rectangular")[7], stats.uniform(-(3**0.5), 12**0.5)),
    ],
)
def test_each_input_has_its_own_distribution(x, distribution):
    assert_follows(sampled(x)[0], distribution)


def test_shared_inputs_stay_shared():
    a, b = us.from_limits(0, 1), Measurement(2, 0.3, dof=5)
    first, second, both = sampled(a, b, a - 2 * b)
    np.testing.assert_allclose(both, first - 2 * second, atol=1e-12)


def test_correlated_inputs():
    covariance = np.array([[4, -1.2], [-1.2, 1]])
    np.testing.assert_allclose(np.cov(sampled(*us.from_covariance([1, 2], covariance))), covariance, rtol=0.03)


def test_a_singular_covariance():
    a, b = sampled(*us.from_covariance([1, 2], [[0.04, 0.06], [0.06, 0.09]]))
    np.testing.assert_allclose(3 * a - 2 * b, -1, atol=1e-12)
    assert_follows(a, stats.norm(1, 0.2))


def test_inputs_estimated_together_follow_a_multivariate_t():
    a, b = sampled(*us.from_covariance([0, 0], np.eye(2), dof=3))
    assert_follows((a * a + b * b) / 2, stats.f(2, 3))


@pytest.mark.parametrize("scale", [1e-200, 1e200, 1e306])
def test_extreme_scales(scale):
    mc = us.monte_carlo(np.add, Measurement(scale, 3 * scale), Measurement(scale, 4 * scale), samples=COUNT, seed=1)
    assert mc.u / scale == pytest.approx(5, rel=4 / math.sqrt(2 * COUNT))
