"""Plain numbers that were meant as degrees or percent."""

import math

import numpy as np
import pytest

import unsicher as us
from tests.checks import assert_is
from unsicher import Measurement as M

ANGLE, ANGLES, SHARE, SPEED = M(30, 1, "°"), M([0, 90], 1, "°"), M(85, 2, "%"), M(60, 1, "rpm")


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        (lambda: np.interp(45, ANGLES, [0, 1]), "counts as radians"),
        (lambda: np.clip(ANGLE, 0, 20), "counts as radians"),
        (lambda: np.where([True, False], ANGLES, 45), "counts as radians"),
        (lambda: np.append(ANGLES, [math.inf, 45]), "counts as radians"),
        (lambda: np.linspace(ANGLE, 90), "counts as radians"),
        (lambda: M([ANGLE, 45]), "counts as radians"),
        (lambda: M(30, 1, "°C") - M(293.15, 1, "K"), "counts as a step"),
        (lambda: M(273.15, 0, "K") + M([30, 40], 1, "°C"), "counts as a step"),
        (lambda: np.add(M(30, 1, "°F"), M(300, 1, "K")), "counts as a step"),
        (lambda: 100 - SHARE, "1 is 100 %"),
        (lambda: SHARE > 50.0, "1 is 100 %"),
        (lambda: np.clip(SHARE, 0, 100), "1 is 100 %"),
        (lambda: ANGLE * np.pi / 180, "still in °"),
        (lambda: ANGLE / 180 * np.pi, "still in °"),
        (lambda: np.pi / 180 * ANGLES, "still in °"),
        (lambda: np.radians(1) * ANGLE, "still in °"),
        (lambda: 2 * np.pi * SPEED, "still in rpm"),
    ],
)
def test_warns_once_on_the_callers_line(formula, cause):
    with pytest.warns(UserWarning, match=cause) as caught:
        formula()
    assert [warning.filename for warning in caught] == [__file__]


def test_what_is_plainly_meant_passes():
    assert_is(1 - SHARE, 0.15, 0.02)
    assert_is(2 * ANGLE, 60, 2)
    assert_is(np.pi * M(2, 0.1, "mrad"), 2 * np.pi, 0.1 * np.pi)
    assert_is(ANGLE + np.arcsin(M(0.5)), 60, 1)
    assert_is(np.clip(ANGLE, 0, np.pi / 2), 30, 1)
    assert np.isnan(np.where([True, False], ANGLES, math.nan).value[1])


def test_a_period_from_revolutions_is_ambiguous():
    with pytest.raises(us.UnitError, match="2π"):
        (1 / SPEED).to("s")
    assert_is((2 * np.pi / SPEED.to_si()).to("s"), 1, 1 / 60)


def test_an_uncertainty_in_percent():
    for unit in (None, "°", "g"):
        with pytest.raises(us.UnsicherError, match="relative="):
            M(50, "2 %", unit)
        assert_is(M(50, unit=unit, relative="2 %"), 50, 1)
    assert_is(M(50, "2 %", "%"), 50, 2)


def test_a_squared_angle_beside_a_plain_number_is_no_slip():
    assert_is((1 + ANGLE**2 / 16).to(None), 1 + math.pi**2 / 576, math.pi**2 / 8640)


def test_steps_that_are_plainly_meant():
    assert_is(M(900, 3, "°C") + M(300, 4, "ΔK"), 1200, 5)
    assert_is(M(900, 3, "°C") - M(50, 4, "K"), 850, 5)
    assert_is(M(303.15, 3, "K") - M(20, 4, "°C"), 10, 5)
