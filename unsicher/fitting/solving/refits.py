"""The least cost of a fit with some parameters held, and how far one can go before that has risen by a given amount."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting.model.base import Model
from unsicher.fitting.model.held import Held
from unsicher.fitting.solving.estimate import Estimate
from unsicher.fitting.solving.minimum import Squares, descend, listed, minimise
from unsicher.fitting.solving.true_x import TrueXSquares

# A model owes nothing to parameters far from the fitted ones. `FitError` is a `ValueError`.
_FAILURES = (ValueError, ArithmeticError)
# A cost this far below the fit's, in units of the rise at one standard deviation, is another minimum.
_LOWER = 0.01
# In multiples of the linear limit: from where a level cost counts as level for good, and where the search ends.
_FAR, _FARTHEST = 1e5, 1e30


class Refit(NamedTuple):
    p: Floats
    # Above the fit's minimum; infinite outside the model's domain. Unless `is_settled`, the true one may be less.
    rise: float
    is_settled: bool = True


class Valley:
    """The cost around a fit's minimum. `scatter` is the root of its rise at one standard deviation."""

    def __init__(self, model: Model, estimate: Estimate, scatter: float) -> None:
        assert estimate.objective is not None
        self.model, self.scatter, self._estimate, self._objective = model, scatter, estimate, estimate.objective
        self._optimum = optimum = estimate.optimum
        self.root = optimum.projection.factor[:, optimum.projection.constraints :] * scatter
        self.bounds = estimate.bounds or (np.full(optimum.p.size, -np.inf), np.full(optimum.p.size, np.inf))
        self.bottom = Refit(optimum.p, 0.0)
        squares = self._objective(model)
        # A linear model keeps the weights that it ended with, and so agrees with `us.interval`.
        self._keeps_weights = type(squares) in (Squares, TrueXSquares) and self._is_linear()
        self._least = squares.cost(optimum)
        self._rounding = squares.rounding / 100

    @np.errstate(all="ignore")
    def _is_linear(self) -> bool:
        optimum = self._optimum
        if self.model.is_linear:
            return True
        step = (self.root + np.abs(optimum.p)[:, None] / 100) @ np.sqrt(np.arange(2, 2 + self.root.shape[1]))
        with suppress(*_FAILURES):
            changes = [self.model.design(self._estimate.x, optimum.p + s * step) - optimum.design for s in (-1, 1)]
            return bool(np.all(np.abs(changes) <= 1e-6 * np.abs(optimum.design).max(axis=0)))
        return False

    def is_parabola(self, k: float) -> bool:
        """Whether it is one by construction, or else as far as rounding lets k standard deviations show."""
        is_exact = self.model.is_linear and self._keeps_weights and self._estimate.bounds is None
        return is_exact or k < 1e-3 or not k * self.scatter > self._rounding

    def _squares(self, model: Model, p: Floats) -> Squares:
        """For parameters near p."""
        estimate, optimum = self._estimate, self._optimum
        if self._keeps_weights:
            return Squares(model, estimate.x, estimate.target, optimum.whitening)
        squares = self._objective(model)
        if isinstance(squares, TrueXSquares):
            squares.expect(optimum.design @ (p - optimum.p))
        return squares

    def _rise(self, p: Floats) -> float:
        """Without derivatives, which may have vanished where the cost is still well defined."""
        with suppress(*_FAILURES):
            squares = self._squares(self.model, p)
            there = squares.nudged(self._optimum, p - self._optimum.p)
            rise = (squares.cost(there) - self._least) / self.scatter**2
            meets_exact_points = there.whitening.exact is None or not there.projection.violates(
                there.residuals, there.whitening.apply(squares.target)
            )
            if math.isfinite(rise) and meets_exact_points:
                return rise
        return math.inf

    @np.errstate(all="ignore")
    def refit(self, starts: Sequence[Floats], free: list[int]) -> Refit:
        """The minimum in the `free` parameters, from the best of several starts that agree in the others."""
        best = min((Refit(p, self._rise(p), not free) for p in starts), key=lambda each: each.rise)
        if not free:
            return best
        held = Held(self.model, best.p, free)
        bounds = self._estimate.bounds and (self.bounds[0][free], self.bounds[1][free])
        with suppress(*_FAILURES):
            squares = self._squares(held, best.p)
            start = squares.feasible(best.p[free], bounds)
            try:
                p, is_settled = minimise(squares, start, bounds).p, True
            except FitError:
                # A parameter may run off for ever, as the width of a peak without height does, while the cost settles.
                rough = descend(squares, start, bounds, 1e-10, most=100)
                p = descend(squares, rough, bounds, 1e-10, 1.0, most=100)
                is_settled = False
            if (rise := self._rise(held.whole(p))) < math.inf:
                return Refit(held.whole(p), rise, is_settled)
        return best


