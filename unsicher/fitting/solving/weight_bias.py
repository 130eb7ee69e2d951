"""Stated errors that make poor weights, since they depend on the very noise of the readings.

Each check gives the text of a warning, or None. The fit keeps the number that the textbook's formula gives.
"""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.solving.chances import student_tail
from unsicher.fitting.solving.solution import Solution
from unsicher.fitting.weighting import counts

# Shares of a parameter's uncertainty. Counts have an exact alternative, so less is tolerated there.
_TOLERATED_BIAS, _TOLERATED_FOR_COUNTS = 1 / 3, 0.1
# The share by which the true variance may exceed the stated one; that from ten readings a point mostly stays below.
TOLERATED_SHORTFALL = 0.42
_SIGNIFICANT = 0.001


def _worst(solution: Solution, shares: Floats, tolerated: float) -> tuple[str, float] | None:
    worst = int(np.abs(shares).argmax())
    return (solution.model.names[worst], abs(float(shares[worst]))) if abs(shares[worst]) > tolerated else None


def count_bias(solution: Solution) -> str | None:
    if solution.weighting.options.weights == "model":
        return None
    change = counts.count_bias(solution.weighting.errors.series[0], solution.tangent.residuals)
    if change is None or not (worst := _worst(solution, solution.influence @ change, _TOLERATED_FOR_COUNTS)):
        return None
    return "Weights from the counts themselves bias {} by {:.2g} of its uncertainty. {}".format(
        *worst, solution.model.for_counts
    )


def reading_bias(solution: Solution) -> str | None:
    following, polar = _following_shift(solution), _polar_shift(solution)
    if not (worst := _worst(solution, following + polar, _TOLERATED_BIAS)):
        return None
    if np.abs(polar).max() > np.abs(following).max():
        return (
            "The errors of y are those of a size and a phase, and so large that taking them as errors of the real and "
            "the imaginary part biases {} by {:.2g} of its uncertainty. Fit abs(y) and np.angle(y) as two parts with "
            "us.fit_together.".format(*worst)
        )
    return (
        "The uncertainties follow the readings, as a percentage or a logarithm makes them, and as weights they bias "
        '{} by {:.2g} of its uncertainty. Use weights="model", which takes them at the fitted values.'.format(*worst)
    )


def _following_shift(solution: Solution) -> Floats:
    """A reading that is low by chance gets a smaller uncertainty, and so more weight.

    This and the next give the bias of each parameter, in units of its uncertainty.
    """
    weighting, tangent, none = solution.weighting, solution.tangent, np.zeros(solution.errors.shape)
    # Two values are in proportion to their uncertainties by mere chance.
    if weighting.options.weights == "model" or weighting.errors.size < 3:
        return none
    if not weighting.options.uses_covariance and weighting.stated.linked.shape[1]:
        return none  # much of such a variance causes no scatter
    changes = []
    for which, (root, readings) in enumerate(zip(weighting.errors.roots, weighting.readings, strict=True)):
        if not weighting.errors.is_uncertain[which] or (which and np.array_equal(readings, tangent.fitted[which])):
            continue
        u = root.own_u
        if (law := weighting.law(which, u, tangent, only_evident=True)) is None:
            continue
        step = 0.01 * np.where(u > 0, u, u.max())
        growth = np.log(law(readings + step) / law(readings - step)) / (2 * step)
        pull = growth * u * u
        if not which and (ellipses := weighting.errors.ellipses):
            # The errors of a complex point may follow both of its parts.
            for rows in ellipses.rows:
                alone = np.zeros(u.size)
                alone[rows] = step[rows]
                growth[rows] = (np.log(law(readings + alone) / law(readings - alone)) / (2 * step))[rows]
            pull[ellipses.rows] = ellipses.times(growth[ellipses.rows])
        factor = tangent.factors[which] * weighting.own_scale
        share = factor * u / solution.optimum.whitening.scale
        changes.append(-2 * pull * weighting.own_scale * factor * share**2)
    if not changes or not (change := np.sum(changes, axis=0)).any():
        return none
    change *= np.clip(1 - solution.optimum.leverages, 0, 1) * _spread(solution)
    # Without noise of their own in the residuals, there is nothing for the weights to follow.
    own = (tangent.residuals - solution.shared_misses) / solution.optimum.whitening.scale
    change *= min(2 * float(own @ own) / tangent.dof / (_spread(solution) or 1.0), 1)
    return np.asarray(solution.influence @ change)


def _polar_shift(solution: Solution) -> Floats:
    """Errors of size and phase lie along an arc, and the weights take its tangent at each reading.

    To second order, that moves a point outwards by (across² / 2 − along²) / size, in the variances of its errors.
    """
    weighting, shift = solution.weighting, np.zeros(solution.errors.shape)
    if (ellipses := weighting.errors.ellipses) is None or not weighting.options.uses_covariance:
        return shift
    y, total = weighting.readings[0][ellipses.rows], ellipses.variances.sum(axis=0) * weighting.own_scale**2
    along, is_polar = ellipses.radial_shares(y)
    # Other errors, as those of x, take their share of the weights.
    share = total / np.sum(solution.optimum.whitening.scale[ellipses.rows] ** 2, axis=0)
    outwards = np.zeros(weighting.errors.size)
    outwards[ellipses.rows] = (
        y * total * (1 - 3 * along) * share / np.where(is_polar, 2 * np.sum(y * y, axis=0), np.inf)
    )
    return solution.influence @ outwards * _spread(solution)


