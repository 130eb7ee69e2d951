"""The errors of the points as they reach the result: as stated, taken at the fitted values, or from the scatter."""

import math
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import SQUARABLE, Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import dense, length, product, triangular_root
from unsicher.core.source import Source, Traits
from unsicher.fitting.data import Data
from unsicher.fitting.solving.estimate import Scatter
from unsicher.fitting.solving.minimum import Optimum
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.weights import Tangent, Weighting
from unsicher.units import difference_unit


class FinalErrors(NamedTuple):
    # Of y, and then of each predictor.
    series: list[Jacobian]
    # As in `Estimate`.
    own: dict[str, Scatter]


def as_stated(weighting: Weighting, tangent: Tangent, data: Data) -> FinalErrors:
    """With any noise added."""
    errors = weighting.errors
    series = [_at_fitted(weighting, which, tangent, data) for which in range(len(errors.series))]
    own = {}
    for kind, random in (("random", True), ("systematic", False)):
        if sources := [source for source in errors.own_sources(0) if source.traits.systematic != random]:
            own[kind] = Scatter(errors.own_u(0, random), sources)
    if (noise := weighting.noise) is not None and noise.size:
        source, added = _new_inputs(noise.pattern, noise.size, _scatter_traits(data, min(noise.dof, tangent.dof)))
        series[0], own["found"] = _plus(series[0], added), Scatter(noise.u, [source])
    return FinalErrors(series, own)


def _at_fitted(weighting: Weighting, which: int, tangent: Tangent, data: Data) -> Jacobian:
    errors = weighting.errors
    stated = errors.series[which]
    if (law := weighting.laws.get(which)) is None:
        return stated
    own, u = errors.roots[which].own_u, law(tangent.fitted[which])
    ratio = np.divide(u, own, out=np.ones(own.size), where=own > 0)
    shared = combination(stated.shape, [(1 - ratio, errors.shared(which))])
    moved = combination(stated.shape, [(ratio, stated), (1.0, shared)])
    if own.all():
        return moved
    # A reading of zero has no uncertainty to pass on, so it gets a new input.
    unit = data.layout.units[which - 1] if which else data.y.unit
    traits = Traits(data.source_name("zero readings"), difference_unit(unit))
    return _plus(moved, Jacobian.of(Source(np.zeros(own.size), u * (own == 0), traits)))


def from_scatter(optimum: Optimum, weighting: Weighting, tangent: Tangent, data: Data) -> FinalErrors:
    """New inputs in place of the points' own errors, with the pattern of the weights and the size of the scatter."""
    if weighting.noise is not None:
        return as_stated(weighting, tangent, data)
    errors, size, root = weighting.errors, _scatter_size(optimum, tangent.dof), _own_weights(optimum, weighting)
    series = [errors.shared(i) for i in range(len(errors.series))] if weighting.scales_own else list(errors.series)
    pattern = root if optimum.whitening.is_banded else Root.independent(root.own_u)
    source, scatter = _new_inputs(pattern, size, _scatter_traits(data, tangent.dof))
    of_y = weighting.roots[0] if root is weighting.weighted else root
    return FinalErrors([_plus(series[0], scatter), *series[1:]], {"found": Scatter(size * of_y.own_u, [source])})


def rescaled(weighting: Weighting, data: Data, dof: int, pool: str | None) -> FinalErrors:
    """For a part of a joint fit, whose weights have the size of the scatter already. All parts are of one `pool`."""
    traits = _scatter_traits(data, dof)._replace(pool=pool)
    source, scatter = _new_inputs(weighting.weighted, 1.0, traits)
    y, *x = map(weighting.errors.shared, range(len(weighting.errors.series)))
    return FinalErrors([_plus(y, scatter), *x], {"found": Scatter(weighting.roots[0].own_u, [source])})


def _new_inputs(pattern: Root, size: float, traits: Traits) -> tuple[Source, Jacobian]:
    """With the covariance of the own errors of `pattern`, times `size`."""
    own = pattern.own
    if own.ndim == 1:
        source = Source(np.zeros(own.size), size * own, traits)
        return source, Jacobian.of(source)
    source = Source(np.zeros(own.shape[1]), size, traits._replace(unit=None))
    return source, Jacobian.of(source).mapped(own, own.shape[:1])


def scatter_root(optimum: Optimum, weighting: Weighting, rows: Floats, dof: int) -> Floats:
    """As in `Estimate`, for these `rows` from the points to the parameters' errors."""
    own = _own_weights(optimum, weighting)
    if not own.own_u.any():
        own = own._replace(lone=optimum.whitening.scale)
    if not own.has_shared and optimum.whitening.redundant is None:
        root = np.eye(len(rows))[:, optimum.projection.constraints :]
    else:
        root = triangular_root(rows * own.own if own.own.ndim == 1 else dense(product(rows, own.own)))
    return root * _scatter_size(optimum, dof)


def _own_weights(optimum: Optimum, weighting: Weighting) -> Root:
    """The covariance that the weights stand for."""
    if weighting.options.uses_covariance and any(weighting.errors.is_uncertain):
        return weighting.weighted
    return Root.independent(np.where(weighting.used, optimum.whitening.sigma, 0.0))


def _scatter_size(optimum: Optimum, dof: int) -> float:
    """The factor on the errors in the weights that makes χ² = dof."""
    if SQUARABLE[0] < (size := math.sqrt(optimum.chi2)) < SQUARABLE[1]:
        return size / math.sqrt(dof)
    residuals = optimum.residuals if optimum.whitening.exact is None else optimum.residuals[~optimum.whitening.exact]
    return length(residuals) / math.sqrt(dof)


def _scatter_traits(data: Data, dof: float) -> Traits:
    return Traits(data.source_name("scatter"), difference_unit(data.y.unit), float(dof), joint=True)


def _plus(first: Jacobian, second: Jacobian) -> Jacobian:
    return combination(first.shape, [(1.0, first), (1.0, second)])
