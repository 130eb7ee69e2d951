"""Functions and formulas as models: their forms, start values, constants and bounds."""

import math
import pickle

import numpy as np
import pytest
from scipy.optimize import curve_fit
from scipy.stats import norm

import unsicher as us
from tests.checks import assert_is, assert_same, shown
from unsicher import Measurement

X, Y = np.arange(4.0), np.array([1.1, 2.9, 4.9, 7.1])
T = np.linspace(0, 8, 17)
DECAY = Measurement(np.random.default_rng(7).normal(5 * np.exp(-T / 2) + 1, 0.05), 0.05)


def decay(x, a, tau, c):
    return a * np.exp(-x / tau) + c


def test_three_terms():
    y = [-0.62, 0.35, 0.98, 1.4, 1.7, 1.91, 2.09, 2.24, 2.37]
    a, b, c = fit = us.fit("a*exp(-x) + b*x + c", np.linspace(-2, 2, 9), y)
    assert_is(a, "-0.29753859", "0.00111616")
    assert_is(b, "0.20723109", "0.00199756")
    assert_is(c, "1.99394192", "0.00259653")
    assert list(fit.correlation[np.triu_indices(3, 1)]) == list(map(shown, ["0.885333", "-0.886989", "-0.785281"]))
    assert (fit.r2, fit.adjusted_r2) == (shown("0.99999008"), shown("0.99998678"))


@pytest.mark.parametrize("start", [None, [1, 1], [2, 0]])
@pytest.mark.parametrize("model", [lambda x, a, b: a * x + b, lambda x, a, b: float(a) * x + float(b)])
def test_a_parameter_of_zero_keeps_its_uncertainty(model, start):
    intercept = us.fit(model, X, Measurement(Y - 1, 0.5), start)["b"]
    assert (intercept.value, intercept.u) == (pytest.approx(0, abs=1e-8), shown("0.418330"))


@pytest.mark.parametrize("start", [None, [4, 1, 0], {"tau": 3}])
@pytest.mark.parametrize(
    "model",
    [
        decay,
        "U = a*exp(-x/tau) + c",
        "a*exp(-t/tau) + c",
        lambda x, a, tau, c: a * us.exp(-x / tau) + c,
        lambda x, a, tau, c: a * math.exp(-x / tau) + c,
        lambda x, a, tau, c: a * np.exp(-x / tau) + c if x >= 0 else c,
        lambda x, a, tau, c: np.polyval([a, c], np.exp(-x / tau)),
        lambda x, a, tau=1.0, c=0, *, sign=-1: a * np.exp(sign * x / tau) + c,
    ],
)
def test_every_form_agrees_with_scipy(model, start):
    values, covariance = curve_fit(decay, T, DECAY.value, [5, 2, 1], DECAY.u, True, xtol=1e-14, ftol=1e-14)
    fit = us.fit(model, T, DECAY, start)
    assert fit.names == ("a", "tau", "c")
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-7)
    np.testing.assert_allclose(fit.covariance, covariance, rtol=1e-5)
    at = Measurement(1.5, 0.1)
    assert_same(fit(at), decay(at, *fit), 1e-7)
    assert_same(fit.inverse(fit(at)), at, 1e-6)


@pytest.mark.parametrize(("x_scale", "y_scale"), [(1e-12, 1e-25), (1e9, 1e20), (1e-9, 1e9)])
@pytest.mark.parametrize("model", [decay, lambda x, a, tau, c: a * math.exp(-x / tau) + c])
def test_any_scale_without_start_values(model, x_scale, y_scale):
    expected = us.fit(decay, T, DECAY).params * [y_scale, x_scale, y_scale]
    assert_same(us.fit(model, T * x_scale, DECAY * y_scale).params / expected.u, expected / expected.u, 1e-6)


CURVES = [
    (us.models.exponential, [5, 20]),
    (us.models.exponential, [-0.1, -25]),
    (us.models.exponential_offset, [-3, 8, 100]),
    (us.models.power_law, [0.02, 1.5]),
    (us.models.power_law, [-30, -0.7]),
    (us.models.gaussian, [4, 61, 1.2, 10]),
    (us.models.gaussian, [-2, 30, 15, 3]),
    (us.models.lorentzian, [3, 12, 2.5, -1]),
    (us.models.sine, [2, 0.31, -2.0, 5]),
    (us.models.sine, [2, 0.006, 1.0, 0]),
    (us.models.damped_sine, [3, 20, 0.17, 0.6, -1]),
]


