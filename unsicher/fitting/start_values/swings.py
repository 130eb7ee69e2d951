"""What a curve does between the points. An alias meets them as well as the true curve, but swings faster."""

import numpy as np

from unsicher.core.floats import Floats

# Up to one turn from each point to the next is what points can show (Nyquist).
MOST_TURNS = 1.02


def spacings(x: Floats) -> tuple[float, float]:
    """The distance between neighbours that covers most of the range, and the least one that is common.

    Unevenly spaced points can show a curve as fast as the second allows, unless the close ones are just repeats.
    """
    steps = np.sort(np.diff(np.unique(x)))
    if not steps.size:
        return 1.0, 1.0
    steps = steps[: max(steps.size - 3, 5)]  # without a few pauses
    lengths = np.cumsum(steps)
    return float(steps[lengths.searchsorted(lengths[-1] / 2)]), float(steps[steps.size // 8])


class Between:
    """`x` has a few places in each of some intervals between neighbours that are about `spacing` apart."""

    def __init__(self, x: Floats, spacing: float, intervals: int, places: int = 8) -> None:
        points = np.unique(x)
        steps = np.diff(points)
        unlike = np.abs(np.log(steps / spacing))
        alike = np.flatnonzero(unlike <= max(np.quantile(unlike, 0.05), 0.3))
        chosen = np.unique(alike[np.linspace(0, alike.size - 1, intervals).astype(int)])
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
