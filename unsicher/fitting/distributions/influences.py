"""How errors that the samples share, and uncertain constants in the density, reach the parameters.

A sample's own noise is not passed on: it is part of the scatter from which the likelihood takes the uncertainty.
"""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.events import Events
from unsicher.fitting.distributions.maximum import Maximum
from unsicher.fitting.distributions.samples import Samples

_STEP = 1e-5


@np.errstate(all="ignore")
def of_shared_errors(found: Maximum, events: Events, samples: Samples, shared: Jacobian, range_moves: bool) -> Jacobian:
    """In the coordinates that `projection.factor` turns into the parameters.

    Bins, and a range that the user gave, were cut on the same readings, so they move as the samples do.
    """
    density, p, factor = found.density, found.optimum.p, found.optimum.projection.factor
    x, step = samples.values, _STEP * _finest_scale(samples)
    middle, deviation = x.mean(), x.std() or 1.0
    rows = np.zeros((p.size, x.size))
    if len(events.x) == 1:
        near = [np.clip(x + side * step, *density.ends) for side in (1, -1)]
        scores = [design.T / values for values, design in (density.linearised([each], p) for each in near)]
        rows += np.nan_to_num((scores[0] - scores[1]) / (near[0] - near[1]), posinf=0.0, neginf=0.0)

    def gradient(shift: float, stretch: float) -> Floats:
        def moved(edges: Floats) -> Floats:
            return np.where(np.isfinite(edges), edges + shift + stretch * (edges - middle) / deviation, edges)

        low, high = moved(np.array(density.ends)) if range_moves else density.ends
        if len(events.x) == 2:
            return (
                events._replace(x=list(map(moved, events.x)))
                .likelihood(Density(density.shape, (low, high)))
                .gradient(p)
            )
        # The samples stay here, so only the normalisation changes.
        areas, changes = density.shape.linearised_areas(np.array([low, high]), p)
        return np.asarray(-x.size * changes[0] / areas[0])

    # The shift and the stretch of the scale are those of a line through the samples' errors.
    for (shift, stretch), weights in (((step, 0.0), np.ones(x.size)), ((0.0, step), (x - middle) / deviation)):
        rows += np.outer((gradient(shift, stretch) - gradient(-shift, -stretch)) / (2 * step), weights / x.size)
    return shared.mapped(factor.T @ rows, p.shape)


def _finest_scale(samples: Samples) -> float:
    return max(samples.spread / 10, 1e8 * float(np.spacing(max(abs(samples.low), abs(samples.high)))))


@np.errstate(all="ignore")
def of_constants(found: Maximum, samples: Samples) -> Jacobian:
    """The parameters make up for a change of the log-density as far as their scores can."""
    density, p = found.density, found.optimum.p
    if not density.constants(density.shape.probes, p).terms:
        return Jacobian(p.shape)
    x = samples.some(2000)
    values, design = density.linearised([x], p)
    scores = design / values[:, None] @ found.optimum.projection.factor
    rows = np.linalg.pinv(np.column_stack([scores, np.ones(x.size)]))[:-1]
    changes = combination(x.shape, [(-1 / density.shape.values(x, p), density.constants(x, p))])
    return changes.mapped(rows, p.shape)
