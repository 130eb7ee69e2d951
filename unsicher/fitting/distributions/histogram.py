"""The histogram that stands for the samples in a fit's `x` and `y`, and in its figure."""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.distributions.checks import chances
from unsicher.fitting.distributions.maximum import Maximum
from unsicher.fitting.distributions.samples import Samples

_MOST_BINS = 100
# In quartile distances: how far from the median a heavy tail is shown.
_REACH = 12


class Histogram(NamedTuple):
    """Heights are on the scale of the density. `u` is the scatter that the fit expects of each."""

    edges: Floats
    heights: Floats
    expected: Floats
    u: Floats
    is_discrete: bool
    # The samples that lie beyond the edges.
    hidden: int

    @property
    def middles(self) -> Floats:
        return (self.edges[:-1] + self.edges[1:]) / 2


def histogram(found: Maximum, samples: Samples, edges: Floats | None) -> Histogram:
    if edges is None:
        edges = _edges_to_show(found, samples)
    elif np.count_nonzero(np.isfinite(edges)) > 1:
        edges = edges[np.isfinite(edges)]
    else:
        edges = np.unique(edges.clip(samples.low, samples.high))
    counts, expected = samples.counts(edges), samples.size * chances(found, edges)
    scale, hidden = samples.size * np.diff(edges), samples.size - int(counts.sum())
    return Histogram(
        edges, counts / scale, expected / scale, np.sqrt(expected) / scale, found.density.shape.is_discrete, hidden
    )


def _edges_to_show(found: Maximum, samples: Samples) -> Floats:
    ordered, ends, step = samples.ordered, found.density.ends, samples.step
    middle, outer = ordered[samples.size // 2], samples.size // 20
    low = max(samples.low, min(middle - _REACH * samples.spread, ordered[outer]))
    high = min(samples.high, max(middle + _REACH * samples.spread, ordered[-1 - outer]))
    margin = (high - low) / 4 or samples.spread
    low = ends[0] if low - ends[0] < margin else low - (step / 2 or margin / 100)
    high = ends[1] if ends[1] - high < margin else high + (step / 2 or margin / 100)
    # Fine enough for the place where the samples are densest.
    crowd = min(max(round(2 * samples.size**0.5), 20), samples.size - 1)
    narrowest = (ordered[crowd:] - ordered[: samples.size - crowd]).min() or step or high - low
    count = round(min(max((high - low) / narrowest / 2, 2 * samples.size ** (1 / 3)), _MOST_BINS))
    if not step:
        return np.linspace(low, high, count + 1)
    width = step * np.ceil((high - low) / step / (_MOST_BINS if found.density.shape.is_discrete else count))
    first = samples.between_steps(np.array(low - step / 4))
    first += step * (first + step <= low + step / 4)
    return np.unique((first + width * np.arange(np.ceil((high - first) / width - 1e-6) + 1)).clip(*ends))
