"""Derivatives and integrals of fits, against closed forms in the fitted parameters."""

import math

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

X = np.linspace(0, 10, 41)


def fitted(model, x, true, **options):
    return us.fit(model, x, Measurement(true + np.random.default_rng(1).normal(0, 0.01, x.size), 0.01), **options)


def assert_same(found, expected, digits=8):
    """In value, in unit, and in every correlation."""
    assert found.unit == expected.unit and found.shape == expected.shape
    difference = found - expected
    assert np.all(np.abs(difference.value) <= 10.0**-digits * (np.abs(expected.value) + expected.u))
    assert np.all(difference.u <= 10.0**-digits * expected.u)


@pytest.fixture(scope="module")
def decay():
    y = Measurement(3 * np.exp(-X / 2) + 1 + np.random.default_rng(1).normal(0, 0.05, X.size), 0.05, "V")
    c = Measurement(1, 0.02, "V")
    return us.fit("a*exp(-x/tau) + c", Measurement(X, unit="ms"), y, fixed={"c": c}), c


def test_derivative_at_uncertain_and_correlated_x(decay):
    fit, _ = decay
    a, tau = fit
    x = Measurement([[0, 1], [5, 12]], 0.1, "ms")
    assert_same(fit.derivative(x), -a / tau * np.exp(-x / tau), 7)
    assert_same(fit.derivative(tau), -a / tau / math.e, 7)
    assert_same(fit.derivative("0.002 s"), fit.derivative(2))


def test_integral_between_uncertain_limits(decay):
    fit, c = decay
    a, tau = fit
    b = Measurement([0.1, 5, 30], 0.1, "ms")
    expected = a * tau * (1 / math.e - np.exp(-b / tau)) + c * (b - tau)
    assert_same(fit.integral(tau, b), expected)
    assert_same(fit.integral(b, tau), -expected)
    assert_same(fit.integral(0, "0.01 s"), fit.integral("0 ms", 10))


def test_shapes_and_missing_values(decay):
    fit, _ = decay
    assert fit.integral([0, 1], [[2], [3], [4]]).shape == (3, 2)
    assert fit.integral(0, []).shape == fit.derivative([]).shape == (0,)
    assert (fit.integral(1, 1).value, fit.integral(1, 1).u) == (0, 0)
    for found in (fit.integral(0, [1, math.nan]), fit.derivative([1, math.nan])):
        assert np.isnan(found.value).tolist() == [False, True]


@pytest.mark.parametrize("model", ["a*exp(-x/tau)", lambda x, a, tau: a * math.exp(-x / tau)])
def test_tails_and_models_of_floats(model):
    a, tau = fit = fitted(model, X, 3 * np.exp(-X / 2))
    starts = np.array([0, 2e-16, 30])
    assert_same(fit.integral(starts, math.inf), a * tau * np.exp(-starts / tau), 7)
    assert_same(fit.derivative(starts), -a / tau * np.exp(-starts / tau), 5)


def test_many_limits():
    a, tau = fit = fitted("a*exp(-x/tau)", X, 3 * np.exp(-X / 2))
    b = np.linspace(0.1, 10, 1000)
    assert_same(fit.integral(0, b), a * tau * (1 - np.exp(-b / tau)))


@pytest.mark.parametrize("centre", [500, 1.7e9])
def test_a_narrow_peak_in_a_wide_range(centre):
    x = centre + (X - 5) / 100
    fit = fitted("a*exp(-(x - m)^2/s^2)", x, np.exp(-((X - 5) ** 2)))
    for limits in ((-math.inf, math.inf), (0, 1e10)):
        assert_same(fit.integral(*limits), fit["a"] * abs(fit["s"]) * math.sqrt(math.pi), 6)
    assert_same(fit.derivative(fit["m"] + fit["s"]), -2 * fit["a"] / fit["s"] / math.e, 4)


