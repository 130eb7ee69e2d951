"""Fits whose weights depend on the result: rounds of weighting and minimising, until nothing moves."""

import math
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.core.matrices import rms
from unsicher.errors import FitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.base import Model
from unsicher.fitting.solving.minimum import ENOUGH_FOR_MANY, Bounds, Optimum, Squares, minimise, one_step
from unsicher.fitting.weighting.factoring import MANY_POINTS
from unsicher.fitting.weighting.weights import Tangent, Weighting

_MOST_ROUNDS = 300
# Changes in standard deviations: the one that is aimed for, and the one that is accepted in the end.
_AIM, _ACCEPTED = 1e-9, 1e-2
# Below this change, the noise is not estimated again.
_SETTLED = 1e-4


class State(NamedTuple):
    """A minimum of the model, linearised at `x`. `factors` say how a residual changes with y and each predictor."""

    optimum: Optimum
    x: list[Floats]
    target: Floats
    factors: list[Numbers] | None = None


class Damper:
    """Shortens the steps of whatever swings to and fro, as the true x of a point near a peak does."""

    def __init__(self) -> None:
        self.share: Numbers = 1.0
        self.last: Numbers = 0.0

    def __call__(self, step: Floats) -> Floats:
        with np.errstate(all="ignore"):
            secant = self.last / (self.last - step)
        # The secant finds the share that would have landed on the spot, unless the spot itself has moved.
        self.share, self.last = np.minimum(1.0, self.share * np.where(secant > 0, np.clip(secant, 0.2, 4), 2)), step
        damped: Floats = self.share * step
        return damped


class Reweighting:
    def __init__(self, model: Model, data: Data, weighting: Weighting, bounds: Bounds | None) -> None:
        self.model, self.data, self.weighting, self.bounds = model, data, weighting, bounds
        self.uses_x = any(weighting.errors.is_uncertain[1:])

    def _factors(self, x: list[Floats], p: Floats) -> list[Numbers]:
        if not self.uses_x:
            return [1.0, *[0.0] * len(x)]
        slopes = self.model.slopes(x, p)
        if not all(np.isfinite(slope).all() for slope in slopes):
            roots = self.weighting.errors.roots[1:]
            slopes = [np.where(root.u == 0, 0.0, slope) for root, slope in zip(roots, slopes, strict=True)]
            for index in np.argwhere(~np.isfinite(slopes))[:1, 1]:
                raise FitError(
                    f"The model has no finite slope at the point with index {self.data.layout.index(index)}, so the "
                    'uncertainty of x cannot be used there. Leave that point out, or pass x_errors="ignore".'
                )
        return [1.0, *(-slope for slope in slopes)]

    def tangent(self, state: State) -> Tangent:
        optimum = state.optimum
        factors = state.factors or self._factors(state.x, optimum.p)
        return self._tangent(optimum, state.x, optimum.values, state.target, factors)

    def _tangent(
        self, near: Optimum, x: list[Floats], values: Floats, target: Floats, factors: list[Numbers]
    ) -> Tangent:
        dof = near.projection.dof - (values.size - self.weighting.used_count)
        factor = near.projection.factor if near.whitening.exact is None else np.eye(near.p.size)
        fitted = [values, *(each.reshape(-1) for each in x)]
        return Tangent(fitted, factors, near.design, factor, target - values, dof)

    @np.errstate(all="ignore")
    def settled(self, state: State) -> State:
        """Alternate between the parameters and the weights, and for "total" the true x, until nothing moves.

        That is the algorithm of Britt and Luecke, and for a line York's.
        """
        weighting, measured, x, p = self.weighting, self.data.x_values, state.x, state.optimum.p
        moves_x = self.uses_x and weighting.options.x_errors == "total"
        damp_p, damp_x = Damper(), Damper()
        aim = _AIM if weighting.errors.size < MANY_POINTS else ENOUGH_FOR_MANY
        change = last_change = math.inf
        for _ in range(_MOST_ROUNDS):
            factors = self._factors(x, p)
            shifts = np.array([(given - true).reshape(-1) for given, true in zip(measured, x, strict=True)])
            target = self.data.y_values + sum(f * shift for f, shift in zip(factors[1:], shifts, strict=True))
            values = state.optimum.values if x is state.x and p is state.optimum.p else self.model.values(x, p)
            if not np.isfinite(values).all():
                break
            tolerance = aim * 1e3 if change > _SETTLED * values.size else None
            weighting.renew(self._tangent(state.optimum, x, values, target, factors), tolerance)
            if self.uses_x and not weighting.lacking.any() and not weighting.weighted.u.any():
                raise FitError("Only x is uncertain, and the model does not change with it. Give y an uncertainty.")
            whitening = weighting.whitening()
            # Along a shared error the weights let the curve move freely, which holds only while its bend does not show.
            solve = one_step if weighting.weighted.has_shared and not self.model.is_linear else minimise
            state = State(solve(Squares(self.model, x, target, whitening), p, self.bounds), x, target, factors)
            step = state.optimum.p - p
            change = float(np.linalg.norm(np.linalg.solve(state.optimum.projection.factor, step)))
            p = p + damp_p(step)
            if moves_x:
                multipliers = whitening.transposed(state.optimum.residuals)
                pointwise = weighting.options.weights == "diagonal"
                errors = [
                    root.likeliest(factor, weighting.weighted, multipliers, pointwise)
                    for root, factor in zip(weighting.roots[1:], factors[1:], strict=True)
                ]
                moves = np.array(errors) - shifts
                change += math.sqrt(np.mean((moves * np.array(factors[1:]) / whitening.scale) ** 2))
                x = [
                    given - shift.reshape(given.shape)
                    for given, shift in zip(measured, shifts + damp_x(moves), strict=True)
                ]
            # Errors that are far too small would ask for more digits than there are.
            change /= max(rms(state.optimum.residuals), 1.0)
            # With many points, it is enough that the next round would change nothing at this rate.
            ends = change < _ACCEPTED < last_change < math.inf and change * change < aim * last_change and aim > _AIM
            if change < aim or ends or last_change <= change < _SETTLED:
                return state
            last_change = change
        if change < _ACCEPTED:
            return state
        if not moves_x:
            raise FitError(
                "The fit did not converge, as the weights change too much with the fitted values. Check that the model "
                'can describe the data, or use weights="equal".'
            )
        raise FitError(
            "The fit did not converge with the uncertainties of x: they are large for the bends of this model, or for "
            'the spread of the points. Try x_errors="effective_variance", or exchange x and y.'
        )
