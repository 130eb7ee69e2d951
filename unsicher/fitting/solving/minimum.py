"""Find the minimum: by QR for a linear model, else by SciPy's trust region and some Gauss-Newton steps."""

import math
import sys
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from unsicher.core.floats import Floats, all_finite
from unsicher.core.matrices import Matrix, dense, is_dense, row_norms, scale_rows, sparse
from unsicher.errors import FitError, UnsicherError
from unsicher.fitting.model.base import Model, Points
from unsicher.fitting.solving.projection import Projection, Undetermined
from unsicher.fitting.solving.sparse_projection import sparse_projection
from unsicher.fitting.weighting.factoring import MANY_POINTS
from unsicher.fitting.weighting.whitening import Whitening

Bounds = tuple[Floats, Floats]

_EPSILON = sys.float_info.epsilon
# The distance to the minimum, in standard deviations, that is aimed for, that ends the search, and that is accepted.
_AIM, _ENOUGH, _ACCEPTED = 1e-8, 1e-7, 0.03
# Over this distance the derivatives, and so the uncertainties, do not change.
_UNCHANGING = 1e-6
# Within this distance the curvature of the squares is about constant.
_CLOSE = 1.0
_MOST_STEPS = 60
# With many points: the distance that is left, and that from which one step may do.
ENOUGH_FOR_MANY, _NEAR = 1e-3, 30.0


@dataclass
class Optimum:
    p: Floats
    values: Floats
    whitening: Whitening
    projection: Projection
    residuals: Floats  # whitened
    design: Matrix

    def __post_init__(self) -> None:
        self.chi2 = self.projection.chi2(self.residuals)

    @cached_property
    def rows(self) -> Matrix:
        """The matrix from the points to numbers that `projection.factor` turns into the parameters."""
        if not is_dense(self.design):
            return sparse(scale_rows(self.projection.basis, 1 / self.whitening.scale).T)
        rows = np.ascontiguousarray(self.whitening.transposed(self.projection.basis).T)
        if self.whitening.cancels and self.whitening.exact is None:
            rows = np.linalg.inv(rows @ self.design @ self.projection.factor) @ rows
        return rows

    @property
    def free_step(self) -> Floats:
        """To the minimum of the linearised problem. It is next to none unless a bound holds a parameter back."""
        step: Floats = self.projection.factor @ self.projection.coordinates(self.residuals)
        return step

    @cached_property
    def leverages(self) -> Floats:
        """How far the curve follows each point."""
        if not is_dense(self.design):
            return row_norms(self.projection.basis) ** 2
        leverages: Floats = np.einsum("ij,ji->i", self.design @ self.projection.factor, self.rows)
        return leverages


class Squares:
    """The weighted squares of `target − model`."""

    def __init__(self, model: Model, x: Points, target: Floats, whitening: Whitening) -> None:
        self.model, self.x, self.target = model, x, target
        self.whitening_to_start = whitening
        # At full weight, exact points would make a valley too narrow to follow. The last steps meet them.
        self._softened = 1.0 if whitening.exact is None else np.where(whitening.exact, 1e-4, 1.0)

    @cached_property
    def rounding(self) -> float:
        """For data without scatter, this is all that is left to measure a step against."""
        whitened = self.target / self.whitening_to_start.scale
        return max(1e5 * _EPSILON * math.sqrt(whitened.dot(whitened)), sys.float_info.min)

    def whitening(self, values: Floats) -> Whitening:
        return self.whitening_to_start

    def feasible(self, start: Floats, bounds: Bounds | None) -> Floats:
        """A point near an estimated start at which the cost is finite."""
        return start

    def residuals(self, p: Floats) -> Floats:
        """The numbers whose squares SciPy minimises."""
        return self.whitening_to_start.apply(self.model.values(self.x, p) - self.target) * self._softened

    def jacobian(self, p: Floats) -> Floats:
        whitened = self.whitening_to_start.apply(self.model.design(self.x, p))
        return whitened if self.whitening_to_start.exact is None else (whitened.T * self._softened).T

    def cost(self, optimum: Optimum) -> float:
        return optimum.chi2

    def at(self, p: Floats) -> Optimum:
        values, design = self.model.linearised_sparsely(self.x, p)
        is_sparse = not is_dense(design)
        require_finite(self.model, p, values, np.zeros(0) if is_sparse else design)
        whitening = self.whitening(values)
        projection: Projection | None = sparse_projection(design, whitening) if is_sparse else None
        if projection is None:
            design = dense(design) if is_sparse else design
            projection = self.projection(whitening, design)
        return Optimum(p, values, whitening, projection, whitening.apply(self.target - values), design)

    def nudged(self, optimum: Optimum, change: Floats) -> Optimum:
        """After a step that is too short to change the derivatives."""
        p, whitening = optimum.p + change, optimum.whitening
        values = self.model.values(self.x, p)
        return Optimum(p, values, whitening, optimum.projection, whitening.apply(self.target - values), optimum.design)

    def projection(self, whitening: Whitening, design: Floats) -> Projection:
        try:
            return Projection(design, whitening, self.model.tolerance)
        except Undetermined as error:
            raise FitError(_inseparable(self.model, error.positions)) from None


