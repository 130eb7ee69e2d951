"""Draw measurements from the distributions of the inputs behind them (JCGM 101, 6.4)."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.hub import Columns
from unsicher.core.joining import concatenated
from unsicher.core.matrices import SMALL, Matrix, dense, is_dense, nonzeros, triangular_root
from unsicher.core.shares import unwidened
from unsicher.core.source import BOUNDED_DISTRIBUTIONS, Source
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, access
from unsicher.propagation.function_calls import flat_values

_FEWEST_SAMPLED = 3.0


class _Law(NamedTuple):
    """The distribution of some inputs, in units of their standard uncertainty."""

    distribution: str
    dof: float
    # Inputs of one pool share one estimate of their scatter, which makes a multivariate t.
    pool: str | None

    @staticmethod
    def of(source: Source) -> _Law:
        traits = source.traits
        if traits.distribution != "normal" or math.isinf(traits.dof):
            return _Law(traits.distribution, math.inf, None)
        # A fit's added noise has a mere fraction of a degree of freedom where the stated errors dominate. That gives
        # the right effective number, but as a distribution of its own it would have absurd tails.
        is_fraction = source.pool is not None and traits.dof < _FEWEST_SAMPLED and not float(traits.dof).is_integer()
        return _Law("student", _FEWEST_SAMPLED if is_fraction else traits.dof, source.pool)

    @property
    def is_spherical(self) -> bool:
        """Whether rotating the inputs leaves their distribution as it is."""
        return self.distribution == "normal" or self.pool is not None

    def draw(self, generator: np.random.Generator, shape: tuple[int, int]) -> Floats:
        if self.distribution == "normal":
            return generator.standard_normal(shape)
        if self.pool is not None:
            return generator.standard_normal(shape) * np.sqrt(self.dof / generator.chisquare(self.dof, shape[1]))
        if self.distribution == "student":
            return generator.standard_t(self.dof, shape)
        half_width = BOUNDED_DISTRIBUTIONS[self.distribution]
        if self.distribution == "rectangular":
            return generator.uniform(-half_width, half_width, shape)
        if self.distribution == "triangular":
            return generator.triangular(-half_width, 0, half_width, shape)
        return half_width * np.cos(generator.uniform(0, math.pi, shape))


class Sampler:
    """The flat elements of some measurements as their values plus matrices times independent draws."""

    def __init__(self, measurements: Sequence[Measurement]) -> None:
        self.values = flat_values(measurements)
        # Reading u warns of an argument that its linear form does not describe.
        if not (np.isfinite(self.values).all() and all(np.isfinite(x.u).all() for x in measurements)):
            raise UnsicherError("An argument's value or uncertainty is NaN or infinite, so it cannot be sampled.")
        columns, matrix = unwidened(concatenated([access.jacobian_of(x) for x in measurements])).written_out()
        by_law: dict[_Law, list[Source]] = {}
        for source in columns.sources:
            by_law.setdefault(_Law.of(source), []).append(source)
        self.roots: list[tuple[_Law, Matrix]] = []
        for law, sources in by_law.items():
            group = Columns(sources)
            root = group.whiten(matrix[:, columns.places(group)])
            _, places, entries = nonzeros(root)
            if (used := np.unique(places[entries != 0])).size:
                self.roots.append((law, _narrowed(root[:, used]) if law.is_spherical else root[:, used]))

    @property
    def width(self) -> int:
        """How many numbers one sample holds at a time."""
        return max([self.values.size, *(int(root.shape[1]) for _, root in self.roots)])

    @property
    def least_dof(self) -> float:
        return min((law.dof for law, _ in self.roots), default=math.inf)

    def draw(self, generator: np.random.Generator, count: int) -> Floats:
        """One row for each element, and one column for each sample."""
        samples = np.repeat(self.values[:, None], count, axis=1) if not self.roots else self.values[:, None]
        for law, root in self.roots:
            deviations = root @ law.draw(generator, (root.shape[1], count))
            samples = np.add(deviations, samples, out=deviations)
        return samples


def _narrowed(root: Matrix) -> Matrix:
    """A root of the same covariance with fewer columns, so that the mean of 10⁶ normal inputs takes one draw."""
    rows, columns = root.shape
    if columns > rows and (is_dense(root) or rows * columns <= max(SMALL, 16 * root.nnz)):
        return triangular_root(dense(root))
    return root
