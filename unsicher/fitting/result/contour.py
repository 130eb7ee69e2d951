"""The region of two parameters within which a fit's cost, with all others refitted, stays below a given rise."""

import math
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.shares import unwidened
from unsicher.errors import FitError
from unsicher.fitting.model.base import Model
from unsicher.fitting.result.profile import Parameter, parameter_of
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.refits import Valley, Walk
from unsicher.measurement import Measurement, NamedVector, access, correlation
from unsicher.statistics import student

_SLICES, _CORNERS = 25, 361
# An open side is followed to this multiple of the linear limit.
_OPEN_REACH = 6.0
_TOLERANCE = 1e-4


class Contour(NamedTuple):
    """Each line has a row for each of the two parameters. The `outline` has NaN where it is open."""

    first: Measurement
    second: Measurement
    outline: Floats
    ellipse: Floats


def contour(model: Model, estimate: Estimate, params: NamedVector, keys: tuple[object, object], p: float) -> Contour:
    """The region holds both true values at once with the probability p."""
    first, second = pair = [parameter_of(model, estimate, params, key) for key in keys]
    if first.position == second.position:
        raise FitError(f"A contour needs two different parameters, not {first.result.name} twice.")
    for each in pair:
        if not each.u:
            raise FitError(f"{each.result.name} has no uncertainty, so there is no contour to draw.")
    k = _radius(min(each.result.dof for each in pair), student.probability(p))
    positions, u = [each.position for each in pair], np.array([[each.u] for each in pair])
    centre = np.array([[each.result.value] for each in pair])
    angles = np.linspace(-np.pi, np.pi, _CORNERS)
    circle, whole = np.array([np.cos(angles), np.sin(angles)]), _root(_correlation(params, positions))
    outline = ellipse = centre + k * u * (whole @ circle)

    valley = Valley(model, estimate, min(each.scatter for each in pair))
    if not valley.is_parabola(k):
        rows = valley.root[positions] / u
        sizes = np.linalg.norm(rows, axis=1)
        own = sizes[:, None] * _root(rows[0] @ rows[1] / sizes.prod())
        # Exact points may tie the two together, which leaves a line.
        if min(own[1, 1] / sizes[1], whole[1, 1]) > 1e-7:
            # Errors beyond the cost widen the ellipse. A point of it gets the bulge of the point of the cost's own
            # ellipse that faces the same way, by the share that the cost has in that direction.
            facing = own.T @ np.linalg.solve(whole.T, circle)
            bulges = _bulges(valley, first, second, k, u * own, np.arctan2(facing[1], facing[0]))
            outline = ellipse + np.hypot(*facing) * bulges
    low, high = (bounds[positions, None] for bounds in valley.bounds)
    return Contour(first.result, second.result, np.clip(outline, low, high), ellipse)


def _radius(dof: float, p: float) -> float:
    """In standard uncertainties: the root of the quantile of χ² with 2 degrees of freedom, or of Fisher's 2·F."""
    normal = -2 * math.log1p(-p)
    return math.sqrt(normal if dof == math.inf else dof * math.expm1(normal / dof))


def _correlation(params: NamedVector, positions: list[int]) -> float:
    pair = params.without_unit()[positions]
    errors = unwidened(access.jacobian_of(pair))
    return float(correlation(access.as_array(access.from_parts(np.zeros(2), errors, None)))[0, 1])


def _root(r: float) -> Floats:
    return np.array([[1, 0], [r, math.sqrt(max(1 - r * r, 0))]])


def _bulges(valley: Valley, first: Parameter, second: Parameter, k: float, root: Floats, angles: Floats) -> Floats:
    """How far the contour lies off the ellipse of `root`. It is cut into slices, as rays would miss a banana's ends."""
    walks = {side: Walk(valley, valley.bottom, first.position, side) for side in (-1, 1)}
    reach = {side: walk.distance_to(k) for side, walk in walks.items()}
    nodes, halves = np.linspace(0, np.pi, _SLICES), np.full((2, 2, _SLICES), np.nan)
    for i in np.argsort(np.abs(np.cos(nodes))):
        side, share = (1 if nodes[i] < np.pi / 2 else -1), round(abs(math.cos(nodes[i])), 12)
        is_open = reach[side] == math.inf
        middle = walks[side].at(share * (_OPEN_REACH * k * root[0, 0] if is_open else reach[side]))
        for half, towards in zip(halves, (-1, 1), strict=True) if share < 1 or not is_open else ():
            half[:, i] = (middle.p - valley.bottom.p)[[first.position, second.position]]
            if middle.rise < k * k * (1 - 1e-6):
                across = Walk(valley, middle, second.position, towards, held=[first.position])
                half[1, i] += towards * across.distance_to(k, _TOLERANCE)
            half[:, i] -= k * root @ [math.cos(nodes[i]), towards * math.sin(nodes[i])]
    halves[np.isinf(halves)] = np.nan
    lower, upper = (np.array([np.interp(np.abs(angles), nodes, row) for row in half]) for half in halves)
    return np.where(angles < 0, lower, upper)
