"""Polynomials whose coefficients have different units, and the points where roots and pseudoinverses are irregular."""

import numpy as np
import pytest

import unsicher as us
from unsicher import Measurement

X = np.linspace(0, 2, 9)


def parabola(x_unit, y_unit):
    return us.fit_polynomial(Measurement(X, 0, x_unit), Measurement(np.polyval([-5, 8, 1], X), 0.05, y_unit), 2)


def assert_same(found, expected):
    difference = found - expected
    assert np.max(np.abs([difference.value, difference.u])) < 1e-9 * np.max(found.u)


@pytest.mark.parametrize(("x_unit", "y_unit"), [("s", "m"), ("mA", "V"), ("cm", "m"), ("°", "mV"), (None, "V")])
def test_calculus_and_roots_of_a_fit(x_unit, y_unit):
    fit, start, x = parabola(x_unit, y_unit), Measurement(0, 0, x_unit), Measurement(1.5, 0.01, x_unit)
    assert_same(np.polyval(np.polyder(fit.params), x), fit.derivative(x))
    assert_same(np.polyval(np.polyint(fit.params), x), fit.integral(start, x))
    assert_same(np.polyval(np.polyder(np.polyint(fit.params, 3), 3), x), fit(x))
    a, b, c = fit.params.without_unit()
    found = np.sort(np.roots(fit.params))
    assert found.unit == x.unit
    assert_same(found.without_unit(), (-b + np.array([1, -1]) * np.sqrt(b * b - 4 * a * c)) / (2 * a))


def test_constants_of_integration_are_converted():
    g, speed, height = Measurement([-9.8], 0.1, "m/s^2"), Measurement(3, 0.1, "m/s"), Measurement(120, 1, "cm")
    t = Measurement(0.5, 0, "s")
    assert_same(np.polyval(np.polyint(g, 2, [speed, height]), t), g[0] * t * t / 2 + speed * t + height)
    with pytest.raises(us.UnitError):
        np.polyint(parabola("s", "m").params, 1, 3.0)


def test_roots_with_a_missing_power_and_mixed_prefixes():
    g, height = Measurement(9.8, 0.1, "m/s^2"), Measurement(120, 1, "cm")
    assert_same(np.max(np.roots([-g / 2, 0, height])), np.sqrt(2 * height / g))
    with pytest.raises(us.UnitError, match="fit no unit of x"):
        np.roots([g, Measurement(1, 0.1, "kg"), height])


def test_complex_roots_of_a_damped_oscillator():
    damping, frequency = Measurement(0.5, 0.02, "1/s"), Measurement(3, 0.01, "1/s")
    found = np.roots([1, 2 * damping, frequency**2])
    assert isinstance(found, us.ComplexMeasurement)
    assert_same(found.real, -damping * np.ones(2))
    assert_same(abs(found.imag), np.sqrt(frequency**2 - damping**2) * np.ones(2))


@pytest.mark.parametrize("p", [[1, -2, 1], [1, -2, 1.01], [1, -2, 0.99], [1, -3, 3, -1], [1, 0, 0], [1, 0, 2, 0, 1]])
def test_roots_that_may_meet_warn(p):
    with pytest.warns(us.NonlinearityWarning, match="Two roots"):
        np.roots(Measurement(p, 0.01))


def test_a_vanishing_first_coefficient_warns():
    with pytest.warns(us.NonlinearityWarning, match="adds a root"):
        assert np.roots(Measurement([0, 1, -2], 0.01)).value == [2]


def test_roots_that_cannot_meet_do_not_warn():
    shift = Measurement(3, 5)
    assert np.roots([1, -2 * shift, shift**2 - 1 + Measurement(0, 0.01)]).u == pytest.approx([5, 5], rel=1e-5)
    assert np.roots([Measurement(1e-3, 1e-2), 2, -3]).u[1] == pytest.approx(1.5**2 / 2 * 1e-2, rel=0.01)
    assert not np.roots([Measurement(2, 0.1), 0, 0]).u.any()


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda p: np.polyder(p, -1), "0 or more"),
        (lambda p: np.polyint(p, 3, [1, 2]), "one for each of the 3"),
        (lambda p: np.roots(p.reshape(1, 3)), "vector of coefficients"),
        (lambda p: np.roots(p * np.nan), "finite"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(us.UnsicherError, match=message):
        call(Measurement([1.0, 5.0, 2.0], 0.1))


def test_pseudoinverse_has_the_inverse_unit_and_warns_where_the_rank_may_grow():
    a = Measurement([[2.0, 1.0], [0.5, 3.0]], 0.01, "m")
    assert_same(np.linalg.pinv(a), np.linalg.inv(a))
    with pytest.warns(us.NonlinearityWarning, match="lacks full rank"):
        np.linalg.pinv(Measurement([[1.0, 2.0], [2.0, 4.0]], 0.01))


def test_complex_coefficients_with_units():
    a, b, c = Measurement(10, 0.2, "mH"), Measurement(100, 1, "ohm") * (1 + 0.3j), 1j / Measurement(220, 5, "nF")
    root = np.sqrt(b**2 - 4 * a * c)
    found = np.roots([a, b, c]).to("1/s")
    for expected in (((-b + sign * root) / (2 * a)).to("1/s") for sign in (1, -1)):
        nearest = found[np.argmin(abs(found.value - expected.value))]
        assert_same(nearest.real, expected.real)
        assert_same(nearest.imag, expected.imag)


def test_the_derivative_and_the_integral_of_a_complex_polynomial():
    p = Measurement([1.0, 2.0, 3.0], 0.1) + 1j * Measurement([4.0, 5.0, 6.0], 0.2)
    assert_same(np.polyder(p).imag, p.imag[:2] * [2, 1])
    assert_same(np.polyint(p, k=2j).imag, np.append(p.imag / [3, 2, 1], 2))
