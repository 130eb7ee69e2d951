"""A shape, normalised on its range, as the model of a fit."""

from collections.abc import Sequence

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.source import Source
from unsicher.fitting.distributions.samples import Interval
from unsicher.fitting.distributions.shapes import FunctionShape, Shape
from unsicher.fitting.model.base import Model, Points


class Density(Model):
    """At `[x]` it gives the density, which is zero outside `ends`. At `[lows, highs]` it gives the chances of bins."""

    def __init__(self, shape: Shape, ends: Interval) -> None:
        self.shape, self.ends, self.names, self.text = shape, ends, shape.names, shape.model.text

    @property
    def drops_units(self) -> bool:
        return self.shape.model.drops_units

    def total(self, p: Floats) -> float:
        """The area that the shape is divided by; NaN unless that is finite and positive."""
        total = float(self.shape.areas(np.array(self.ends), p)[0])
        return total if 0 < total < np.inf else np.nan

    def _bins(self, x: Points) -> tuple[Floats, np.ndarray, np.ndarray]:
        """Edges across the whole range, and for each bin the places of its two ends among them."""
        lows, highs = (np.clip(each, *self.ends) for each in x)
        edges = np.unique(np.concatenate([lows, highs, self.ends]))
        return edges, np.searchsorted(edges, lows), np.searchsorted(edges, highs)

    def _masked(self, x: Floats, numbers: Floats) -> Floats:
        """Zero outside the range, and where the shape has no value, as under a root."""
        outside = (x < self.ends[0]) | (x > self.ends[1]) | (np.isnan(numbers.T) & ~np.isnan(x))
        return np.where(outside, 0.0, numbers.T).T if outside.any() else numbers

    @np.errstate(all="ignore")
    def values(self, x: Points, p: Floats) -> Floats:
        if len(x) == 1:
            flat = x[0].reshape(-1)
            return self._masked(flat, self.shape.values(flat, p)) / self.total(p)
        edges, first, last = self._bins(x)
        areas = self.shape.areas(edges, p)
        chances: Floats = _summed(areas, first, last) / areas.sum()
        return chances

    def design(self, x: Points, p: Floats) -> Floats:
        return self.linearised(x, p)[1]

    @np.errstate(all="ignore")
    def linearised(self, x: Points, p: Floats) -> tuple[Floats, Floats]:
        if len(x) == 1:
            flat = x[0].reshape(-1)
            areas, changes = self.shape.linearised_areas(np.array(self.ends), p)
            values, design = (self._masked(flat, each) for each in self.shape.linearised(flat, p))
        else:
            edges, first, last = self._bins(x)
            areas, changes = self.shape.linearised_areas(edges, p)
            values, design = _summed(areas, first, last), _summed(changes, first, last)
        total = areas.sum()
        values = values / total
        return values, ((design.T - np.outer(changes.sum(axis=0), values)) / total).T

    @np.errstate(all="ignore")
    def slopes(self, x: Points, p: Floats) -> list[Floats]:
        flat = x[0].reshape(-1)
        if self.shape.is_discrete:
            return [np.full(flat.size, np.nan)]
        return [self._masked(flat, self.shape.model.slopes([flat], p)[0]) / self.total(p)]

    def carried(self, x: Points, p: Floats, x_errors: Sequence[Jacobian]) -> Jacobian:
        from_x, flat = super().carried(x, p, x_errors), x[0].reshape(-1)
        if not isinstance(self.shape, FunctionShape) or not (constants := self.constants(flat, p)).terms:
            return from_x
        rule, total = self.shape.rule(np.array(self.ends), p), self.total(p)
        used = rule.values > 0
        of_total = self.constants(rule.x[used], p).mapped(rule.weights[None, used], (1,))
        lowered = of_total.mapped(self.values(x, p)[:, None], flat.shape)
        inside = self._masked(flat, np.ones(flat.size))
        return combination(flat.shape, [(1.0, from_x), (inside / total, constants), (-1 / total, lowered)])

    def constants(self, x: Floats, p: Floats) -> Jacobian:
        """How the shape depends on measurements that it reads from outer variables."""
        model = self.shape.model
        return Jacobian(x.shape) if model.signature.is_closed else model.carried([x], p, [Jacobian(x.shape)])

    def outside(self, x: Points, p: Floats) -> tuple[Floats, set[Source]] | None:
        return self.shape.model.outside([self.shape.probes], p)


def _summed(areas: Floats, first: np.ndarray, last: np.ndarray) -> Floats:
    """A running sum would lose the digits of a bin far out in a tail, so single intervals are taken as they are."""
    running = np.concatenate([np.zeros_like(areas[:1]), np.cumsum(areas, axis=0)])
    sums: Floats = running[last] - running[first]
    single = last == first + 1
    sums[single] = areas[first[single]]
    return sums
