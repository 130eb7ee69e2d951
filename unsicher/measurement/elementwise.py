"""Apply a rule from the table to any operands: convert units, take the value and the slopes, and check them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.rules import RULES, function
from unsicher.core.terms import Term
from unsicher.errors import UnsicherError, warn
from unsicher.measurement import parts
from unsicher.measurement.array import new_array
from unsicher.measurement.operands import fits_any_unit, is_scaled_angle, operand, unit_of, value_of
from unsicher.measurement.scalar import Measurement, from_sensitivities
from unsicher.units import Plan, Unit, plan, power_plan, split_quantity

# Operations in which a plain 0, inf or NaN may meet any unit.
_UNIT_FREE_ZERO = {"add", "subtract", "compare", "maximum", "minimum", "fmax", "fmin", "hypot", "arctan2", "nextafter"}
_SAME_KIND = _UNIT_FREE_ZERO | {"remainder", "fmod", "floor_divide"}


def _is_operand(x: Any) -> bool:
    """Whether an operator should try `x`. Anything else gets its own turn, and pandas keeps its index."""
    if hasattr(x, "__pandas_priority__"):
        return False
    known = (
        isinstance(x, Measurement | list | tuple | range | complex)
        or hasattr(x, "__float__")
        or hasattr(x, "__array__")
    )
    return (known and not hasattr(x, "free_symbols")) or split_quantity(x) is not None


def operate(name: str, on_floats: Callable[..., Any], *given: Any) -> Any:
    """A Python operator. On scalars it fails as `on_floats` does."""
    return apply(name, given, on_floats) if all(map(_is_operand, given)) else NotImplemented


def order(compare: Callable[[Any, Any], Any], first: Any, second: Any) -> Any:
    if not (_is_operand(first) and _is_operand(second)):
        return NotImplemented
    operands = [operand(first), operand(second)]
    arguments = converted_values(operands, unit_plan("compare", operands))
    _require_matching_shapes(arguments)
    return compare(*arguments)


def unit_plan(name: str, operands: Sequence[Any]) -> Plan:
    units = [unit_of(x) for x in operands]
    if name in ("power", "float_power") and units[0] is not None:
        exponent = operands[1].to(None) if isinstance(operands[1], Measurement) else operands[1]
        values = np.unique(value_of(exponent))
        if values.size == 1 and not (isinstance(exponent, Measurement) and np.any(exponent._quiet_u())):
            base = power_plan(units[0], float(values[0]))
            return Plan(base.unit, base.first_factor, second_factor=plan("exp", units[1]).first_factor)
    elif name in _UNIT_FREE_ZERO and units.count(None) == 1 and fits_any_unit(operands[units.index(None)]):
        unit = units[0] or units[1]
        return Plan(unit if name in ("add", "subtract") else plan(name, unit, unit).unit)
    elif name in _SAME_KIND and units.count(None) == 1:
        _warn_of_bare_angle(units[0] or units[1], operands[units.index(None)])
    return plan(name, *units)


def _warn_of_bare_angle(unit: Unit | None, other: Any) -> None:
    """In `angle + 90` the 90 is in radians. That is plainly meant only for a simple fraction of π."""
    if is_scaled_angle(unit) and not isinstance(other, Measurement):
        steps = np.asarray(other) * (180 / np.pi)
        if np.any(np.abs(steps - np.round(steps)) > 1e-9):
            warn(
                f"A plain number beside an angle in {unit} counts as radians. Give it a unit, as in "
                f'Measurement(90, unit="{unit}"), or convert the angle with .to("rad").',
                UserWarning,
            )


def converted_values(operands: Sequence[Any], units: Plan) -> list[Any]:
    values = [value_of(x) for x in operands]
    if units.converts:
        changes = [(units.first_factor, units.first_offset), (units.second_factor, units.second_offset)]
        values = [x if (f, o) == (1, 0) else x * f + o for x, (f, o) in zip(values, changes, strict=False)]
    return values


def _require_matching_shapes(values: Sequence[Any]) -> None:
    shapes = [x.shape for x in values if not isinstance(x, float)]
    if len(shapes) == 2 and shapes[0] != shapes[1]:
        try:
            np.broadcast_shapes(*shapes)
        except ValueError:
            raise UnsicherError(
                f"The shapes {shapes[0]} and {shapes[1]} do not match, and cannot be broadcast."
            ) from None


def apply(name: str, given: Sequence[Any], on_floats: Callable[..., Any] | None = None) -> Measurement:
    """The function of this name. Without `on_floats`, and on arrays, it fails as NumPy's does."""
    operands = [operand(x) for x in given]
    units = unit_plan(name, operands)
    arguments = converted_values(operands, units)
    factors = (units.first_factor, units.second_factor)
    uncertain = {i: (factors[i], x) for i, x in enumerate(operands) if isinstance(x, Measurement)}
    if all(isinstance(x, float) for x in arguments):
        value = float((on_floats or function(name))(*arguments))
        return _scalar_result(name, arguments, value, uncertain, units.unit)
    _require_matching_shapes(arguments)
    # ndarray's operator has fast paths for x**2 and x**0.5, which the ufunc lacks in some versions.
    value = arguments[0] ** arguments[1] if name == "power" else function(name)(*arguments)
    return _array_result(name, arguments, value, uncertain, units.unit)