class Walk:
    """Along one parameter, to the `side` −1 or 1 of a start, with all refitted that are not `held`."""

    def __init__(self, valley: Valley, start: Refit, position: int, side: int, held: Sequence[int] = ()) -> None:
        self._valley, self._start, self._position, self._side = valley, start, position, side
        self._free = [i for i in range(start.p.size) if i != position and i not in held]
        row = valley.root[position]
        for other in valley.root[list(held)]:
            direction = other / math.hypot(*other)
            row = row - direction * (direction @ row)
        # The uncertainty, and how all parameters follow, by the linear approximation.
        self._u = math.hypot(*row)
        self._tangent = side * valley.root @ (row / self._u) / self._u
        self._room = abs(float(valley.bounds[side > 0][position] - start.p[position]))
        self._found = {0.0: start}

    def at(self, distance: float) -> Refit:
        """It starts from the refits further in, so that it stays in their valley."""
        if distance not in self._found:
            inner = sorted(d for d, each in self._found.items() if d < distance and each.rise < math.inf)
            last, tangent = self._found[inner[-1]].p, self._tangent
            if len(inner) > 1:
                tangent = (last - self._found[inner[-2]].p) / (inner[-1] - inner[-2])
            starts = np.array([self._start.p] * 2)
            starts[:, self._position] += self._side * distance
            starts[:, self._free] = np.array([last + tangent * (distance - inner[-1]), last])[:, self._free]
            starts = np.clip(starts, *self._valley.bounds)
            self._found[distance] = self._valley.refit(list(starts[: 1 + bool(self._free)]), self._free)
        return self._found[distance]

    def distance_to(self, k: float, tolerance: float = 1e-9) -> float:
        """To where the rise first reaches k², or to a bound or the edge of the domain before that; else infinite."""
        from scipy.optimize import brentq

        wanted = math.sqrt(k * k - self._start.rise)

        def excess(distance: float) -> float:
            """About linear in the distance."""
            self._require_no_lower(refit := self.at(distance))
            return min(math.sqrt(max(refit.rise - self._start.rise, 0)) / wanted, 10) - 1

        inside, climb = 0.0, math.inf
        for distance in self._stops(wanted * self._u):
            while excess(distance) > 0:
                if distance > _FAR * wanted * self._u and abs(climb) < 1e-3 and not self.at(distance).is_settled:
                    return self._room  # the cost had levelled off before floats gave out
                found = brentq(excess, inside, distance, xtol=tolerance * distance, rtol=1e-14, disp=False)
                inside = max(d for d in self._found if d <= found and excess(d) <= 0)
                if abs(excess(found)) < max(1e-3, 30 * tolerance) and self.at(found).is_settled:
                    return float(found)
                # The cost jumps. Refits from further in may have gone astray, so try again from close by.
                self._found = {d: each for d, each in self._found.items() if d <= inside}
                beyond = min(inside + max(1e-4, 10 * tolerance) * distance, distance)
                if excess(beyond) > 0:
                    return self._at_edge(inside, beyond)
                inside = beyond
            was_rising, climb, inside = climb > -1e-3, excess(distance) - excess(inside), distance
            if was_rising and climb <= -1e-3:
                # Over a hill lies another minimum, which the steps might pass.
                self._require_no_lower(self._valley.refit([self.at(distance).p], [*self._free, self._position]))
            if distance > _FAR * wanted * self._u and abs(climb) < 1e-5:
                break
        return self._room

    def _stops(self, linear: float) -> Iterator[float]:
        """Ever longer steps. They slow down before zero, where a pole or a mirror image of the minimum often lies."""
        to_zero = -self._side * float(self._start.p[self._position])
        last, distance = 0.0, 0.6 * linear
        while last < min(self._room, _FARTHEST * linear):
            distance = min(distance, self._room)
            if last < to_zero <= distance:
                yield from (to_zero - share * (to_zero - last) for share in (0.5, 0.2, 0.03, 1e-3, 1e-6))
            yield distance
            last, distance = distance, distance * (2 if distance < 30 * linear else 5)

    def _at_edge(self, inside: float, beyond: float) -> float:
        """The model's domain ends here, or its cost jumps, unless it was only the refits that failed."""
        first, second = self.at(inside), self.at(beyond)
        if not (first.is_settled and (second.is_settled or second.rise == math.inf)):
            name = self._valley.model.names[self._position]
            warn(
                f"The other parameters cannot be refitted near {name} = {first.p[self._position]:.6g}, so the "
                f"{'upper' if self._side > 0 else 'lower'} limit of {name} may lie further out. Give bounds that keep "
                "them where the model is defined, or fix those that the data do not determine.",
                FitWarning,
            )
        return inside

    def _require_no_lower(self, refit: Refit) -> None:
        if refit.rise < -_LOWER:
            raise FitError(
                f"The fit is not at the lowest minimum: the model fits better at {listed(self._valley.model, refit.p)}."
                " Fit again with these as start values, or with bounds that rule them out."
            )
