"""The top, the base and the flanks of each peak, read from local fits."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from unsicher.peaks.candidates import Block, prominences
from unsicher.peaks.local_fit import LocalFit, Reading, combined, fit_near
from unsicher.peaks.noise import Curve

# A top is fitted over this multiple of the range in which it is more than half as high as its valleys.
_REACH = 1.4
_BESIDE_VALLEY = 24
# For spectra: a fit to so few bins has not resolved a top, and a narrow line falls to this share within two bins.
_FEW_BINS, _NARROW = 15, 0.35


class Peak(NamedTuple):
    position: Reading
    height: Reading
    prominence: float
    # Where the flanks are at half the prominence, and the value of y there.
    left: Reading
    right: Reading
    level: float
    is_clipped: bool


def refined(curve: Curve, tops: list[Block], valleys: list[Block], least: float) -> list[Peak]:
    """The peaks that reach the `least` prominence, in the order of x."""
    if not tops:
        return []
    summits = [_summit(curve, top, *sides) for top, sides in zip(tops, pairwise(valleys), strict=True)]
    floors = [_floor(curve, valley, tops[max(i - 1, 0) : i + 1]) for i, valley in enumerate(valleys)]
    sizes, bases = prominences([height.value for _, height, _ in summits], [floor.value for floor in floors])
    kept = np.flatnonzero(sizes > least * (1 - 1e-9)).tolist()
    if len(kept) < len(tops):
        # The others were wiggles, which kept the fits of these from reaching far enough.
        between = (valleys[after + 1 : last + 1] for after, last in pairwise([-1, *kept, len(tops)]))
        lowest = [min(each, key=lambda valley: valley.mean + valley.margin) for each in between]
        return refined(curve, [tops[i] for i in kept], lowest, least)
    peaks = []
    for i, (position, height, is_clipped) in enumerate(summits):
        level = combined((0.5, height), (0.5, floors[bases[i]]))
        # A flank may pass over lower peaks before it comes down so far.
        before = next((k for k in range(i, 0, -1) if floors[k].value < level.value), 0)
        after = next((k for k in range(i + 1, len(tops)) if floors[k].value < level.value), len(tops))
        left = _flank(curve, tops[before].middle, valleys[before].start, level, position.value)
        right = _flank(curve, tops[after - 1].middle, valleys[after].stop - 1, level, position.value)
        peaks.append(Peak(position, height, sizes[i], left, right, level.value, is_clipped))
    return peaks


def _last_beyond(curve: Curve, start: int, end: int, level: float, sign: int = 1) -> int:
    """The last point above a level (below, for sign −1). By the sum of the excess, which no single point can end."""
    way = np.arange(start, end, 1 if end > start else -1)
    return int(way[np.cumsum(sign * (curve.y[way] - level)).argmax()]) if way.size else start


def _summit(curve: Curve, top: Block, before: Block, after: Block) -> tuple[Reading, Reading, bool]:
    """The position, the height, and whether the top is cut off."""
    x, y, point = curve.x, curve.y, top.middle

    def above(level: float) -> tuple[int, int]:
        return _last_beyond(curve, point, before.start, level), _last_beyond(curve, point, after.stop - 1, level)

    depth = top.mean - max(before.mean, after.mean)
    # The highest block is likely to be too high, and would make the range too narrow.
    first, last = above(top.mean - depth / 2 - min(top.margin, depth) / 4)
    low, high = (x[max(first - 1, 0)] + x[first]) / 2, (x[last] + x[min(last + 1, x.size - 1)]) / 2
    plateau = first + np.flatnonzero(y[first : last + 1] == y[first : last + 1].max())
    if _is_clipped(curve, plateau):
        return *_flat_summit(curve, plateau[0], plateau[-1]), True
    extra = (high - low) * (_REACH - 1) / 2
    fit = fit_near(curve, point, low - extra, high + extra, 6)
    found = _fitted_summit(fit, max(low, fit.ends[0]), min(high, fit.ends[1]), fit.ends[0] > low or fit.ends[1] < high)
    first, last = above(top.mean - min(top.margin + curve.noise[point], depth / 2))
    # A polynomial may swing far above all points across a gap in x, or see only a ripple of a long flat top.
    if found is None or found[1].value > y[plateau[0]] + depth or last - first > 1.5 * fit.points.size:
        found = _flat_summit(curve, first, last)
    return *(
        _with_doubts_of_bins(curve, point, *found, fit, min(before.mean, after.mean)) if curve.is_spectrum else found
    ), False


def _with_doubts_of_bins(
    curve: Curve, point: int, position: Reading, height: Reading, fit: LocalFit, base: float
) -> tuple[Reading, Reading]:
    """A line has a symmetric top. What shows otherwise in a few bins is leakage, or a ripple on a flat top."""
    if fit.points.size > _FEW_BINS:
        return position, height
    grid = np.linspace(*fit.ends, 401)
    low = grid[fit.at(grid) < (2 * height.value + base) / 3]
    before, after = low[low < position.value], low[low > position.value]
    aside = (before[-1] + after[0]) / 2 - position.value if before.size and after.size else 0.0
    # A narrow line with long tails had no window. What it has lost to them, its top does not show.
    y = curve.y.take([[point, point], [point - 2, point + 2], [point - 3, point + 3]], mode="clip").mean(axis=1) - base
    tails = y[2] / y[0] if y[1] < _NARROW * y[0] else 0.0
    below = max(curve.y[point] - height.value, 0.0)
    return (
        position._replace(doubt=math.hypot(position.doubt, aside, 2 * tails * np.ptp(grid) / (fit.points.size - 1))),
        height._replace(doubt=math.hypot(height.doubt, below, 2 * tails * y[0])),
    )


def _is_clipped(curve: Curve, highest: np.ndarray) -> bool:
    """Whether more points have the very same highest value than a round top would give."""
    count = highest[-1] - highest[0] + 1
    if highest.size < max(3, count / 2):
        return False
    # A parabola that stays within one step over the plateau has fallen by four at twice the distance.
    beside = np.clip([highest[0] - (count + 1) // 2, highest[-1] + (count + 1) // 2], 0, curve.y.size - 1)
    # A few noisy readings may agree by chance.
    blur = max(curve.step, 2 * curve.noise[highest[0]] if highest.size < 6 else 0)
    return bool(curve.y[highest[0]] - curve.y[beside].mean() > 10 * blur)


def _fitted_summit(fit: LocalFit, low: float, high: float, is_narrowed: bool) -> tuple[Reading, Reading] | None:
    """None if the fit shows no clear top between `low` and `high`."""
    turns = fit.where(0, order=1)
    turns = turns[(low <= turns) & (turns <= high) & (fit.at(turns, 2) < 0)]
    if not turns.size:
        return None
    top = float(turns[fit.at(turns).argmax()])
    position = combined((-1 / float(fit.at(top, 2)), fit.reading(top, 1)))
    u = math.hypot(math.hypot(*position.by_y * fit.noise), position.doubt)
    # Where the top might be as well. For a parabola that is within 4 u; a flat or a double top reaches further.
    grid = np.linspace(low, high, 101)
    rivals = grid[fit.at(top) - fit.at(grid) < 2 * fit.noise_of_drop(top, grid)]
    if (is_narrowed and np.isin(fit.ends, rivals).any()) or u > (high - low) / 2:
        return None
    further = math.sqrt(max((np.abs(rivals - top).max(initial=0) / 4) ** 2 - u**2, 0))
    return position._replace(value=top, doubt=math.hypot(position.doubt, further)), fit.reading(top)


def _flat_summit(curve: Curve, first: int, last: int) -> tuple[Reading, Reading]:
    """The top may be anywhere on a plateau."""
    x, points = curve.x, np.arange(first, last + 1)
    shares, none = np.full(points.size, 1 / points.size), np.zeros(points.size)
    length = (x[min(last + 1, x.size - 1)] + x[last] - x[first] - x[max(first - 1, 0)]) / 2
    position = Reading(x[first] / 2 + x[last] / 2, points[[0, -1]], np.full(2, 0.5), np.zeros(2), length / 12**0.5)
    return position, Reading(float(curve.y[points].mean()), points, none, shares)


def _floor(curve: Curve, valley: Block, beside: list[Block]) -> Reading:
    """The lowest value of the curve in a valley."""
    x = curve.x
    level = valley.mean + min((min(top.mean for top in beside) - valley.mean) / 3, 4 * curve.noise[valley.middle])
    # More points than the block, which may be low by chance, but not a whole long baseline.
    start = max(-1, valley.start - _BESIDE_VALLEY, *(top.middle for top in beside if top.middle < valley.middle))
    stop = min(x.size, valley.stop + _BESIDE_VALLEY, *(top.middle for top in beside if top.middle > valley.middle))
    first, last = (_last_beyond(curve, valley.middle, end, level, sign=-1) for end in (start, stop))
    fit = fit_near(curve, valley.middle, x[first], x[last], 2)
    low, high = fit.ends
    low, high = max(low, x[max(first - 1, 0)]), min(high, x[min(last + 1, x.size - 1)])
    places = np.clip([x[valley.middle], *fit.where(0, order=1), *x[[0, -1]]], low, high)
    # A place counts only if it is lower than the middle beyond the noise, or noise would deepen every flat valley.
    depths = fit.at(places) + fit.noise_of_drop(places[0], places)
    place = places[depths.argmin()]
    # Where the curve is not level, the place is that of a point, and moves with its x.
    moving = Reading(0.0, np.searchsorted(x, [place]), np.ones(1), np.zeros(1))
    return combined((1, fit.reading(place)), (float(fit.at(place, 1)), moving))


def _flank(curve: Curve, top: int, valley: int, level: Reading, position: float) -> Reading:
    """The x at which the curve falls through a level, between a top and a valley, and beyond the peak's position."""
    x, outwards = curve.x, 1 if valley > top else -1
    inner = _last_beyond(curve, top, valley, level.value)
    outer = min(max(inner + outwards, 0), x.size - 1)
    guess, reach = (x[inner] + x[outer]) / 2, abs(x[inner] - x[top]) * _REACH
    fit = fit_near(curve, inner, guess - reach, guess + reach, 4)
    places = fit.where(level.value)
    places = places[(outwards * fit.at(places, 1) < 0) & (outwards * (places - position) > 0)]
    if not places.size:
        gap = abs(x[outer] - x[inner]) / 2
        place = position + outwards * max(outwards * (guess - position), gap)
        return Reading(place, np.array([inner, outer]), np.full(2, 0.5), np.zeros(2), max(reach / 2, gap))
    place = float(places[np.abs(places - guess).argmin()])
    slope = float(fit.at(place, 1))
    return combined((1 / slope, level), (-1 / slope, fit.reading(place)))._replace(value=place)
