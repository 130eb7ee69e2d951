"""Whether the model is about linear in its parameters over the range of their uncertainties."""

import numpy as np

from unsicher.core.matrices import row_norms
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.estimate import Estimate

# In standard deviations: the step for the second difference, and the second-order shift that is too much.
_STEP, _TOO_MUCH = 0.1, 0.5
# Each check runs the whole model, which in a fit of many parts would add up.
_MOST_CHECKED = 30


def ill_defined(model: Model, estimate: Estimate) -> list[str]:
    """The parameters whose interval is far from symmetric, as that of tau is once u is half its value."""
    optimum, root = estimate.optimum, estimate.own_root
    names = []
    sizes = row_norms(root) if root.size and not model.is_linear else np.zeros(optimum.p.size)
    with np.errstate(all="ignore"):
        loosest = np.sort(np.argsort(-sizes / np.abs(optimum.p), kind="stable")[:_MOST_CHECKED])
    for position, u in zip(loosest, sizes[loosest], strict=True):
        if not u > 1e-7 * abs(optimum.p[position]):
            continue
        # The other parameters follow as their correlations say.
        step = _STEP * root @ (root[position] / u)
        with np.errstate(all="ignore"):
            below, middle, above = (model.values(estimate.x, optimum.p + side * step) for side in (-1, 0, 1))
            bend = optimum.whitening.apply((below + above - 2 * middle) / (2 * _STEP**2))
            shift = optimum.projection.factor[position] @ optimum.projection.coordinates(bend)
        if not abs(shift) < _TOO_MUCH * u:
            names.append(model.names[position])
    return names
