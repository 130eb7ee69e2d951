import math

import numpy as np
import pytest
from scipy import stats

import unsicher as us
from unsicher import Measurement

X = np.linspace(0, 5, 9)
Y = 3 * np.exp(-X / 2) + 1 + 0.2 * np.array([0.35, 0.82, 0.33, -1.3, 0.91, 0.45, -0.54, 0.58, 0.36])
DECAY = "a*exp(-x/tau) + c"


def least_chi2(columns, y, u):
    return np.linalg.lstsq(np.transpose(columns), y)[1][0] / u**2


def test_profile_beside_the_parabola():
    fit = us.fit(DECAY, Measurement(X, unit="ms"), Measurement(Y, 0.35, "V"))
    ax = us.plot.profile(fit, "tau", p=0.9)
    (taus, rises), (linear, parabola), (ends, level) = (line.get_data() for line in ax.lines)
    assert rises + fit.chi2 == pytest.approx([least_chi2([np.exp(-X / tau), X**0], Y, 0.35) for tau in taus])
    assert parabola == pytest.approx(((linear - fit["tau"].value) / fit["tau"].u) ** 2)
    limits = fit.profile("tau", 0.9)
    assert [*ends, level[0]] == pytest.approx([limits.low, limits.high, stats.chi2.ppf(0.9, 1)])
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("tau / ms", "Δχ²")


def test_contour_with_the_third_parameter_refitted():
    fit = us.fit(DECAY, X, Measurement(Y, 0.35))
    outline = us.plot.contour(fit, "tau", "c").lines[0].get_xydata()
    rises = np.array([least_chi2([np.exp(-X / tau)], Y - c, 0.35) for tau, c in outline]) - fit.chi2
    assert rises == pytest.approx(stats.chi2.ppf(0.6827, 2), rel=0.05)


@pytest.mark.parametrize("y", [Y, Measurement(Y, 0.5)])
def test_a_linear_model_gives_the_ellipse(y):
    fit = us.fit("a*x + b + c*x^2", X, y, fixed={"c": Measurement(0, 0.05)})
    dof = min(parameter.dof for parameter in fit)
    expected = stats.chi2.ppf(0.95, 2) if dof == math.inf else 2 * stats.f.ppf(0.95, 2, dof)
    for line in us.plot.contour(fit, 0, 1, p=0.95).lines[:2]:
        offsets = line.get_xydata() - fit.params.value
        assert np.sum(offsets @ np.linalg.inv(fit.covariance) * offsets, axis=1) == pytest.approx(expected, rel=1e-3)


def test_open_sides_and_bounds():
    y = Measurement(Y, 1.1)
    fit, bounded = us.fit(DECAY, X, y), us.fit(DECAY, X, y, bounds={"c": (0.5, None)})
    assert "+inf" in us.plot.profile(fit, "tau").get_legend().get_texts()[0].get_text()
    assert "open" in us.plot.contour(fit, "tau", "c").get_legend().get_texts()[0].get_text()
    assert us.plot.profile(bounded, "c").lines[0].get_xdata().min() == 0.5
    assert np.nanmin(us.plot.contour(bounded, "a", "c").lines[0].get_ydata()) == 0.5


def test_mistakes():
    with pytest.raises(us.FitError, match="two different"):
        us.plot.contour(us.fit_line(X, Y), "slope", 0)
    with pytest.raises(TypeError, match="takes a fit"):
        us.plot.profile(us.fit_line(X, Y).profile(0), 0)
