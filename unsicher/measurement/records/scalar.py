# cython: annotation_typing=True
"""The record of one value, and Python's operators on it. Each records at most one step on the tape.

The operators take the common case alone, and pass arrays and irregular points on to `_operate`. This file is also
compiled, with the C types in `scalar.pxd`; there an annotation as `float` or `Record` makes a C variable.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from math import hypot
from typing import Any, Self, TypeAlias, TypeVar

from unsicher.core.extremes import LARGEST, SMALLEST
from unsicher.core.jacobian import Jacobian, Registry, from_registry
from unsicher.core.nonlinearity import check_neglected
from unsicher.core.rules import Rule
from unsicher.core.source import Source
from unsicher.core.variance import scalar_bound, scalar_uncertainty
from unsicher.measurement.records.tape import SLACK, Tape, cost_of, remaining_credit, sweep
from unsicher.measurement.records.unit_warnings import TO_RADIANS, check_operands, converts_by_hand
from unsicher.units import Plan, Unit, has_offset, plan, power_plan

# Not `str`, which compiled code would take to mean no subclass of it.
Name: TypeAlias = str | None
Kind = TypeVar("Kind", bound="Record")
# Names of this module's own, which can be C variables.
_SLACK, _SMALLEST, _LARGEST, _INFINITY = SLACK, SMALLEST, LARGEST, math.inf
# An instance without fields. Compiled code has a faster one in scalar.pxd, which a plain assignment would clash with.
_blank: Callable[[type[Kind]], Kind]
globals()["_blank"] = object.__new__


class Record:
    """A value with its unit and its sensitivities. The members are private, since `Measurement` inherits them."""

    __slots__ = ("_bound", "_cost", "_name", "_scale", "_tape", "_u", "_unit", "_value")

    _value: float
    _unit: Unit | None
    _name: str | None
    _u: float | None  # once it is known
    _tape: Tape
    _scale: float  # the sensitivities are this times those of the tape
    _cost: int  # of a sweep of the tape, with registries as `cost_of` counts them
    _bound: float  # at least u; tells cheaply that a point is far from a stationary one

    @property
    def _shape(self) -> tuple[int, ...]:
        return ()

    def _as(self, kind: type[Kind]) -> Kind:
        """The same record as an instance of a subclass."""
        result = _blank(kind)
        copy: Record = result
        copy._value, copy._unit, copy._name, copy._u = self._value, self._unit, self._name, self._u
        copy._tape, copy._scale, copy._cost, copy._bound = self._tape, self._scale, self._cost, self._bound
        return result

    def _labelled(self, unit: Unit | None, name: Name) -> Record:
        return from_sensitivities(self._value, self._registry(), unit, name)

    def _registry(self) -> Registry:
        registry, scale = _swept(self), self._scale
        return registry if scale == 1 else {key: scale * sensitivity for key, sensitivity in registry.items()}

    def _jacobian(self) -> Jacobian:
        return from_registry(self._registry())

    def _is_constant(self) -> bool:
        """Whether it depends on no input, not even an exact one."""
        return not _swept(self)

    def _has_one_input(self) -> bool:
        """True only if each element depends on a single input, so that nothing can cancel. Quick."""
        return type(self._tape) is Source

    def _quiet_u(self) -> float:
        """`u` without the check for nonlinearity."""
        self._bound = u = scalar_uncertainty(self._registry())
        return u

    def _checked_u(self) -> float:
        if self._u is not None:
            return self._u
        u: float = 0.0
        for key, slope in _swept(self).items():
            if type(key) is not Source:  # an element of an array or a hub
                u = math.nan
                break
            u = hypot(u, slope * key.u)
        u *= abs(self._scale)
        if u != u:
            u = self._quiet_u()
            check_neglected(self._jacobian(), u)
        self._u = self._bound = u
        return u

    def _operate(self, name: str, *operands: object) -> Any:
        """An operator by the name of its rule, on any operands. `Measurement` supplies it."""
        raise NotImplementedError

    def __add__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is type(self):
            y: Record = other
            if unit is y._unit and (unit is None or not has_offset(unit)):
                return _sum(self._value + y._value, unit, self, y, 1.0)
            if unit is not None and y._unit is not None and not (has_offset(unit) and has_offset(y._unit)):
                return _converted_sum(plan("add", unit, y._unit), self, y, 1.0)
        elif (kind is float or kind is int) and unit is None:
            number: float = other
            return step(self._value + number, None, self, 1.0)
        return self._operate("add", self, other)

    def __radd__(self, other: Any) -> Any:
        kind = type(other)
        if (kind is float or kind is int) and self._unit is None:
            number: float = other
            return step(number + self._value, None, self, 1.0)
        return self._operate("add", other, self)

    def __sub__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is type(self):
            y: Record = other
            if unit is y._unit and (unit is None or not has_offset(unit)):
                return _sum(self._value - y._value, unit, self, y, -1.0)
            if unit is not None and y._unit is not None:
                return _converted_sum(plan("subtract", unit, y._unit), self, y, -1.0)
        elif (kind is float or kind is int) and unit is None:
            number: float = other
            return step(self._value - number, None, self, 1.0)
        return self._operate("subtract", self, other)

    def __rsub__(self, other: Any) -> Any:
        kind = type(other)
        if (kind is float or kind is int) and self._unit is None:
            number: float = other
            return step(number - self._value, None, self, -1.0)
        return self._operate("subtract", other, self)

    def __mul__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is type(self):
            y: Record = other
            factor: float = 1.0
            if unit is not None or y._unit is not None:
                units = plan("multiply", unit, y._unit)
                unit, factor = units.unit, units.first_factor
            if self._value > self._bound or -self._value > self._bound or abs(y._value) > y._bound:
                first: float = self._value * factor
                return joint_step(first * y._value, unit, self, y._value * factor, y, first)
        elif (kind is float or kind is int) and (unit is None or _scales(unit, other)):
            number: float = other
            return step(self._value * number, unit, self, number)
        return self._operate("multiply", self, other)

    def __rmul__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if (kind is float or kind is int) and (unit is None or _scales(unit, other)):
            number: float = other
            return step(number * self._value, unit, self, number)
        return self._operate("multiply", other, self)

    # A divisor of zero is left to `_operate`, so that the error is Python's own in compiled code too.

    def __truediv__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        if kind is type(self):
            y: Record = other
            factor: float = 1.0
            if unit is not None or y._unit is not None:
                units = plan("divide", unit, y._unit)
                unit, factor = units.unit, units.first_factor
            if y._value:
                value: float = self._value * factor / y._value
                slope: float = -value / y._value
                if _SMALLEST < slope * slope < _LARGEST:  # a square is cheaper than abs
                    return joint_step(value, unit, self, factor / y._value, y, slope)
        elif (kind is float or kind is int) and other and (unit is None or _scales(unit, other)):
            number: float = other
            return step(self._value / number, unit, self, 1.0 / number)
        return self._operate("divide", self, other)

    def __rtruediv__(self, other: Any) -> Any:
        kind = type(other)
        if (kind is float or kind is int) and self._value:
            units = plan("divide", None, self._unit)
            number: float = other
            value: float = number / self._value
            slope: float = -value / self._value
            if not units.converts and _SMALLEST < abs(slope) < _LARGEST:
                return step(value, units.unit, self, slope)
        return self._operate("divide", other, self)

    def __pow__(self, other: Any) -> Any:
        kind, unit = type(other), self._unit
        x: float = self._value
        if (kind is int or kind is float) and (x > self._bound or (kind is int and -x > self._bound)):
            if unit is not None:
                units = power_plan(unit, other)
                if units.converts:
                    return self._operate("power", self, other)
                unit = units.unit
            value: float = x**other
            exponent: float = other
            if exponent == 2 and value:
                return step(value, unit, self, 2.0 * x)
            slope: float = exponent * value / x
            if _SMALLEST < abs(slope) < _LARGEST:
                return step(value, unit, self, slope)
        return self._operate("power", self, other)

    def __rpow__(self, other: Any) -> Any:
        return self._operate("power", other, self)

    def __neg__(self) -> Self:
        return step(-self._value, self._unit, self, -1.0)


def from_sensitivities(value: float, registry: Registry, unit: Unit | None, name: Name = None) -> Record:
    result: Record = _blank(Record)
    result._value, result._unit, result._name, result._u = value, unit, name, None
    result._tape, result._scale = registry, 1.0
    result._cost = cost_of(registry)
    result._bound = scalar_bound(registry)
    return result


def from_input(kind: type[Kind], source: Source) -> Kind:
    """The one input of a source, as an instance of `kind`."""
    result = _blank(kind)
    record: Record = result
    traits = source.traits
    record._value, record._unit, record._name = source.value, traits.unit, traits.name
    record._tape, record._scale, record._cost = source, 1.0, 1
    record._u = record._bound = source.u
    return result


def step(value: float, unit: Unit | None, x: Kind, slope: float) -> Kind:
    """The result of a function of `x`. It has the class of `x`, and shares its tape."""
    result = _blank(type(x))
    result._value = value
    result._unit = unit
    result._tape = x._tape
    result._scale = slope * x._scale
    result._bound = (slope if slope > 0.0 else -slope) * x._bound
    result._name = result._u = None
    result._cost = x._cost
    return result


def smooth_step(x: Kind, name: str, on_floats: Callable[[float], float], rule: Rule) -> Kind | float:
    """A function of one argument, whose slope `math` can work out. At an irregular point, only its value."""
    unit = x._unit
    if unit is not None:
        units = plan(name, unit)
        unit, factor = units.unit, units.first_factor  # functions of one argument never take an offset
        x = step(x._value * factor, None, x, factor)
    argument = x._value
    value = on_floats(argument)
    try:
        slope = rule.partials[0](math, argument, value)
    except (ArithmeticError, ValueError):
        return value
    return step(value, unit, x, slope) if (x._bound if rule.stationary else 0.0) < abs(slope) < _INFINITY else value


def joint_step(value: float, unit: Unit | None, x: Kind, x_slope: float, y: Record, y_slope: float) -> Kind:
    """The result of a function of `x` and `y`, as one more step on the tape. It has the class of `x`."""
    result = _blank(type(x))
    result._value = value
    result._unit = unit
    result._tape = (x._tape, x_slope * x._scale, y._tape, y_slope * y._scale)
    result._scale = 1.0
    result._bound = (x_slope if x_slope > 0.0 else -x_slope) * x._bound + (
        y_slope if y_slope > 0.0 else -y_slope
    ) * y._bound
    result._name = result._u = None
    result._cost = cost = x._cost + y._cost + 1
    if cost > _SLACK or (x._cost < 0 and y._cost < 0):
        _shorten(result, x, y)
    return result


def _sum(value: float, unit: Unit | None, x: Kind, y: Record, sign: float) -> Kind:
    """`joint_step` for the slopes 1 and ±1, on which long sums and loops spend their time."""
    result = _blank(type(x))
    result._value = value
    result._unit = unit
    result._tape = (x._tape, x._scale, y._tape, sign * y._scale)
    result._scale = 1.0
    result._bound = x._bound + y._bound
    result._name = result._u = None
    result._cost = cost = x._cost + y._cost + 1
    if cost > _SLACK or (x._cost < 0 and y._cost < 0):
        _shorten(result, x, y)
    return result


def _converted_sum(units: Plan, x: Kind, y: Record, sign: float) -> Kind:
    if units.doubt or has_offset(x._unit) != has_offset(y._unit):
        check_operands(units, x, y)
    a, b = units.first_factor, units.second_factor
    value = (x._value * a + units.first_offset) + sign * (y._value * b + units.second_offset)
    return joint_step(value, units.unit, x, a, y, sign * b)


def _scales(unit: Unit, factor: float) -> bool:
    """Whether a plain factor or divisor needs no closer look."""
    return not (has_offset(unit) or (factor in TO_RADIANS and converts_by_hand(unit, factor)))


def _swept(x: Record) -> Registry:
    """The tape as a registry, which then takes its place."""
    tape = x._tape
    if type(tape) is dict:
        return tape
    x._tape = registry = sweep(tape)
    x._cost = cost_of(registry)
    return registry


def _shorten(result: Record, x: Record, y: Record) -> None:
    """Sweep the tape of a new step, which joined those of `x` and `y`, unless credit remains."""
    result._cost = remaining_credit(x._cost, y._cost)
    if not result._cost:
        registry = _swept(result)
        if result._cost > 0:
            # In a loop the bound knows nothing of what cancels, and would grow until every point is suspect.
            result._bound = scalar_bound(registry)
