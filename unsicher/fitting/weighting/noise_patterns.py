"""How an unstated noise may vary from point to point."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import rms
from unsicher.fitting.weighting.noise import TRACE
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.root import Root

# A pattern that a rough estimate finds worse by this much in −2 ln L is not worth a proper one.
_HOPELESS = 50.0
_SAMPLE, _BEND_SAMPLE = 200, 12


class Patterns(NamedTuple):
    usual: Root
    # Those of y's stated errors.
    others: list[Root]
    # That which a noise in the readings would have, if y was worked out from them.
    of_readings: Root | None


def noise_patterns(
    errors: PointErrors, lacking: np.ndarray, readings: Floats, residuals: Floats, at_fitted: Callable[[Floats], Floats]
) -> Patterns:
    """For the `lacking` points. `at_fitted` takes uncertainties from the readings to the fitted values."""
    y = errors.roots[0]
    others, of_readings = [], _linked(y) if lacking.all() else None
    only_instruments = not y.own_u.any() and all(each and each.traits.systematic for each in errors.shared_sources)
    for u, is_data_sheet in ((y.own_u, True), (y.u, only_instruments))[: 1 + y.has_shared]:
        low, high = u.min(where=lacking, initial=np.inf), u.max(where=lacking, initial=0)
        varies = 0 < low < 0.9 * high and high > TRACE * rms(residuals)
        if varies and _may_follow(residuals[lacking], u[lacking] / high):
            pattern = Root.independent(at_fitted(u) / high * lacking)
            if of_readings is None and is_data_sheet and _is_transformed(u[lacking], readings[lacking]):
                of_readings = pattern
            else:
                others.append(pattern)
    return Patterns(Root.independent(1.0 * lacking), others, of_readings)


def _linked(y: Root) -> Root | None:
    """That of the readings behind differences or running sums."""
    if not y.linked.shape[1] or np.count_nonzero(y.own_u == 0) > y.is_mostly_linked:
        return None
    pattern = y.without_shared.scaled(1 / y.own_u.max())
    # That of centred readings is equal noise anyway, but for a sum which holds by construction.
    return pattern if pattern.whitening().redundant is None else None


def _is_transformed(u: Floats, readings: Floats) -> bool:
    """Whether stated errors bend with the readings, as a formula makes them. A data sheet's lie on straight pieces."""
    some = slice(None, None, 1 + u.size // _SAMPLE)
    y, first = np.unique(readings[some], return_index=True)
    chosen = np.linspace(0, y.size - 1, min(y.size, _BEND_SAMPLE)).astype(int)
    y, u = y[chosen], u[some][first[chosen]]
    chords = u[:-2] + (u[2:] - u[:-2]) * ((y[1:-1] - y[:-2]) / (y[2:] - y[:-2]))
    return bool(chords.size and np.abs(chords / u[1:-1] - 1).min() > TRACE)


def _may_follow(residuals: Floats, pattern: Floats) -> bool:
    """Whether this pattern has a chance against equal noise, judged as if the noise were all there is."""
    equal, following = rms(residuals), rms(residuals / pattern)
    return equal > 0 and 2 * float(residuals.size * math.log(following / equal) + np.log(pattern).sum()) < _HOPELESS
