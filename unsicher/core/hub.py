"""Hubs: derived numbers whose dependence on the sources is stored once, however many elements use them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, ClassVar, TypeAlias

import numpy as np

from unsicher.core.floats import Floats, Indices, counting, times
from unsicher.core.matrices import (
    Matrix,
    assemble,
    dense,
    nonzeros,
    product,
    repeats_one_number,
    row_counts,
    row_norms,
    scale_columns,
    settled,
    stacked,
)
from unsicher.core.source import Source


class Columns:
    """Sources side by side: one column for each of their inputs."""

    def __init__(self, sources: Iterable[Source]) -> None:
        self.sources = tuple(sources)
        self.starts: dict[Source, int] = {}
        self.width = 0
        for source in self.sources:
            self.starts[source] = self.width
            self.width += source.size

    def __reduce__(self) -> tuple[Any, ...]:
        return Columns, (self.sources,)

    @staticmethod
    def of(bases: Sequence[Basis]) -> Columns:
        """The columns that all these bases need."""
        first = bases[0] if bases else None
        if isinstance(first, Hub) and all(basis is first for basis in bases):
            return first.columns
        return Columns(dict.fromkeys(source for basis in dict.fromkeys(bases) for source in sources_of(basis)))

    @cached_property
    def u(self) -> Floats:
        if len(self.sources) == 1:
            return np.array(self.sources[0].u, dtype=float, copy=None, ndmin=1)
        parts = [source.u for source in self.sources]
        return np.hstack(parts) if any(source.shape for source in self.sources) else np.array(parts, dtype=float)

    @cached_property
    def correlated(self) -> bool:
        return any(source.factor is not None for source in self.sources)

    def span(self, source: Source) -> slice:
        return slice(self.starts[source], self.starts[source] + source.size)

    def places(self, other: Columns) -> Indices:
        """Where each of the columns of `other` lies among these."""
        shifts = np.array([self.starts[source] - start for source, start in other.starts.items()], dtype=np.intp)
        return np.arange(other.width) + np.repeat(shifts, [source.size for source in other.sources])

    def adopt(self, matrix: Matrix, basis: Basis) -> Matrix:
        """Move a matrix over the sources of `basis` to these columns."""
        if sources_of(basis) == self.sources:
            return matrix
        rows, columns, entries = nonzeros(matrix)
        columns = self.places(basis.columns)[columns] if isinstance(basis, Hub) else columns + self.starts[basis]
        return assemble(rows, columns, entries, (matrix.shape[0], self.width))

    def whiten(self, sensitivities: Matrix) -> Matrix:
        """Turn sensitivities J into a root R of the covariance: J C Jᵀ = R Rᵀ."""
        contributions = scale_columns(sensitivities, self.u)
        if not self.correlated:
            return contributions
        independent = np.repeat([s.factor is None for s in self.sources], [s.size for s in self.sources])
        blocks = [product(contributions[:, self.span(s)], s.factor) for s in self.sources if s.factor is not None]
        return stacked([contributions[:, np.flatnonzero(independent)], *blocks], axis=1)


class Hub:
    """`matrix[i, j]` is the sensitivity of the hub's number i to the input in column j."""

    # False for a transform, which works out rows as they are asked for. Ask through the methods below.
    is_written: ClassVar[bool] = True

    def __init__(self, columns: Columns, matrix: Matrix) -> None:
        self.columns = columns
        self.matrix = settled(matrix)
        self.size: int = matrix.shape[0]

    def __reduce__(self) -> tuple[Any, ...]:
        return Hub, (self.columns, self.matrix)

    @cached_property
    def positions(self) -> Indices:
        return counting(self.size)

    @cached_property
    def row_counts(self) -> Indices:
        return row_counts(self.matrix)

    @cached_property
    def checksum(self) -> float:
        """Equal for equal matrices, and seldom otherwise."""
        with np.errstate(all="ignore"):
            return float(np.sum(self.matrix @ np.arange(1.0, self.columns.width + 1)))

    @cached_property
    def u(self) -> Floats:
        matrix, columns = self.matrix, self.columns
        if repeats_one_number(matrix) and not columns.correlated:
            lengths: Floats = times(np.abs(matrix[:, 0]), row_norms(columns.u[None, :]))
            return lengths
        return row_norms(columns.whiten(matrix))

    @cached_property
    def bound(self) -> Floats:
        """At least `u`, and never costly."""
        return self.u

    def rows(self, chosen: Indices) -> Matrix:
        return self.matrix if chosen is self.positions else self.matrix[chosen]

    def combined(self, weights: Matrix) -> Matrix:
        """`weights @ matrix`."""
        return product(weights, self.matrix)

    def mapped(self, weights: Matrix) -> Hub:
        """The hub of these combinations of its numbers."""
        return Hub(self.columns, self.combined(weights))

    def applied(self, vector: Floats, absolute: bool = False) -> Floats:
        """`matrix @ vector`. With `absolute`, at least that with the sizes of the entries."""
        return dense(product(abs(self.matrix) if absolute else self.matrix, vector[:, None]))[:, 0]

    def with_bases(self, twin: Callable[[Basis], Basis]) -> Hub:
        """The same dependence on the twins of what it depends on."""
        return Hub(Columns(sources_of(twin(source))[0] for source in self.columns.sources), self.matrix)


Basis: TypeAlias = Source | Hub


def sources_of(basis: Basis) -> tuple[Source, ...]:
    return basis.columns.sources if isinstance(basis, Hub) else (basis,)


def is_transform(basis: Basis) -> bool:
    return isinstance(basis, Hub) and not basis.is_written


def stack_rows(picks: Sequence[tuple[Basis, Indices]], columns: Columns) -> Matrix:
    """The chosen elements of several bases, one below the other, as sensitivities to `columns`."""
    if len(picks) == 1 and isinstance(hub := picks[0][0], Hub):
        return columns.adopt(hub.rows(picks[0][1]), hub)
    pieces = []
    height = 0
    for basis, chosen in picks:
        if isinstance(basis, Hub):
            rows, places, entries = nonzeros(basis.rows(chosen))
            pieces.append((rows + height, columns.places(basis.columns)[places], entries))
        else:
            pieces.append(
                (np.arange(height, height + chosen.size), chosen + columns.starts[basis], np.ones(chosen.size))
            )
        height += chosen.size
    rows, places, entries = (np.concatenate(part) for part in zip(*pieces, strict=True))
    return assemble(rows, places, entries, (height, columns.width))
