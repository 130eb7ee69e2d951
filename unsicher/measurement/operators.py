"""Python's operators on scalars, written for speed: each records at most one step on the tape.

They take the common case alone. Unit conversions, arrays and irregular points go to `elementwise`, which works from
the table of rules.
"""

from __future__ import annotations

import math
import operator
from collections.abc import Callable
from typing import Any

from unsicher.core.extremes import LARGEST, SMALLEST
from unsicher.core.rules import real_power
from unsicher.core.tape import SLACK, Tape
from unsicher.measurement.slips import TO_RADIANS, check_operands, converts_by_hand
from unsicher.units import Plan, Unit, plan, power_plan

_new = object.__new__
# Set by `connect`, since `Measurement` derives from the class below.
Scalar: Any = None
elementwise: Any = None


def connect(scalar_class: type) -> None:
    global Scalar, elementwise
    from unsicher.measurement import elementwise as module

    Scalar, elementwise = scalar_class, module


def step(value: float, unit: Unit | None, x: Any, slope: float) -> Any:
    """The result of a function of `x`. It shares the tape of `x`."""
    result = _new(Scalar)
    result._value = value
    result._unit = unit
    result._tape = x._tape
    result._scale = slope * x._scale
    result._bound = (slope if slope > 0.0 else -slope) * x._bound
    result._name = result._u = None
    result._cost = x._cost
    return result


def joint_step(value: float, unit: Unit | None, x: Any, x_slope: float, y: Any, y_slope: float) -> Any:
    """The result of a function of `x` and `y`, as one more step on the tape."""
    result = _new(Scalar)
    result._value = value
    result._unit = unit
    result._tape = (x._tape, x_slope * x._scale, y._tape, y_slope * y._scale)
    result._scale = 1.0
    result._bound = (x_slope if x_slope > 0.0 else -x_slope) * x._bound + (
        y_slope if y_slope > 0.0 else -y_slope
    ) * y._bound
    result._name = result._u = None
    result._cost = cost = x._cost + y._cost + 1
    if cost > SLACK or (x._cost < 0 and y._cost < 0):
        result._shorten(x._cost, y._cost)
    return result


def _sum(value: float, unit: Unit | None, x: Any, y: Any, sign: float) -> Any:
    """`joint_step` for the slopes 1 and ±1, on which long sums and loops spend their time."""
    result = _new(Scalar)
    result._value = value
    result._unit = unit
    result._tape = (x._tape, x._scale, y._tape, sign * y._scale)
    result._scale = 1.0
    result._bound = x._bound + y._bound
    result._name = result._u = None
    result._cost = cost = x._cost + y._cost + 1
    if cost > SLACK or (x._cost < 0 and y._cost < 0):
        result._shorten(x._cost, y._cost)
    return result


def general(name: str, on_floats: Callable[..., Any], reflected: bool = False) -> Callable[[Any, Any], Any]:
    """An operator method without a fast path."""

    def method(self: Any, other: Any) -> Any:
        return elementwise.operate(name, on_floats, *((other, self) if reflected else (self, other)))

    return method


def _ordering(compare: Callable[[Any, Any], Any]) -> Callable[[Any, Any], Any]:
    def method(self: Any, other: Any) -> Any:
        kind = type(other)
        if kind is Scalar and self._unit is other._unit:
            return compare(self._value, other._value)
        if kind is float and self._unit is None:
            return compare(self._value, other)
        return elementwise.order(compare, self, other)

    return method


