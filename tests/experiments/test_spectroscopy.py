"""The page's results against the truth, and against the whole analysis done with NumPy and SciPy."""

import numpy as np
import pytest
from scipy.optimize import root

import unsicher as us


def center_of_peak(counts, near):
    """Where the likelihood's gradient vanishes, and the variance from the Fisher information."""
    x = np.arange(near - 18, near + 19)

    def expected_and_gradient(height, center, sigma, background):
        z = (x - center) / sigma
        bell = np.exp(-(z**2) / 2)
        return height * bell + background, np.array([bell, *(height * bell * [z, z * z] / sigma), np.ones(x.size)])

    def score(p):
        expected, gradient = expected_and_gradient(*p)
        return gradient @ (counts[x] / expected - 1)

    found = root(score, [counts[x].max(), near, 0.2 * near**0.5, counts[x[[0, 1, -2, -1]]].mean()], tol=1e-11)
    assert np.abs(found.fun).max() < 1e-6
    expected, gradient = expected_and_gradient(*found.x)
    return found.x[1], np.linalg.inv(gradient / expected @ gradient.T)[1, 1]


def test_by_hand(page, data, simulation):
    _, standards, sample = np.loadtxt(data / "spectra.tsv", skiprows=4).T
    centers, variances = np.array([center_of_peak(standards, near) for near in (128, 181, 232, 441)]).T
    (gain, offset), line = np.polyfit(list(simulation.STANDARDS), centers, 1, w=variances**-0.5, cov="unscaled")
    channels, own = np.array([center_of_peak(sample, near) for near in (407, 461)]).T
    energies = (channels - offset) / gain
    design = np.column_stack([energies, np.ones(2)])

    np.testing.assert_allclose([page.gain.value, page.offset.value], [gain, offset], rtol=1e-7)
    np.testing.assert_allclose([page.E1.value, page.E2.value], energies, rtol=1e-8)
    covariance = (np.diag(own) + design @ line @ design.T) / gain**2
    np.testing.assert_allclose(us.covariance([page.E1, page.E2]), covariance, rtol=1e-5)
    # The offset is not in this formula.
    distance = energies[1] - energies[0]
    assert (page.E2 - page.E1).u == pytest.approx(np.sqrt(own.sum() + distance**2 * line[0, 0]) / gain, rel=1e-5)


def test_the_truth(page, simulation):
    first, second = simulation.SAMPLE
    truths = [simulation.GAIN, simulation.OFFSET, first, second, second - first]
    for found, truth in zip([page.gain, page.offset, page.E1, page.E2, page.E2 - page.E1], truths, strict=True):
        assert abs(found.value - truth) < 2 * found.u
