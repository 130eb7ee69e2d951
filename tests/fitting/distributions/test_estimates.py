"""`us.fit_distribution` against published figures, closed forms and simulated experiments."""

import json
import math

import numpy as np
import pytest
from scipy import optimize, special, stats

import unsicher as us

GAUSS = "exp(-(x - mu)^2/(2*sigma^2))"
DECAYS = np.random.default_rng(1).exponential(2, 400)
NORMAL = np.random.default_rng(2).normal(5, 2, 300)


def assert_estimates(fit, values, u, within=1e-3):
    assert fit.params.u == pytest.approx(u, rel=within)
    assert (fit.params.value - values) / u == pytest.approx(0, abs=within)


def muon_decay(t, tau, fbg):
    return (1 - fbg) * np.exp(-t / tau) / tau / (np.exp(-1 / tau) - np.exp(-11.5 / tau)) + fbg / 10.5


@pytest.fixture(scope="module")
def published(reference):
    return json.loads((reference / "published.json").read_text(encoding="utf-8"))


def assert_published(fit, figures):
    for found, (value, u) in zip(fit, figures, strict=True):
        assert (found.value, found.u) == (pytest.approx(value, abs=0.15 * u), pytest.approx(u, rel=0.05))


@pytest.mark.parametrize("ends", [(1, 11.5), None])
def test_kafe2_unbinned(published, ends):
    case = published["kafe2_unbinned"]
    fit = us.fit_distribution(muon_decay, case["inputs"]["t"], range=ends)
    assert_published(fit, [case["published"][name] for name in fit.names])
    assert "from 1 to 11.5" in str(fit)


def test_kafe2_unbinned_limits(published):
    case = published["kafe2_unbinned"]
    fit = us.fit_distribution(muon_decay, case["inputs"]["t"], range=(1, 11.5))
    for name, limits in zip(fit.names, case["published"]["asym"], strict=True):
        profile = fit.profile(name)
        assert [profile.low - profile.value, profile.high - profile.value] == pytest.approx(limits, rel=0.05)


@pytest.mark.parametrize("density", [GAUSS, stats.norm])
@pytest.mark.parametrize("options", [{"bins": range(-5, 6)}, {"bins": 10, "range": (-5, 5)}])
def test_kafe2_histogram(published, density, options):
    case = published["kafe2_histogram"]
    fit = us.fit_distribution(density, np.repeat(np.arange(-4.5, 5), case["inputs"]["counts"]), **options)
    assert_published(fit, [case["published"]["mu"], case["published"]["sigma"]])
    assert (fit.chi2, fit.dof) == (pytest.approx(case["published"]["gof"], rel=0.02), 7)


@pytest.mark.parametrize("density", ["exp(-x/tau)", lambda t, tau: np.exp(-t / tau) / tau, stats.expon])
@pytest.mark.parametrize(("count", "scale"), [(1, 1), (5, 1e-9), (400, 1e12)])
def test_a_lifetime_is_the_mean(density, count, scale):
    t = DECAYS[:count] * scale
    assert_estimates(us.fit_distribution(density, t), t.mean(), t.mean() / math.sqrt(count), 1e-5)


def test_many_events():
    t = np.random.default_rng(3).exponential(2, 30_000)
    assert_estimates(us.fit_distribution("exp(-x/tau)", t), t.mean(), t.mean() / math.sqrt(t.size))


@pytest.mark.parametrize("density", [GAUSS, stats.norm, stats.norm(500, 0.1), lambda x, m, s: stats.norm.pdf(x, m, s)])
@pytest.mark.parametrize("x", [NORMAL, NORMAL[:2], NORMAL * 1e-19, NORMAL + 1e9], ids=["plain", "two", "tiny", "far"])
def test_normal_samples_give_their_mean_and_deviation(density, x):
    assert_estimates(us.fit_distribution(density, x), [x.mean(), x.std()], x.std() / np.sqrt([x.size, 2 * x.size]))


@pytest.mark.parametrize("density", ["exp(-x/tau)", stats.expon])
def test_a_truncated_decay(density):
    t = DECAYS[(DECAYS > 1) & (DECAYS < 5)]
    tau = optimize.brentq(lambda tau: 1 + tau - 4 / math.expm1(4 / tau) - t.mean(), 0.1, 100)
    variance = tau**2 - (2 / math.sinh(2 / tau)) ** 2
    assert_estimates(us.fit_distribution(density, t, range=(1, 5)), tau, tau**2 / math.sqrt(t.size * variance))


@pytest.mark.parametrize("density", [GAUSS, stats.norm])
def test_a_truncated_normal_has_the_moments_of_the_samples(density):
    x = NORMAL[NORMAL > 4]
    mu, sigma = us.fit_distribution(density, x, range=(4, None)).params.value
    assert stats.truncnorm.stats((4 - mu) / sigma, np.inf, mu, sigma) == pytest.approx((x.mean(), x.var()), rel=1e-6)


