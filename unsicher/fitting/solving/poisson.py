"""Maximum likelihood for counts."""

import math
from functools import partial

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import row_norms
from unsicher.core.source import Source, Traits
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.data import Data, flat_errors
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.options import FitOptions
from unsicher.fitting.solving.chances import chi2_tail
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.least_squares import Search, errors_of_x, require_points
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, descend
from unsicher.fitting.weighting.whitening import Whitening
from unsicher.measurement import access
from unsicher.units import unit_dimension

_TINY = 1e-200
# From this expected count on, the deviance follows χ².
_MANY = 10


class Deviance(Squares):
    """Squares whose sum is twice the negative log-likelihood, up to a constant. Its last steps are Fisher scoring."""

    def __init__(self, model: Model, x: Points, counts: Floats, priors: int = 0) -> None:
        """The last `priors` points are no counts, but have normal errors of 1."""
        self.counted = slice(counts.size - priors)
        self._counts, self._ones = counts[self.counted], np.ones(priors)
        # Rough weights, for the search for start values.
        super().__init__(model, x, counts, Whitening(np.append(np.sqrt(self._counts + 1), self._ones)))

    def whitening(self, values: Floats) -> Whitening:
        expected = values[self.counted]
        if np.any((expected < 0) | ((expected == 0) & (self._counts > 0))):
            raise FitError(
                "The model expects no counts, or fewer than none, at some points. Give bounds that keep it positive, "
                "such as bounds={'background': (0, None)}."
            )
        return Whitening(np.append(np.sqrt(np.maximum(expected, _TINY)), self._ones))

    def feasible(self, start: Floats, bounds: Bounds | None) -> Floats:
        """Least squares may dip below zero where bins are empty, so aim higher until it does not."""
        p = start
        for lift in (0.3, 1.0, 3.0, 10.0):
            if np.isfinite(self.residuals(p)).all():
                break
            lifted = np.append(self._counts + lift, self.target[self.counted.stop :])
            p = descend(Squares(self.model, self.x, lifted, self.whitening_to_start), start, bounds, 1e-4)
        return p

    def terms(self, values: Floats) -> Floats:
        """What each point adds to the cost."""
        misses = (values - self.target)[self.counted.stop :]
        return np.append(_deviances(values[self.counted], self._counts), misses**2)

    def cost(self, optimum: Optimum) -> float:
        return float(self.terms(optimum.values).sum())

    def residuals(self, p: Floats) -> Floats:
        return self._signed_roots(self.model.values(self.x, p))

    def _signed_roots(self, values: Floats) -> Floats:
        return np.copysign(np.sqrt(self.terms(values)), values - self.target)

    def jacobian(self, p: Floats) -> Floats:
        values, counts = self.model.values(self.x, p), self._counts
        roots, safe = self._signed_roots(values)[self.counted], np.maximum(values[self.counted], _TINY)
        slopes = np.where(np.abs(roots) > 1e-5, (1 - counts / safe) / roots, (safe + (counts == 0) * safe) ** -0.5)
        return self.model.design(self.x, p) * np.append(slopes, self._ones)[:, None]


def _deviances(expected: Floats, counts: Floats) -> Floats:
    with np.errstate(all="ignore"):
        excess = expected / counts - 1
        terms = np.where(
            counts > 0,
            counts * (excess - np.where(excess < -0.5, np.log(expected / counts), np.log1p(excess))),
            expected,
        )
    return np.where(expected < 0, np.nan, 2 * np.maximum(terms, 0))


