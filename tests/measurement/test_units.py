import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


def check(x, value, u, unit):
    assert_is(x, value, u)
    assert (x.unit and str(x.unit)) == unit


def test_sums_and_comparisons_convert():
    metre, piece = M(1, 0.01, "m"), M(20, 1, "cm")
    check(metre + piece, 1.2, "0.0141421", "m")
    check(sum([metre, piece]), 1.2, "0.0141421", "m")
    check(piece - metre, -80, math.sqrt(2), "cm")
    assert piece < metre and (M([20, 200], 1, "cm") > metre).tolist() == [False, True]


@pytest.mark.parametrize("other", [M(1, 0.1, "s"), 1, M(0, 0.1)])
def test_other_dimensions_do_not_add(other):
    with pytest.raises(us.UnitError, match="dimensions differ"):
        M(1, 0.01, "m") + other


@pytest.mark.parametrize(
    ("first", "sign", "second", "factor", "unit"),
    [
        ("ms", -1, "s", 1e-3, None),
        ("m", 1, "cm", 1e-2, "m²"),
        ("kHz", 1, "ms", 1, None),
        ("V/mA", -1, "kΩ", 1, None),
        ("J s", 1, "THz", 1e12, "J"),
        ("m/s", -1, "kHz", 1e-3, "m"),
        ("Ω m", 1, "mS", 1e-3, "m"),
        ("km/h", 1, "min", 1 / 60, "km"),
        ("°", 1, "m", math.pi / 180, "m"),
        ("°", -1, "s", 1, "°/s"),
        ("%", 1, "m", 0.01, "m"),
        ("V", -1, "mA", 1, "V/mA"),
    ],
)
def test_products_merge_units(first, sign, second, factor, unit):
    a, b = M(2, 0.1, first), M(1, 0, second)
    check(a * b if sign == 1 else a / b, 2 * factor, 0.1 * factor, unit)
    array = M([2], 0.1, first)
    check((array * b if sign == 1 else array / b)[0], 2 * factor, 0.1 * factor, unit)


def test_functions():
    check(us.sin(M(30, 0.5, "°")), 0.5, "0.0075575", None)
    check(us.sqrt(M(16, 0.8, "m²")), 4, 0.1, "m")
    check(us.sqrt(M(4, 0.4, "mH") * M(10, 0, "µF")), 2e-4, 1e-5, "s")
    check(us.exp(-M(500, 10, "ms") / M(1, 0, "s")), math.exp(-0.5), 0.01 * math.exp(-0.5), None)
    check(M(np.arcsin(M(0.5, 0.01)), unit="°"), 30, "0.661595", "°")
    check(np.radians(M(180, 1.8, "°")), math.pi, math.pi / 100, "rad")


@pytest.mark.parametrize("function", [us.sin, us.exp, us.log, np.tanh, lambda x: 2**x, lambda x: x**math.pi])
def test_functions_refuse_a_dimension(function):
    with pytest.raises(us.UnitError, match="without_unit"):
        function(M(2, 0.1, "m"))


def test_an_uncertainty_converts_as_a_difference():
    check(M(25, 0.5, "°C").to("°F"), 77, 0.9, "°F")
    check(M(25, 0.5, "°C").to("K"), 298.15, 0.5, "K")


def test_a_difference_of_temperatures_stays_one():
    step = M(30, 0.3, "°C") - M(20, 0.4, "°C")
    check(step, 10, 0.5, "K")
    check(step.to("°C"), 10, 0.5, "Δ°C")
    for same in (step, step.to("°C"), step.to_si(), 2 * step / 2, us.sqrt(step**2), M([step, step]).mean()):
        check(same.to("°F"), 18, 0.9, "Δ°F")
    check((M(86, 0.9, "°F") - M(68, 0, "°F")).to("K"), 10, 0.5, "K")
    check(step * M(4, 0, "J/(g K)"), 40, 2, "J/g")
    check(M(2, 0.1, "°C/min") * M(5, 0, "min") + M(68, 0, "°F"), 86, 0.9, "°F")


def test_kelvins_are_a_step_only_next_to_celsius():
    check(M(20, 0.3, "°C") + M(5, 0.4, "K"), 25, 0.5, "°C")
    check(M(5, 0.4, "K") + M(20, 0.3, "°C"), 25, 0.5, "°C")
    check((M(300, 0.3, "K") - M(20, 0.4, "K")).to("°C"), 6.85, 0.5, "°C")


def test_means_of_temperatures():
    check(np.mean(M([20, 22], [0.6, 0.8], "°C")), 21, 0.5, "°C")
    check(M([M(20, 0.6, "°C"), M(71.6, 1.44, "°F")]).mean(), 21, 0.5, "°C")


@pytest.mark.parametrize(
    "formula", [lambda t: 2 * t, lambda t: t / M(1, 0, "s"), lambda t: 1 / t, lambda t: t**4, lambda t: M([t, t]).sum()]
)
def test_what_depends_on_the_zero_of_celsius_is_refused(formula):
    with pytest.raises(us.UnitError, match=r'\.to\("K"\)'):
        formula(M(20, 0.3, "°C"))
