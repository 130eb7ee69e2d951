"""Warnings of formulas that are sound as written, but almost surely mean something else.

Angles and percentages are pure numbers, so no check of dimensions finds a plain number that was meant in their unit.
Nor can it tell a temperature in K from a step.
"""

import math
from functools import lru_cache

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.errors import warn
from unsicher.measurement.records.temperature_differences import LIKE_A_TEMPERATURE, Measured, check_temperature
from unsicher.units import PERCENT, Plan, Unit, has_offset, is_difference, is_level, si_factor, terms_of, unit_dimension
from unsicher.units.converting import TURNING
from unsicher.units.symbol import angle_of

_FOR_DEGREES = {math.pi, math.pi / 180}
_FOR_TURNS = {math.tau, math.tau / 60}
# The factors by which people convert to radians.
TO_RADIANS = frozenset(_FOR_DEGREES | _FOR_TURNS)


@lru_cache(maxsize=1024)
def is_scaled_angle(unit: Unit | None) -> bool:
    """Whether this is an angle whose number is not in radians."""
    return unit is not None and not unit_dimension(unit) and si_factor(unit) != 1 and bool(angle_of(terms_of(unit)))


def check_plain_neighbour(unit: Unit | None, numbers: Numbers) -> None:
    """Warn of plain numbers that are added to, compared with or put among values in `unit`."""
    # The 1 in 1 + θ²/16 is never meant in square degrees.
    if unit is not PERCENT and not (is_scaled_angle(unit) and angle_of(terms_of(unit)) == 1):
        return
    numbers = np.asarray(numbers)
    numbers = numbers[np.isfinite(numbers)]
    if unit is PERCENT:
        # `1 - loss` is plainly meant, and `100 - loss` is not.
        suspect, meaning, target = np.abs(numbers) > 1, "a fraction, so that 1 is 100 %", "None"
    else:
        # Radians are plainly meant only by a simple fraction of π.
        degrees = np.degrees(numbers)
        suspect, meaning, target = np.abs(degrees - np.round(degrees)) > 1e-9, "radians", '"rad"'
    for number in numbers[suspect][:1]:
        warn(
            f"A plain number beside a value in {unit} counts as {meaning}. Give it a unit, as in "
            f'Measurement({number:g}, unit="{unit}"), or convert the value with .to({target}).',
            UserWarning,
        )


def check_pure_number(unit: Unit | None, numbers: Numbers, is_reading: bool = False) -> None:
    """Warn of a value without a unit that is converted to `unit`, if it seems to be in that unit already."""
    if is_scaled_angle(unit) and (is_reading or np.any(np.abs(numbers) > math.tau)):
        meaning, otherwise = "radians", ', or with .with_unit("rad") if it is in radians'
    elif unit is PERCENT and is_reading:
        meaning, otherwise = "a fraction, so that 1 is 100 %", '. To convert a fraction, use .to("%")'
    else:
        return
    warn(
        f"A value without a unit counts as {meaning}, and is converted to {unit}. If it is in {unit} already, label it "
        f'with .with_unit("{unit}"){otherwise}.',
        UserWarning,
    )


@lru_cache(maxsize=1024)
def converts_by_hand(unit: Unit | None, factor: float) -> bool:
    """Whether this is the factor that takes a plain number in `unit` towards radians."""
    symbols = {symbol.text for symbol, power in terms_of(unit) if power == 1}
    return ("°" in symbols and factor in _FOR_DEGREES) or (bool(symbols & TURNING) and factor in _FOR_TURNS)


def check_plain_factor(unit: Unit | None, factor: float) -> None:
    """Warn of `angle * np.pi / 180` and `2 * np.pi * speed`, after which the unit would be converted a second time."""
    if factor in TO_RADIANS and converts_by_hand(unit, factor):
        warn(
            f"This looks like a conversion to radians, but the product is still in {unit}, and is converted wherever "
            "radians are needed. Leave the factor out, or convert with .to_si().",
            UserWarning,
        )


def check_operands(units: Plan, x: Measured, y: Measured) -> None:
    """Warn of what is doubtful in how a plan converts two measurements."""
    if units.doubt:
        warn(units.doubt, UserWarning)
    if x._unit and y._unit and has_offset(x._unit) != has_offset(y._unit):
        scale, other = (x._unit, y) if has_offset(x._unit) else (y._unit, x)
        if units.second_offset:
            check_temperature(other, scale)
        else:
            _check_step(scale, other._unit, other._value)


def _check_step(scale: Unit, unit: Unit | None, numbers: Numbers) -> None:
    """Warn of plain kelvins that are added to or taken from °C or °F, if they look like a temperature."""
    if is_level(scale) or is_difference(unit):
        return
    kelvins = numbers * si_factor(unit)
    if np.count_nonzero((kelvins >= LIKE_A_TEMPERATURE) | (kelvins <= -LIKE_A_TEMPERATURE)):
        warn(
            f"A value in {unit} beside one in {scale} counts as a step, and not as a temperature. For a "
            f"temperature, convert both to K; for a step, write its unit as Δ{unit}.",
            UserWarning,
        )
