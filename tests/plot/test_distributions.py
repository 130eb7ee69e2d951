"""Histograms, probability paper, budgets and Monte Carlo runs."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from numpy.testing import assert_allclose

import unsicher as us
from tests.plot.looking import curve, legend, points, ticks
from unsicher import Measurement

# Mean 3, standard deviation √1.5.
READINGS = Measurement([1, 2, 2, 3, 3, 3, 4, 4, 5], unit="s", name="T")
normal = np.vectorize(lambda x, mean, std: NormalDist(mean, std).pdf(x))


def test_the_normal_curve_has_the_area_of_the_histogram():
    ax = us.plot.histogram(READINGS, bins=[0.5, 2.5, 4.5, 6.5])
    assert [(bar.get_x(), bar.get_height()) for bar in ax.patches] == [(0.5, 3), (2.5, 5), (4.5, 1)]
    x, y = curve(ax, "normal")
    assert_allclose(y, 9 * 2 * normal(x, 3, math.sqrt(1.5)))
    assert legend(ax) == ["9 readings", "normal distribution", "mean = (3.0 ± 0.5) s", "s = 1.22 s"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("T / s", "count")
    assert all(place.is_integer() for place in ticks(ax.yaxis))


def test_unequal_classes_give_a_density():
    ax = us.plot.histogram(READINGS, bins=[0.5, 2.5, 3.5, 7.5])
    assert_allclose([bar.get_height() for bar in ax.patches], [1 / 6, 1 / 3, 1 / 12])
    x, y = curve(ax, "normal")
    assert_allclose(y, normal(x, 3, math.sqrt(1.5)))
    assert ax.get_ylabel() == "density / (1/s)"


def test_equal_readings_have_no_curve():
    with pytest.warns(us.FitWarning, match="all equal"):
        ax = us.plot.histogram([2, 2, 2])
    assert ([bar.get_height() for bar in ax.patches], list(ax.lines)) == ([3], [])
    with pytest.warns(us.FitWarning), pytest.raises(us.UnsicherError, match="no line"):
        us.plot.probability([2, 2, 2])


def test_probability_paper():
    ax = us.plot.probability(READINGS[::-1], "ms")
    values, quantiles = points(ax).T
    assert_allclose(values, 1000 * READINGS.value)
    assert_allclose([NormalDist().cdf(q) for q in quantiles], (np.arange(1, 10) - 3 / 8) / 9.25)
    x, y = curve(ax, "normal")
    assert_allclose(y, (x - 3000) / (1000 * math.sqrt(1.5)))
    ruled = ticks(ax.yaxis)
    assert len(ruled) >= 5
    assert_allclose([float(label) for label in ruled.values()], [100 * NormalDist().cdf(place) for place in ruled])


def test_probability_paper_from_classes():
    ax = us.plot.probability(READINGS, bins=np.arange(0.5, 6))
    assert_allclose(points(ax), [[i + 1.5, NormalDist().inv_cdf(n / 9)] for i, n in enumerate([1, 3, 6, 8])])
    assert legend(ax)[2] == "mean = 3 s"
    with pytest.raises(us.UnsicherError, match="fewer than two"):
        us.plot.probability(READINGS, bins=2)


def test_a_budget_with_a_negative_share():
    a, b = us.correlate([Measurement(1, 0.3, "V", name="a"), Measurement(2, 0.4, "V", name="b")], -0.625)
    ax = us.plot.budget((a + b).named("U"))  # the variance is 0.16 + 0.09 − 0.15
    assert_allclose([bar.get_width() for bar in ax.patches], [160, 90, -150])
    assert list(ticks(ax.yaxis).values()) == ["b", "a", "correlation"]
    assert [text.get_text() for text in ax.texts] == ["160.0 % (0.40 V)", "90.0 % (0.30 V)", "−150.0 %"]
    assert ax.get_title() == "U = (3.0 ± 0.4) V"
    assert ax.yaxis_inverted()
    assert all(text.get_window_extent().x1 < ax.bbox.x1 for text in ax.texts)


def test_a_long_budget_loses_no_share():
    ax = us.plot.budget(us.budget(sum(Measurement(1, 0.1, name=f"x{i}") for i in range(100))))
    assert len(ax.patches) <= 25
    assert sum(bar.get_width() for bar in ax.patches) == pytest.approx(100)


def test_an_exact_result_has_no_budget():
    with pytest.raises(us.UnsicherError, match="no shares"):
        us.plot.budget(Measurement(3))


def test_monte_carlo_of_a_rectangle():
    mc = us.monte_carlo("y = 2*x", us.from_limits(0, 5, "m"), samples=400_000, seed=1)
    ax = us.plot.monte_carlo(mc, p=0.9)
    assert_allclose(ax.patches[0].get_data().values, 0.1, rtol=0.08)
    x, y = curve(ax, "linear")
    assert_allclose(y, normal(x, 5, 10 / math.sqrt(12)))
    sampled, linear = ([segment[0, 0] for segment in lines.get_segments()] for lines in ax.collections)
    assert_allclose(sampled, [0.5, 9.5], atol=0.02)
    assert_allclose(linear, 5 + np.array([-1, 1]) * 1.644854 * 10 / math.sqrt(12), rtol=1e-5)
    assert legend(ax)[:2] == ["Monte Carlo: (5.0 ± 2.9) m", "its 90 % interval"]
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("y / m", "probability density / (1/m)")


@pytest.mark.filterwarnings("ignore::unsicher.NonlinearityWarning")
def test_monte_carlo_with_long_tails_no_slope_or_a_limited_domain():
    def drawn(function, x):
        return us.plot.monte_carlo(us.monte_carlo(function, x, samples=20_000, seed=1))

    assert np.ptp(drawn(lambda x: 1 / x, Measurement(1, 0.4)).get_xlim()) < 10
    assert legend(drawn(lambda x: x**2, Measurement(0, 1)))[-1] == "linear: 0 ± 0"
    assert legend(drawn(np.sqrt, Measurement(1, 0.5)))[1].endswith("of 20000 samples outside the domain")


def test_monte_carlo_of_an_array_needs_an_index():
    mc = us.monte_carlo(lambda x: 2 * x, Measurement([1, 50], 1), samples=5000, seed=1)
    edges = us.plot.monte_carlo(mc, 1).patches[0].get_data().edges
    assert edges.mean() == pytest.approx(100, abs=1)
    for index in (None, 2, (0, 0), 0.5):
        with pytest.raises(us.UnsicherError, match="index=0"):
            us.plot.monte_carlo(mc, index)
    with pytest.raises(TypeError, match=r"result of us\.monte_carlo"):
        us.plot.monte_carlo(mc.linear)