@pytest.mark.parametrize(
    ("density", "ends"),
    [
        ("exp(-x/tau)", (1, None)),
        ("exp(-x/tau)", (1, np.inf)),
        ("exp(-(x - 1)/tau)/tau", None),
        (stats.expon(1, 5), None),
        (lambda x, tau: np.where(x > 1, np.exp(-x / tau), 0), None),
        (lambda x, tau: math.exp(-x / tau), (1, None)),
    ],
)
def test_a_threshold(density, ends):
    assert_estimates(us.fit_distribution(density, DECAYS + 1, range=ends), DECAYS.mean(), DECAYS.mean() / 20)


def test_a_symmetric_density_of_positive_samples_is_meant_for_that_side():
    v = stats.maxwell.rvs(0, 300, size=200, random_state=1)
    fit, a = us.fit_distribution("x^2*exp(-x^2/(2*a^2))", v), math.sqrt(np.mean(v**2) / 3)
    assert_estimates(fit, a, a / math.sqrt(6 * v.size))
    assert fit([-300, 300]).value == pytest.approx([0, stats.maxwell.pdf(300, 0, a)])


def test_a_heavy_tail():
    x = np.random.default_rng(4).pareto(0.7, 300) + 1
    slope = 1 / np.log(x).mean()
    assert_estimates(us.fit_distribution("x^(-a)", x, range=(1, None)), 1 + slope, slope / math.sqrt(300))


@pytest.mark.parametrize("density", ["x^(a - 1)*exp(-x/scale)", stats.gamma])
@pytest.mark.parametrize("shape", [0.4, 3])
def test_gamma(density, shape):
    x = np.random.default_rng(5).gamma(shape, 2, 300)
    a, _, scale = stats.gamma.fit(x, floc=0)
    information = x.size * np.array([[special.polygamma(1, a), 1 / scale], [1 / scale, a / scale**2]])
    assert_estimates(us.fit_distribution(density, x), [a, scale], np.sqrt(np.diag(np.linalg.inv(information))))


@pytest.mark.parametrize("density", ["1/((x - m)^2 + g^2)", stats.cauchy])
def test_cauchy(density):
    x = np.random.default_rng(6).standard_cauchy(500)
    assert us.fit_distribution(density, x).params.value == pytest.approx(stats.cauchy.fit(x), abs=1e-3)


@pytest.mark.parametrize("density", ["exp(-abs(x - m)/b)", stats.laplace])
def test_a_kink(density):
    x = np.random.default_rng(7).laplace(3, 2, 501)
    b = np.abs(x - np.median(x)).mean()
    assert_estimates(us.fit_distribution(density, x), [np.median(x), b], np.full(2, b / math.sqrt(x.size)), 0.1)


@pytest.mark.parametrize("density", [stats.poisson, lambda k, mu: mu**k * np.exp(-mu) / special.gamma(k + 1)])
def test_counts(density):
    k = np.random.default_rng(8).poisson(2.5, 300)
    fit = us.fit_distribution(density, k)
    assert_estimates(fit, k.mean(), math.sqrt(k.mean() / k.size))
    assert fit(2).value == pytest.approx(stats.poisson.pmf(2, k.mean()))
    mu = us.fit_distribution(density, k[k > 0], range=(1, None))[0].value
    assert mu / -math.expm1(-mu) == pytest.approx(k[k > 0].mean())


def test_the_number_of_trials_is_held():
    k = np.random.default_rng(9).binomial(10, 0.3, 200)
    p = k.mean() / 10
    assert_estimates(us.fit_distribution(stats.binom, k, {"n": 10}), p, math.sqrt(p * (1 - p) / 2000))


@pytest.mark.parametrize("density", ["exp(-x/tau)", stats.expon])
def test_wide_bins_are_integrated(density):
    share = np.mean(DECAYS > 3)
    tau = -3 / math.log(share)
    u = tau**2 / 3 * math.sqrt((1 - share) / share / DECAYS.size)
    assert_estimates(us.fit_distribution(density, DECAYS, bins=[0, 3, np.inf]), tau, u)


@pytest.mark.parametrize("start", [None, {"mu": 662}])
def test_a_narrow_peak_on_a_wide_decay(start):
    random = np.random.default_rng(10)
    x = np.append(random.exponential(400, 3960), random.normal(662, 0.2, 40))
    density = f"f*{GAUSS}/(sigma*sqrt(2*pi)) + (1 - f)*exp(-x/tau)/tau"
    fit = us.fit_distribution(density, x, start, range=(0, None))
    assert np.abs((fit.params.value - [0.01, 662, 0.2, 400]) / fit.params.u).max() < 3
    assert fit["mu"].u == pytest.approx(0.2 / math.sqrt(40), rel=0.4)


@pytest.mark.parametrize(("count", "bins"), [(25, None), (40, 100)])
def test_pulls_have_width_one(count, bins):
    pulls = []
    for t in stats.truncexpon.rvs(10, size=(120, count), random_state=11):
        rate = us.fit_distribution("exp(-k*x)", t, [1], range=(0, 10), bins=bins)["k"]
        pulls.append((rate.value - 1) / rate.u)
    # Three standard errors of each.
    assert (np.mean(pulls), np.std(pulls)) == (pytest.approx(0, abs=0.28), pytest.approx(1, abs=0.2))