class Operators:
    __slots__ = ("_bound", "_cost", "_name", "_scale", "_tape", "_u", "_unit", "_value")

    _value: Any
    _unit: Unit | None
    _name: str | None
    _u: Any  # once it is known
    _tape: Tape
    _scale: float  # the sensitivities are this times those of the tape
    _cost: int  # of a sweep of the tape, with registries as `cost_of` counts them
    _bound: float  # at least u; tells cheaply that a point is far from a stationary one

    def __add__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is Scalar:
            if unit is other._unit and (unit is None or not unit._is_offset):
                return _sum(self._value + other._value, unit, self, other, 1.0)
            if unit is not None and other._unit is not None and not (unit._is_offset and other._unit._is_offset):
                return _converted_sum(plan("add", unit, other._unit), self, other, 1.0)
        elif (kind is float or kind is int) and unit is None:
            return step(self._value + other, None, self, 1.0)
        return elementwise.operate("add", operator.add, self, other)

    def __radd__(self, other: Any) -> Any:
        kind = type(other)
        if (kind is float or kind is int) and self._unit is None:
            return step(other + self._value, None, self, 1.0)
        return elementwise.operate("add", operator.add, other, self)

    def __sub__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is Scalar:
            if unit is other._unit and (unit is None or not unit._is_offset):
                return _sum(self._value - other._value, unit, self, other, -1.0)
            if unit is not None and other._unit is not None:
                return _converted_sum(plan("subtract", unit, other._unit), self, other, -1.0)
        elif (kind is float or kind is int) and unit is None:
            return step(self._value - other, None, self, 1.0)
        return elementwise.operate("subtract", operator.sub, self, other)

    def __rsub__(self, other: Any) -> Any:
        kind = type(other)
        if (kind is float or kind is int) and self._unit is None:
            return step(other - self._value, None, self, -1.0)
        return elementwise.operate("subtract", operator.sub, other, self)

    def __mul__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is Scalar:
            if unit is not None or other._unit is not None:
                units = plan("multiply", unit, other._unit)
                if units.converts:
                    return _converted_product(units, self, other)
                unit = units.unit
            x, y = self._value, other._value
            if x > self._bound or -x > self._bound or abs(y) > other._bound:
                return joint_step(x * y, unit, self, y, other, x)
        elif (kind is float or kind is int) and (unit is None or _scales(unit, other)):
            return step(self._value * other, unit, self, other)
        return elementwise.operate("multiply", operator.mul, self, other)

    def __rmul__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if (kind is float or kind is int) and (unit is None or _scales(unit, other)):
            return step(other * self._value, unit, self, other)
        return elementwise.operate("multiply", operator.mul, other, self)

    def __truediv__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is Scalar:
            if unit is not None or other._unit is not None:
                units = plan("divide", unit, other._unit)
                if units.converts:
                    return _converted_quotient(units, self, other)
                unit = units.unit
            y = other._value
            value = self._value / y
            slope = -value / y
            if SMALLEST < slope * slope < LARGEST:  # a square is cheaper than abs
                return joint_step(value, unit, self, 1.0 / y, other, slope)
        elif (kind is float or kind is int) and (unit is None or _scales(unit, other)):
            return step(self._value / other, unit, self, 1.0 / other)
        return elementwise.operate("divide", operator.truediv, self, other)

    def __rtruediv__(self, other: Any) -> Any:
        kind = type(other)
        if kind is float or kind is int:
            units = plan("divide", None, self._unit)
            if not units.converts:
                value = other / self._value
                if SMALLEST < abs(slope := -value / self._value) < LARGEST:
                    return step(value, units.unit, self, slope)
        return elementwise.operate("divide", operator.truediv, other, self)

    def __pow__(self, other: Any) -> Any:
        kind, x, unit = type(other), self._value, self._unit
        if (kind is int or kind is float) and (x > self._bound or (kind is int and -x > self._bound)):
            if unit is not None:
                units = power_plan(unit, other)
                if units.converts:
                    return elementwise.operate("power", real_power, self, other)
                unit = units.unit
            value = x**other
            if other == 2 and value:
                return step(value, unit, self, 2.0 * x)
            if SMALLEST < abs(slope := other * value / x) < LARGEST:
                return step(value, unit, self, slope)
        return elementwise.operate("power", real_power, self, other)

    def __neg__(self) -> Any:
        return step(-self._value, self._unit, self, -1.0)

    def __pos__(self) -> Any:
        return self

    def __abs__(self) -> Any:
        if type(self) is Scalar and self._value:
            return step(abs(self._value), self._unit, self, -1.0 if self._value < 0 else 1.0)
        return elementwise.operate("absolute", abs, self)

    def __floor__(self) -> Any:
        return elementwise.operate("floor", math.floor, self)

    def __ceil__(self) -> Any:
        return elementwise.operate("ceil", math.ceil, self)

    def __trunc__(self) -> Any:
        return elementwise.operate("trunc", math.trunc, self)

    def __divmod__(self, other: Any) -> Any:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> Any:
        return other // self, other % self

    def __xor__(self, other: Any) -> Any:
        raise TypeError("In Python a power is written with **, as in T**2; ^ works only in formulas given as text.")

    __rxor__ = __xor__

    def __rpow__(self, other: Any) -> Any:
        return elementwise.operate("power", real_power, other, self)

    __floordiv__ = general("floor_divide", operator.floordiv)
    __rfloordiv__ = general("floor_divide", operator.floordiv, reflected=True)
    __mod__ = general("remainder", operator.mod)
    __rmod__ = general("remainder", operator.mod, reflected=True)
    __lt__ = _ordering(operator.lt)
    __le__ = _ordering(operator.le)
    __gt__ = _ordering(operator.gt)
    __ge__ = _ordering(operator.ge)


def _converted_sum(units: Plan, x: Any, y: Any, sign: float) -> Any:
    if units.doubt or x._unit._is_offset != y._unit._is_offset:
        check_operands(units, x, y)
    a, b = units.first_factor, units.second_factor
    value = (x._value * a + units.first_offset) + sign * (y._value * b + units.second_offset)
    return joint_step(value, units.unit, x, a, y, sign * b)


def _converted_product(units: Plan, x: Any, y: Any) -> Any:
    if not (abs(x._value) > x._bound or abs(y._value) > y._bound):
        return elementwise.operate("multiply", operator.mul, x, y)
    first = x._value * units.first_factor
    return joint_step(first * y._value, units.unit, x, y._value * units.first_factor, y, first)


def _converted_quotient(units: Plan, x: Any, y: Any) -> Any:
    value = x._value * units.first_factor / y._value
    if not SMALLEST < abs(slope := -value / y._value) < LARGEST:
        return elementwise.operate("divide", operator.truediv, x, y)
    return joint_step(value, units.unit, x, units.first_factor / y._value, y, slope)


def _scales(unit: Unit, factor: float) -> bool:
    """Whether a plain factor or divisor needs no closer look."""
    return not (unit._is_offset or (factor in TO_RADIANS and converts_by_hand(unit, factor)))
