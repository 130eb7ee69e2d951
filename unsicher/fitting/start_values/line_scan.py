"""All values of one parameter, with the others held: as finely as the curve changes, whatever the scale."""

import math
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.candidates import Candidates, within_period
from unsicher.fitting.start_values.curve_features import dominant_frequencies
from unsicher.fitting.start_values.landscape import Landscape, Trials

# The distances between shapes of length 1: up to the first they are the same, and from the second on a minimum may
# hide between them.
_SAME, _APART = 0.05, 0.6
_MOST_HALVINGS = 12


class Line(NamedTuple):
    # Rows of parameters at the local minima, the deepest first.
    dips: Floats
    # Values at which the parameter matters, spread as the curve changes, and those that the spectrum suggests.
    telling: Floats
    from_spectrum: Floats


def scanned(landscape: Landscape, p: Floats, candidates: Candidates, period: float | None, most: int) -> Line:
    """`period` is that of a phase, and `most` limits the values that are put between the first ones."""
    (position,), sample = landscape.varied, landscape.sample

    def at(numbers: Floats) -> Trials:
        rows = np.repeat(p[None], numbers.size, axis=0)
        rows[:, position] = numbers
        return landscape.at(rows)

    low, high = (-np.inf, np.inf) if sample.bounds is None else (side[position] for side in sample.bounds)
    spectral = np.zeros(0)
    if period:
        # An angle may also be the place of a narrow peak.
        numbers = within_period(np.concatenate([candidates.places, period * np.linspace(-0.49, 0.49, 9)]), period)
    else:
        powers = candidates.decades
        decades = at(np.unique(np.clip(np.concatenate([powers, -powers[np.abs(np.log10(powers)) < 13]]), low, high)))
        too_fast = _are_too_fast(landscape, decades)
        scales = np.concatenate([decades.p[:, position], candidates.scales, [p[position]]])
        scales = scales[_are_telling(scales, decades.p[:, position], _distances(decades.shapes), too_fast)]
        if law := _frequency_law(landscape, decades, too_fast):
            spectral = law[0] * candidates.frequencies(sample.spacing) ** law[1]
            # A complex curve may turn either way.
            spectral = np.concatenate([spectral, -spectral]) if sample.layout.is_complex else spectral
        numbers = np.concatenate([scales, candidates.places, spectral])
    spread = np.linspace(low, high, 30) if np.isfinite(high - low) else np.zeros(0)
    numbers = np.unique(np.clip(np.concatenate([numbers, spread]), low, high))
    trials = at(numbers)
    costs, shapes, fast = trials.costs, _flat(trials.shapes), _are_too_fast(landscape, trials)
    rows = trials.p
    for _ in range(_MOST_HALVINGS):
        wide = np.flatnonzero((_distances(shapes) > _APART) & ~(fast[1:] & fast[:-1]))
        middles = _middles(numbers[wide], numbers[wide + 1])
        # Among oscillations the slow ones come first.
        chosen = np.sort(np.argsort(-np.abs(np.diff(numbers)[wide] / middles), kind="stable")[: max(most // 2, 0)])
        if not chosen.size:
            break
        wide, middles, most = wide[chosen], middles[chosen], most - chosen.size
        new, new_fast = at(middles), fast[wide] | fast[wide + 1]
        new_fast[new_fast] = _are_too_fast(landscape, new.rows(new_fast), always=True)
        numbers, rows, costs, shapes, fast = (
            np.insert(old, wide + 1, added, axis=0)
            for old, added in zip(
                (numbers, rows, costs, shapes, fast),
                (middles, new.p, new.costs, _flat(new.shapes), new_fast),
                strict=True,
            )
        )
    costs = np.concatenate([[np.inf], np.where(fast, np.inf, costs), [np.inf]])
    dips = np.flatnonzero((costs[1:-1] < costs[:-2]) & (costs[1:-1] <= costs[2:]))
    moves = np.concatenate([[0.0], _distances(shapes), [0.0]])
    telling = (np.minimum(moves[1:], moves[:-1]) > _SAME) & np.isfinite(costs[1:-1])
    return Line(rows[dips[np.argsort(costs[dips + 1], kind="stable")]], numbers[telling], spectral)


def _flat(shapes: Floats) -> Floats:
    return shapes.sum(axis=1, dtype=np.float32) if shapes.ndim > 2 else shapes


def _distances(shapes: Floats) -> Floats:
    steps = np.diff(_flat(shapes), axis=0)
    distances: Floats = np.sqrt(np.einsum("bn,bn->b", steps, steps))
    return distances


def _middles(low: Floats, high: Floats) -> Floats:
    """A little off, so that they meet no round value of x."""
    is_far = (low * high > 0) & ((low / high < 0.5) | (low / high > 2))
    return np.where(is_far, np.copysign(np.sqrt(np.abs(low)) * np.sqrt(np.abs(high)), low), 0.51 * low + 0.49 * high)


def _varying_part(landscape: Landscape, rows: Floats) -> Floats:
    rows = rows.copy()
    rows[:, [i for i in landscape.linear if i not in landscape.amplitudes]] = 0.0
    return rows


def _are_too_fast(landscape: Landscape, trials: Trials, always: bool = False) -> np.ndarray:
    """Of the curves that vary. If all are, it is not for this parameter to mend."""
    fast = landscape.sample.are_too_fast(_varying_part(landscape, trials.p))
    return fast if always or not fast[np.isfinite(trials.costs)].all() else np.zeros_like(fast)


def _are_telling(numbers: Floats, decades: Floats, distances: Floats, too_fast: np.ndarray) -> np.ndarray:
    """Not where the curve stays the same, and not far into where every decade gives another, as for a phase."""
    moving = np.concatenate([[False], distances > _SAME, [False]])
    wanted = moving.copy()
    if not too_fast.any():
        calm = np.concatenate([[False], distances <= 4 * _SAME, [False]])
        wanted &= np.convolve(calm, np.ones(5))[2:-2] > 0
    wanted[1:-1] &= ~(too_fast[1:] & too_fast[:-1])
    return np.asarray(wanted[decades.searchsorted(numbers)] | wanted[decades.searchsorted(numbers, "right")])


def _frequency_law(landscape: Landscape, decades: Trials, too_fast: np.ndarray) -> tuple[float, float] | None:
    """Factor and power that turn a frequency into the parameter, if it sets one: as 2πf, a period or a length.

    It is made to swing so fast that on a short stretch of x all else in the model stands still.
    """
    (position,), sample = landscape.varied, landscape.sample
    edges = np.flatnonzero((too_fast[1:] != too_fast[:-1]) & (decades.p[:-1, position] > 0))
    if not edges.size:
        return None
    is_rising, x = too_fast[edges[0] + 1], sample.x[0].reshape(-1)
    rows = np.repeat(_varying_part(landscape, decades.p[[edges[0] + is_rising]]), 2, axis=0)
    rows[:, position] *= np.array([1.0, 1.2]) * (1e3 if is_rising else 1e-3)
    origin = x[np.abs(decades.shapes[edges[0] + is_rising]).sum(axis=0).argmax()]
    step = sample.spacing / 3e4
    for count in (4096, 2048):
        grid, window = step * np.arange(count, dtype=np.float64), np.hanning(count - 1)
        curves = np.nan_to_num(np.diff(sample.curves([origin + grid], rows)))
        found = [dominant_frequencies(grid[1:], window * (each - each.mean()), 1, step) for each in curves]
        if not all(found):
            return None
        step = 0.125 / found[0][0]
    power = round(2 * math.log(found[1][0] / found[0][0]) / math.log(1.2)) / 2
    return (rows[0, position] / found[0][0] ** (1 / power), 1 / power) if power else None
