"""Angles per time and frequencies. Warnings are errors, so a test without `warns` shows silence."""

import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M


@pytest.mark.parametrize(
    ("source", "target"),
    [
        ("deg/s", "Hz"),
        ("°/min", "mHz"),
        ("°/ms", "kHz"),
        ("gon/s", "Bq"),
        ("arcsec/s", "Hz"),
        ("°/s²", "Hz/s"),
    ],
)
def test_degrees_per_time_warn_each_time_and_in_both_directions(source, target):
    for first, second in 2 * [(source, target), (target, source)]:
        with pytest.warns(UserWarning, match="full turn"):
            M(360, 1, first).to(second)


@pytest.mark.parametrize(("source", "target"), [("°/min", "1/s"), ("s/deg", "ms")])
def test_they_also_warn_on_the_way_to_plain_times(source, target):
    with pytest.warns(UserWarning, match="full turn"):
        M(360, 1, source).to(target)


def test_an_angular_velocity_without_an_angle_converts_in_silence():
    assert (M(math.pi, 0, "m/s") / M(1, 0, "m")).to("°/s").value == pytest.approx(180)
    decayed = us.propagate(lambda w, g, t: w * math.exp(-g * t))(M(30, 1, "°/s"), M(1, 0.01, "1/s"), M(2, 0.01, "s"))
    assert decayed.to("°/s").value == pytest.approx(30 * math.exp(-2))


def test_so_do_turns_of_ones_own():
    us.define_unit("Umdr", "360 deg")
    with pytest.warns(UserWarning, match="full turn"):
        M(60, 1, "Umdr/min").to("Hz")


@pytest.mark.parametrize("unit", ["rpm", "turn/s", "revolution/min"])
def test_known_turns_are_refused(unit):
    with pytest.raises(us.UnitError, match="revolution"):
        M(60, 1, unit).to("Hz")


@pytest.mark.parametrize("use", ["w + f", "f - w", "w < f", "np.hypot(f, w)", "M([f, w])", "M(f, '1 °/s')"])
@pytest.mark.parametrize("shape", [(), (2,)])
def test_conversions_that_nobody_asked_for_warn(use, shape):
    names = {"w": M(np.full(shape, 360.0), 1, "°/s"), "f": M(np.ones(shape), 0.1, "Hz")}
    for _ in range(2):
        with pytest.warns(UserWarning, match="full turn"):
            eval(use, globals(), names)


def test_so_does_one_for_a_function_of_plain_numbers():
    with pytest.warns(UserWarning, match="full turn"):
        us.propagate(math.hypot)(M(1, 0.01, "Hz"), M(360, 1, "°/s"))


def test_a_frequency_is_fitted_to_a_gyroscope_in_silence():
    t = np.linspace(0, 4, 50)
    fit = us.fit(us.models.sine, M(t, 0, "s"), M(90 * np.sin(2 * np.pi * 1.5 * t), 1, "°/s"))
    assert fit.params[1].to("Hz").value == pytest.approx(1.5)


def test_sound_work_is_silent():
    omega, turn = M(720, 36, "°/s"), M("360°")
    assert_is((omega.to("rad/s") / (2 * np.pi)).to("Hz"), 2, 0.1)
    assert_is((2 * np.pi / omega.to_si()).to("s"), 0.5, 0.025)
    assert_is((omega / turn).to("Hz"), 2, 0.1)
    assert_is((turn / omega).to("ms"), 500, 25)
    assert_is((M(2, 0.1, "Hz") * turn).to("°/s"), 720, 36)
    assert_is(omega.to("rpm"), 120, 6)
    assert_is((omega * M(1, 0, "m")).to("m/s"), 4 * math.pi, 0.2 * math.pi)
    assert_is(M(1000, 1, "mrad/s").to("1/s"), 1, 0.001)
    assert_is(M(math.pi, 0, "N*m/°").to("N*m"), 180, 0)


@pytest.mark.parametrize("model", [us.models.exponential, lambda t, a, k: a * np.exp(-k * t), "a * exp(-k * t)"])
def test_so_is_a_fit_to_a_gyroscope(model):
    t = np.linspace(0, 4, 20)
    fit = us.fit(model, M(t, 0, "s"), M(90 * np.exp(-t / 2), 0.1, "°/s"))
    assert fit(M(2, 0, "s")).to("°/s").value == pytest.approx(90 / math.e)


@pytest.mark.parametrize(
    ("unit", "si", "factor"),
    [
        *[("1/Hz", "s", 1), ("1/kHz", "s", 1e-3), ("1/Bq", "s", 1), ("1/MHz²", "s²", 1e-12), ("1/mS", "Ω", 1e3)],
        *[("1/kΩ", "S", 1e-3), ("1/ms", "1/s", 1e3), ("1/kPa", "1/Pa", 1e-3), ("1/√Hz", "1/Hz^(1/2)", 1)],
        ("kHz", "Hz", 1e3),
    ],
)
def test_reciprocals_in_si(unit, si, factor):
    x = M(2, 0.1, unit).to_si()
    assert str(x.unit) == si
    assert_is(x, 2 * factor, 0.1 * factor)
