"""Elementwise results at points where a slope may be infinite, jump or vanish, and so may call for a warning."""

from collections.abc import Mapping, Sequence

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.floats import Numbers, Truths
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.nonlinearity import Function
from unsicher.core.terms import Term
from unsicher.measurement.records.building import chain
from unsicher.measurement.records.scalar import Record, from_sensitivities
from unsicher.measurement.records.tape import is_one_input
from unsicher.units import Plan


def checked_scalar(
    name: str,
    uncertain: dict[int, Record],
    arguments: Sequence[float],
    value: float,
    partials: dict[int, float],
    units: Plan,
) -> Record:
    """The result of a function of scalars. The records and the slopes are keyed by the argument's position."""
    factors = (units.first_factor, units.second_factor)
    u = [factors[i] * uncertain[i]._bound if i in uncertain else 0.0 for i in range(len(arguments))]
    stand_in: list[tuple[float, Record]] = []
    if uncertain and nonlinearity.is_suspect(name, arguments, partials, u):
        for i, x in uncertain.items():
            u[i] = factors[i] * (x._quiet_u() or float(nonlinearity.with_neglected(x._jacobian())))
        if nonlinearity.is_suspect(name, arguments, partials, u):
            partials, stand_in = reviewed_scalar(Function.by_rule(name), uncertain, arguments, u, partials)
    chained = [(partials[i] * factors[i], x) for i, x in uncertain.items() if partials[i] != 0]
    return chain(value, chained + stand_in, units.unit)


def reviewed_scalar(
    function: Function,
    uncertain: Mapping[int, Record],
    arguments: Sequence[float],
    u: Sequence[float],
    partials: dict[int, float],
) -> tuple[dict[int, float], list[tuple[float, Record]]]:
    """The slopes to use at a suspect point, and what the chain rule must add for the terms that it leaves out."""
    points, point_u = np.array(arguments)[:, None], np.array(u)[:, None]
    slopes = {i: np.array([d]) for i, d in partials.items()}
    # A deviation from a mean or a fit that happens to be zero is mostly one term of many.
    at_once = all(is_one_input(x._registry()) for i, x in uncertain.items() if u[i])
    slopes, higher_order = nonlinearity.review(function, list(points), list(point_u), slopes, at_once)
    stand_in = nonlinearity.stand_in(higher_order)
    added = [] if stand_in is None else [(1.0, from_sensitivities(0.0, {(stand_in, 0): 1.0}, None))]
    return {i: float(d[0]) for i, d in slopes.items()}, added


def checked_array(
    function: str | Function,
    jacobians: Sequence[Jacobian],
    arguments: Sequence[Numbers],
    slopes: Sequence[Numbers | None],
    suspect: Truths,
) -> Jacobian:
    """The chain rule for an array with some suspect elements. Each sequence has one item for each argument."""
    shape, positions = suspect.shape, np.flatnonzero(suspect)
    points = [np.broadcast_to(x, shape).flat[positions] for x in arguments]
    u = [nonlinearity.with_neglected(combination(shape, [(1.0, each)]).taken(positions)) for each in jacobians]
    partials = {i: slope for i, slope in enumerate(slopes) if slope is not None}
    at_points = {i: np.broadcast_to(d, shape).flat[positions] for i, d in partials.items()}
    judged = Function.by_rule(function) if isinstance(function, str) else function
    checked, higher_order = nonlinearity.review(judged, points, u, at_points, at_once=False)
    for i, found in checked.items():
        if not np.array_equal(found, at_points[i]):
            partials[i] = changed = np.array(np.broadcast_to(partials[i], shape))
            changed.flat[positions] = found
    parts = [(partial, jacobians[i]) for i, partial in partials.items()]
    if (stand_in := nonlinearity.stand_in(higher_order)) is not None:
        index = np.zeros(shape, dtype=np.intp)
        index.flat[positions] = np.arange(positions.size)
        parts.append((1.0, Jacobian(shape, [Term(stand_in, index, suspect.astype(float))])))
    return combination(shape, parts)
