"""How well the stated errors explain the scatter."""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.fitting.solving.chances import chi2_tail
from unsicher.fitting.solving.minimum import Optimum
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.weights import Tangent, Weighting
from unsicher.fitting.weighting.whitening import Whitening

# Uncertainties with this many times the fit's degrees of freedom are as good as known.
_WELL_KNOWN = 100


class Goodness(NamedTuple):
    # What the user's weights make of χ², and its least value under the whole covariance, which p and all verdicts use.
    chi2: float
    least_chi2: float
    p_value: float | None
    # As p, but allowing for uncertainties that were themselves estimated from few readings.
    chance: float | None


def goodness(optimum: Optimum, weighting: Weighting, tangent: Tangent, constants: Jacobian) -> Goodness | None:
    """None if the points have no errors of their own to test. `constants` is the effect of the model's own inputs."""
    errors, options = weighting.errors, weighting.options
    if not errors.can_be_tested:
        return None
    root = tested_root(weighting, constants)
    is_minimised = options.moves_gains and not root.has_shared and not constants.terms
    is_minimised &= root is weighting.weighted or not weighting.noise
    least = chi2 = optimum.chi2
    if not is_minimised:
        least = weighting.misfit(root, tangent).chi2(root)
        if options.follows_errors:
            # A bound keeps the parameters from following.
            least += float(
                np.sum(optimum.projection.coordinates(optimum.residuals)[optimum.projection.constraints :] ** 2)
            )
        if not options.follows_errors:
            chi2 = _squares(root.whitening(), tangent.residuals * weighting.used)
        elif options.moves_gains or weighting.noise:
            chi2 = least
    p_value = chi2_tail(least, tangent.dof)
    is_small = p_value is not None and p_value < 0.05
    return Goodness(
        chi2, least, p_value, max(p_value or 0.0, _allowing(optimum, weighting, tangent)) if is_small else p_value
    )


def tested_root(weighting: Weighting, constants: Jacobian) -> Root:
    if not constants.terms:
        return weighting.tested
    return weighting.tested.beside(PointErrors([constants]).roots[0].scaled(weighting.used.astype(float)))


def _squares(whitening: Whitening, residuals: Floats) -> float:
    return float(np.sum(whitening.apply(residuals) ** 2, where=True if whitening.exact is None else ~whitening.exact))


def _allowing(optimum: Optimum, weighting: Weighting, tangent: Tangent) -> float:
    """The chance of this scatter by Fisher's F, with Satterthwaite's degrees of freedom on both sides; or else 0."""
    estimates = [weighting.errors.estimated(which) for which in range(len(tangent.factors))]
    if not any(estimates):
        return 0.0
    scale, free = optimum.whitening.scale, np.clip(1 - optimum.leverages, 0, 1) * weighting.used
    doubt = 0.0
    for estimated, factor in zip(estimates, tangent.factors, strict=True):
        if estimated is not None:
            shares = (estimated.sizes * (factor / scale)[estimated.points]) ** 2 * free[estimated.points]
            doubt += float(np.sum(np.bincount(estimated.groups, shares) ** 2 / estimated.dof))
    variances = (weighting.stated.own_u / scale) ** 2
    expected = variances @ free
    if not doubt * _WELL_KNOWN * tangent.dof > expected**2 > 0:
        return 0.0
    from scipy.special import fdtrc

    dof = min(expected**2 / (variances**2 @ free), tangent.dof)
    return float(fdtrc(dof, expected**2 / doubt, np.sum((tangent.residuals / scale) ** 2) / expected))
