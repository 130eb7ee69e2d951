"""Terms: coefficients times elements picked from a basis. An array's Jacobian is a short sum of them.

This file is also compiled.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from math import isfinite
from typing import Any, NamedTuple

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

from unsicher.core.floats import Indices, Numbers, quiet_times, times
from unsicher.core.hub import Basis, Columns, Hub, sources_of
from unsicher.core.matrices import (
    SMALL,
    Matrix,
    assemble,
    is_dense,
    nonzeros,
    product,
    require_memory,
    row_counts,
    same,
    total,
)
from unsicher.core.source import Source

Shape = tuple[int, ...]
Axis = int | tuple[int, ...] | None
# Only picks, repeats or reorders the elements of an array, be they values, coefficients or indices.
Move = Callable[[NDArray[Any]], NDArray[Any]]

# Past this many terms, a Jacobian folds them into a hub.
MOST_TERMS = 32
# Up to this many picks per element are cheaper to carry than a matrix.
FEW_PICKS = 4
# Up to this many elements are picked faster than it is found out that they need not be.
_FEW_TO_COPY = 100
FIRST: Indices = np.zeros((), dtype=np.intp)


class Term(NamedTuple):
    """Element i changes by `coefficient[i] * basis[index[i]]`. Both broadcast to the shape of the array."""

    basis: Basis
    index: Any
    coefficient: Any

    @property
    def shape(self) -> Shape:
        one, other = self.index.shape, getattr(self.coefficient, "shape", ())
        return np.broadcast_shapes(one, other) if one and other and one != other else one or other

    @property
    def picks_all(self) -> bool:
        """Whether the index is known to run through the whole basis in order."""
        index = self.index
        if index.size != self.basis.size or index.base is None:
            return False
        return index.base is self.basis.positions.base and bool(index.flags.c_contiguous)

    def pick(self, values: Any) -> Any:
        """From one number for each element of the basis, the number for each element of the array."""
        if type(values) is not ndarray or not values.ndim:
            return values
        if values.strides == (0,) and values.size:
            return values[0]
        index = self.index
        return values.reshape(index.shape) if index.size > _FEW_TO_COPY and self.picks_all else values[index]


# Half the time of `Term(...)`, for the places that every operation passes.
_new_term = tuple.__new__


def single(source: Source, sensitivity: float) -> Term:
    """The term for a source of one input."""
    return _new_term(Term, (source, FIRST, sensitivity))


def whole(basis: Basis, shape: Shape) -> Term:
    """The term by which an array is the basis itself."""
    return _new_term(Term, (basis, basis.positions.reshape(shape) if basis.size != 1 else FIRST, 1.0))


def flat(values: Any, shape: Shape) -> Any:
    return (values if np.shape(values) == shape else np.broadcast_to(values, shape)).reshape(-1)


def unrepeated(values: Any) -> Any:
    """The array with length 1 on the axes along which it is only broadcast, so that what is shared stays visible."""
    if 0 not in values.strides:
        return values
    return values[tuple(slice(None if stride else 1) for stride in values.strides)]


def scaled_terms(terms: Sequence[Term], factor: Numbers) -> Sequence[Term]:
    """A step of the chain rule, with no pass over the elements where it can do without. Turn NumPy's warnings off."""
    # inf and NaN must not spoil a zero, so only a finite number other than 0 needs no look at the product.
    is_harmless = type(factor) is not ndarray and factor and isfinite(factor)
    if is_harmless and factor == 1:
        return terms
    result = []
    for term in terms:
        coefficient = term[2]
        if type(coefficient) is not ndarray and coefficient and isfinite(coefficient):
            coefficient = factor if coefficient == 1 else coefficient * factor
        else:
            coefficient = coefficient * factor if is_harmless else quiet_times(coefficient, factor)
        if (type(coefficient) is ndarray and coefficient.ndim) or coefficient != 0:
            result.append(_new_term(Term, (term[0], term[1], coefficient)))
    return result


def _same_picks(first: Term, second: Term) -> bool:
    one, other = first.index, second.index
    if one.shape != other.shape or (one.size and one.flat[-1] != other.flat[-1]):
        return False
    return (first.picks_all and second.picks_all) or np.array_equal(one, other)


