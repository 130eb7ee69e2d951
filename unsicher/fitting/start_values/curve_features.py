"""What the eye reads from a plot: where a peak lies, how wide it is, how fast a signal swings."""

import numpy as np

from unsicher.core.floats import Floats


def ordered(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    order = np.argsort(x, kind="stable")
    return x[order], y[order]


def smoothed(y: Floats, share: float) -> Floats:
    """The moving average over this share of the points."""
    half = int(y.size * share / 2)
    sums = np.cumsum(np.concatenate([[0.0], np.pad(y - y.mean(), half, mode="reflect")]))
    averages: Floats = (sums[2 * half + 1 :] - sums[: -2 * half - 1]) / (2 * half + 1) + y.mean()
    return averages


def landmarks(x: Floats, y: Floats) -> Floats:
    """Places at which something may be centred: the extremes of y, and an even spread."""
    return np.concatenate([x[[y.argmax(), y.argmin()]], np.quantile(x, np.linspace(0.03, 0.97, 15))])


def peaks(x: Floats, y: Floats) -> list[tuple[float, float]]:
    """Centres and full widths at half height of the highest peak and the deepest dip, at several resolutions."""
    x, y = ordered(x, y)
    found = []
    for share in (0.0, 0.02, 0.1):
        for sign in (1, -1):
            heights = sign * smoothed(y, share)
            top = int(heights.argmax())
            low = np.flatnonzero(heights < (heights[top] + np.quantile(heights, 0.2)) / 2)
            left, right = int(low[low < top].max(initial=0)), int(low[low > top].min(initial=x.size - 1))
            width = float(x[right] - x[left]) * max(right - left - 1, 1) / max(right - left, 1)
            found.append((float(x[top]), width or float(np.ptp(x)) or 1.0))
    return found


def dominant_frequencies(x: Floats, y: Floats, count: int) -> list[float]:
    """The strongest frequencies, in cycles for each unit of x."""
    x, y = ordered(x, y - y.mean())
    steps = np.diff(x)
    if x.size < 4 or not steps.any():
        return []
    # Each point goes to the nearest node of a fine grid, so that uneven and gapped series need no interpolation.
    usual, span = float(np.median(steps[steps > 0])), float(x[-1] - x[0])
    even = np.allclose(steps / usual, np.round(steps / usual), atol=0.05)
    spacing = max(usual if even else usual / 8, span / 2**20)
    series = np.bincount(np.round((x - x[0]) / spacing).astype(np.intp), y)
    length = 1 << (8 * series.size).bit_length()
    frequencies = np.fft.rfftfreq(length, spacing)
    power = np.abs(np.fft.rfft(series, length))[frequencies <= 0.5 / usual]
    tops = np.flatnonzero((power[1:-1] > power[:-2]) & (power[1:-1] >= power[2:])) + 1
    return [float(frequencies[top]) for top in tops[np.argsort(-power[tops])[:count]]]
