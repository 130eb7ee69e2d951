"""The page's results against NumPy and SciPy. Its data have no known truth, so its method is tried on some that do."""

import numpy as np
import pytest
from scipy.optimize import least_squares
from scipy.stats import t as student

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement


def test_the_line(page, data):
    t, U = np.loadtxt(data / "capacitor.txt", skiprows=2).T
    slope = 0.0
    for _ in range(20):
        u = np.hypot(0.005 + 0.02 / U, slope * 1.0)
        (slope, intercept), covariance = np.polyfit(t, np.log(U), 1, w=1 / u, cov="unscaled")
    assert (page.tau_line.value, page.tau_line.u) == pytest.approx((-1 / slope, covariance[0, 0] ** 0.5 / slope**2))
    assert_is(page.slope, "-0.0929300", "0.00363383")
    assert_is(page.intercept, intercept, covariance[1, 1] ** 0.5)


def test_the_direct_fit_and_the_result(page, data):
    t, U = np.loadtxt(data / "capacitor.txt", skiprows=2).T

    def residuals(p):
        """With the true time of every reading as a further parameter."""
        return np.concatenate([(p[0] * np.exp(-p[2:] / p[1]) - U) / (0.005 * U + 0.02), p[2:] - t])

    found = least_squares(residuals, [10, 10, *t], "3-point", xtol=1e-14, ftol=1e-14, gtol=1e-14)
    u, chi2 = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))[:2], 2 * found.cost
    np.testing.assert_allclose([page.fit.params.value, page.fit.params.u], [found.x[:2], u], rtol=1e-6)
    assert page.fit.chi2 == pytest.approx(chi2)
    assert pytest.approx(student.ppf(0.975, 5) * u[1] * (chi2 / 5) ** 0.5) == us.expanded(page.tau_scatter, 0.95).U
    microfarads = found.x[1] / 100e3 * 1e6
    assert (page.C.value, page.C.relative) == pytest.approx((microfarads, np.hypot(u[1] / found.x[1], 0.01)))


@pytest.mark.parametrize("method", ["effective_variance", "total"])
def test_a_known_time_constant(page, method):
    """Each method for the errors that it assumes: true times that miss their target, or times that are misread."""
    random, times, tau, runs = np.random.default_rng(0), np.arange(0.0, 31, 5), 10.8, 100
    pulls = []
    for _ in range(runs):
        scattered = random.normal(times, 1)
        noted, true = (scattered, times) if method == "total" else (times, scattered)
        volts = 9.5 * np.exp(-true / tau)
        t, U = Measurement(noted, 1, "s"), page.voltmeter.read(random.normal(volts, 0.005 * volts + 0.02))
        if method == "total":
            found = us.fit("U0*exp(-t/tau)", t, U, [10, 10])["tau"]
        else:
            found = -1 / us.fit_line(t, np.log(U / Measurement("1 V")), x_errors=method)["slope"]
        pulls.append((found.value - tau) / found.u)
    assert np.mean(pulls) == pytest.approx(0, abs=3 / runs**0.5)
    assert np.std(pulls) == pytest.approx(1, abs=3 / (2 * runs) ** 0.5)