def maximum_likelihood(model: Model, data: Data, options: FitOptions, search: Search) -> Estimate:
    counts = checked_counts(data)
    require_points(counts.size, len(model.names), options.scale == "scatter")
    optimum = search(Deviance(model, data.x_values, counts))
    warn_at_edge(model, optimum, counts)
    dof, size = optimum.projection.dof, len(model.names)
    pearson = optimum.chi2
    scatter = options.scale == "scatter" or (options.scale == "larger" and pearson > dof > 0)
    dispersion = math.sqrt(pearson / max(dof, 1))
    # A count of zero has no uncertainty to pass on, so the Fisher information becomes a new source.
    traits = Traits(data.source_name("counts"), dof=float(dof) if scatter else math.inf, joint=True)
    fisher = Jacobian.of(Source(np.zeros(size), dispersion if scatter else 1.0, traits))
    x_errors = errors_of_x(data, options)
    carried = model.carried(data.x_values, optimum.p, x_errors)
    errors = combination((size,), [(1.0, fisher), (-1.0, carried.mapped(optimum.rows, (size,)))])
    return Estimate(
        optimum=optimum,
        errors=errors,
        x=data.x_values,
        target=counts,
        y_errors=_point_errors(optimum, fisher, traits),
        x_errors=x_errors,
        options=options,
        dof=dof,
        goodness=goodness_of_counts(optimum.values, counts, dof),
        scale="scatter" if scatter else "stated",
        scatter_root=None if scatter or not dof else dispersion * np.eye(size),
        is_normalised=not scatter,
        own_errors={},
        objective=partial(Deviance, x=data.x_values, counts=counts),
    )


def _point_errors(optimum: Optimum, fisher: Jacobian, traits: Traits) -> Jacobian:
    """Errors of √expected for the points, whose part along the model is the parameters' own source."""
    basis, sigma = optimum.projection.basis, optimum.whitening.sigma
    across = Jacobian.of(Source(np.zeros(sigma.size), fisher.sources[0].u[0], traits))
    along = combination(
        fisher.shape, [(1.0, fisher), (-1.0, across.mapped(np.ascontiguousarray(basis.T), fisher.shape))]
    )
    return combination(sigma.shape, [(sigma, across), (sigma, along.mapped(basis, sigma.shape))])


def checked_counts(data: Data) -> Floats:
    counts = data.y_values
    hint = "For a rate or a difference, fit the raw counts, and put the time or the background into the model."
    for index in np.flatnonzero((counts < 0) | (counts != np.round(counts)))[:1]:
        raise FitError(
            f"A Poisson fit takes whole counts, but y is {counts[index]:g} at index {data.layout.index(index)}. {hint}"
        )
    if not counts.any():
        raise FitError("All counts are zero, so there is nothing to fit.")
    if unit_dimension(data.y.unit):
        raise FitError(f"A Poisson fit takes counts, but y is in {data.y.unit}. {hint}")
    u = np.reshape(access.quiet_u(data.y), -1)
    if flat_errors(data.y).terms and u.any() and not np.allclose(u[counts > 0] ** 2, counts[counts > 0], rtol=0.1):
        warn("y has uncertainties other than √N, which a Poisson fit does not use. Pass the plain counts.", FitWarning)
    return counts


def warn_at_edge(model: Model, optimum: Optimum, counts: Floats) -> None:
    """An empty bin that alone pins a parameter has pressed the model against zero."""
    leverages = row_norms(optimum.projection.basis) ** 2
    pinned = (counts == 0) & (optimum.values < 1e-3) & (leverages > 0.5 / counts.size)
    if pinned.any() and leverages[pinned].sum() > 0.5:
        warn(
            f"The best fit expects no counts at the point with index {model.index(int(pinned.argmax()))}, and cannot "
            "go below. At this edge the uncertainties come out too small: fix the parameter that is pressed to "
            "zero.",
            FitWarning,
        )


def goodness_of_counts(expected: Floats, counts: Floats, dof: int) -> Goodness:
    deviance = float(_deviances(expected, counts).sum())
    p_value = p_value_of(deviance, expected, dof)
    return Goodness(deviance, deviance, p_value, p_value)


def p_value_of(deviance: float, expected: Floats, dof: int) -> float | None:
    """With few counts the deviance does not follow χ², so a χ² with its true mean and variance stands in."""
    few = expected[expected < _MANY]
    if not dof or not few.size:
        return chi2_tail(deviance, dof)
    from scipy.special import gammaln

    means, counts = np.geomspace(1e-9, _MANY, 400)[:, None], np.arange(50.0)
    chances, terms = np.exp(counts * np.log(means) - means - gammaln(counts + 1)), _deviances(means, counts)
    first = (chances * terms).sum(axis=1)
    second = (chances * terms**2).sum(axis=1) - first**2
    many, kept = expected.size - few.size, dof / expected.size
    mean = (many + np.interp(few, means[:, 0], first).sum()) * kept
    variance = (2 * many + np.interp(few, means[:, 0], second).sum()) * kept
    return chi2_tail(deviance * 2 * mean / variance, 2 * mean**2 / variance)
