"""Noise that nobody stated: which points lack it, and how large it is."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from unsicher.core.matrices import Floats, quadrature, row_norms
from unsicher.fitting.weighting.misfit import Likeliest, Misfit
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.whitening import negligible

# A random error counts as none below this share of a data sheet's, and any error below the second share of another.
_BESIDE_DATA_SHEET, TRACE = 1e-3, 1e-6
# By this much in −2 ln L the pattern of the stated errors must beat equal noise.
_FAR_LIKELIER = 8.0
# A pattern that a rough estimate finds worse by this much is not worth a proper one.
_HOPELESS = 50.0


class Noise(NamedTuple):
    """Each point gets `size` times its entry in `pattern`."""

    size: float
    pattern: Floats
    dof: float

    @property
    def u(self) -> Floats:
        return self.size * self.pattern


def lacking_noise(errors: PointErrors, factors: Sequence[Any], scatter: float) -> np.ndarray:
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
            # The first of a running sum has only the reading that all later ones share.
            is_running = np.count_nonzero(lacking) == 1 and np.count_nonzero(y.lone) < errors.size / 2
            return np.zeros(shape, dtype=bool) if is_running else lacking
    # Who states noise for x alone means y to be exact.
    return np.full(shape, not (x_random.max() > TRACE * scatter and y.u.max() <= TRACE * x_random.max()))


def _stated_noise(errors: PointErrors, which: int) -> Floats:
    random = errors.own_u(which, random=True)
    return (
        np.where(random > _BESIDE_DATA_SHEET * errors.own_u(which, random=False), random, 0.0)
        if random.any()
        else random
    )


def rms(numbers: Floats) -> float:
    return float(row_norms(numbers[None])[0]) / math.sqrt(max(numbers.size, 1))


def likeliest_noise(
    misfit: Misfit, stated: Root, residuals: Floats, start: Noise, least: float, tolerance: float
) -> tuple[Noise, Likeliest]:
    """With the pattern of `start`, and from its size if it has one."""
    pattern = start.pattern
    size = start.size or rms(residuals[pattern > 0] / pattern[pattern > 0]) or rms(stated.u)
    found = misfit.likeliest(lambda size: stated.with_noise(size * pattern), size, least, tolerance)
    # Whole where it is so but for the digits of a numerical derivative.
    dof = float(round(found.dof)) if found.size and abs(found.dof - round(found.dof)) < 1e-5 * found.dof else found.dof
    return Noise(found.size, pattern, dof), found


def likeliest_pattern(
    misfit: Misfit, stated: Root, residuals: Floats, patterns: Sequence[Floats], least: float, tolerance: float
) -> Noise:
    """The noise with the first pattern, unless another is far likelier."""
    best, found = likeliest_noise(misfit, stated, residuals, Noise(0.0, patterns[0], math.inf), least, tolerance)
    bar = found.cost - _FAR_LIKELIER
    for pattern in patterns[1:]:
        noise, found = likeliest_noise(misfit, stated, residuals, Noise(0.0, pattern, math.inf), least, tolerance)
        if found.cost < bar:
            best, bar = noise, found.cost
    return best


def may_follow(residuals: Floats, pattern: Floats) -> bool:
    """Whether this pattern has a chance against equal noise, judged as if the noise were all there is."""
    equal, following = rms(residuals), rms(residuals / pattern)
    return equal > 0 and 2 * float(residuals.size * math.log(following / equal) + np.log(pattern).sum()) < _HOPELESS
