"""Limits from the rise of a fit's cost, with all other parameters refitted.

Errors that the cost does not know, such as those of fixed constants, are propagated linearly and added in quadrature.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.shares import unwidened
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.refits import Valley, Walk
from unsicher.measurement import Measurement, NamedVector, access
from unsicher.notation import Printable, inline
from unsicher.notation.writing import write_asymmetric
from unsicher.settings import Options
from unsicher.statistics import student
from unsicher.units import Unit, conversion

ONE_SIGMA = 0.6827
_POINTS_A_SIDE = 30


@dataclass(frozen=True, eq=False, repr=False)
class Profile(Printable):
    """The range from `low` to `high` holds the true parameter with the probability `p`; `value` is the fitted one.

    It is called `name`, and in `unit`. Get one from `fit.profile`; the constructor is not public.

    >>> tau = us.fit("exp(-x/tau)", [1, 2, 3], Measurement([0.6, 0.4, 0.2], 0.15)).profile("tau")
    >>> tau, round(tau.low, 2), round(tau.high, 2)
    (2.0 +0.6 −0.5, 1.55, 2.6)
    """

    name: str
    value: float
    low: float
    high: float
    p: float
    unit: Unit | None

    def _written(self, style: Options) -> str:
        above, below = self.high - self.value, self.value - self.low
        return inline(write_asymmetric(self.value, above, below, self.unit, style), style)


def in_terms_of(parameter: Measurement, limits: Profile) -> Profile:
    """With the name and the unit that one part of a joint fit has for the parameter."""
    factor, offset = conversion(limits.unit, parameter.unit)
    low, high = (factor * limit + offset for limit in (limits.low, limits.high))
    return Profile(str(parameter.name), parameter.value, low, high, limits.p, parameter.unit)


class Parameter(NamedTuple):
    """One of a fit's parameters, with the standard uncertainty that Student's t expects."""

    position: int
    result: Measurement
    u: float
    # The part of u that the cost stands for, and the root of the cost's rise at that distance.
    own_u: float
    scatter: float

    @property
    def outer_u(self) -> float:
        share = self.own_u / self.u if self.u else 1.0
        return self.u * math.sqrt(1 - share * share) if share < 1 - 1e-12 else 0.0


def parameter_of(model: Model, estimate: Estimate, params: NamedVector, key: object) -> Parameter:
    if isinstance(key, bool) or not isinstance(key, str | int | np.integer):
        raise TypeError(f"Name one parameter, such as {model.names[0]!r}, or give its position, not {key!r:.40}.")
    result = params[key]
    position = model.names.index(str(result.name))
    projection, row = estimate.optimum.projection, model.reported()[position]
    u, own_u = float(student.standard_u(result)), math.hypot(*row @ estimate.own_root)
    if not estimate.is_normalised:
        # Weights that are given leave the size of the points' errors open, and these may be stated.
        own = {source for part in estimate.own_errors.values() for source in part.sources}
        errors = unwidened(access.jacobian_of(result)).with_sources(lambda s: s if s in own else s.twin(0.0))
        own_u = max(own_u, float(uncertainties(errors)))
    own_u, of_cost = min(own_u, u), math.hypot(*row @ projection.factor[:, projection.constraints :])
    if not math.isfinite(u):
        raise FitError(f"The uncertainty of {result.name} is {u}, so it has no profile. Check the fit's constants.")
    return Parameter(position, result, u, own_u, own_u / of_cost if of_cost else 0.0)


class Profiler:
    """The profile of one parameter, for the probability p, which is `k` standard uncertainties."""

    def __init__(self, model: Model, estimate: Estimate, params: NamedVector, key: object, p: float) -> None:
        self.parameter = parameter = parameter_of(model, estimate, params, key)
        self._p = student.probability(p)
        self.k = student.coverage_factor(parameter.result.dof, self._p)
        valley = Valley(model, estimate, parameter.scatter)
        self._bounds = [float(bounds[parameter.position]) for bounds in valley.bounds]
        self._walks = {}
        if not valley.is_parabola(self.k):
            self._walks = {side: Walk(valley, valley.bottom, parameter.position, side) for side in (-1, 1)}
        self._distances = {
            side: self._walks[side].distance_to(self.k) if self._walks else self.k * parameter.own_u for side in (-1, 1)
        }

    def _place(self, side: int, distance: float, sigmas: float) -> float:
        """The parameter at this distance along the cost, where that has risen by `sigmas`²."""
        place = self.parameter.result.value + side * math.hypot(distance, sigmas * self.parameter.outer_u)
        bound = self._bounds[side > 0]
        if distance == math.inf or side * (bound - place) <= 1e-12 * distance:
            return bound
        # The search comes only close to the edge of a domain, which mostly lies at zero.
        return 0.0 if abs(place) < 1e-8 * distance else place

    def limits(self) -> Profile:
        result = self.parameter.result
        low, high = (self._place(side, distance, self.k) for side, distance in self._distances.items())
        return Profile(str(result.name), result.value, low, high, self._p, result.unit)

    def curve(self) -> tuple[Floats, Floats]:
        """Values of the parameter to well beyond the limits, and the rise at each."""
        points = [(self.parameter.result.value, 0.0)]
        for side, limit in self._distances.items():
            room = abs(self._bounds[side > 0] - points[0][0])
            reach = min(1.7 * limit if limit < math.inf else 8 * self.k * self.parameter.own_u, room)
            for share in np.linspace(0, 1, _POINTS_A_SIDE + 1)[1:].tolist():
                rise = self._walks[side].at(share * reach).rise if self._walks else (share * 1.7 * self.k) ** 2
                if rise < math.inf:
                    points.append((self._place(side, share * reach, math.sqrt(max(rise, 0))), rise))
        places, rises = np.array(sorted(points)).T
        return places, rises
