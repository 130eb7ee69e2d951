"""The page's results against the truth, and against the whole analysis done with NumPy and SciPy, in SI units."""

import numpy as np
import pytest
from scipy.optimize import least_squares

import unsicher as us
from tests.latex import compile_latex, page_text

ROUNDING = 0.01 / 12**0.5


def columns(path):
    return np.loadtxt(path, delimiter=";", skiprows=2, converters=lambda cell: float(cell.replace(",", "."))).T


def period(x, g, l0, a, mu):
    return 2 * np.pi * (1 + (a / (l0 - x)) ** 2 / 16) * np.sqrt((l0 - x) / g * (1 + mu / (l0 - x) ** 2))


def orthogonal_fit(model, x, y, u_y, start, power):
    """For y = period^power. The true x of every point and the stopwatch's offset and gain are further parameters."""

    def effects(y):
        period = y ** (1 / power)
        return power * y / period * np.array([watch_error(0 * period), watch_error(period) - watch_error(0)])

    size = np.linalg.norm(effects(y).sum(axis=0)) / np.linalg.norm(effects(y))
    p, at = np.array([*start, 0, 0, *x]), y
    for _ in range(2):

        def residuals(p, at=at):
            misses = model(p[4:], *p[:2]) + size * p[2:4] @ effects(at) - y
            return np.concatenate([misses / u_y, p[2:4], (p[4:] - x) / 0.0005])

        tight = dict.fromkeys(("xtol", "ftol", "gtol"), 1e-15)
        p = least_squares(residuals, p, "3-point", x_scale="jac", **tight).x
        at = model(p[4:], *p[:2])
    return p[:2]


def watch_error(period):
    return np.sqrt((0.005 + 1e-4 * 20 * period) ** 2 - ROUNDING**2) / 20


@pytest.fixture(scope="module")
def by_hand(data):
    """g from one length, g and l0 from the line and from the full formula, and their covariance."""
    (_, timings), (shortened, times) = columns(data / "pendulum-timings.csv"), columns(data / "pendulum-lengths.csv")
    s, n = timings.std(ddof=1), times.size
    u_T = np.hypot(s, ROUNDING) / 20

    def results(z):
        """z holds the error of each input in standard uncertainties."""
        mean, rounding, watch, calliper, h, d, l, a = z[:8]

        def timed(t):
            return t + watch * 20 * watch_error(t / 20)

        T = (timed(timings.mean()) + mean * s / timings.size**0.5 + rounding * ROUNDING) / 20
        mu = 1e-6 * ((40 + 0.02 * h + 0.054 * calliper) ** 2 / 12 + (20 + 0.03 * d + 0.052 * calliper) ** 2 / 16)
        l, a = 1.501 + 0.002 * l, 0.1 + 0.01 * a
        x, periods = shortened / 100 + 0.0005 * z[8 : 8 + n], timed(times) / 20 + u_T * z[8 + n :]
        slope, intercept = orthogonal_fit(
            lambda x, m, b: m * x + b,
            x,
            periods**2,
            times / 10 * u_T,
            [-4, 6],
            2,
        )
        full = orthogonal_fit(lambda x, g, l0: period(x, g, l0, a, mu), x, periods, u_T, [9.8, 1.5], 1)
        return np.array([(period(0, 1, l, a, mu) / T) ** 2, -4 * np.pi**2 / slope, -intercept / slope, *full])

    steps = 0.1 * np.eye(8 + 2 * n)
    contributions = np.array([(results(step) - results(-step)) / 0.2 for step in steps])
    return results(0 * steps[0]), contributions.T @ contributions


def test_the_three_ways(page, by_hand):
    values, covariance = by_hand
    found = [x.to_si().without_unit() for x in (page.g_single, page.g_line, page.l0_line, page.g_full, page.l0_full)]
    np.testing.assert_allclose([x.value for x in found], values, rtol=1e-7)
    # A fit's sensitivities leave out the terms that grow with the residuals; the differences here include them.
    np.testing.assert_allclose(us.covariance(found), covariance, rtol=3e-3, atol=3e-9)


def test_the_difference_of_the_fits_and_the_mean(page, by_hand):
    values, covariance = by_hand
    difference = np.array([0, 1, 0, -1, 0])
    sigmas = difference @ values / np.sqrt(difference @ covariance @ difference)
    assert us.compare(page.g_line, page.g_full).sigmas == pytest.approx(sigmas, rel=0.01)
    pair = covariance[np.ix_([0, 3], [0, 3])]
    weights = np.linalg.solve(pair, np.ones(2))
    assert page.g.u == pytest.approx(weights.sum() ** -0.5, rel=0.005)
    assert page.g.value == pytest.approx(weights @ values[[0, 3]] / weights.sum(), abs=0.05 * page.g.u)


def test_the_bob(page):
    assert (page.mu.u_random, page.mu.u_systematic) == pytest.approx((0.152980, 0.49), abs=1e-6)


def test_the_truth(page, simulation):
    for g in (page.g_single, page.g_full, page.g):
        assert abs(g.value - simulation.G) < 2 * g.u
    assert abs(page.l0_full.value - 100 * simulation.LENGTH) < 2 * page.l0_full.u


def test_the_line_is_off_by_what_the_amplitude_causes(page, simulation):
    x = np.linspace(0, 1, 11)
    periods = simulation.twenty_periods(simulation.LENGTH - x) / 20
    bias = -4 * np.pi**2 / np.polyfit(x, periods**2, 1, w=1 / periods)[0] - simulation.G
    difference = page.g_line - page.g_full
    assert abs(difference.value - bias) < difference.u < bias / 4


def test_the_table_compiles(page, tmp_path):
    table = us.table(page.results, markup="siunitx")
    assert "fullformula9.828" in page_text(compile_latex(table, tmp_path, packages=["siunitx"]))
