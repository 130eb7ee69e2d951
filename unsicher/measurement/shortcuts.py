"""Short ways for one scalar at a regular point. Anything else takes the general way, in `elementwise`."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from unsicher.core.rules import RULES
from unsicher.measurement import elementwise
from unsicher.measurement.operators import step
from unsicher.measurement.scalar import Measurement
from unsicher.units import plan

_INFINITY = math.inf
# The functions of one argument whose slope `math` can work out.
SMOOTH = (
    *("sqrt", "cbrt", "exp", "exp2", "expm1", "log", "log2", "log10", "log1p"),
    *("sin", "cos", "tan", "arcsin", "arccos", "arctan", "deg2rad", "rad2deg", "radians", "degrees"),
    *("sinh", "cosh", "tanh", "arcsinh", "arccosh", "arctanh"),
)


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
        return elementwise.apply(rule, [x], lambda _: value)

    return evaluate


def _smooth_ufunc(name: str) -> Callable[..., Any]:
    ufunc = getattr(np, name)
    return smooth(name, lambda number: float(ufunc(number)), lambda x: elementwise.apply(name, [x]))


def _arithmetic_ufunc(name: str, operation: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    """NumPy's scalars call these for their operators, as in `np.sqrt(2) * x`."""

    def evaluate(*given: Any) -> Any:
        if (scalars := elementwise.python_scalars(*given)) is not None:
            try:
                result = operation(*scalars)
                if type(result) is Measurement and math.isfinite(result._value):
                    return result
            except (ArithmeticError, ValueError):
                pass  # NumPy warns where Python raises
        return elementwise.apply(name, given)

    return evaluate


UFUNCS: dict[str, Callable[..., Any]] = {
    **{name: _smooth_ufunc(name) for name in SMOOTH},
    **{name: _arithmetic_ufunc(name, operation) for name, operation in elementwise.ARITHMETIC.items()},
}
