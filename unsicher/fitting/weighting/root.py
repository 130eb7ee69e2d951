"""A covariance C = R Rᵀ of the points, with R in parts that keep the work linear in their number."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Numbers, quadrature
from unsicher.core.matrices import Matrix, assemble, row_norms, scale_rows, stacked, total
from unsicher.fitting.weighting.whitening import Whitening


class Root(NamedTuple):
    """Each column of a matrix is the effect on all points of one independent error."""

    # The points' own errors: the u that each has alone, and those that link it to others, as in differences.
    lone: Floats
    linked: Matrix
    # Shared errors: many that each reach a few points, and a few that may reach all.
    narrow: Matrix
    broad: Floats

    @staticmethod
    def independent(u: Floats) -> Root:
        empty = np.zeros((u.size, 0))
        return Root(u, empty, empty, empty)

    @staticmethod
    def combined(roots: Sequence[Root], factors: Sequence[Numbers]) -> Root:
        """Of the sum of several series, each times its factor. Their matrices have the same columns."""
        scaled = [root.scaled(factor) for root, factor in zip(roots, factors, strict=True)]
        if len(scaled) == 1:
            return scaled[0]
        lone, *matrices = zip(*scaled, strict=True)
        return Root(_quadrature(lone), *map(total, matrices))

    @property
    def has_shared(self) -> bool:
        return bool(self.narrow.shape[1] or self.broad.shape[1])

    @property
    def is_mostly_linked(self) -> bool:
        """As a running sum is. Its first point seems to have no own error, since all later ones share that."""
        return bool(self.linked.shape[1] and np.count_nonzero(self.lone) < self.lone.size / 2)

    @property
    def accumulates(self) -> bool:
        """Whether most of a point's error is that of the point before it, as in a running sum."""
        if not self.is_mostly_linked or self.lone.size < 2:
            return False
        return bool(np.median(row_norms(self.linked[1:] - self.linked[:-1])) < np.median(self.own_u) / 2)

    @property
    def own_u(self) -> Floats:
        return _lengths(self.lone, self.linked)

    @property
    def u(self) -> Floats:
        return _lengths(*self)

    @property
    def without_shared(self) -> Root:
        return Root.independent(self.lone)._replace(linked=self.linked)

    @property
    def own(self) -> Matrix:
        return _joined(self.lone, self.linked)

    def scaled(self, factor: Numbers) -> Root:
        if isinstance(factor, float) and factor == 1:
            return self
        own = self.with_own_scaled(factor)
        return own._replace(narrow=_times(self.narrow, factor), broad=_times(self.broad, factor))

    def with_own_scaled(self, factor: Numbers) -> Root:
        return self._replace(lone=self.lone * np.abs(factor), linked=_times(self.linked, factor))

    def with_noise(self, u: Floats) -> Root:
        return self._replace(lone=_quadrature([self.lone, u]))

    def beside(self, other: Root) -> Root:
        """With further errors that are independent of these."""
        matrices = (stacked([ours, theirs], axis=1) for ours, theirs in zip(self[1:], other[1:], strict=True))
        return Root(_quadrature([self.lone, other.lone]), *matrices)

    def whitening(self, constrains: bool = False) -> Whitening:
        return Whitening(_joined(self.lone, self.linked, self.narrow), self.broad, constrains)

    def times(self, vector: Floats) -> Floats:
        """C times a vector."""
        return self.lone * (self.lone * vector) + self._summed(self, lambda ours, _: ours @ (ours.T @ vector))

    def likeliest(self, factor: Numbers, combined: Root, multipliers: Floats, pointwise: bool) -> Floats:
        """The likeliest errors of this series, given C⁻¹ times the residuals of a `combined` one that it is part of.

        If `pointwise`, C is taken to be diagonal.
        """

        def share(ours: Matrix, theirs: Matrix) -> Any:
            return (ours * theirs).sum(axis=1) * multipliers if pointwise else ours @ (theirs.T @ multipliers)

        errors: Floats = self.lone * (self.lone * factor * multipliers) + self._summed(combined, share)
        return errors

    def _summed(self, other: Root, term: Callable[[Matrix, Matrix], Floats]) -> Floats:
        terms = (term(ours, theirs) for ours, theirs in zip(self[1:], other[1:], strict=True) if ours.shape[1])
        result: Floats = sum(terms, np.zeros(()))
        return result


def _times(matrix: Matrix, factor: Numbers) -> Matrix:
    if not matrix.shape[1]:
        return matrix
    return scale_rows(matrix, np.broadcast_to(factor, matrix.shape[0]))


def _quadrature(parts: Sequence[Floats]) -> Floats:
    used = [part for part in parts if part.any()] or parts[:1]
    return used[0] if len(used) == 1 else quadrature(used, used[0].shape)


def _lengths(lone: Floats, *matrices: Matrix) -> Floats:
    norms = [row_norms(matrix) for matrix in matrices if matrix.shape[1]]
    return _quadrature([lone, *norms]) if norms else lone


def _joined(lone: Floats, *matrices: Matrix) -> Matrix:
    """One matrix, or `lone` itself if there is nothing else."""
    used = [matrix for matrix in matrices if matrix.shape[1]]
    if not used:
        return lone
    points = np.flatnonzero(lone)
    return stacked([assemble(points, np.arange(points.size), lone[points], (lone.size, points.size)), *used], axis=1)
