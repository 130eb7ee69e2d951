"""Noise that nobody stated: which points lack it, and how large it is."""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Numbers, quadrature
from unsicher.core.matrices import rms
from unsicher.fitting.weighting.misfit import Misfit
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.whitening import negligible

# A random error counts as none below this share of a data sheet's, and any error below the second share of another.
_BESIDE_DATA_SHEET, TRACE = 1e-3, 1e-6
# By this much in −2 ln L the pattern of the stated errors must beat equal noise.
_FAR_LIKELIER = 8.0
# Up to the first difference, the less likely of two patterns counts in full, and beyond the second not at all.
_PLAUSIBLE, _DECISIVE = 3.0, 20.0


class Noise(NamedTuple):
    """`size` times the own errors of `pattern`."""

    size: float
    pattern: Root
    dof: float = math.inf
    # Whether it is larger than the likeliest on purpose, and so not to be estimated again.
    is_final: bool = False

    @property
    def u(self) -> Floats:
        return self.size * self.pattern.own_u

    def added_to(self, root: Root, size: float) -> Root:
        if self.pattern.linked.shape[1]:
            return root.beside(self.pattern.scaled(size))
        return root.with_noise(size * self.pattern.lone) if size else root


def lacking_noise(errors: PointErrors, factors: Sequence[Numbers], scatter: float) -> np.ndarray:
    """The points whose y has no random error of its own, except those that are meant to be exact."""
    y = errors.roots[0]
    uncertain = [(i, factor) for i, factor in enumerate(factors) if errors.is_uncertain[i]]
    random, shape = errors.own_u(0, random=True), (errors.size,)
    x_random = quadrature([factor * _stated_noise(errors, i) for i, factor in uncertain if i], shape)
    if random.any():
        systematic = quadrature([factor * errors.own_u(i, random=False) for i, factor in uncertain], shape)
        states = (random > _BESIDE_DATA_SHEET * systematic) & (random > TRACE * x_random) & ~negligible(random, y.u)
        if states.any():
            lacking: np.ndarray = ~states & (y.u > TRACE * x_random)
            return np.zeros(shape, dtype=bool) if np.count_nonzero(lacking) == 1 and y.is_mostly_linked else lacking
    # Who states noise for x alone means y to be exact. But x cannot move a complex point across its curve.
    is_exact = errors.owners is None and x_random.max() > TRACE * scatter and y.u.max() <= TRACE * x_random.max()
    return np.full(shape, not is_exact)


def _stated_noise(errors: PointErrors, which: int) -> Floats:
    random = errors.own_u(which, random=True)
    return np.where(random > _BESIDE_DATA_SHEET * errors.own_u(which, False), random, 0.0) if random.any() else random


class NoiseSearch(NamedTuple):
    misfit: Misfit
    stated: Root
    residuals: Floats
    # The size below which a noise is rounding, and the precision that is wanted, in standard deviations.
    least: float
    tolerance: float

    def sized(self, start: Noise) -> tuple[Noise, float]:
        """The likeliest noise with this pattern, and its −2 ln L."""
        u = start.pattern.own_u
        size = start.size or rms(self.residuals[u > 0] / u[u > 0]) or rms(self.stated.u)
        found = self.misfit.likeliest(partial(start.added_to, self.stated), size, self.least, self.tolerance)
        # Whole where it is so but for the digits of a numerical derivative.
        is_whole = found.size and abs(found.dof - round(found.dof)) < 1e-5 * found.dof
        return Noise(found.size, start.pattern, float(round(found.dof)) if is_whole else found.dof), found.cost

    def has_freedom(self, points: np.ndarray) -> bool:
        """Whether some residual is beyond the reach of all stated errors, so that it can show a small noise."""
        size = TRACE * self.stated.u.max()
        small, large = (self.misfit.terms(self.stated.with_noise(size * factor * points))[1] for factor in (1, 2))
        return not size or large - small > math.log(2)

    def best(self, usual: Root, others: Sequence[Root], of_readings: Root | None) -> Noise:
        """With the usual pattern, unless another is far likelier.

        Where y was worked out from readings, the noise may be theirs or in y itself. Few points cannot tell the two
        apart, and a wrong choice would make u too small. So each counts in full while it is plausible, and then fades.
        """
        best, cost = self.sized(Noise(0.0, usual))
        bar = cost - _FAR_LIKELIER
        for noise, other_cost in (self.sized(Noise(0.0, pattern)) for pattern in others):
            if other_cost < bar:
                best, cost, bar = noise, other_cost, other_cost
        if of_readings is None:
            return best
        rival, rival_cost = self.sized(Noise(0.0, of_readings))
        if abs(cost - rival_cost) > _DECISIVE or not best.size or not rival.size:
            return best if cost <= rival_cost else rival
        if rival_cost < cost:
            best, rival = rival, best
        share = min(math.exp((_PLAUSIBLE - abs(cost - rival_cost)) / 2), 1.0)
        other = rival.pattern.scaled(share**0.5 * rival.size / best.size)
        if of_readings.linked.shape[1]:
            # Matrices have no larger one, so they share the variance.
            mixed = best.pattern.beside(other).scaled((1 + share) ** -0.5)
        else:
            mixed = Root.independent(np.maximum(best.pattern.lone, other.lone))
        return Noise(best.size, mixed, best.dof, is_final=True)