@pytest.mark.parametrize("even", [True, False])
@pytest.mark.parametrize(("model", "truth"), CURVES)
def test_common_models_find_their_start(model, truth, even):
    rng = np.random.default_rng(8)
    x = np.linspace(1, 100, 150) if even else rng.uniform(1, 100, 150)
    fit = us.fit(model, x, Measurement(rng.normal(model(x, *truth), 0.1), 0.1))
    assert np.all(np.abs(fit.params.value - truth) < 4 * fit.params.u)
    assert fit.p_value > 0.001


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        ("A*exp(-(x - m)^2/(2*s^2)) + b", [4, 61, 2.5, 1]),
        ("A*exp(-d*x)*cos(w*x)", [3, 0.03, 1.1]),
        ("A/sqrt((w^2 - x^2)^2 + (g*x)^2)", [900, 40, 6]),
        ("L/(1 + exp(-k*(x - x0)))", [4, 0.3, 70]),
        ("v*x/(K + x)", [6, 12]),
        (lambda x, n, m, s: n * norm.pdf(x, m, s), [40, 35, 4]),
    ],
)
def test_any_model_finds_its_start(model, truth):
    x = np.linspace(1, 100, 120)
    exact = model(x, *truth) if callable(model) else None
    if exact is None:
        names = [name for name in dict.fromkeys(us.Formula(model).gradient) if name != "x"]
        exact = us.Formula(model)(x=x, **dict(zip(names, truth, strict=True))).value
    y = Measurement(np.random.default_rng(9).normal(exact, 0.1), 0.1)
    fit = us.fit(model, x, y)
    assert np.all(np.abs(fit.params.value - truth) < 4 * fit.params.u)
    assert np.array_equal(fit.params.value, us.fit(model, x, y).params.value)


def test_a_narrow_peak_among_many_points():
    x = np.arange(20_000.0)
    y = np.random.default_rng(1).normal(us.models.gaussian(x, 5, 12_345, 4, 2), 0.3)
    assert us.fit(us.models.gaussian, x, y)["center"].value == pytest.approx(12_345, abs=0.5)


def test_constants_reach_the_result():
    k, y = Measurement(2, 0.1), Measurement(Y, 0.5)
    slope, intercept = us.fit_line(X, y)
    for fit in (
        us.fit(lambda x, a, b: k * a * x + b, X, y),
        us.fit(lambda x, a, b, k=k: k * a * x + b, X, y),
        us.fit(lambda x, a, b: k * float(a) * x + b, X, y),
        us.fit("k*a*x + b", X, y, fixed={"k": k}),
        us.fit(lambda x, k, a, b: float(k) * a * x + b, X, y, fixed={"k": k}),
    ):
        assert fit.names == ("a", "b")
        assert_same(fit["a"], slope / k, 1e-7)
        assert_same(fit(5), 5 * slope + intercept, 1e-7)


def test_a_constant_from_an_earlier_fit():
    y = Measurement(Y, 0.5)
    slope, intercept = us.fit_line(X, y)
    assert_same(us.fit("a*x + b", X, y, fixed={"b": intercept})["a"], slope)


def test_several_predictors_in_their_form():
    rng = np.random.default_rng(2)
    u, v = rng.uniform(1, 2, (2, 12))
    y = Measurement(rng.normal(2 * u / v, 0.02), 0.02)
    expected = us.fit_line(u / v, y, through_origin=True)["slope"]
    for model, x, point in [
        (lambda x, a: a * x[0] / x[1], (u, v), (3, 2)),
        (lambda x, a: a * x[0, ...] / x[1, ...], np.array([u, v]), [3, 2]),
        (lambda x, a: a * x[:, 0] / x[:, 1], np.c_[u, v], [3, 2]),
        (lambda x, a: a * x["u"] / x["v"], {"u": u, "v": v}, {"v": 2, "u": 3}),
        ("a*u/v", {"u": u, "v": v}, {"u": 3, "v": 2}),
        ("a*x1/x2", [u, v], [3, 2]),
    ]:
        assert_same(us.fit(model, x, y)(point), 1.5 * expected)
    image = us.fit(lambda x, a: a * x[0] / x[1], (u.reshape(3, 4), v.reshape(3, 4)), y.reshape(3, 4))
    assert_same(image["a"], expected)
    assert image.residuals.shape == (3, 4)


