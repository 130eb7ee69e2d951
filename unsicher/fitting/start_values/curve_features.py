"""What the eye reads from a plot: where a peak lies, how wide it is, how fast a signal swings."""

import math

import numpy as np

from unsicher.core.floats import Floats, Indices


def ordered(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(x, kind="stable")
    return x[order], y[order]


def smoothed(y: Floats, half: int) -> Floats:
    """The moving average over this many points on either side."""
    sums = np.cumsum(np.concatenate([[0.0], np.pad(y - y.mean(), half, mode="reflect")]))
    averages: Floats = (sums[2 * half + 1 :] - sums[: -2 * half - 1]) / (2 * half + 1) + y.mean()
    return averages


def landmarks(x: Floats, y: Floats) -> Floats:
    """Places at which something may be centred: the extremes of y, and an even spread."""
    return np.concatenate([x[[y.argmax(), y.argmin()]], np.quantile(x, np.linspace(0.0, 1.0, 17))])


def peaks(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """Centres and full widths at half height of the highest peak and the deepest dip, at several resolutions."""
    x, y = ordered(x, y)
    found = []
    for half in sorted({0, min(y.size // 100, 4), y.size // 100, y.size // 20}):
        for sign in (1, -1):
            heights = sign * smoothed(y, half)
            top = int(heights.argmax())
            low = np.flatnonzero(heights < (heights[top] + np.quantile(heights, 0.2)) / 2)
            left, right = int(low[low < top].max(initial=0)), int(low[low > top].min(initial=x.size - 1))
            width = float(x[right] - x[left]) * max(right - left - 1, 1) / max(right - left, 1)
            found.append((float(x[top]), width or float(np.ptp(x)) or 1.0))
    return found


def outstanding(y: Floats, weights: Floats, count: int) -> np.ndarray:
    """Up to `count` places at which y differs from its surroundings by more than noise. Small features count too."""
    near = smoothed(y, 2)
    blocks = np.array_split(np.arange(y.size), 40)
    level = np.interp(np.arange(y.size), [block.mean() for block in blocks], [np.median(y[block]) for block in blocks])
    heights = np.abs(near - level) * weights
    found = np.flatnonzero(heights > 5 * np.median(heights))
    return found.take(np.linspace(0, found.size - 1, min(count, found.size)).astype(int))


def dominant_frequencies(x: Floats, y: Floats, count: int, spacing: float) -> list[float]:
    """The strongest frequencies that points this far apart can show, in cycles for each unit of x."""
    x, y = ordered(x, y - y.mean())
    steps = np.diff(x)
    if x.size < 4 or not steps.any():
        return []
    # Each point goes to the nearest node of a fine grid, so that uneven and gapped series need no interpolation.
    span = float(x[-1] - x[0])
    even = np.allclose(steps / spacing, np.round(steps / spacing), atol=0.05)
    node = max(span / round(span / spacing) if even else spacing / 8, span / max(2**17, 4 * x.size))
    series = np.bincount(np.round((x - x[0]) / node).astype(np.intp), y)
    length = 1 << (3 * series.size).bit_length()
    power = np.abs(np.fft.rfft(series, length))[: int(0.5 / spacing * length * node) + 2]
    tops = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    tops = tops[np.argsort(-power[tops], kind="stable")[:count]]
    below, top, above = power[tops - 1], power[tops], power[tops + 1]
    return list((tops + (above - below) / (2 * (2 * top - below - above))) / (length * node))


def pattern(order: Indices, misses: Floats) -> tuple[float, float]:
    """The share of the squares that neighbours have in common, and by how many sigma noise would not give that.

    An oscillation shows in the next neighbours or in those after them, whatever its frequency.
    """
    misses = misses[order] / (np.abs(misses).max() or 1.0)
    share = max(abs(misses[lag:] @ misses[:-lag]) for lag in (1, 2)) / (misses @ misses or 1.0)
    return float(share), float(share) * math.sqrt(misses.size)
