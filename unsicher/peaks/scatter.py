"""Estimate the noise of a curve from the curve itself, by differences that cancel whatever is smooth."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from unsicher.core.floats import Floats

FEWEST_POINTS = 8
# The median of |z| for a normal z, and the size from which a difference is taken for signal.
_MEDIAN, _OUTLIER = 0.6745, 3.5
# By so much in −ln L must uneven noise beat equal noise. Neighbouring differences share points, so it is large.
_FAR_LIKELIER = 25.0
# The points from which a local size is estimated, and the blocks from which that of their means is.
_NEIGHBOURS, _FEWEST_BLOCKS = 101, 12
# Fewer points cannot show that their scatter averages out.
_FEWEST_TO_AVERAGE = 4 * _FEWEST_BLOCKS
# When the blocks double, noise with a long memory grows by about 2, and a smooth curve by far more.
_STEEP = 3.2
# With more than this share of zeros, they are the background.
_EMPTY = 0.2


class Scatter(NamedTuple):
    """`u` is the independent noise that would disturb a mean of many neighbours as much as the real one does."""

    u: Floats
    dof: float
    # For smoothed noise: the length of the blocks that showed it, and how many times more than single points do.
    length: int = 1
    growth: float = 1.0
    # Whether it averages out as independent noise does. If not, it may be the curve's own detail.
    is_independent: bool = False


def scatter_of(x: Floats, y: Floats, step: float) -> Scatter:
    """`step` is that between the values that y can take, or 0."""
    half = min(4, y.size // 8)
    differences = np.abs(np.pad(_differences(x, y, 2 * half), half, "reflect"))
    of_counts, excess = _as_counts(y, differences, step)
    if abs(excess) <= 1:
        return Scatter(of_counts, math.inf, is_independent=y.size >= _FEWEST_TO_AVERAGE)
    found = _long_run(x, y, _pattern(y, differences, step))
    # A background of zeros has no scatter, and would hide that of the few points above it. So counts are ruled out
    # only by far too little.
    may_be_counts = not excess < -2 and np.mean(y == 0) > _EMPTY
    return found._replace(u=np.maximum(found.u, of_counts)) if may_be_counts else found


def _differences(x: Floats, y: Floats, order: int, step: int = 1) -> Floats:
    """Divided differences, which are zero for a polynomial below this order and keep the size of white noise."""
    parts = [slice(i * step, y.size - (order - i) * step) for i in range(order + 1)]
    span = x[parts[-1]] - x[parts[0]]
    places = [(x[part] - x[parts[0]]) / span for part in parts]
    weights = [1 / math.prod(own - other for other in places if other is not own) for own in places]
    total = sum(weight * (y[part] - y[parts[0]]) for weight, part in zip(weights, parts, strict=True))
    return np.asarray(total / np.sqrt(sum(weight**2 for weight in weights)))


def _size(sizes: Floats) -> float:
    """The root mean square without the outliers that peaks cause."""
    return float(np.sqrt(np.mean(sizes[sizes <= _OUTLIER * np.median(sizes) / _MEDIAN] ** 2)))


def _cost(differences: Floats, pattern: Floats, step: float) -> float:
    """−ln L of noise in proportion to a pattern, with outliers of any size."""
    u = np.maximum(_size(differences / pattern) * pattern, max(step / 4, 1e-15))
    ratios = differences / u
    return float(np.sum(np.log(u) + np.minimum(ratios, _OUTLIER) ** 2 / 2 + np.log(np.maximum(ratios / _OUTLIER, 1))))


def _as_counts(y: Floats, differences: Floats, step: float) -> tuple[Floats, float]:
    """Poisson's noise, as a flat background could not show that it grows, and whether y scatters so.

    The second is within ±1 if it does, beyond that if it scatters more or less, and NaN if that is unclear.
    """
    if not step or y.min() < 0 < y.max():
        return np.zeros(y.size), -math.inf
    counts = ndimage.uniform_filter1d(np.abs(y), 3) / step
    u, filled = step * np.sqrt(np.maximum(counts, 1)), ndimage.uniform_filter1d(counts, 5) > 2
    shown, expected = differences[filled], u[filled]
    if shown.size < FEWEST_POINTS:
        return u, math.nan
    excess = math.log(_size(shown / expected) or 1e-9) / (0.1 + 3 / math.sqrt(shown.size))
    is_even = _cost(shown, expected, step) >= _cost(shown, np.ones(shown.size), step) + _FAR_LIKELIER
    return u, math.nan if is_even and abs(excess) <= 1 else excess


def _pattern(y: Floats, differences: Floats, step: float) -> Floats:
    """How the noise varies: not at all, with the root of y, with y, or in some other way along x."""
    penalties, least = [(np.ones(y.size), 0.0)], max(step / 4, 1e-15)
    if not y.min() < 0 < y.max():
        level = np.maximum(ndimage.median_filter(np.abs(y), 9), least)
        penalties += [(np.sqrt(level), _FAR_LIKELIER), (level, _FAR_LIKELIER)]
    if y.size > 2 * _NEIGHBOURS:
        # The largest nearby, since noise that is underrated anywhere makes peaks there.
        local = ndimage.maximum_filter1d(ndimage.median_filter(differences, _NEIGHBOURS), _NEIGHBOURS)
        penalties.append((np.maximum(local, least), _FAR_LIKELIER + 2 * y.size / _NEIGHBOURS))
    pattern = min(penalties, key=lambda each: _cost(differences, each[0], step) + each[1])[0]
    # Where the pattern is low, some other noise may be left.
    size, is_low = _size(differences / pattern), pattern <= np.quantile(pattern, 0.25)
    return np.maximum(pattern, _size(differences[is_low]) / size) if size and np.ptp(pattern) else pattern


def _long_run(x: Floats, y: Floats, pattern: Floats) -> Scatter:
    """The means of blocks show more and more of a smoothed noise, until the blocks are longer than its memory.

    So its growth is slow or slows down, while it speeds up when the blocks begin to show the curve itself.
    """
    sizes = _sizes_in_blocks(x, y, pattern)
    first = size = next(sizes)[1]
    found = Scatter(first * pattern, _freedom(y.size))
    growth, slow_steps, was_level = math.inf, 0, False
    for length, larger, is_even in sizes if first else ():
        chance = 1.1 + 1 / math.sqrt(y.size / length)
        is_level = larger < size * chance
        if length == 2:
            # Unless the next steps say otherwise: a running mean too may begin level.
            found = found._replace(is_independent=larger < size * chance**2 and y.size >= _FEWEST_TO_AVERAGE)
        if not is_even or not chance**-1.5 < larger / size < max(growth, 2 * _STEEP):
            break
        growth, size = larger / size, max(size, larger)
        slow_steps = slow_steps + 1 if not is_level and growth < _STEEP else 0
        # The less it has grown, the more steps must show that this is not the beginning of the curve.
        has_settled = is_level or slow_steps >= (1 if size > 4 * first else 2 if length == 4 else 3)
        if has_settled and size > 2 * first and _may_be_noise(y, size * pattern / math.sqrt(length)):
            found = Scatter(size * pattern, _freedom(2 * y.size / length), length, size / first)
        if is_level and (was_level or size > 2 * first):
            break
        was_level = is_level
    return found


def _freedom(blocks: float) -> float:
    """Neighbouring differences share points, so two of them are worth one degree of freedom."""
    return max(blocks / 2 - 3, 2.0)


def _may_be_noise(y: Floats, u: Floats) -> bool:
    """Whether wiggles of this size are either small beside the rest, or as often down as up, unlike lines."""
    skewness = np.mean((y - y.mean()) ** 3) / y.std() ** 3
    return bool(20 * np.median(u) < np.ptp(y) or abs(skewness) < 0.5)


def _sizes_in_blocks(x: Floats, y: Floats, pattern: Floats) -> Iterator[tuple[int, float, bool]]:
    """For blocks of 1, 2, 4, … points: the noise that their means show, and whether it is spread as noise is."""
    window = np.hanning(y.size)
    spectrum = np.abs(np.fft.rfft((y - y.mean()) * window)) / math.sqrt(math.log(2) * np.sum((window * pattern) ** 2))
    points, length = y.size, 1
    while length == 1 or points >= _FEWEST_BLOCKS * length:
        size, is_even = math.inf, False
        for order in (2, 4, 8):
            if points >= 2 * order * length:
                edge = order * length // 2
                # The blocks overlap, as far as that adds precision.
                chosen = slice(None, None, stride := max(length // 4, 1))
                shown = np.abs(_differences(x[chosen], y[chosen], order, length // stride))
                shown *= math.sqrt(length) / pattern[chosen][edge // stride : -edge // stride]
                # A higher order has less of the curve in it, but is less precise.
                if _size(shown) < size * max(1 - 1.5 * math.sqrt(length / points), 0.6):
                    low, high = np.quantile(shown, [0.25, 0.75])
                    size, is_even = _size(shown), bool(high < low * (5 + 20 * math.sqrt(length / points)))
        # An oscillation fills all of x, but only a few frequencies.
        band = spectrum[spectrum.size // (2 * length) : spectrum.size // length + 1]
        is_oscillation = np.median(band) * (1.3 + 6 / math.sqrt(band.size)) < size
        yield length, float(np.median(band)) if is_oscillation else size, is_even
        x, y, pattern = ((each[:-length] + each[length:]) / 2 for each in (x - x[0], y, pattern))
        length *= 2