# By position among the arguments: the factor to the unit in which the function takes it, and the measurement.
_Uncertain = dict[int, tuple[float, Measurement]]


def _partials(name: str, arguments: Sequence[Any], value: Any, wanted: Sequence[int]) -> dict[int, Any]:
    arguments = [np.float64(x) if isinstance(x, float) else x for x in (*arguments, value)]
    with np.errstate(all="ignore"):
        return {i: RULES[name].partials[i](np, *arguments) for i in wanted}


def _scalar_result(
    name: str, arguments: list[float], value: float, uncertain: _Uncertain, unit: Unit | None
) -> Measurement:
    partials = {i: float(d) for i, d in _partials(name, arguments, value, list(uncertain)).items()}
    u = [uncertain[i][0] * uncertain[i][1]._bound if i in uncertain else 0.0 for i in range(len(arguments))]
    stand_in = None
    if uncertain and nonlinearity.is_suspect(name, arguments, partials, u):
        for i, (factor, x) in uncertain.items():
            u[i] = factor * (x._quiet_u() or float(nonlinearity.with_neglected(x._jacobian())))
        if nonlinearity.is_suspect(name, arguments, partials, u):
            points, point_u = np.array(arguments)[:, None], np.array(u)[:, None]
            slopes = {i: np.array([d]) for i, d in partials.items()}
            slopes, higher_order = nonlinearity.review(name, list(points), list(point_u), slopes, at_once=True)
            partials = {i: float(d[0]) for i, d in slopes.items()}
            stand_in = nonlinearity.stand_in(higher_order)
    chained = [(partials[i] * factor, x) for i, (factor, x) in uncertain.items() if partials[i] != 0]
    if stand_in is not None:
        chained.append((1.0, from_sensitivities(0.0, {(stand_in, 0): 1.0}, None)))
    return parts.chain(value, chained, unit)


def _array_result(name: str, arguments: list[Any], value: Any, uncertain: _Uncertain, unit: Unit | None) -> Measurement:
    jacobians = {i: jacobian for i, (_, x) in uncertain.items() if (jacobian := x._jacobian()).terms}
    partials = _partials(name, arguments, value, list(jacobians))
    for i, partial in partials.items():
        if isinstance(partial, np.ndarray) and any(
            partial is x and j not in uncertain for j, x in enumerate(arguments)
        ):
            partials[i] = partial.copy()  # the caller may change a plain array later
    extra: list[tuple[Any, Jacobian]] = []
    suspect = nonlinearity.suspects(name, arguments, value, partials) if jacobians else None
    if suspect is not None:
        scaled = {i: combination(value.shape, [(uncertain[i][0], jacobian)]) for i, jacobian in jacobians.items()}
        partials, extra = _reviewed(name, arguments, scaled, partials, suspect)
    chained = [
        (partials[i] if uncertain[i][0] == 1 else partials[i] * uncertain[i][0], j) for i, j in jacobians.items()
    ]
    return new_array(value, combination(value.shape, chained + extra), unit)


def _reviewed(
    name: str, arguments: list[Any], jacobians: dict[int, Jacobian], partials: dict[int, Any], suspect: np.ndarray
) -> tuple[dict[int, Any], list[tuple[Any, Jacobian]]]:
    """The partials to use, and the Jacobian of a stand-in for higher-order terms if one is needed."""
    shape, positions = suspect.shape, np.flatnonzero(suspect)
    points = [np.broadcast_to(x, shape).flat[positions] for x in arguments]
    u = [
        nonlinearity.with_neglected(jacobians[i].taken(positions)) if i in jacobians else np.zeros(positions.size)
        for i in range(len(points))
    ]
    at_points = {i: np.broadcast_to(d, shape).flat[positions] for i, d in partials.items()}
    checked, higher_order = nonlinearity.review(name, points, u, at_points, at_once=False)
    partials = dict(partials)
    for i, slopes in checked.items():
        if not np.array_equal(slopes, at_points[i]):
            partials[i] = np.array(np.broadcast_to(partials[i], shape))
            partials[i].flat[positions] = slopes
    stand_in = nonlinearity.stand_in(higher_order)
    if stand_in is None:
        return partials, []
    index = np.zeros(shape, dtype=np.intp)
    index.flat[positions] = np.arange(positions.size)
    return partials, [(1.0, Jacobian(shape, [Term(stand_in, index, suspect.astype(float))]))]
