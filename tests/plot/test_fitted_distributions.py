"""The figure of `us.fit_distribution`: a histogram and the curve."""

import numpy as np
import pytest
from scipy import stats

import unsicher as us


def curve_of(ax):
    return next(line for line in ax.lines if line.get_label().startswith("fit:")).get_data()


@pytest.mark.parametrize("bins", [None, [0, 1, 2, 4, 8, 30]])
def test_histogram_and_curve_share_a_scale(bins):
    t = np.random.default_rng(1).exponential(2, 300)
    fit = us.fit_distribution("exp(-t/tau)", us.Measurement(t, unit="s", name="t"), bins=bins)
    ax = us.plot.fit(fit, residuals=False)
    heights, edges, _ = ax.patches[0].get_data()
    assert heights == pytest.approx(np.histogram(t, bins or edges, density=True)[0])
    x, y = curve_of(ax)
    assert y == pytest.approx(stats.expon.pdf(x, 0, fit["tau"].value), rel=1e-5)
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("t / s", "probability density / (1/s)")


def test_counts_are_drawn_at_whole_numbers():
    k = np.random.default_rng(2).poisson(3, 200)
    ax = us.plot.fit(us.fit_distribution(stats.poisson, k))
    assert ax.patches[0].get_data().values == pytest.approx(np.bincount(k) / k.size)
    assert curve_of(ax)[1] == pytest.approx(stats.poisson.pmf(np.arange(k.max() + 1), k.mean()))


def test_the_legend_counts_what_a_heavy_tail_has_beyond_the_figure():
    x = np.random.default_rng(3).standard_cauchy(500)
    ax = us.plot.fit(us.fit_distribution(stats.cauchy, x))
    edges = ax.patches[0].get_data().edges
    hidden = np.count_nonzero((x < edges[0]) | (x > edges[-1]))
    assert f"({hidden} further out)" in ax.get_legend().get_texts()[0].get_text()
