"""The range of a function when the user gives none. A wrong one would bias the result, so none is taken from the
outermost samples: it is where the function is normalised already, or else where it is a density at all.
"""

from contextlib import suppress

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError
from unsicher.fitting.distributions.density import Density
from unsicher.fitting.distributions.events import Events
from unsicher.fitting.distributions.maximum import Maximum, NoStart, maximum
from unsicher.fitting.distributions.samples import WHOLE_LINE, Interval, Samples
from unsicher.fitting.distributions.shapes import SMALL, Shape
from unsicher.fitting.distributions.starts import Starts

# So many samples of one sign show that a symmetric density is meant for one side.
_ONE_SIDED = 8
_EXACT = 1e-8


@np.errstate(all="ignore")
def maximum_on_natural_range(events: Events, starts: Starts) -> Maximum:
    shape, samples = starts.shape, starts.samples
    try:
        found = _on_line_or_half(events, starts)
    except FitError:
        with suppress(FitError):
            p = maximum(Density(shape, (samples.low, samples.high)), events, starts).optimum.p
            if ends := _normalised_on(shape, p, samples):
                return maximum(Density(shape, ends), events, starts)
        raise
    p = found.optimum.p
    if abs(found.density.total(p) - 1) > _EXACT and (ends := _normalised_on(shape, p, samples)):
        return maximum(Density(shape, ends), events, starts)
    return found


def _on_line_or_half(events: Events, starts: Starts) -> Maximum:
    shape, samples = starts.shape, starts.samples
    if samples.low < 0 < samples.high:
        return maximum(Density(shape, WHOLE_LINE), events, starts)
    half = Density(shape, (0.0, np.inf) if samples.low >= 0 else (-np.inf, 0.0))
    if _may_hold_on_both_sides(starts):
        with suppress(NoStart):
            found = maximum(Density(shape, WHOLE_LINE), events, starts)
            p, total = found.optimum.p, found.density.total(found.optimum.p)
            is_even = np.allclose(shape.values(-shape.probes, p), shape.values(shape.probes, p), rtol=1e-12, atol=0)
            is_half = is_even and samples.size >= _ONE_SIDED and abs(total - 1) > _EXACT
            return maximum(half, events, starts) if is_half else found
    return maximum(half, events, starts)


def _may_hold_on_both_sides(starts: Starts) -> bool:
    """Roots and logarithms have no values on the other side, and a decay grows there without end."""
    shape, line = starts.shape, Density(starts.shape, WHOLE_LINE)
    if any(np.isnan(shape.values(-shape.probes, p)).all() for p in starts.usable(1)):
        return False
    rows = starts.usable(20) if len(shape.names) == 1 else []
    return not rows or any(line.total(p) > 0 for p in rows)


def _normalised_on(shape: Shape, p: Floats, samples: Samples) -> Interval | None:
    """The ends, beyond the samples, between which the area is 1 whatever the parameters."""
    hull = np.array([samples.low, samples.high])
    rows = p + shape.steps(p) * 0.05 / SMALL * np.random.default_rng(0).uniform(-1, 1, (4, p.size))
    if samples.low == samples.high or not all(0.1 < shape.areas(hull, each)[0] < 1 + _EXACT for each in rows):
        return None
    for free in ([0], [1], [0, 1]):
        ends = np.array(WHOLE_LINE)
        ends[free] = hull[free]
        for _ in range(30):
            excess = np.array([shape.areas(ends, each)[0] - 1 for each in rows])
            slopes = np.array([shape.values(ends[free], each) for each in rows]) * np.array([-1, 1])[free]
            if not np.isfinite([*excess, *slopes.flat]).all():
                break
            step = np.linalg.lstsq(slopes, -excess)[0]
            ends[free] += step
            ends = np.array([min(ends[0], hull[0]), max(ends[1], hull[1])])
            if np.abs(excess).max() < _EXACT:
                low, high = (np.round(ends, 8 - int(np.log10(samples.spread))) + 0.0).tolist()
                return min(low, samples.low), max(high, samples.high)
    return None