def test_many_parameters():
    x = np.arange(120) // 3
    y = Measurement(np.sin(np.arange(120.0)), 0.3)
    fit = us.fit(lambda x, *p: sum(a * (x == i) for i, a in enumerate(p)), x, y, np.ones(40))
    assert_same(fit.params, y.reshape(40, 3).mean(axis=1), 1e-8)


@pytest.mark.parametrize("bounds", [{"c": (None, 0.5)}, (-np.inf, [np.inf, np.inf, 0.5]), [None, (0, 9), (0, 0.5)]])
@pytest.mark.parametrize("start", [None, [4, 1, 0.2]])
@pytest.mark.filterwarnings("ignore:The points scatter")
def test_a_parameter_at_its_bound(bounds, start):
    with pytest.warns(us.FitWarning, match="c at a bound"):
        fit = us.fit(decay, T, DECAY, start, bounds=bounds)
    np.testing.assert_allclose(fit.params.value, [*us.fit(decay, T, DECAY, fixed={"c": 0.5}).params.value, 0.5])
    assert "ended at a bound" in str(fit)


def test_bounds_that_do_not_bind():
    assert_same(us.fit(decay, T, DECAY, bounds=(0, 100)).params, us.fit(decay, T, DECAY).params, 1e-7)
    with pytest.warns(us.FitWarning, match="b at a bound"):
        assert us.fit("a*x + b", X, Y, bounds={"b": (None, 0)})["a"].value == pytest.approx(X @ Y / (X @ X))


def test_pickle():
    for model in (decay, "a*exp(-x/tau) + c", us.models.exponential_offset):
        fit = us.fit(model, T, DECAY)
        assert_same(pickle.loads(pickle.dumps(fit))(3), fit(3))
    fit = us.fit(lambda x, a, tau, c: decay(x, a, tau, c), T, DECAY)
    loaded = pickle.loads(pickle.dumps(fit))
    assert_same(loaded.residuals, fit.residuals)
    assert str(loaded) == str(fit)
    with pytest.raises(us.FitError, match="lambda"):
        loaded(3)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: us.fit("(a + b)*x", X, Y), "separate a and b"),
        (lambda: us.fit("(a + b)*x", X, Y, [1, 1]), "separate a and b"),
        (lambda: us.fit("a*exp(b - x/tau)", T, DECAY), "separate a and b"),
        (lambda: us.fit(lambda x, a, b: math.exp(a + b) * x, X, Y, [1, 1]), "separate a and b"),
        (lambda: us.fit(lambda x, a, unused: a * x, X, Y), "unused"),
        (lambda: us.fit("a*ln(x - b)", X, Y, [1, 1]), "not finite at the start, a = 1, b = 1.*index 0"),
        (lambda: us.fit("a/x + b", X, Y), "not finite"),
        (lambda: us.fit(decay, T, 2 * T + 1), "converge|separate"),
        (lambda: us.fit(decay, T, DECAY, [1, 2]), "2 entries for the 3 parameters"),
        (lambda: us.fit(decay, T, DECAY, {"tao": 2}), "'tao'.*a, tau, c"),
        (lambda: us.fit(decay, T, DECAY, fixed={"a": 1, "tau": 1, "c": 1}), "no parameter left"),
        (lambda: us.fit(decay, T, DECAY, [1, 2, 3], bounds={"c": (0, 1)}), "outside its bounds"),
        (lambda: us.fit(decay, T, DECAY, bounds={"c": (1, 0)}), "below the upper"),
        (lambda: us.fit("a*z + b", X, Y), "has no x"),
        (lambda: us.fit(lambda x, *p: p[0] * x, X, Y), "pass start"),
        (lambda: us.fit(lambda x, a: a * x[1:], X, Y), r"shape \(3,\)"),
        (lambda: us.fit(decay, X[:2], Y[:2]), "Too few points"),
    ],
)
def test_bad_input(call, cause):
    with pytest.raises(us.FitError, match=cause):
        call()


def test_a_mistake_in_the_model_is_not_hidden():
    with pytest.raises(AttributeError, match="expo"):
        us.fit(lambda x, a: a * np.expo(x), X, Y)
    with pytest.raises(TypeError, match="model first"):
        us.fit(X, Y, "a*x")
