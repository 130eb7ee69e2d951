"""An array's sensitivities to its inputs, and the linear operations on them."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.core.hub import Basis, Columns, Hub, sources_of
from unsicher.core.matrices import Matrix, assemble, dense, is_dense, product, sparse, total
from unsicher.core.source import Source
from unsicher.core.terms import (
    MOST_TERMS,
    Move,
    Shape,
    Term,
    by_basis,
    flat,
    folded,
    merged,
    on_basis,
    scaled_terms,
    single,
    terms_from_matrix,
    unrepeated,
    whole,
    written_out,
)

# A scalar's sensitivities, keyed by single sources, and by (basis, position) for the elements of blocks and hubs.
Key: TypeAlias = Source | tuple[Basis, int]
Registry: TypeAlias = dict[Key, float]


class Jacobian:
    """How each element of an array of this `shape` depends on the sources. Immutable."""

    __slots__ = ("shape", "terms")

    def __init__(self, shape: Shape, terms: Sequence[Term] = ()) -> None:
        self.shape = shape
        self.terms = tuple(folded(terms) if len(terms) > MOST_TERMS else terms) if 0 not in shape else ()

    def __reduce__(self) -> tuple[object, ...]:
        return Jacobian, (self.shape, self.terms)

    @staticmethod
    def of(source: Source) -> Jacobian:
        """The Jacobian of the inputs themselves."""
        return Jacobian(source.shape, [whole(source, source.shape)])

    @property
    def size(self) -> int:
        return math.prod(self.shape)

    @property
    def sources(self) -> tuple[Source, ...]:
        bases = dict.fromkeys([term.basis for term in self.terms])
        return tuple(dict.fromkeys([source for basis in bases for source in sources_of(basis)]))

    def scaled(self, factor: Numbers) -> Jacobian:
        """Times a factor for each element, which nobody may change afterwards."""
        return combination(np.broadcast_shapes(self.shape, np.shape(factor)), [(factor, self)])

    def rearranged(self, move: Move, shape: Shape) -> Jacobian:
        """After `move`, a function that only picks, repeats or reorders elements and gives `shape`."""

        def moved(values: Any) -> Any:
            if np.ndim(values) == 0:
                return values
            if values.size == 1:
                return values.reshape(())
            whole_array = values if values.shape == self.shape else np.broadcast_to(values, self.shape)
            return unrepeated(np.asarray(move(whole_array)))

        return Jacobian(shape, [Term(term.basis, moved(term.index), moved(term.coefficient)) for term in self.terms])

    def taken(self, positions: Any) -> Jacobian:
        """The elements at these flat positions, in the shape of `positions`."""
        return self.rearranged(lambda values: values.flat[positions], np.shape(positions))

    def registry(self, position: int = 0) -> Registry:
        """The registry of the element at this flat position."""
        registry: Registry = {}
        for basis, index, coefficient in self.terms:
            sensitivity = float(self._element(coefficient, position))
            if sensitivity != 0:
                key: Key = (
                    basis
                    if isinstance(basis, Source) and not basis.shape
                    else (basis, int(self._element(index, position)))
                )
                registry[key] = registry.get(key, 0.0) + sensitivity
        return registry

    def _element(self, values: Any, position: int) -> Any:
        if isinstance(values, float) or values.ndim == 0:
            return values
        return (values if values.shape == self.shape else np.broadcast_to(values, self.shape)).flat[position]

    def summed(self, axes: tuple[int, ...], factor: float = 1.0) -> Jacobian:
        """`factor` times the sum over these (non-negative) axes, which are kept with length 1."""
        shape = tuple(1 if axis in axes else length for axis, length in enumerate(self.shape))
        result: list[Term] = []
        spread: dict[Shape, list[Term]] = {}
        for term in self.terms:
            lengths = (1,) * (len(shape) - term.index.ndim) + term.index.shape
            if all(lengths[axis] == 1 for axis in axes):
                # A shared input stays a term of its own, so that it can cancel exactly.
                result.append(term._replace(coefficient=self._sum(term.coefficient, axes, factor)))
            else:
                # A sum that is the same all along another axis is worked out and stored once.
                along_axes = tuple(length if axis in axes else 1 for axis, length in enumerate(self.shape))
                spread.setdefault(np.broadcast_shapes(term.shape, along_axes), []).append(term)
        for before, terms in spread.items():
            after = tuple(map(min, before, shape))
            for basis, group in by_basis(terms).items():
                matrix = total([_gathered(term, before, after, factor) for term in group])
                result += terms_from_matrix(basis, matrix, after)
        return Jacobian(shape, merged(result))

    def _sum(self, coefficient: Any, axes: tuple[int, ...], factor: float) -> Any:
        if np.ndim(coefficient) == 0:
            count = math.prod(self.shape[axis] for axis in axes)
            return coefficient if factor == 1 / count else coefficient * count * factor
        return np.broadcast_to(coefficient, self.shape).sum(axes, keepdims=True) * factor

    def mapped(self, matrix: Matrix, shape: Shape) -> Jacobian:
        """After a linear map: `matrix` (dense or CSR, never changed afterwards) times the flattened array."""
        result: list[Term] = []
        spread: list[Term] = []
        for term in self.terms:
            if term.index.size == 1:
                coefficient = dense(product(matrix, flat(np.asarray(term.coefficient), self.shape)[:, None]))
                result.append(Term(term.basis, term.index.reshape(()), coefficient.reshape(shape)))
            else:
                spread.append(term)
        for basis, group in by_basis(spread).items():
            result += terms_from_matrix(basis, on_basis(matrix, group, self.shape), shape)
        return Jacobian(shape, merged(result))

    def with_sources(self, change: Callable[[Source], Source]) -> Jacobian:
        """With each source replaced by a twin, to see the uncertainty under other assumptions."""

        @cache
        def twin(basis: Basis) -> Basis:
            return basis.with_bases(twin) if isinstance(basis, Hub) else change(basis)

        return self.with_bases(twin)

    def with_bases(self, twin: Callable[[Basis], Basis]) -> Jacobian:
        return Jacobian(self.shape, [term._replace(basis=twin(term.basis)) for term in self.terms])

    def written_out(self) -> tuple[Columns, Matrix]:
        """The whole matrix of sensitivities, elements × inputs. Its size is checked against the memory limit."""
        columns = Columns.of([term.basis for term in self.terms])
        return columns, written_out(self.terms, self.shape, columns)

    def by_source(self) -> dict[Source, Matrix]:
        """`written_out`, cut into one matrix for each source."""
        columns, matrix = self.written_out()
        if is_dense(matrix) or len(columns.sources) == 1:
            return {source: matrix[:, columns.span(source)] for source in columns.sources}
        matrix = matrix.tocsc()
        return {source: sparse(matrix[:, columns.span(source)]) for source in columns.sources}


def _gathered(term: Term, before: Shape, after: Shape, factor: float) -> Matrix:
    """The sums that take a term from one shape to the other, as a matrix: sums × elements of the basis."""
    entries = flat(np.asarray(term.coefficient * factor), before)
    size = math.prod(after)
    if size == 1 and term.picks_all and term.index.size == entries.size:
        return entries[None, :]
    rows = flat(np.arange(size).reshape(after), before)
    return assemble(rows, flat(term.index, before), entries, (size, term.basis.size))


@np.errstate(all="ignore")
def combination(shape: Shape, parts: Iterable[tuple[Numbers, Jacobian]]) -> Jacobian:
    """The chain rule: the sum of factor × Jacobian, broadcast to `shape`. Nobody may change the factors afterwards."""
    terms: list[Term] = []
    for factor, jacobian in parts:
        terms += scaled_terms(jacobian.terms, factor)
    return Jacobian(shape, merged(terms))


def from_registry(registry: Registry) -> Jacobian:
    """The Jacobian of one scalar."""
    terms = []
    for key, sensitivity in registry.items():
        if sensitivity == 0:
            continue
        if isinstance(key, Source):
            terms.append(single(key, sensitivity))
        else:
            terms.append(Term(key[0], np.asarray(key[1]), sensitivity))
    return Jacobian((), terms)