def _inseparable(model: Model, positions: list[int]) -> str:
    *others, last = (model.names[i] for i in positions)
    hint = "" if model.is_linear else " If they should, the fit ran astray: give start values nearer to the truth."
    if not others:
        return f"The data do not determine {last}, as the model does not change with it at these x.{hint}"
    return (
        f"The data cannot separate {', '.join(others)} and {last}: a change of one is made up for by the others. "
        f"Fix one, combine them, or measure at more different x.{hint}"
    )


def require_finite(model: Model, p: Floats, values: Floats, design: Floats, where: str = "at") -> None:
    for what, numbers in (("model", values), ("derivative of the model", design)):
        if not all_finite(numbers):
            point = np.argwhere(~np.isfinite(numbers))[0][0]
            raise FitError(
                f"The {what} is not finite {where} {listed(model, p)}, for the point at index {model.index(point)}. "
                "Check the formula, or give other start values or bounds."
            )


def listed(model: Model, p: Floats) -> str:
    return ", ".join(f"{name} = {number:.6g}" for name, number in zip(model.names, p, strict=True))


def solve_linear(squares: Squares) -> Optimum:
    model, x = squares.model, squares.x
    zero = np.zeros(len(model.names))
    base, design = model.values(x, zero), model.design(x, zero)
    require_finite(model, zero, base, design)
    whitening = squares.whitening(base)
    projection = squares.projection(whitening, design)
    p = projection.solve(whitening.apply(squares.target - base))
    if whitening.cancels:
        p = p + projection.solve(whitening.apply(squares.target - base - design @ p))
    values = base + design @ p
    return Optimum(p, values, whitening, projection, whitening.apply(squares.target - values), design)


def minimise(squares: Squares, start: Floats, bounds: Bounds | None) -> Optimum:
    """The minimum that lies downhill from `start`, or a `FitError`."""
    with np.errstate(all="ignore"):
        if squares.model.is_linear and type(squares) is Squares:
            optimum = solve_linear(squares)
            if bounds is None or np.all((bounds[0] <= optimum.p) & (optimum.p <= bounds[1])):
                return optimum
            start = np.clip(optimum.p, *bounds)
        # From a good start a trust region would take these very steps, at several times the cost.
        with suppress(FitError):
            optimum, distance = _polished(squares, start, bounds)
            if distance < _ENOUGH:
                return optimum
        try:
            return _converged(squares, start, bounds, "jac")
        except FitError:
            # Scaling by the Jacobian can fling a parameter to where the model no longer depends on it.
            return _converged(squares, start, bounds, 1.0)


def one_step(squares: Squares, start: Floats, bounds: Bounds | None) -> Optimum:
    """A Gauss-Newton step, shortened until the model is about linear along it."""
    with np.errstate(all="ignore"):
        here = squares.at(start)
        change = _step(squares, here, bounds).change
        for _ in range(_MOST_STEPS):
            landed = squares.nudged(here, change)
            expected = here.design @ change / here.whitening.scale
            bend = (landed.values - here.values) / here.whitening.scale - expected
            if np.linalg.norm(bend) <= max(np.linalg.norm(expected) / 2, _ACCEPTED):
                return landed
            change = change / 2
    return here


def _converged(squares: Squares, start: Floats, bounds: Bounds | None, scaling: float | Literal["jac"]) -> Optimum:
    rough = descend(squares, start, bounds, 1e-6, scaling)
    best, distance = _polished(squares, rough, bounds)
    if distance > _ENOUGH:
        best, distance = _polished(squares, descend(squares, best.p, bounds, 1e-15, scaling), bounds)
    if not distance < _ACCEPTED:
        raise FitError(
            f"The fit did not converge; it stopped at {listed(squares.model, best.p)}. Give start values nearer to "
            "the truth, or bounds, and check that the model can describe the data."
        )
    return best