def _spread(solution: Solution) -> float:
    """The variance of the whitened residuals, if the result's uncertainty comes from it."""
    return solution.optimum.chi2 / solution.tangent.dof if solution.scale == "scatter" else 1.0


def few_readings(solution: Solution) -> str | None:
    """A point whose readings happen to agree gets too much weight, and makes the result look certain."""
    weighting, tangent = solution.weighting, solution.tangent
    estimates = [weighting.errors.estimated(which) for which in range(len(tangent.factors))]
    if not any(estimates):
        return None
    shortfall, from_matrix = np.zeros(solution.optimum.p.size), False
    for estimated, factor in zip(estimates, tangent.factors, strict=True):
        if estimated is None:
            continue
        points, groups, scale = estimated.points, estimated.groups, solution.optimum.whitening.scale
        # Each group's share of the variance of each point that it reaches.
        pairs, places = np.unique(groups * scale.size + points, return_inverse=True)
        shares = np.bincount(places, (estimated.sizes * weighting.own_scale * (factor / scale)[points]) ** 2)
        groups, points = np.divmod(pairs, scale.size)
        reach = np.bincount(groups)
        is_matrix = estimated.is_matrix & (reach > 1) & weighting.options.uses_covariance
        leverages = np.zeros(reach.size)
        np.maximum.at(leverages, groups, solution.optimum.leverages[points])
        for parameter, influence in enumerate(solution.influence):
            parts = (influence * scale) ** 2 * _spread(solution)
            # Inputs that one estimate serves keep their ratios, so that only its ratio to other groups is in doubt.
            free = 1 - np.maximum(leverages, np.bincount(groups, parts[points]) / max(parts.sum(), 1e-300))
            by_chance = np.maximum(free, 0) + is_matrix * np.minimum(reach - 1, tangent.dof) / 2
            if is_matrix.any():
                parts = parts / max(parts.sum(), 1e-300) * _own_share(solution, influence)
            shortfall[parameter] += 4 * np.bincount(groups, parts[points] * shares**2) @ (by_chance / estimated.dof)
        from_matrix |= bool(is_matrix.any())
    if not (worst := _worst(solution, shortfall, TOLERATED_SHORTFALL)):
        return None
    cause = (
        "The covariance of the points comes from few sweeps"
        if from_matrix
        else ("Each point's uncertainty comes from a few readings")
    )
    return (
        f"{cause}, so the weights are partly chance and the uncertainty of {worst[0]} is too small. If all readings "
        'scatter alike, pool them with us.pooled_readings, or use weights="equal".'
    )


def _own_share(solution: Solution, influence: Floats) -> float:
    """The share of a parameter's variance that comes from the points' own errors."""
    own = solution.weighting.weighted.without_shared
    return float(influence @ own.times(influence)) * _spread(solution)


def gain_in_matrix(solution: Solution) -> str | None:
    """A declared covariance is used as it stands, so a gain in it pulls the fit towards zero.

    Then far more of χ² lies in the difference from a fit with diagonal weights than its one degree of freedom.
    """
    weighting, optimum, tangent = solution.weighting, solution.optimum, solution.tangent
    declared = any(source.factor is not None for source in weighting.errors.own_sources(0))
    if not declared or not weighting.options.moves_gains or tangent.dof < 2:
        return None
    u, basis = weighting.weighted.u, optimum.projection.basis
    if not u.all() or optimum.whitening.exact is not None:
        return None
    # The whitened direction in which a plain estimate of the curve's height differs from this fit's.
    direction = optimum.whitening.apply(weighting.weighted.times(tangent.fitted[0] / u / u))
    whole = direction @ direction
    direction -= basis @ (basis.T @ direction)
    if not direction @ direction > 1e-20 * whole:
        return None
    along = direction @ optimum.residuals / np.linalg.norm(direction)
    rest = max(float(optimum.residuals @ optimum.residuals - along**2), 1e-300) / (tangent.dof - 1)
    if student_tail(along / np.sqrt(rest), tangent.dof - 1) > _SIGNIFICANT:
        return None
    design = tangent.directions
    shift = np.linalg.lstsq(design / u[:, None], tangent.residuals / u)[0]
    if not (worst := _worst(solution, solution.influence @ (design @ shift), _TOLERATED_BIAS)):
        return None
    return (
        "The covariance matrix seems to contain a gain, which pulls the fit towards zero (Peelle's puzzle) and biases "
        '{} by {:.2g} of its uncertainty. Use weights="diagonal", or multiply by the gain as a Measurement.'
    ).format(*worst)
