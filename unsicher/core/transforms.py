"""Transforms: hubs whose numbers are a linear map of an array, and whose matrix is never written out.

The map works on each *lane* of the array, which is a row of its Jacobian `inner`. A kind of transform says how it maps
vectors forward and backward. That gives any of its rows in about linear time, and so any result, block by block.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats, Indices, times
from unsicher.core.hub import Basis, Columns, Hub
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import (
    SMALL,
    Matrix,
    assemble,
    dense,
    identity,
    nonzeros,
    product,
    require_memory,
    settled,
    total,
)
from unsicher.core.terms import Term, by_basis, independent_groups, on_basis, whole

# Transforms of transforms are kept to this depth, which Python's recursion copes with.
DEEPEST = 32
# Lanes up to this length are written out, however many there are.
_SHORT = 8
# A map of a transform is written out if it has this few rows, or entries.
_FEW_ROWS, _FEW_ENTRIES = 8, 2**20


class Transform(Hub):
    """`width` numbers for each lane of `inner`, a Jacobian with two axes."""

    is_written = False

    def __init__(self, inner: Jacobian, width: int) -> None:
        self.inner, self.width = inner, width
        self.lanes = inner.shape[0]
        self.size = self.lanes * width
        self.columns = Columns.of([term.basis for term in inner.terms])
        nested = [term.basis for term in inner.terms if isinstance(term.basis, Transform)]
        self.depth: int = 1 + max((each.depth for each in nested), default=0)
        # The longest vector on the way to one row.
        self._longest: int = max(self.size, inner.size, self.columns.width, *(each._longest for each in nested))

    @property
    def settings(self) -> tuple[Any, ...]:
        """What the kind's constructor takes after `inner`."""
        return ()

    def forward(self, values: Floats) -> Floats:
        """The map, on one row for each lane."""
        raise NotImplementedError

    def backward(self, weights: Floats, lanes: Indices) -> Floats:
        """The transposed map, on rows that belong to these lanes."""
        raise NotImplementedError

    def envelope(self, sizes: Floats, power: int = 1) -> Floats:
        """At least Σ |entry of the map|^power · size. It has one column if it is the same all along a lane."""
        raise NotImplementedError

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.inner, *self.settings)

    def with_inner(self, inner: Jacobian) -> Transform:
        return type(self)(inner, *self.settings)

    def with_bases(self, twin: Callable[[Basis], Basis]) -> Hub:
        return self.with_inner(self.inner.with_bases(twin))

    @property
    def matrix(self) -> Matrix:
        """For the few callers that need all of it. Checked against the memory limit."""
        return self.rows(self.positions)

    @cached_property
    def row_counts(self) -> Indices:
        return np.broadcast_to(np.intp(self._longest), self.size)

    @cached_property
    def bound(self) -> Floats:
        return self.applied(self.columns.u, absolute=True)

    def rows(self, chosen: Indices) -> Matrix:
        return self.combined(assemble(np.arange(chosen.size), chosen, np.ones(chosen.size), (chosen.size, self.size)))

    def combined(self, weights: Matrix) -> Matrix:
        # From the outermost transform inwards, so that each is passed once, however many paths lead to it.
        pending: dict[Transform, Matrix] = {self: weights}
        parts = []
        while pending:
            transform = max(pending, key=lambda each: each.depth)
            on_inner = transform.on_inner(pending.pop(transform))
            for basis, group in by_basis(transform.inner.terms).items():
                found = on_basis(on_inner, group, transform.inner.shape)
                if isinstance(basis, Transform):
                    pending[basis] = total([pending[basis], found]) if basis in pending else found
                else:
                    parts.append(self.columns.adopt(basis.combined(found) if isinstance(basis, Hub) else found, basis))
        return total(parts)

    @np.errstate(all="ignore")
    def on_inner(self, weights: Matrix) -> Matrix:
        """Weights on the numbers of the transform, as weights on the elements of `inner`."""
        height, length = weights.shape[0], self.inner.shape[1]
        what = f"The dependence of {height} results on {length} transformed values each"
        if self.lanes == 1:
            require_memory(height * max(length, self.width), what, bytes_each=24)
            return self.backward(dense(weights), np.zeros(height, np.intp))
        rows, columns, entries = nonzeros(weights)
        pairs, slots = np.unique(rows * self.lanes + columns // self.width, return_inverse=True)
        require_memory(pairs.size * max(length, self.width), what, bytes_each=48)
        by_lane = dense(assemble(slots, columns % self.width, entries, (pairs.size, self.width)))
        rows, lanes = np.divmod(pairs, self.lanes)
        places = (lanes[:, None] * length + np.arange(length)).ravel()
        entries = self.backward(by_lane, lanes).ravel()
        return assemble(np.repeat(rows, length), places, entries, (height, self.inner.size))

    def mapped(self, weights: Matrix) -> Hub:
        height = weights.shape[0]
        if height <= _FEW_ROWS or height * self._longest <= _FEW_ENTRIES or self.depth >= DEEPEST:
            return super().mapped(weights)
        return MatrixMap(Jacobian((1, self.size), [whole(self, (1, self.size))]), weights)

    def applied(self, vector: Floats, absolute: bool = False) -> Floats:
        return changes(Jacobian((self.size,), [whole(self, (self.size,))]), self.columns, vector, absolute)


class MatrixMap(Transform):
    """A matrix, mostly sparse, times one lane: the block means of a running sum, say."""

    def __init__(self, inner: Jacobian, weights: Matrix) -> None:
        super().__init__(inner, weights.shape[0])
        self.weights = settled(weights)

    @property
    def settings(self) -> tuple[Any, ...]:
        return (self.weights,)

    def forward(self, values: Floats) -> Floats:
        return dense(product(self.weights, values.T)).T

    def on_inner(self, weights: Matrix) -> Matrix:
        return product(weights, self.weights)

    def envelope(self, sizes: Floats, power: int = 1) -> Floats:
        return dense(product(abs(self.weights) ** power, sizes.T)).T


class NoForm(Exception):
    """There is no closed form for these covariances, so they are worked out from rows."""


class Picks(NamedTuple):
    """Each element changes by the real part of its weight times the result at a position in a lane."""

    lane: Any
    position: Any
    weight: Any


class Diagonal(NamedTuple):
    """`entries[lane, j]` is the covariance of that element of one array with the element `offset + slope * j` in the
    lane `lane + shift` of another."""

    entries: Floats
    offset: int = 0
    slope: int = 1
    shift: int = 0


class Pairable(Transform):
    """A transform that knows the covariance of any two of its numbers, from the diagonals of that of `inner`."""

    def picks(self, terms: Sequence[Term]) -> list[Picks]:
        return [Picks(*self.located(term.index), term.coefficient) for term in terms]

    def located(self, index: Indices, width: int | None = None) -> tuple[Any, Any]:
        """The lanes and the positions in them."""
        return (0, index) if self.lanes == 1 else np.divmod(index, width or self.width)

    def results(self, values: Floats) -> NDArray[Any]:
        """As `forward`, by position."""
        return self.forward(values)

    def entries(self, lane: Indices, position: Indices, element: Indices) -> NDArray[Any]:
        """Entries of the map."""
        raise NotImplementedError

    def covariance(self, other: Any, diagonal: Diagonal) -> Callable[[Picks, Picks], Floats]:
        """What one diagonal adds to the covariance of picks from this and from another transform of its kind."""
        raise NotImplementedError


@np.errstate(all="ignore")
def changes(jacobian: Jacobian, columns: Columns, vector: Floats, absolute: bool = False) -> Floats:
    """The Jacobian times a vector over `columns`. With `absolute`, an upper bound in which nothing cancels."""

    @cache
    def of_basis(basis: Basis) -> Floats:
        if isinstance(basis, Transform):
            found = (basis.envelope if absolute else basis.forward)(of_array(basis.inner))
            return np.broadcast_to(found, (basis.lanes, basis.width)).reshape(-1)
        if isinstance(basis, Hub):
            return basis.applied(vector[columns.places(basis.columns)], absolute)
        return vector[columns.span(basis)]

    def of_array(array: Jacobian) -> Floats:
        result = np.zeros(array.shape)
        for term in array.terms:
            result += times(abs(term.coefficient) if absolute else term.coefficient, term.pick(of_basis(term.basis)))
        return result

    return of_array(jacobian)


def in_lanes(jacobian: Jacobian, axis: int) -> Jacobian:
    """With one row for each lane along this axis."""
    shape = jacobian.size // max(jacobian.shape[axis], 1), jacobian.shape[axis]
    if not jacobian.size:
        return Jacobian(shape)
    return jacobian.rearranged(lambda values: np.moveaxis(values, axis, -1).reshape(shape), shape)


def out_of_lanes(jacobian: Jacobian, shape: tuple[int, ...], axis: int) -> Jacobian:
    """The reverse of `in_lanes`."""
    if not jacobian.size:
        return Jacobian(shape)
    others = shape[:axis] + shape[axis + 1 :]
    return jacobian.rearranged(lambda values: np.moveaxis(values.reshape(*others, -1), -1, axis), shape)


def split_common(jacobian: Jacobian) -> tuple[list[Term], list[Term]]:
    """The terms that pick one number for a whole lane, and the others. The first need no transform: their
    coefficients are mapped, and they stay terms of their own, which can cancel exactly."""
    common, others = [], []
    for term in jacobian.terms:
        index = _common_index(term, jacobian.shape)
        if index is None:
            others.append(term)
        else:
            common.append(Term(term.basis, index, np.broadcast_to(term.coefficient, jacobian.shape)))
    return common, others


def _common_index(term: Term, shape: tuple[int, ...]) -> Indices | None:
    index: Indices = term.index
    if not index.ndim or index.shape[-1] == 1:
        return index
    if term.picks_all:
        return None
    # Joining arrays fills the index with zeros where a term has no effect.
    index, live = np.broadcast_to(index, shape), term.coefficient != 0
    highest: Indices = index.max(axis=1, keepdims=True, where=live, initial=0)
    if ((index != highest) & live).any():
        return None
    return highest.reshape(()) if highest.size == 1 else highest


def transformed(terms: Sequence[Term], shape: tuple[int, int], make: Callable[[Jacobian], Transform]) -> list[Jacobian]:
    """The parts of a transform of these terms, each with one row for each lane. Small ones are written out."""
    if not terms:
        return []
    if shape[1] <= _SHORT or shape[0] * shape[1] ** 2 <= SMALL:
        small = make(Jacobian(shape, terms))
        return [small.inner.mapped(small.on_inner(identity(small.size)), (small.lanes, small.width))]
    # Errors that go back to few inputs are worked out in another way than the rest, so they are kept apart.
    parts: dict[bool, list[Term]] = {}
    for group in independent_groups(terms):
        is_narrow = _SHORT * Columns.of([term.basis for term in group]).width < shape[1]
        parts.setdefault(is_narrow, []).extend(group)
    return [all_of(make(_shallow(Jacobian(shape, part)))) for part in parts.values()]


def all_of(transform: Transform) -> Jacobian:
    """The numbers of a transform, with one row for each lane."""
    shape = transform.lanes, transform.width
    return Jacobian(shape, [whole(transform, shape)])


def _shallow(inner: Jacobian) -> Jacobian:
    if any(isinstance(term.basis, Transform) and term.basis.depth >= DEEPEST for term in inner.terms):
        return Jacobian(inner.shape, [whole(Hub(*inner.written_out()), inner.shape)])
    return inner
