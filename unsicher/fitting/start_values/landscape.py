"""The cost as a function of some parameters, with the linear ones always at their best (variable projection)."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.start_values.sample import Sample
from unsicher.fitting.start_values.terms import Term, curves_of

# A descent ends when a step gains less than this in χ², with uncertainties from the scatter.
_SETTLED = 0.01
# Steps for derivatives are to change the curve by this share.
_DIFFERENCE = 1e-7
# Rounding leaves about this share of the squares of the data.
ROUNDING = 1e-24


class Trials(NamedTuple):
    """A row for each trial.

    `shapes` are the curves that vary, of length 1 and less what the others can explain. `cancelling` says how many
    times as long they are apart as in their sum.
    """

    p: Floats
    costs: Floats
    residuals: Floats
    shapes: Floats
    cancelling: Floats

    def rows(self, index: np.ndarray) -> "Trials":
        return Trials(*(each[index] for each in self))


class Landscape:
    """Of the `active` terms, with the parameters at the positions `varied` free, and all others as in `p`."""

    def __init__(
        self, sample: Sample, linear: Sequence[int], active: Sequence[Term], p: Floats, varied: Collection[int]
    ) -> None:
        self.sample, self.linear, self.varied = sample, linear, sorted(varied)
        self._moving = [term for term in active if not term.parameters.isdisjoint(varied)]
        still = [term for term in active if term not in self._moving]
        self._has_base = bool(self._moving) and self._moving[0].amplitude is None
        self.amplitudes = [term.amplitude for term in self._moving if term.amplitude is not None]
        self._still = [term.amplitude for term in still if term.amplitude is not None]
        columns = np.nan_to_num(curves_of(still, linear, sample, p[None])[0], posinf=0.0, neginf=0.0)
        self._target = sample.target
        if len(self._still) < len(still):
            self._target, columns = sample.target - columns[0], columns[1:]
        self._columns, sizes = columns, np.abs(columns).max(axis=1, initial=1e-300)
        left, values, right = np.linalg.svd((columns / sizes[:, None]).T, full_matrices=False)
        kept = values > 1e-12 * values.max(initial=0)
        self._basis = np.ascontiguousarray(left[:, kept])
        self._to_still = right[kept] / values[kept, None] / sizes
        self.dof = max(int(np.count_nonzero(sample.weights)) - len({*varied, *self.amplitudes, *self._still}), 1)

    def at(self, rows: Floats) -> Trials:
        p = self.sample.within_bounds(rows).copy()
        curves = curves_of(self._moving, self.linear, self.sample, p)
        sizes = np.sqrt(np.einsum("btn,btn->bt", curves, curves))
        scales = _tamed(curves[:, self._has_base :], sizes[:, self._has_base :])
        is_finite = np.isfinite(sizes).all(axis=1)
        curves[~is_finite] = 0.0
        left = (
            self._target - curves[:, 0]
            if self._has_base
            else np.broadcast_to(self._target, (len(p), len(self._target)))
        )
        columns, sizes = curves[:, self._has_base :], sizes[:, self._has_base :]
        along = columns @ self._basis
        shapes = columns - along @ self._basis.T if self._still else columns
        # A curve that the others explain up to rounding has no shape of its own.
        lengths = np.nan_to_num(np.sqrt(np.einsum("btn,btn->bt", shapes, shapes)) + 1e-10 * sizes) + 1e-150
        shapes = shapes / lengths[..., None]
        left_along = left @ self._basis
        residuals = left - left_along @ self._basis.T
        shares = _least_squares(shapes, residuals[:, None])
        explained = (shares @ shapes)[:, 0]
        residuals -= explained
        cancelling = np.fmax(np.sqrt((shares**2).sum(axis=(1, 2)) / np.einsum("bn,bn->b", explained, explained)), 1.0)
        amplitudes = shares[:, 0] / lengths
        p[:, self.linear] = 0.0
        p[:, self.amplitudes] = amplitudes / scales
        p[:, self._still] = (left_along - (amplitudes[:, None] @ along)[:, 0]) @ self._to_still
        if self.sample.bounds is not None:
            used = [*self.amplitudes, *self._still]
            p[:, used] = self.sample.within_bounds(p)[:, used]
            residuals = (
                left - ((p[:, self.amplitudes] * scales)[:, None] @ columns)[:, 0] - p[:, self._still] @ self._columns
            )
        costs = np.einsum("bn,bn->b", residuals, residuals) + ROUNDING * self.sample.length**2
        if self._has_base:
            base = curves[:, :1] - curves[:, :1] @ self._basis @ self._basis.T
            sizes = np.sqrt(np.einsum("btn,btn->bt", base, base)) + 1e-2 * self.sample.length
            shapes = np.concatenate([base / sizes[..., None], shapes], axis=1)
        return Trials(p, np.where(is_finite & np.isfinite(costs), costs, np.inf), residuals, shapes, cancelling)

    def descended(self, rows: Floats, most: int) -> Trials:
        """Levenberg and Marquardt's steps for all rows side by side. Those that lag behind are given up."""
        trials = self.at(rows)
        trials = trials.rows(np.isfinite(trials.costs))
        damping, steps = np.full(len(trials.p), 0.01), _DIFFERENCE * self._sizes(trials.p)
        running = np.arange(len(trials.p) * bool(self.varied))
        for count in range(1, most + 1):
            if not running.size:
                break
            here = trials.rows(running)
            changes, promised, growth = self._changes(here, steps[running], damping[running, None] * [1 / 10, 3])
            sizes = self._sizes(here.p)
            steps[running] = np.clip(steps[running] * growth, 1e-14 * sizes, 1e-4 * sizes)
            moved = np.repeat(here.p[:, None], 2, axis=1)
            moved[..., self.varied] += changes
            tried = self.at(moved.reshape(-1, self.sample.size))
            choice = tried.costs.reshape(-1, 2).argmin(axis=1)
            tried = tried.rows(2 * np.arange(running.size) + choice)
            gains = tried.costs < here.costs
            for stored, new in zip(trials, tried, strict=True):
                stored[running[gains]] = new[gains]
            damping[running] = np.maximum(damping[running] * np.where(gains, np.where(choice, 3, 0.1), 100), 1e-12)
            costs = trials.costs[running]
            goes_on = (promised * self.dof > _SETTLED * costs) & (damping[running] < 1e4)
            # At its present pace, it must be able to catch up with the best.
            goes_on &= (count < 4) | ~gains | (costs * (costs / here.costs) ** (most - count) < trials.costs.min())
            running = running[goes_on]
        return trials.rows(np.argsort(trials.costs, kind="stable"))

    def _sizes(self, rows: Floats) -> Floats:
        sizes = np.abs(rows[:, self.varied])
        return np.where(sizes > 0, sizes, 1e-3)

    def derivatives(self, rows: Floats, steps: Floats) -> Floats:
        """How the whitened curve changes over these steps of the varied parameters."""
        stack = np.repeat(rows[:, None], len(self.varied) + 1, axis=1)
        stack[:, 1 + np.arange(len(self.varied)), self.varied] += steps
        values = self.sample.whitened(stack)
        return np.nan_to_num(values[:, 1:] - values[:, :1], posinf=0.0, neginf=0.0)

    def _changes(self, here: Trials, steps: Floats, dampings: Floats) -> tuple[Floats, Floats, Floats]:
        """The change for each damping, the gain that none would promise, and the factor that mends the steps."""
        slopes = self.derivatives(here.p, steps)
        growth = _DIFFERENCE * self.sample.length / np.sqrt(np.einsum("btn,btn->bt", slopes, slopes))
        shapes = here.shapes[:, self._has_base :]
        slopes -= slopes @ self._basis @ self._basis.T
        slopes -= _least_squares(shapes, slopes) @ shapes
        # A parameter that hardly matters would be flung far away, so its relative change is damped too.
        lengths = np.einsum("btn,btn->bt", slopes, slopes)
        lengths = np.sqrt(lengths + 0.01 * here.costs[:, None] * (steps / self._sizes(here.p)) ** 2) + 1e-150
        slopes = np.nan_to_num(slopes / lengths[..., None])
        products, gradient = slopes @ slopes.mT, slopes @ here.residuals[..., None]
        values, vectors = np.linalg.eigh(products)
        along, values = (vectors.mT @ gradient).mT, np.maximum(values, 0.0)[:, None]
        changes = (along / (values + dampings[..., None])) @ vectors.mT * (steps / lengths)[:, None]
        return changes, (along**2 / (values + 1e-12)).sum(axis=(1, 2)), np.nan_to_num(growth, nan=1.0).clip(1e-4, 1e4)


def _tamed(curves: Floats, sizes: Floats) -> Floats:
    """Scale in place the curves whose squares are no floats, as for exp(−x/τ) with x in years. Returns the divisors."""
    scales, extreme = np.ones(sizes.shape), (sizes < 1e-130) | (sizes > 1e130)
    if extreme.any():
        largest = np.abs(curves[extreme]).max(axis=1)
        scales[extreme] = np.where(largest > 1e-295, largest, 1.0)
        curves[extreme] /= scales[extreme][:, None]
        sizes[extreme] = np.linalg.norm(curves[extreme], axis=1)
    return scales


def _least_squares(shapes: Floats, curves: Floats) -> Floats:
    """How much of each shape each curve holds."""
    products = shapes @ shapes.mT + 1e-14 * np.eye(shapes.shape[1])
    projections = curves @ shapes.mT
    if shapes.shape[1] < 2:
        return projections / np.diagonal(products, axis1=1, axis2=2)[:, None]
    return np.asarray(np.linalg.solve(products, projections.mT)).mT
