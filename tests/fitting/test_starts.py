"""Fits of the usual experiments without start values, and the form in which their parameters come out."""

import numpy as np
import pandas as pd
import pytest

import unsicher as us
from unsicher import Measurement

T = np.linspace(0, 20, 200)
NANOMETRES = np.linspace(400, 2500, 40)
PLANCK = 1e15 / NANOMETRES**5 / np.expm1(1.438776877e7 / NANOMETRES / 2900)
h, c, k = us.constants.h, us.constants.c, us.constants.k


def assert_finds(fit, values, units=None):
    np.testing.assert_allclose(fit.params.value, values, rtol=1e-6)
    assert units is None or [str(p.unit or "") for p in fit] == units


@pytest.mark.parametrize("model", ["a*x^n", us.models.power_law])
def test_a_power_law_from_zero(model):
    assert_finds(us.fit(model, T, Measurement(2 * T**1.5, 0.1)), [2, 1.5])


def test_an_energy_in_joules():
    kelvins = np.linspace(290, 360, 15)
    R = Measurement(0.02 * np.exp(5.4e-20 / 1.380649e-23 / kelvins), 20, "Ohm")
    fit = us.fit(lambda T, R0, E: R0 * np.exp(E / (k * T)), Measurement(kelvins, unit="K"), R)
    assert_finds(fit, [0.02, 5.4e-20], ["Ω", "J"])


def test_parameters_that_are_all_tiny():
    def model(x, a, h):
        return a / x**5 / np.expm1(h * c.value / (x * k.value * 2900))

    assert_finds(us.fit(model, NANOMETRES * 1e-9, Measurement(PLANCK, 1e-4)), [1e-30, 6.62607015e-34])


def test_constants_leave_no_jumble_of_units():
    x, y = Measurement(NANOMETRES, unit="nm"), Measurement(PLANCK, 1e-4, "V")
    fit = us.fit(lambda x, a, T: a / x**5 / (np.exp(h * c / (x * k * T)) - 1), x, y)
    assert_finds(fit, [1e15, 2900], ["nm⁵·V", "K"])
    x, y = Measurement(T + 1, unit="cm"), Measurement(np.sqrt((T + 1 + 2 / (T + 1)) / 25), 0.01, "s")
    assert_finds(us.fit("sqrt(x/g*(1 + mu/x^2))", x, y, fixed={"mu": "200 mm^2"}), [25], ["cm/s²"])


def test_a_start_in_another_unit_leaves_the_phase_alone():
    y = Measurement(us.models.damped_sine(T, 3, 6, 0.67, 2.2, 0.3), 0.1, "cm")
    fit = us.fit(us.models.damped_sine, Measurement(T, unit="s"), y, {"frequency": "680 mHz"})
    assert_finds(fit, [3, 6, 670, 2.2, 0.3], ["cm", "s", "mHz", "", "cm"])


def test_a_sine_of_an_angle():
    y = Measurement(us.models.sine(9 * T, 2, 1 / 180, 0.9, 2), 0.05)
    assert_finds(us.fit(us.models.sine, Measurement(9 * T, unit="°"), y), [2, 1 / 180, 0.9, 2], ["", "1/°", "", ""])


@pytest.mark.parametrize("phase", [-2.5, 0.7, 2.9])
@pytest.mark.parametrize("function", [np.sin, np.cos])
def test_positive_amplitudes_and_the_smallest_phase(function, phase):
    y = Measurement(3 * function(4.2 * T + phase), 0.1)
    assert_finds(us.fit(f"a*{function.__name__}(w*x + phi)", T, y), [3, 4.2, phase])


def test_a_series_of_starts_goes_by_name():
    y = Measurement(3 * np.sin(4.2 * T), 0.1)
    assert_finds(us.fit("a*sin(w*x)", T, y, pd.Series({"w": -4.2, "a": -3})), [-3, -4.2])


@pytest.mark.parametrize(
    ("model", "x", "options", "words"),
    [
        ("a*cos(k*x)/(k*x)", T, {}, "not finite at x = 0"),
        (us.models.damped_sine, T + 1.7e9, {}, "far from zero"),
        (lambda x, a: None, T, {}, "returns None"),
        (lambda x, p: p[0] * x + p[1], T, {"start": [1, 1]}, "each parameter by itself"),
        ("a*x", T, {"bounds": 5}, "bounds is a dict"),
        ("a*x", T, {"weights": None}, "choose from"),
    ],
)
def test_errors_name_the_cause(model, x, options, words):
    with pytest.raises((us.FitError, TypeError), match=words):
        us.fit(model, x, Measurement(np.exp(-T / 6) * np.cos(4.2 * T), 0.1), **options)
