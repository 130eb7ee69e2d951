"""The points on which a search works: not too many, and with the telling ones among them."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.curve_features import outstanding, pattern
from unsicher.fitting.start_values.curves import Curves
from unsicher.fitting.start_values.swings import MOST_TURNS, Between, spacings

# Points drawn at random, as many where noise hides the signal, and those chosen because they stand out.
_EVEN, _IN_NOISE, _OUTSTANDING = 400, 1600, 200


class Sample:
    """`target` and `whitened` values are in a scale in which the data have a length of about 1."""

    def __init__(self, model: FunctionModel, squares: Squares, bounds: Bounds | None, probes: Floats) -> None:
        self.squares, self.bounds, self.size, self.layout = squares, bounds, len(model.names), model.layout
        sigma = squares.whitening_to_start.sigma
        weights = 1 / np.maximum(sigma, sigma.min(where=sigma > 0, initial=np.inf) if sigma.any() else 1.0)
        weights /= weights.max()
        self.all_weights: Floats = weights / (np.abs(weights * squares.target).max() or 1.0)
        self.curves = Curves(model)
        self.is_pointwise = self.curves.is_pointwise(squares.x, probes)
        self._chosen = np.arange(weights.size)
        x = squares.x[0].reshape(-1)
        self.order = self.layout.order(squares.x[0])
        is_plain = len(squares.x) > 1 or pattern(self.order, self.layout.centred(squares.target))[0] > 0.3
        even = _EVEN if is_plain else _IN_NOISE
        even, self._outstanding = (count if model.takes_arrays else count // 4 for count in (even, _OUTSTANDING))
        self.is_part = self.is_pointwise and weights.size > even + self._outstanding
        if self.is_part:
            # The ends of the range are where a model leaves its domain.
            ends = [place(each) for each in squares.x for place in (np.argmin, np.argmax)]
            self._chosen = np.union1d(np.random.default_rng(0).choice(weights.size, even, replace=False), ends)
        self.attend_to(squares.target)
        self.curves = self.curves.quickened(self.x, probes)
        self._has_between = self.is_pointwise and len(squares.x) == 1 and np.ptp(x) > 0
        self.spacings = spacings(x)
        self._fine = Between(x, self.spacings[0], 32) if self._has_between else None
        self.resolve(self.spacings[0])

    def resolve(self, spacing: float) -> None:
        """From now on, a curve is too fast if points this far apart cannot show it."""
        self.spacing = spacing
        self._rough = Between(self.squares.x[0], spacing, 8, 5) if self._has_between else None

    def attend_to(self, left: Floats) -> None:
        """Take in points at which what is left to explain stands out, as at a narrow peak."""
        self.x, self.weights = self.squares.x, self.all_weights
        if self.is_part:
            order = self.order
            telling = order[outstanding(left[order], self.all_weights[order], self._outstanding)]
            chosen = self.layout.whole_points(np.union1d(self._chosen, telling))
            self._chosen = chosen.reshape(-1)
            self.x, self.weights = [each.reshape(-1)[chosen] for each in self.x], self.weights[self._chosen]
        self.target = self.weights * self.squares.target[self._chosen]
        self.length = float(np.linalg.norm(self.target)) or 1.0

    def leave_out_gaps(self, rows: Floats) -> None:
        """A few points at which none of the rows is finite lie in a gap of the model, or at a pole."""
        counts = np.isfinite(self.curves(self.x, rows)).sum(axis=1)
        never = np.isfinite(self.curves(self.squares.x, rows[np.argsort(-counts, kind="stable")[:3]])).sum(axis=0) == 0
        if np.count_nonzero(never) <= never.size / 4:
            self.all_weights[never] = 0.0
            self.weights = self.all_weights[self._chosen]
            self.target = np.where(self.weights > 0, self.target, 0.0)

    def whitened(self, rows: Floats) -> Floats:
        values = self.curves(self.x, rows.reshape(-1, self.size))
        values *= self.weights
        values[:, self.weights == 0] = 0.0
        return values.reshape(*rows.shape[:-1], self.weights.size)

    def misses(self, p: Floats) -> Floats:
        """At all points, and not whitened."""
        misses = self.squares.target - self.curves(self.squares.x, p[None])[0]
        return np.where(np.isfinite(misses) & (self.all_weights > 0), misses, 0.0)

    def anywhere(self, rows: Floats) -> Floats:
        """The values at the points and, where the model allows, between them."""
        between = [] if self._rough is None else [self.curves(self._rough.x, rows) * self.weights.max()]
        return np.hstack([self.whitened(rows), *between])

    def within_bounds(self, rows: Floats) -> Floats:
        return rows if self.bounds is None else np.clip(rows, *self.bounds)

    def are_too_fast(self, rows: Floats) -> np.ndarray:
        if self._rough is None:
            return np.zeros(len(rows), dtype=bool)
        return self._rough.turns(self.curves(self._rough.x, rows)) > MOST_TURNS + 0.2

    def detours(self, rows: Floats) -> Floats:
        return np.ones(len(rows)) if self._fine is None else self._fine.detours(self.curves(self._fine.x, rows))
