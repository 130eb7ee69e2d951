"""Apply a rule to records and plain numbers: convert units, take the value and the slopes, and check them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from unsicher.core import extremes, nonlinearity
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Numbers, Truths
from unsicher.core.rules import RULES, function
from unsicher.core.terms import Term, merged, scaled_terms, without_zeros
from unsicher.errors import UnsicherError
from unsicher.measurement.records.array import new_array
from unsicher.measurement.records.building import chain, from_parts
from unsicher.measurement.records.operand_kinds import Operand
from unsicher.measurement.records.operand_units import in_working_units
from unsicher.measurement.records.scalar import Record, from_sensitivities
from unsicher.measurement.records.tape import is_one_input
from unsicher.units import Plan


def apply(name: str, operands: Sequence[Operand], on_floats: Callable[..., float] | None = None) -> Record:
    """The function of this name. Without `on_floats`, and on arrays, it fails as NumPy's does."""
    units, arguments = in_working_units(name, operands)
    if isinstance(arguments[0], float) and isinstance(arguments[-1], float):
        return _scalar_result(name, operands, arguments, float((on_floats or function(name))(*arguments)), units)
    try:
        # ndarray's operator has fast paths for x**2 and x**0.5, which the ufunc lacks in some versions.
        value = arguments[0] ** arguments[1] if name == "power" else function(name)(*arguments)
    except ValueError:
        _require_matching_shapes(arguments)
        raise
    return new_array(value, _jacobian(name, operands, arguments, value, units), units.unit)


def compared(compare: Callable[[Numbers, Numbers], bool | Truths], operands: Sequence[Operand]) -> bool | Truths:
    """A comparison of the values, in one unit."""
    _, values = in_working_units("compare", operands)
    try:
        return compare(*values)
    except ValueError:
        _require_matching_shapes(values)
        raise


def _require_matching_shapes(values: Sequence[Numbers]) -> None:
    shapes = [np.shape(x) for x in values]
    try:
        np.broadcast_shapes(*shapes)
    except ValueError:
        raise UnsicherError(f"The shapes {shapes[0]} and {shapes[1]} do not match, and cannot be broadcast.") from None


@np.errstate(all="ignore")
def _scalar_result(name: str, operands: Sequence[Operand], arguments: list[float], value: float, units: Plan) -> Record:
    factors = (units.first_factor, units.second_factor)
    uncertain = {i: x for i, x in enumerate(operands) if isinstance(x, Record)}
    point = list(map(np.float64, (*arguments, value)))
    partials = {i: float(RULES[name].partials[i](np, *point)) for i in uncertain}
    if any(extremes.needs_split(name, i, point, np.float64(slope)) for i, slope in partials.items()):
        return from_parts(value, _jacobian(name, operands, arguments, point[-1], units), units.unit)
    u = [factors[i] * uncertain[i]._bound if i in uncertain else 0.0 for i in range(len(arguments))]
    stand_in = None
    if uncertain and nonlinearity.is_suspect(name, arguments, partials, u):
        for i, x in uncertain.items():
            u[i] = factors[i] * (x._quiet_u() or float(nonlinearity.with_neglected(x._jacobian())))
        if nonlinearity.is_suspect(name, arguments, partials, u):
            points, point_u = np.array(arguments)[:, None], np.array(u)[:, None]
            slopes = {i: np.array([d]) for i, d in partials.items()}
            # A deviation from a mean or a fit that happens to be zero is mostly one term of many.
            at_once = all(is_one_input(x._registry()) for i, x in uncertain.items() if u[i])
            slopes, higher_order = nonlinearity.review(name, list(points), list(point_u), slopes, at_once)
            partials = {i: float(d[0]) for i, d in slopes.items()}
            stand_in = nonlinearity.stand_in(higher_order)
    chained = [(partials[i] * factors[i], x) for i, x in uncertain.items() if partials[i] != 0]
    if stand_in is not None:
        chained.append((1.0, from_sensitivities(0.0, {(stand_in, 0): 1.0}, None)))
    return chain(value, chained, units.unit)


@np.errstate(all="ignore")
def _jacobian(name: str, operands: Sequence[Operand], arguments: list[Any], value: Any, units: Plan) -> Jacobian:
    """The chain rule for an array."""
    rule = RULES[name]
    point = [*arguments, value]
    for i, x in enumerate(arguments):
        if type(x) is float:
            point[i] = np.float64(x)  # gives inf where Python's floats raise
    jacobians: dict[int, Jacobian] = {}
    partials: dict[int, Numbers] = {}
    for i, x in enumerate(operands):
        if not (isinstance(x, Record) and (jacobian := x._jacobian()).terms):
            continue
        if units.converts and (factor := units.second_factor if i else units.first_factor) != 1:
            jacobian = jacobian.scaled(factor)
        if extremes.may_need_split(name, i, point):
            partial, jacobian = extremes.slope_and_jacobian(name, i, point, jacobian)
        else:
            partial = rule.partials[i](np, *point)
        # The caller may change a plain array later.
        partials[i] = partial.copy() if partial is operands[i - 1] and type(partial) is np.ndarray else partial
        jacobians[i] = jacobian
    stand_ins: list[Term] = []
    if rule.irregular and partials and (suspect := nonlinearity.suspects(name, arguments, value, partials)) is not None:
        spread = {i: combination(value.shape, [(1.0, jacobian)]) for i, jacobian in jacobians.items()}
        partials, stand_ins = _reviewed(name, arguments, spread, partials, suspect)
    terms: list[Term] = []
    for i, partial in partials.items():
        terms += scaled_terms(jacobians[i].terms, partial)
    terms += stand_ins
    return Jacobian(value.shape, merged(terms) if len(partials) > 1 else without_zeros(terms))


def _reviewed(
    name: str, arguments: list[Any], jacobians: dict[int, Jacobian], partials: dict[int, Any], suspect: np.ndarray
) -> tuple[dict[int, Any], list[Term]]:
    """The partials to use, and the term of a stand-in for higher-order terms if one is needed."""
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
    return partials, [Term(stand_in, index, suspect.astype(float))]
