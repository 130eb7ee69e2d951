"""Apply a rule to records and plain numbers: convert units, take the value and the slopes, and apply the chain rule.

Every operation on an array passes here, so the two operands are written out rather than looped over. This file is also
compiled.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy import float64, ndarray

from unsicher.core import extremes
from unsicher.core.floats import Numbers, Truths
from unsicher.core.jacobian import Jacobian
from unsicher.core.nonlinearity import suspects
from unsicher.core.rules import RULES, function
from unsicher.core.terms import merged, scaled_terms
from unsicher.errors import UnsicherError
from unsicher.measurement.records.array import ArrayRecord, new_array
from unsicher.measurement.records.building import from_parts
from unsicher.measurement.records.irregular_points import checked_array, checked_scalar
from unsicher.measurement.records.operand_kinds import Operand
from unsicher.measurement.records.operand_units import NO_UNITS, in_working_units
from unsicher.measurement.records.scalar import Record
from unsicher.units import Plan

_EXACT = Jacobian(())


def apply(
    name: str,
    x: Operand,
    y: Operand | None = None,
    on_floats: Callable[..., float] | None = None,
    kind: type[ArrayRecord] = ArrayRecord,
) -> Record:
    """The function of this name. Without `on_floats`, and on arrays, it fails as NumPy's does. An array is a `kind`."""
    a: Any = x
    b: Any = y
    unit = None
    if isinstance(x, Record):
        a, unit = x._value, x._unit
    if y is not None and type(y) is not float and isinstance(y, Record):
        b, unit = y._value, y._unit or unit
    units = NO_UNITS
    if unit is not None:
        units, a, b = in_working_units(name, x, y)
    if type(a) is not ndarray and type(b) is not ndarray:
        return _scalar_result(name, x, y, (a,) if y is None else (a, b), on_floats or function(name), units)
    if y is None:
        value = function(name)(a)
        return new_array(value, _jacobian(name, x, y, (a, value), units), units.unit, None, None, kind)
    try:
        # ndarray's operator has fast paths for x**2 and x**0.5, which the ufunc lacks in some versions.
        value = a**b if name == "power" else function(name)(a, b)
    except ValueError:
        _require_matching_shapes(a, b)
        raise
    # NumPy's floats give inf where Python's raise.
    point = float64(a) if type(a) is float else a, float64(b) if type(b) is float else b, value
    return new_array(value, _jacobian(name, x, y, point, units), units.unit, None, None, kind)


def compared(compare: Callable[[Numbers, Numbers], bool | Truths], x: Operand, y: Operand) -> bool | Truths:
    """A comparison of the values, in one unit."""
    _, a, b = in_working_units("compare", x, y)
    try:
        return compare(a, b)
    except ValueError:
        _require_matching_shapes(a, b)
        raise


def _require_matching_shapes(a: Numbers, b: Numbers) -> None:
    first, second = np.shape(a), np.shape(b)
    try:
        np.broadcast_shapes(first, second)
    except ValueError:
        raise UnsicherError(f"The shapes {first} and {second} do not match, and cannot be broadcast.") from None


def _scalar_result(
    name: str, x: Operand, y: Operand | None, arguments: tuple[float, ...], on_floats: Callable[..., float], units: Plan
) -> Record:
    value = float(on_floats(*arguments))
    uncertain = {i: each for i, each in enumerate((x, y)) if isinstance(each, Record)}
    point = tuple(map(float64, (*arguments, value)))
    with np.errstate(all="ignore"):
        partials = {i: float(RULES[name].partials[i](np, *point)) for i in uncertain}
        if any(extremes.needs_split(name, i, point, float64(slope)) for i, slope in partials.items()):
            return from_parts(value, _jacobian(name, x, y, point, units), units.unit)
        return checked_scalar(name, uncertain, arguments, value, partials, units)


@np.errstate(all="ignore")
def _jacobian(name: str, x: Operand, y: Operand | None, point: tuple[Any, ...], units: Plan) -> Jacobian:
    """The chain rule for an array. `point` holds the arguments and then the value."""
    rule = RULES[name]
    first = x._jacobian() if isinstance(x, Record) else _EXACT
    second = y._jacobian() if isinstance(y, Record) else _EXACT
    if units.converts:
        first, second = first.scaled(units.first_factor), second.scaled(units.second_factor)
    by_first = by_second = None
    if first.terms:
        if rule.base == 0 and extremes.may_be_negative_power(name, point):
            by_first, first = extremes.slope_and_jacobian(name, point, first)
        else:
            by_first = rule.partials[0](np, *point)
        if by_first is y and type(y) is ndarray:  # the caller may change a plain array later
            by_first = y.copy()
    if second.terms:
        if rule.base == 1:
            by_second, second = extremes.slope_and_jacobian(name, point, second)
        else:
            by_second = rule.partials[1](np, *point)
        if by_second is x and type(x) is ndarray:
            by_second = x.copy()
    if rule.irregular and (suspect := suspects(name, point, by_first, by_second)) is not None:
        return checked_array(name, (first, second)[: len(point) - 1], point[:-1], (by_first, by_second), suspect)
    if by_second is None:
        terms = [] if by_first is None else scaled_terms(first.terms, by_first)
    elif by_first is None:
        terms = scaled_terms(second.terms, by_second)
    else:
        terms = merged([*scaled_terms(first.terms, by_first), *scaled_terms(second.terms, by_second)])
    return Jacobian(point[-1].shape, terms)
