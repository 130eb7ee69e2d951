"""Whether a fitted curve swings faster than the points can show."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.model.base import Points
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.start_values.curves import Curves
from unsicher.fitting.start_values.swings import MOST_TURNS, Between, spacings

# Beyond this many turns between two points, they can no longer be counted.
_COUNTLESS = 20


def swings_too_fast(model: FunctionModel, x: Points, p: Floats) -> bool:
    curves = Curves(model)
    if len(x) > 1 or not np.ptp(x[0]) or not curves.is_pointwise(x, p[None]):
        return False
    between = Between(x[0], spacings(x[0])[1], 64)
    return bool(between.turns(curves(between.x, p[None]))[0] > MOST_TURNS)


def may_be_alias(model: FunctionModel, x: Points, p: Floats, values: Floats, design: Floats) -> bool:
    """Not if the frequency is fixed, as then the points need not show it."""
    if model.is_linear:
        return False
    # The curve would change fast with its frequency. Most fits are spared the rest by that.
    spread = values - values.sum() / values.size
    is_calm = (np.vecdot(design.T, design.T) * p * p).max() < 4 * spread.dot(spread)
    if is_calm or not swings_too_fast(model, x, p):
        return False
    between = Between(x[0], spacings(x[0])[1], 32, 64)
    turns = between.turns(Curves(model)(between.x, np.vstack([p, p * (1 + 0.5 * np.eye(p.size))])))
    return bool(turns[0] > _COUNTLESS or np.abs(turns[1:] / turns[0] - 1).max() > 0.15)
