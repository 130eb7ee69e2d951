"""The cost of a fit with uncertain x away from its minimum, where the true x and the weights are others."""

from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Numbers, all_finite
from unsicher.errors import FitError
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.solving.minimum import Optimum, Squares
from unsicher.fitting.solving.reweighting import Damper
from unsicher.fitting.weighting.root import Root
from unsicher.fitting.weighting.whitening import Whitening

_MOST_ROUNDS = 60
# Moves of the true x, by their effect in standard deviations: the one aimed for, and the one accepted in the end.
_AIM, _ACCEPTED = 1e-6, 1e-2


class SeriesErrors(NamedTuple):
    """The errors of y and of each predictor, as they set the weights. The rest is as in `Root` and `Whitening`."""

    roots: Sequence[Root]
    pointwise: bool
    constrains: bool

    def whitening(self, factors: Sequence[Numbers]) -> Whitening:
        root = Root.combined(self.roots, factors)
        return Whitening(root.u) if self.pointwise else root.whitening(self.constrains)

    def likeliest_of_x(self, factors: Sequence[Numbers], whitening: Whitening, misses: Floats) -> Floats:
        """A row for each predictor."""
        combined, multipliers = Root.combined(self.roots, factors), whitening.transposed(whitening.apply(misses))
        pairs = zip(self.roots[1:], factors[1:], strict=True)
        return np.array([root.likeliest(factor, combined, multipliers, self.pointwise) for root, factor in pairs])


class _Tangents(NamedTuple):
    """The model, linearised at the true x."""

    x: Points
    values: Floats
    whitening: Whitening
    residuals: Floats  # whitened


class TrueXSquares(Squares):
    """The squares of the errors in y and in x together, with the true x fitted anew for each p.

    It takes the fit as it ended: its x, target, optimum and `Tangent.factors`. The readings are rebuilt from these,
    so the minimum is the fit's own even where that used the effective variance, and left x as it was read.
    """

    def __init__(
        self, model: Model, x: Points, target: Floats, fitted: Optimum, factors: Sequence[Numbers], errors: SeriesErrors
    ) -> None:
        whitening, values = fitted.whitening, fitted.values
        super().__init__(model, x, target, whitening)
        self._errors, self._values, self._factors = errors, values, factors
        self._shifts = errors.likeliest_of_x(factors, whitening, target - values)
        self._y = target - np.sum(np.array(factors[1:]) * self._shifts, axis=0)
        # The search for the true x starts from those of the lowest cost so far.
        self._starts, self._lowest = [x], np.inf
        self._last: tuple[bytes, _Tangents] | None = None

    def expect(self, change: Floats) -> None:
        """Prepare for parameters that change the values by this, to first order.

        A shared error of x may carry all points across a narrow peak, further than the slopes there can see.
        """
        misses = self.target - self._values - change
        moves = self._errors.likeliest_of_x(self._factors, self.whitening_to_start, misses) - self._shifts
        self._starts, self._lowest = [self.x, _moved(self.x, -moves)], np.inf

    def _tangents(self, p: Floats) -> _Tangents:
        if self._last is None or self._last[0] != p.tobytes():
            found = []
            for start in self._starts:
                with suppress(FitError):
                    found.append(self._settled(start, p))
            if not found:
                raise FitError("The true x cannot be found for these parameters.")
            best = min(found, key=lambda each: each.residuals @ each.residuals)
            if (cost := float(best.residuals @ best.residuals)) < self._lowest:
                self._starts, self._lowest = [best.x], cost
            self._last = p.tobytes(), best
        return self._last[1]

    def _settled(self, x: Points, p: Floats) -> _Tangents:
        damp, is_exact = Damper(), np.array([root.u == 0 for root in self._errors.roots[1:]])
        for rounds_left in reversed(range(_MOST_ROUNDS)):
            values, slopes = self.model.values(x, p), np.where(is_exact, 0.0, self.model.slopes(x, p))
            if not (all_finite(values) and all_finite(slopes)):
                break
            factors: list[Numbers] = [1.0, *-slopes]
            shifts = self._shifts + np.array([np.ravel(fitted - true) for fitted, true in zip(self.x, x, strict=True)])
            misses = self._y - values - np.sum(slopes * shifts, axis=0)
            whitening = self._errors.whitening(factors)
            moves = self._errors.likeliest_of_x(factors, whitening, misses) - shifts
            if np.abs(moves * slopes / whitening.scale).max() < (_AIM if rounds_left else _ACCEPTED):
                return _Tangents(x, values, whitening, whitening.apply(misses))
            x = _moved(x, -damp(moves))
        raise FitError("The true x do not settle.")

    def residuals(self, p: Floats) -> Floats:
        try:
            return self._tangents(p).residuals * self._softened
        except FitError:
            return np.full(self.target.size, np.nan)

    def jacobian(self, p: Floats) -> Floats:
        x, _, whitening, _ = self._tangents(p)
        return (whitening.apply(self.model.design(x, p)).T * -self._softened).T

    def at(self, p: Floats) -> Optimum:
        x, values, whitening, residuals = self._tangents(p)
        if not all_finite(design := self.model.design(x, p)):
            raise FitError("The derivative of the model is not finite at the true x.")
        return Optimum(p, values, whitening, self.projection(whitening, design), residuals, design)

    def nudged(self, optimum: Optimum, change: Floats) -> Optimum:
        _, values, whitening, residuals = self._tangents(p := optimum.p + change)
        return Optimum(p, values, whitening, optimum.projection, residuals, optimum.design)


def _moved(x: Points, moves: Floats) -> Points:
    return [each + move.reshape(each.shape) for each, move in zip(x, moves, strict=True)]