def merged(terms: Iterable[Term]) -> list[Term]:
    """Add up the terms that pick the same elements, so that what cancels does so exactly."""
    result: list[Term] = []
    places: dict[Basis, list[int]] = {}
    has_zeros = False
    for term in terms:
        basis, coefficient = term[0], term[2]
        if basis not in places:
            places[basis] = [len(result)]
            result.append(term)
        else:
            for place in places[basis]:
                earlier = result[place]
                if earlier[1] is term[1] or _same_picks(earlier, term):
                    coefficient = earlier[2] + coefficient
                    result[place] = _new_term(Term, (basis, term[1], coefficient))
                    break
            else:
                places[basis].append(len(result))
                result.append(term)
        if not (type(coefficient) is ndarray and coefficient.ndim) and coefficient == 0:
            has_zeros = True
    return [term for term in result if np.ndim(term.coefficient) or term.coefficient != 0] if has_zeros else result


def with_equal_hubs_merged(terms: Sequence[Term]) -> Sequence[Term]:
    """Add up the terms on hubs that were worked out twice, as when a formula takes the same mean in two places."""
    hubs = dict.fromkeys([term.basis for term in terms if type(term.basis) is Hub])
    if not hubs or len({hub.size for hub in hubs}) == len(hubs):
        return terms
    first: dict[float, Hub] = {}
    earlier: dict[Basis, Basis] = {}
    for hub in hubs:
        other = first.setdefault(hub.checksum, hub)
        if other is not hub and other.columns.sources == hub.columns.sources and same(other.matrix, hub.matrix):
            earlier[hub] = other
    return merged(term._replace(basis=earlier.get(term.basis, term.basis)) for term in terms) if earlier else terms


def by_basis(terms: Iterable[Term]) -> dict[Basis, list[Term]]:
    groups: dict[Basis, list[Term]] = {}
    for term in terms:
        groups.setdefault(term.basis, []).append(term)
    return groups


def independent_groups(terms: Sequence[Term]) -> list[list[Term]]:
    """Split the terms into groups that have no source in common."""
    terms_on = by_basis(terms)
    if set(map(type, terms_on)) <= {Source}:
        return list(terms_on.values())
    owner: dict[Source, list[Basis]] = {}
    groups: dict[int, list[Basis]] = {}
    for basis in terms_on:
        met = {id(owner[source]) for source in sources_of(basis) if source in owner}
        joined = [member for key in list(groups) if key in met for member in groups.pop(key)] if met else []
        joined.append(basis)
        groups[id(joined)] = joined
        for member in joined:
            owner.update(dict.fromkeys(sources_of(member), joined))
    return [[term for basis in group for term in terms_on[basis]] for group in groups.values()]


def is_thin(term: Term, size: int) -> bool:
    """Whether writing the term out for `size` elements takes about the memory that it takes now."""
    if not isinstance(term.basis, Hub) or not size:
        return True
    if not term.basis.is_written:
        return False
    counts = term.basis.row_counts
    written_out = counts[term.index].sum(dtype=float) * size / term.index.size
    return bool(written_out <= FEW_PICKS * (size + counts.sum()))


def pick_matrix(terms: Sequence[Term], shape: Shape) -> Matrix:
    """Terms on one basis as a matrix: elements of the array × elements of the basis."""
    size = math.prod(shape)
    require_memory(size * len(terms), f"The dependence of {size} results on {len(terms)} inputs each", bytes_each=24)
    if size * terms[0].basis.size <= SMALL and not any(term.index.ndim for term in terms):
        # Each term is one column, as in the parameters of a fit.
        transposed = np.zeros((terms[0].basis.size, *shape))
        for term in terms:
            transposed[int(term.index)] += term.coefficient
        return transposed.reshape(terms[0].basis.size, size).T
    rows = np.tile(np.arange(size), len(terms))
    columns = np.concatenate([flat(term.index, shape) for term in terms])
    entries = np.concatenate([flat(np.asarray(term.coefficient), shape) for term in terms])
    return assemble(rows, columns, entries, (size, terms[0].basis.size))