def test_oscillations():
    a, w = fit = fitted("a*sin(w*x)", X, np.sin(2 * X))
    assert_same(fit.integral(0, 300), a / w * (1 - np.cos(300 * w)))
    assert_same(fit.derivative(300), a * w * np.cos(300 * w), 7)


def test_a_gap_and_a_tail_that_swings_for_ever():
    a, w = fit = fitted("a*(sin(w*x)/(w*x))^2", X, np.sinc(X / np.pi) ** 2)
    assert_same(fit.integral(-math.inf, math.inf), math.pi * a / abs(w), 4)
    assert fit.derivative(Measurement(0, 0.1)).u == pytest.approx(0.1 * 2 / 3 * a.value * w.value**2)


def test_powers():
    a, n = fit = fitted("a*x^n", X + 1, (X + 1) ** -0.5)
    assert_same(fit.integral(0, 1), a / (n + 1))
    a, n = fit = fitted("a*x^n", X + 1, (X + 1) ** -1.3)
    assert_same(fit.integral(1, math.inf), -a / (n + 1))
    assert fitted("a*x^n", X + 1, (X + 1) ** 1.5).derivative(0).value == 0


def test_a_formula_that_overflows_in_its_tail():
    a, t = fit = fitted("a*x^3/(exp(x/T) - 1)", X + 1, (X + 1) ** 3 / np.expm1(X + 1))
    assert_same(fit.integral(0, math.inf), a * t**4 * math.pi**4 / 15)


def test_a_kink():
    a, b = fit = fitted(lambda x, a, b: np.where(x > b, a * (x - b), 0), X, np.maximum(X - 3.1, 0), start=[1, 3])
    assert_same(fit.integral(0, 10), a * (10 - b) ** 2 / 2)
    assert_same(fit.derivative(b), a)


def test_temperatures():
    celsius, noisy = Measurement(X, unit="°C"), 100 + 0.4 * X + np.sin(7 * X) / 10
    fit = us.fit_line(celsius, Measurement(noisy, unit="ohm"))
    assert_same(fit.derivative("300 K"), fit.slope)
    assert_same(fit.integral("273.15 K", 10), fit(5) * (celsius[-1] - celsius[0]))
    fit = us.fit_line(Measurement(X, unit="s"), Measurement(noisy, unit="°C"))
    assert_same(fit.derivative(1), fit.slope)
    with pytest.raises(us.UnitError, match="arbitrary zero"):
        fit.integral(0, 1)


@pytest.mark.parametrize(
    ("model", "limits", "words"),
    [
        ("a/x", (0, 1), "diverges"),
        ("a/x", (-1, 1), "diverges"),
        ("a/x", (1, math.inf), "diverges"),
        ("a/(x - 0.3)^2", (0, 1), "diverges"),
        ("a + 1/x^2", (1, math.inf), "does not fall to zero"),
        ("a*sin(x)", (0, math.inf), "does not fall to zero"),
        ("a*exp(-x)", (-math.inf, 0), "does not fall to zero"),
        ("a*sqrt(x)", (-1, 1), "not finite at x = -"),
        ("a*x", ([0, 1], [1, 2, 3]), "do not match"),
    ],
)
def test_no_integral(model, limits, words):
    with pytest.raises(us.FitError, match=words):
        us.fit(model, X + 1, 1 / (X + 1)).integral(*limits)


def test_no_derivative():
    with pytest.raises(us.FitError, match="no finite derivative at x = 0"):
        fitted("a*sqrt(x)", X, np.sqrt(X)).derivative(0)
    with pytest.raises(us.FitError, match="depends on the others"):
        fitted(lambda x, a: a * (x - x[0]), X, X).derivative(1)


def test_several_predictors():
    fit = us.fit_linear({"a": X, "b": 1}, Measurement(X, 0.1))
    for attempt in (lambda: fit.derivative(1), lambda: fit.integral(0, 1)):
        with pytest.raises(us.FitError, match="one predictor"):
            attempt()
