"""Fits whose weights depend on the result: through the model's slope, or through the scatter beside shared errors."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from unsicher.core.matrices import Floats
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.minimum import Bounds, Optimum, Squares, minimise
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.fitting.weighting.whitening import Whitening

_MOST_ROUNDS = 300
# Changes in standard deviations: the one that is aimed for, and the one that is accepted in the end.
_AIM, _ACCEPTED = 1e-9, 1e-2


@dataclass(frozen=True)
class State:
    """A minimum of the model, linearised at `x`."""

    optimum: Optimum
    x: list[Floats]
    target: Floats


class _Damper:
    """Shortens the steps of whatever swings to and fro, as the true x of a point near a peak does."""

    def __init__(self) -> None:
        self.share: Any = 1.0
        self.last: Any = 0.0

    def __call__(self, step: Floats) -> Floats:
        with np.errstate(all="ignore"):
            secant = self.last / (self.last - step)
        # The secant finds the share that would have landed on the spot, unless the spot itself has moved.
        self.share, self.last = np.minimum(1.0, self.share * np.where(secant > 0, np.clip(secant, 0.2, 4), 2)), step
        damped: Floats = self.share * step
        return damped


class Reweighting:
    """`x_method` is "total", "effective_variance", or None if x sets no weights."""

    def __init__(
        self, model: Model, data: Data, errors: PointErrors, bounds: Bounds | None, x_method: str | None
    ) -> None:
        self.model, self.data, self.errors, self.bounds, self.x_method = model, data, errors, bounds, x_method

    def factors(self, x: list[Floats], p: Floats) -> list[Any]:
        """How a residual changes with y and with each predictor."""
        if self.x_method is None:
            return [1.0] + [0.0] * len(x)
        slopes = self.model.slopes(x, p)
        for index in np.argwhere(~np.isfinite(slopes))[:1, 1]:
            raise FitError(
                f"The model has no finite slope at the point with index {index}, so the uncertainty of x cannot be "
                'used there. Leave that point out, or pass x_errors="ignore".'
            )
        return [1.0, *(-slope for slope in slopes)]

    def whitening(self, factors: list[Any], own_scale: float = 1.0) -> Whitening:
        whitening = self.errors.whitening(factors, own_scale)
        if not whitening.sigma.any():
            raise FitError("Only x is uncertain, and the model does not change with it. Give y an uncertainty.")
        return whitening

    def settled(self, state: State, own_scale: float = 1.0) -> State:
        """Alternate between the parameters and the weights, and for "total" the true x, until nothing moves.

        That is the algorithm of Britt and Luecke, and for a line York's.
        """
        measured, x, p = self.data.x_values, state.x, state.optimum.p
        damp_p, damp_x = _Damper(), _Damper()
        change = last_change = math.inf
        for _ in range(_MOST_ROUNDS):
            factors = self.factors(x, p)
            whitening = self.whitening(factors, own_scale)
            shifts = np.array([(given - true).reshape(-1) for given, true in zip(measured, x, strict=True)])
            target = self.data.y_values + sum(f * shift for f, shift in zip(factors[1:], shifts, strict=True))
            state = State(minimise(Squares(self.model, x, target, whitening), p, self.bounds), x, target)
            if self.x_method is None:
                return state
            change = float(np.linalg.norm(np.linalg.solve(state.optimum.projection.factor, state.optimum.p - p)))
            p = p + damp_p(state.optimum.p - p)
            if self.x_method == "total":
                multipliers = whitening.transposed(state.optimum.residuals)
                moves = np.array(self.errors.likeliest(factors, multipliers, own_scale)[1:]) - shifts
                change += math.sqrt(np.mean((moves * np.array(factors[1:]) / whitening.scale) ** 2))
                x = [
                    given - shift.reshape(given.shape)
                    for given, shift in zip(measured, shifts + damp_x(moves), strict=True)
                ]
            if change < _AIM or last_change <= change < 1e-4:
                return state
            last_change = change
        if change < _ACCEPTED:
            return state
        raise FitError(
            "The fit did not converge with the uncertainties of x: they are large for the bends of this model, or for "
            'the spread of the points. Try x_errors="effective_variance", or exchange x and y.'
        )

    def with_own_errors_from_scatter(self, state: State) -> State:
        """Scale the own errors until χ² = dof, since their size beside the shared ones changes the weights."""
        own_scale = 1.0
        for _ in range(30):
            projection = state.optimum.projection
            ratio = math.sqrt(projection.chi2(state.optimum.residuals) / projection.dof)
            if abs(ratio - 1) < _AIM or own_scale * ratio < 1e-100:
                break
            own_scale *= ratio
            state = self.settled(state, own_scale)
        return state