def on_basis(matrix: Matrix, terms: Sequence[Term], shape: Shape) -> Matrix:
    """A matrix over the elements of an array, as one over the elements of the basis that these terms are on."""
    first = terms[0]
    if len(terms) == 1 and first.picks_all and first.basis.size == matrix.shape[1] and is_dense(matrix):
        is_one = isinstance(first.coefficient, float) and first.coefficient == 1
        return matrix if is_one else times(matrix, flat(np.asarray(first.coefficient), shape))
    return product(matrix, pick_matrix(terms, shape))


def written_out(terms: Sequence[Term], shape: Shape, columns: Columns) -> Matrix:
    """The terms as one matrix: elements of the array × the inputs in `columns`."""
    size = math.prod(shape)
    direct = [term for term in terms if not isinstance(term.basis, Hub)]
    matrices = []
    if direct or not terms:
        require_memory(size * len(direct), f"The dependence of {size} results on {len(direct)} inputs each", 24)
        places = np.empty((len(direct), *shape), dtype=np.intp)
        entries = np.empty(places.shape)
        for row, term in enumerate(direct):
            places[row] = term.index + columns.starts[sources_of(term.basis)[0]]
            entries[row] = term.coefficient
        rows = np.tile(np.arange(size), len(direct))
        matrices.append(assemble(rows, places.reshape(-1), entries.reshape(-1), (size, columns.width)))
    for hub, group in by_basis(terms).items():
        if isinstance(hub, Hub):
            matrices.append(columns.adopt(hub.combined(pick_matrix(group, shape)), hub))
    return total(matrices)


def folded(terms: Sequence[Term]) -> list[Term]:
    """Fewer terms with the same sum: those of one shape that are cheap to write out become one hub."""
    result: list[Term] = []
    by_shape: dict[Shape, list[Term]] = {}
    for term in terms:
        shape = term.shape
        (by_shape.setdefault(shape, []) if is_thin(term, math.prod(shape)) else result).append(term)
    for shape, group in by_shape.items():
        if len(group) > 1:
            columns = Columns.of([term.basis for term in group])
            group = [whole(Hub(columns, written_out(group, shape, columns)), shape)]
        result += group
    return result


def terms_from_matrix(basis: Basis, matrix: Matrix, shape: Shape) -> list[Term]:
    """Terms for a matrix of elements of the array × elements of the basis: picks if they are few, else a new hub."""
    counts = row_counts(matrix)
    picks = int(counts.max(initial=0))
    if picks <= FEW_PICKS or (isinstance(basis, Hub) and _better_picked(basis, matrix, picks)):
        return _as_picks(basis, matrix, counts, shape)
    if isinstance(basis, Hub):
        return [whole(basis.mapped(matrix), shape)]
    return [whole(Hub(Columns([basis]), matrix), shape)]


def _better_picked(hub: Hub, matrix: Matrix, picks: int) -> bool:
    """Whether multiplying out would copy the hub's long rows to many elements."""
    if picks > MOST_TERMS:
        return False
    multiplied_out = min(hub.row_counts[nonzeros(matrix)[1]].sum(), matrix.shape[0] * hub.columns.width)
    return bool(multiplied_out > max(SMALL, 2 * picks * (matrix.shape[0] + hub.row_counts.sum() / FEW_PICKS)))


def _as_picks(basis: Basis, matrix: Matrix, counts: Indices, shape: Shape) -> list[Term]:
    picks = int(counts.max(initial=0))
    if picks == basis.size <= MOST_TERMS and isinstance(matrix, np.ndarray):
        return [Term(basis, np.asarray(i), column.reshape(shape)) for i, column in enumerate(matrix.T.copy())]
    rows, columns, entries = nonzeros(matrix)
    used = np.unique(columns) if basis.size <= MOST_TERMS else None
    if used is not None and used.size == picks:
        # One term for each element of a small basis, so that later sums merge with them.
        coefficients = np.zeros((picks, counts.size))
        coefficients[np.searchsorted(used, columns), rows] = entries
        return [Term(basis, np.asarray(i), c.reshape(shape)) for i, c in zip(used, coefficients, strict=True)]
    slots = np.arange(rows.size) - (np.cumsum(counts) - counts)[rows]
    indices = np.zeros((picks, counts.size), dtype=np.intp)
    coefficients = np.zeros(indices.shape)
    indices[slots, rows], coefficients[slots, rows] = columns, entries
    return [Term(basis, i.reshape(shape), c.reshape(shape)) for i, c in zip(indices, coefficients, strict=True)]
