"""What a curve does between the points. An alias meets them as well as the true curve, but swings faster."""

import numpy as np

from unsicher.core.floats import Floats

# Up to one turn from each point to the next is what points can show (Nyquist).
MOST_TURNS = 1.02
# Unevenly spaced points show more than their mean spacing would. This share of the closest ones sets the limit.
_CLOSEST = 0.25


def finest_spacing(x: Floats) -> float:
    steps = np.diff(np.unique(x))
    return float(np.quantile(steps, _CLOSEST / 2)) if steps.size else 1.0


class Between:
    """`x` has a few places in each of some intervals between close neighbours."""

    def __init__(self, x: Floats, intervals: int, places: int = 8) -> None:
        points = np.unique(x)
        steps = np.diff(points)
        close = np.flatnonzero(steps <= 1.01 * np.quantile(steps, _CLOSEST))
        chosen = np.unique(close[np.linspace(0, close.size - 1, intervals).astype(int)])
        # Uneven places, or a still faster alias would slip through. The pairs at the ends give the slopes there.
        inner = (np.arange(places) + np.random.default_rng(0).uniform(0.1, 0.9, (chosen.size, places))) / places
        ends = np.broadcast_to([1e-4, 1e-3, 1 - 1e-3, 1 - 1e-4], (chosen.size, 4))
        self._grid = points[chosen, None] + steps[chosen, None] * np.sort(np.hstack([inner, ends]))
        self.x = [self._grid.reshape(-1)]

    def _changes(self, values: Floats) -> Floats:
        values = values.reshape(-1, *self._grid.shape)
        changes = np.diff(values)
        return np.where(np.abs(changes) > 1e-13 * np.abs(values[..., 1:]), changes, 0.0)

    def turns(self, values: Floats) -> Floats:
        """For each row of values at `x`, the maxima and minima in an interval, averaged over where the curve moves."""
        changes = self._changes(values)
        signs, moves = np.sign(changes), np.abs(changes).sum(axis=2)
        turns = np.count_nonzero(signs[..., 1:] * signs[..., :-1] < 0, axis=2)
        return np.asarray(np.nan_to_num((turns * moves).sum(axis=1) / moves.sum(axis=1)))

    def detours(self, values: Floats) -> Floats:
        """How many times as far each curve moves up and down as it would have to, to get from point to point."""
        changes = self._changes(values)
        ratios: Floats = np.abs(changes).sum(axis=(1, 2)) / np.abs(changes.sum(axis=2)).sum(axis=1)
        return np.clip(np.nan_to_num(ratios, nan=1.0), 1.0, 100.0)
