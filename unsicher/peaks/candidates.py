"""Where the curve rises and falls by more than its noise, in single points or in the means of longer blocks."""

import bisect
import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import signal, special

from unsicher.core.floats import Floats
from unsicher.peaks.noise import Curve


class Block(NamedTuple):
    """The points from `start` up to `stop`, and their mean with the margin for its noise."""

    start: int
    stop: int
    mean: float
    margin: float

    @property
    def middle(self) -> int:
        return (self.start + self.stop - 1) // 2


class _Level(NamedTuple):
    """Blocks of one length that overlap by half. Noise is unlikely to have moved a mean by more than its margin."""

    length: int
    stride: int
    means: Floats
    margins: Floats


def tops_and_valleys(curve: Curve, prominence: float | None) -> tuple[list[Block], list[Block]]:
    """The highest block of each peak, and the lowest before, between and after them."""
    levels = _levels(curve, prominence)
    places = _places(levels)
    while True:
        valleys = [_extreme(levels, *ends, sign=-1) for ends in pairwise([-1, *places, curve.y.size])]
        tops = [_extreme(levels, left.middle, right.middle, sign=1) for left, right in pairwise(valleys)]
        sizes, bases = prominences([top.mean for top in tops], [valley.mean for valley in valleys])
        # Blocks understate a prominence, so the last word on that is left to the fits.
        kept = [
            top.middle
            for top, size, base in zip(tops, sizes, bases, strict=True)
            if size > max(top.margin + valleys[base].margin, 0.6 * (prominence or 0))
        ]
        if len(kept) == len(places):
            return tops, valleys
        places = kept


def prominences(tops: list[float], valleys: list[float]) -> tuple[Floats, list[int]]:
    """How far each top lies above its base, and which valley that is. Of equal tops, the first counts as higher."""
    heights = np.empty(len(tops) + len(valleys))
    heights[1::2] = tops - 1e-15 * np.arange(len(tops))
    beside = np.pad(heights[1::2], 1, constant_values=math.inf)
    heights[::2] = np.minimum(valleys, np.minimum(beside[:-1], beside[1:]) - 1e-15)
    _, left, right = signal.peak_prominences(heights, np.arange(1, heights.size, 2))
    bases = np.where(heights[left] > heights[right], left, right) // 2
    return np.subtract(tops, np.take(valleys, bases)), bases.tolist()


def _levels(curve: Curve, prominence: float | None) -> list[_Level]:
    size = curve.y.size
    # Noise must pass the margin upwards once and downwards twice to make a peak, so each may be fairly likely.
    sigmas = -special.ndtri(0.02 / size) * (1 + 3.5 / curve.dof)
    margins = sigmas * curve.noise + (0 if curve.is_stated else curve.step / 2)
    if prominence is not None:
        margins = np.minimum(margins, max(0.499 * prominence, 1e-13))
    levels = [_Level(1, 1, curve.y, margins)]
    means, squares, length = curve.y, margins**2, 1
    drifts = np.minimum(sigmas * curve.drift, margins)
    while means.size > 3:
        means, squares = (means[:-1] + means[1:]) / 2, (squares[:-1] + squares[1:]) / 4
        drifts = (drifts[:-1] + drifts[1:]) / 2
        levels.append(_Level(2 * length, length, means, np.maximum(np.sqrt(squares), drifts)))
        means, squares, drifts, length = means[::2], squares[::2], drifts[::2], 2 * length
    return levels


def _places(levels: list[_Level]) -> list[int]:
    """A point in each peak. Longer blocks add a peak only where shorter ones have found none."""
    places: list[int] = []
    for length, stride, means, margins in levels:
        lows, highs = means - margins, means + margins
        plateaus = signal.find_peaks(_dragged(lows, highs), plateau_size=1)[1]
        found, earlier = [], 0
        for top, last in zip(plateaus["left_edges"], plateaus["right_edges"], strict=True):
            first = earlier + np.flatnonzero(highs[earlier:top] < lows[top])[-1] + 1
            known = bisect.bisect_left(places, first * stride - 1)
            if known == len(places) or places[known] > last * stride + length:
                found.append(int(top * stride + length // 2))
            earlier = last
        places = sorted(places + found)
    return places


def _dragged(lows: Floats, highs: Floats) -> Floats:
    """A curve that moves only when one of the limits pushes it. No curve between them has fewer peaks."""
    y = math.inf
    limits = zip(lows.tolist(), highs.tolist(), strict=True)
    return np.array([y := low if y < low else high if y > high else y for low, high in limits])


def _extreme(levels: list[_Level], after: int, before: int, sign: int) -> Block:
    """The block between two points that is most surely high (sign 1) or low (−1)."""
    best, surest = Block(after, after + 1, float(levels[0].means[after]), math.inf), -math.inf
    for length, stride, means, margins in levels:
        chosen = slice(after // stride + 1, max((before - length) // stride + 1, 0))
        sure = sign * means[chosen] - margins[chosen]
        if not sure.size:
            break
        if sure[i := int(sure.argmax())] > surest:
            start = (chosen.start + i) * stride
            best, surest = Block(start, start + length, float(means[chosen][i]), float(margins[chosen][i])), sure[i]
    return best