def descend(
    squares: Squares,
    start: Floats,
    bounds: Bounds | None,
    tolerance: float,
    scaling: float | Literal["jac"] = "jac",
    most: int = 500,
) -> Floats:
    from scipy.optimize import least_squares

    def jacobian(p: Floats) -> Floats:
        return np.nan_to_num(squares.jacobian(p), copy=False, posinf=0.0, neginf=0.0)

    try:
        # SciPy judges a step by its length among all parameters, and would take one of 10⁻³⁴ J·s for none.
        lengths = row_norms(jacobian(start).T)
        unit = np.ldexp(1.0, -np.frexp(lengths)[1].clip(-500, 500))
        found = least_squares(
            lambda q: squares.residuals(q * unit),
            start / unit,
            lambda q: jacobian(q * unit) * unit,
            (bounds[0] / unit, bounds[1] / unit) if bounds else (-np.inf, np.inf),
            ftol=tolerance,
            xtol=1e-15,
            gtol=None,
            x_scale=scaling if scaling == "jac" else scaling / unit,
            max_nfev=most,
        )
    except (ValueError, np.linalg.LinAlgError) as error:
        if isinstance(error, UnsicherError):
            raise
        raise FitError(f"The fit did not converge from {listed(squares.model, start)}: {error}") from None
    p: Floats = found.x * unit
    return p


def _polished(squares: Squares, p: Floats, bounds: Bounds | None) -> tuple[Optimum, float]:
    """Gauss-Newton steps, for as long as they do what they promise, and the distance that is left.

    They go on gaining digits where the sum of squares no longer shows a change.
    """
    best = squares.at(p)
    step, least_rate = _step(squares, best, bounds), 0.0
    for _ in range(_MOST_STEPS):
        if step.distance < _AIM:
            break
        if bounds is None and (landed := _straight_there(squares, best, step)) is not None:
            return landed, 0.0
        try:
            moved = squares.at(best.p + step.change if bounds is None else np.clip(best.p + step.change, *bounds))
        except FitError:
            break
        is_far = step.distance > _ACCEPTED and not moved.projection.constraints
        if is_far and not squares.cost(best) - squares.cost(moved) > step.length**2 / 4:
            break
        following = _step(squares, moved, bounds)
        if not following.length < step.length:
            break
        # What will be left after the next step, at this rate.
        rate = max(following.length / step.length, least_rate)
        left = following.distance * rate
        if bounds is None and left < _AIM and following.distance < _UNCHANGING:
            return squares.nudged(moved, following.change), left
        if bounds is None and step.distance < _CLOSE and moved.whitening is best.whitening:
            # The final step above goes without the curvature, and so gains only at the present rate.
            following, least_rate = _with_curvature(following, moved, step, best), rate
        best, step = moved, following
    return best, step.distance


def _with_curvature(step: "_Step", here: Optimum, last: "_Step", before: Optimum) -> "_Step":
    """Nearer to Newton's step. Gauss-Newton leaves out residuals × second derivatives, and so converges only linearly.

    How the derivatives changed over the last step shows that term, as a secant of rank one (Dennis, Gay and Welsch).
    """
    secant = step.move - before.projection.coordinates(here.residuals)
    square, along = float(secant.dot(secant)), float(secant.dot(last.move))
    # It is trusted only if it is small, and not nearly at right angles to the last step.
    if here.projection.constraints or not abs(along) > max(2 * square, math.sqrt(square) * last.length / 4):
        return step
    move = step.move + secant * (secant.dot(step.move) / (along - square))
    return _Step(move, here.projection.factor.dot(move), step.length, step.distance)


def _straight_there(squares: Squares, optimum: Optimum, step: "_Step") -> Optimum | None:
    """With many points the uncertainties are so small that the model is often linear over the whole last step."""
    if optimum.values.size < MANY_POINTS or type(squares) is not Squares or step.distance > _NEAR:
        return None
    landed = squares.nudged(optimum, step.change)
    bend = (landed.values - optimum.values - optimum.design @ step.change) / optimum.whitening.scale
    return landed if np.linalg.norm(bend) < ENOUGH_FOR_MANY * min(step.length, step.length / step.distance) else None


class _Step(NamedTuple):
    move: Floats  # whitened
    change: Floats
    length: float  # whitened
    distance: float  # in units of the scatter


def _step(squares: Squares, optimum: Optimum, bounds: Bounds | None) -> _Step:
    """The step to the minimum of the linearised problem."""
    projection = optimum.projection
    move = projection.coordinates(optimum.residuals)
    if bounds is not None:
        move = _within(bounds, optimum.p, projection.factor, move)
    scatter, length = math.sqrt(optimum.chi2 / max(projection.dof, 1)), math.hypot(*move.tolist())
    return _Step(move, projection.factor.dot(move), length, length / max(scatter, squares.rounding))


def _within(bounds: Bounds, p: Floats, factor: Floats, move: Floats) -> Floats:
    """The move nearest to this one that keeps the parameters within their bounds."""
    from scipy.optimize import lsq_linear

    free = p + factor @ move
    if np.all((bounds[0] <= free) & (free <= bounds[1])):
        return move
    u = np.linalg.norm(factor, axis=1)
    inverse = np.linalg.inv(factor / u[:, None])
    size = np.linalg.norm(move)
    found = lsq_linear(inverse, move / size, ((bounds[0] - p) / u / size, (bounds[1] - p) / u / size), method="bvls")
    nearest: Floats = inverse @ found.x * size
    return nearest
