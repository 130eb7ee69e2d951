"""The fast path for a function of one scalar at a regular point. Anything else goes to `records/elementwise.py`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

from unsicher.core.rules import RULES
from unsicher.measurement.access import apply
from unsicher.measurement.classes import Measurement
from unsicher.measurement.records.scalar import step
from unsicher.units import plan

_INFINITY = math.inf


def smooth(rule: str, on_floats: Callable[[float], float], general: Callable[[Any], Any]) -> Callable[[Any], Any]:
    """A function of one argument, which leaves all but scalars and floats to `general`."""
    slope_of, stationary = RULES[rule].partials[0], RULES[rule].stationary

    def evaluate(x: Any, /) -> Any:
        if type(x) is not Measurement:
            return on_floats(x) if type(x) is float else general(x)
        unit, converted = x._unit, x
        if unit is not None:
            units = plan(rule, unit)
            unit, factor = units.unit, units.first_factor  # functions of one argument never take an offset
            converted = step(x._value * factor, None, x, factor)
        value = on_floats(converted._value)
        try:
            slope = slope_of(math, converted._value, value)
        except (ArithmeticError, ValueError):
            slope = math.nan
        if (converted._bound if stationary else 0.0) < abs(slope) < _INFINITY:
            return step(value, unit, converted, slope)
        return apply(rule, [x], lambda _: value)

    return evaluate
