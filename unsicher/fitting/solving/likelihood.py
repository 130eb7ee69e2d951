"""Maximum likelihood for events that were drawn from a normalised density."""

import math
from dataclasses import replace

import numpy as np

from unsicher.core.floats import Floats, all_finite
from unsicher.core.matrices import row_norms
from unsicher.errors import FitError
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.solving.minimum import Optimum, Squares, listed
from unsicher.fitting.weighting.whitening import Whitening

# In the standard deviations that one event would give: the step for the curvature, and how far that then holds.
_STEP, _REACH = 1e-5, 2e-4
_MOST_TRIES, _MISJUDGED = 10, 30.0
_FEW, _MANY = 20, 5000


def unit_steps(root: Floats) -> Floats:
    """For each parameter, a step of its uncertainty, with the others following as their correlations say."""
    return np.asarray((root / row_norms(root)[:, None]) @ root.T)


class Likelihood(Squares):
    """The cost is −2·Σ count·ln(model·width), where the model gives densities at samples, or the chances of bins.

    That is no sum of squares, so the solver gets a few rows with the same value, gradient and curvature. Its
    Gauss-Newton steps are then Newton's, and the covariance is the inverse of the observed information.
    `width` is so small that the cost stays positive. Unless it `is_smooth`, the information is the scatter of the
    scores, which is quicker, and holds also for a density with a kink.
    """

    def __init__(self, model: Model, x: Points, counts: Floats, width: float, is_smooth: bool = True) -> None:
        super().__init__(model, x, counts, Whitening(np.ones(len(model.names) + 1)))
        self.events, self.width, self.rounding = float(counts.sum()), width, 1.0
        # With many values, the curvature is taken to one side only, and kept over short steps.
        self.is_smooth, self._is_large = is_smooth, counts.size >= _MANY
        self._curved: tuple[Floats, Floats] | None = None
        self._last: Optimum | None = None

    def _cost(self, values: Floats) -> float:
        with np.errstate(all="ignore"):
            cost = -2 * (float(self.target @ np.log(values)) + self.events * math.log(self.width))
        return cost if math.isfinite(cost) else math.inf

    def cost(self, optimum: Optimum) -> float:
        return self._cost(optimum.values)

    def cost_at(self, p: Floats) -> float:
        return self._cost(self.model.values(self.x, p))

    def residuals(self, p: Floats) -> Floats:
        return np.append(np.zeros(p.size), np.sqrt(self.cost_at(p)))

    def jacobian(self, p: Floats) -> Floats:
        values, gradient, root = self._expanded(p)
        return np.vstack([root, -gradient / np.sqrt(self._cost(values))])

    def at(self, p: Floats) -> Optimum:
        if self._last is not None and np.array_equal(p, self._last.p):
            return self._last
        values, gradient, root = self._expanded(p)
        # The last row has a scatter of 1, in which the solver measures its steps.
        design, whitening = np.vstack([root, np.zeros(p.size)]), Whitening(np.ones(p.size + 1))
        projection = self.projection(whitening, design)
        residuals = np.append(np.linalg.solve(root.T, gradient), 1.0)
        self._last = Optimum(p, values, whitening, projection, residuals, design)
        return self._last

    def nudged(self, optimum: Optimum, change: Floats) -> Optimum:
        p, residuals = optimum.p + change, optimum.residuals - optimum.design @ change
        return replace(optimum, p=p, values=self.model.values(self.x, p), residuals=residuals)

    def is_curved_at(self, p: Floats) -> bool:
        """Whether the information there is the observed one, which it is not on a saddle or at a wall."""
        reach = _REACH * math.sqrt(self.events)
        return self._curved is not None and math.hypot(*self._curved[1] @ (p - self._curved[0])) < reach

    def rises(self, p: Floats, root: Floats, length: float) -> Floats:
        """For each parameter, the rise of the cost so many uncertainties below and above, over that of a parabola."""
        least = self.cost(self.at(p))
        costs = [[self.cost_at(p + side * step) for side in (-length, length)] for step in unit_steps(root)]
        return np.asarray(np.subtract(costs, least) / length**2)

    def gradient(self, p: Floats) -> Floats:
        """Of ln L."""
        values, design = self.model.linearised(self.x, p)
        return np.asarray((self.target / values) @ design if values.min() > 0 else np.full(p.size, np.nan))

    def _expanded(self, p: Floats) -> tuple[Floats, Floats, Floats]:
        """The model's values, the gradient of ln L, and a root of the information."""
        values, design = self.model.linearised(self.x, p)
        gradient = (self.target / values) @ design
        if not (values.min() > 0 and all_finite(values) and all_finite(gradient)):
            raise FitError(f"The density is not positive and finite at all samples for {listed(self.model, p)}.")
        if self._curved and self._is_large and self.is_curved_at(p):
            return values, gradient, self._curved[1]
        # The scores' own scatter gives the scale of each direction, and stands in where the cost is not convex.
        scores = design.T * (np.sqrt(self.target) / values)
        lengths = np.maximum(row_norms(scores), 1e-8 / np.where(p == 0, 1.0, np.abs(p)))
        scores /= lengths[:, None]
        rough = np.linalg.cholesky(scores @ scores.T + 1e-10 * np.eye(p.size)).T * lengths
        root = self._observed(p, gradient, rough) if self.is_smooth else None
        self._curved = None if root is None else (p, root)
        return values, gradient, rough if root is None else root

    def _observed(self, p: Floats, gradient: Floats, root: Floats) -> Floats | None:
        """From differences of the gradient, in directions in which the information is about the unit matrix."""
        # Among few events the scores may happen to vanish in some direction. Then the first steps are misjudged.
        for _ in range(_MOST_TRIES):
            directions = np.linalg.inv(root)
            steps = directions.T * _STEP * math.sqrt(self.events)
            above, below = p + steps, p - steps * (not self._is_large)
            changes = np.array([gradient if self._is_large else self.gradient(each) for each in below])
            changes = changes - [self.gradient(each) for each in above]
            try:
                information = np.linalg.solve((above - below) @ root.T, changes @ directions)
                if not all_finite(information):
                    root = root * np.where(np.isfinite(changes).all(axis=1), 1.0, 100.0)[:, None]
                    continue
                sizes, axes = np.linalg.eigh((information + information.T) / 2)
            except np.linalg.LinAlgError:
                break
            root = np.sqrt(np.abs(sizes).clip(1e-8))[:, None] * axes.T @ root
            if np.all(np.abs(sizes) < _MISJUDGED) and (self.events >= _FEW or np.all(np.abs(sizes) > 1 / _MISJUDGED)):
                return root if np.all(sizes > 1e-8) else None
        return None
