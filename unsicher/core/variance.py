"""Standard uncertainties and covariances from a Jacobian, without writing it out where that would be large."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from unsicher.core import transform_variance
from unsicher.core.floats import SQUARABLE, Floats, Indices, Numbers, quadrature, quadrature_of_products, times
from unsicher.core.hub import Basis, Columns, Hub, is_transform, stack_rows
from unsicher.core.jacobian import Jacobian, Registry, from_registry
from unsicher.core.matrices import (
    SMALL,
    Matrix,
    dense,
    is_dense,
    product,
    require_memory,
    row_norms,
    scale_rows,
    stacked,
    triangular_root,
)
from unsicher.core.source import Source
from unsicher.core.terms import (
    Shape,
    Term,
    by_basis,
    flat,
    independent_groups,
    is_thin,
    with_equal_hubs_merged,
    written_out,
)
from unsicher.settings import current

# Up to this many shared rows are made orthogonal, after which they add in quadrature.
_FEW_ROWS = 64
# Up to this many picks from one source are compared in pairs, which is cheaper than a sparse matrix of them.
_FEW_DIRECT = 9
# A variance below this share of its parts has lost too many digits, and is worked out again from its full row.
_CANCELLED = 1e-5
_ENTRIES_AT_ONCE = 2**21


def scalar_bound(registry: Registry) -> float:
    """An upper bound on the uncertainty, which needs no correlations."""
    bound = 0.0
    for key, sensitivity in registry.items():
        if isinstance(key, tuple):
            bound += abs(sensitivity * float((key[0].bound if isinstance(key[0], Hub) else key[0].u)[key[1]]))
        else:
            bound += abs(sensitivity * key.u)
    return bound


def scalar_uncertainty(registry: Registry) -> float:
    contributions = []
    for key, sensitivity in registry.items():
        if not isinstance(key, tuple):
            u = key.u
        elif isinstance(key[0], Source) and key[0].factor is None:
            u = float(key[0].u[key[1]])
        else:
            return float(uncertainties(from_registry(registry)))
        if u and sensitivity:
            contributions.append(sensitivity * u)
    return math.hypot(*contributions)


@np.errstate(all="ignore")
def uncertainties(jacobian: Jacobian) -> Floats:
    """The standard uncertainty of each element."""
    groups = independent_groups(with_equal_hubs_merged(jacobian.terms))
    contributions: list[tuple[Numbers, Numbers]] = []
    for group in groups:
        if (len(group) == 1 and not is_transform(group[0].basis)) or _are_few_and_direct(group):
            for term in group if len(group) == 1 else _distinct_picks(group):
                contributions.append((term.coefficient, term.pick(term.basis.u)))
        elif (u := _of_correlated(group)).shape == jacobian.shape and len(groups) == 1:
            return u
        else:
            contributions.append((u, 1.0))
    return quadrature_of_products(contributions, jacobian.shape)


@np.errstate(all="ignore")
def covariance_root(jacobian: Jacobian) -> Matrix:
    """A matrix R with one row for each element, such that R Rᵀ is their covariance."""
    blocks = [np.zeros((jacobian.size, 0))]
    for group in independent_groups(jacobian.terms):
        columns = Columns.of([term.basis for term in group])
        if all(_is_shared(term, jacobian.size) for term in group) and (shared := _SharedRows(group, columns)).few:
            blocks.append(np.stack([flat(part, jacobian.shape) for part in shared.orthogonal_parts()], axis=1))
        else:
            blocks.append(columns.whiten(written_out(group, jacobian.shape, columns)))
    return stacked(blocks, axis=1)


def gram(first: Matrix, second: Matrix) -> Floats:
    """The covariances between the rows of two parts of one root."""
    return dense(product(first, second.T))


def require_square(rows: int, columns: int) -> None:
    require_memory(rows * columns, f"A full covariance of {rows} × {columns} elements")


def _is_shared(term: Term, size: int) -> bool:
    """Whether the term picks long rows that many elements have in common."""
    if isinstance(term.basis, Hub):
        if not term.basis.is_written:
            return np.size(term.index) <= _FEW_ROWS
        return term.basis.columns.correlated or not is_thin(term, size)
    return term.basis.factor is not None


def _is_direct(term: Term) -> bool:
    return isinstance(term.basis, Source) and term.basis.factor is None


def _of_correlated(terms: Sequence[Term]) -> Floats:
    """The uncertainty from terms that have sources in common, as a new array."""
    shape = np.broadcast_shapes(*(term.shape for term in terms))
    size = math.prod(shape)
    columns = Columns.of([term.basis for term in terms])
    if any(is_transform(term.basis) for term in terms):
        u, doubtful = transform_variance.without_rows(Jacobian(shape, terms), uncertainties)
        _recompute(u := u.reshape(shape), doubtful, terms, columns)
        return u
    is_large = size * columns.width > SMALL and size > 1
    if is_large and len(terms) == 2 and (found := _beside_one_row(terms, columns)) is not None:
        return found
    shared = [term for term in terms if is_large and _is_shared(term, size)]
    if not shared:
        return _exact(terms, shape, columns).reshape(shape)
    return _with_shared_rows(terms, shared, shape, columns)


def _are_few_and_direct(terms: Sequence[Term]) -> bool:
    return len(terms) <= _FEW_DIRECT and all(map(_is_direct, terms))


def _exact(terms: Sequence[Term], shape: Shape, columns: Columns) -> Floats:
    return row_norms(columns.whiten(written_out(terms, shape, columns)))


def _distinct_picks(terms: Sequence[Term]) -> Sequence[Term]:
    """Terms on one basis with the same sum, in which no element meets an input twice."""
    coefficients = [term.coefficient for term in terms]
    for later in range(len(terms)):
        for earlier in range(later):
            same = terms[earlier].index == terms[later].index
            if same.any():
                coefficients[earlier] = coefficients[earlier] + np.where(same, coefficients[later], 0.0)
                coefficients[later] = np.where(same, 0.0, coefficients[later])
    return [term._replace(coefficient=c) for term, c in zip(terms, coefficients, strict=True)]


class _SharedRows:
    """The rows of the covariance root that some terms pick, scaled to length 1, and each term's weights on them."""

    def __init__(self, terms: Sequence[Term], columns: Columns) -> None:
        picks: list[tuple[Basis, Indices]] = []
        self.indices: list[Any] = []
        ordered: list[Term] = []
        height = 0
        for basis, group in by_basis(terms).items():
            used = np.zeros(basis.size, dtype=bool)
            for term in group:
                used[term.index] = True
            places = np.cumsum(used) - 1 + height
            self.indices += [places[term.index] for term in group]
            ordered += group
            picks.append((basis, basis.positions if used.all() else np.flatnonzero(used)))
            height += picks[-1][1].size
        root = columns.whiten(stack_rows(picks, columns))
        lengths = row_norms(root)
        # A row that is not finite passes that on through its weight alone, and leaves the other rows clean.
        self.rows = scale_rows(root, np.where(np.isfinite(lengths) & (lengths > 0), 1 / lengths, 0.0))
        self.weights = [times(t.coefficient, lengths[i]) for t, i in zip(ordered, self.indices, strict=True)]
        self.few = height <= _FEW_ROWS and (is_dense(root) or height * _used_columns(root).size <= 16 * root.nnz)

    def orthogonal_parts(self) -> list[Any]:
        """The weights on orthonormal rows. Nothing is squared, so nearly parallel rows keep their digits."""
        if self.rows.shape[0] == 1:
            return [sum(self.weights[1:], self.weights[0])]
        rows = self.rows if is_dense(self.rows) else dense(self.rows[:, _used_columns(self.rows)])
        triangle = triangular_root(rows).T
        return [sum(times(w, row[i]) for w, i in zip(self.weights, self.indices, strict=True)) for row in triangle]

    def variance(self, scale: Any) -> Any:
        """The variance of the terms' sum, over `scale` squared."""
        if self.few:
            return sum((part / scale) ** 2 for part in self.orthogonal_parts())
        cosines = product(self.rows, self.rows.T)
        weights = [weight / scale for weight in self.weights]
        return sum(
            (1 if k == j else 2) * weights[k] * weights[j] * _entries(cosines, self.indices[k], self.indices[j])
            for k in range(len(weights))
            for j in range(k + 1)
        )


def _used_columns(matrix: Matrix) -> Indices:
    """The columns of a sparse matrix that have entries; at least one."""
    return np.flatnonzero(np.bincount(matrix.indices)) if matrix.nnz else np.zeros(1, dtype=np.intp)


def _entries(matrix: Matrix, rows: Any, columns: Any) -> Any:
    if is_dense(matrix):
        return matrix[rows, columns]
    rows, columns = np.broadcast_arrays(rows, columns)
    matrix.sort_indices()
    return matrix[rows.flatten(), columns.flatten()].reshape(rows.shape)


def _beside_one_row(terms: Sequence[Term], columns: Columns) -> Floats | None:
    """The commonest case, such as `x - x.mean()`, in few passes over the elements. None if it takes more care."""
    shared, own = sorted(terms, key=_is_direct)
    hub = shared.basis
    if not (isinstance(hub, Hub) and hub.size == 1 and is_dense(hub.matrix) and _is_direct(own)):
        return None
    if columns.sources != (own.basis,):
        return None
    u, c = own.pick(columns.u), own.coefficient
    shared_variance = (shared.coefficient * hub.u[0]) ** 2
    variance = np.asarray(u * (c + 2 * shared.coefficient * own.pick(hub.matrix[0])))
    variance *= u if np.ndim(c) == 0 and c == 1 else u * c
    variance += shared_variance
    least = variance.min()
    if not SQUARABLE[0] ** 2 < least <= variance.max() < SQUARABLE[1] ** 2:
        return None
    kept_digits = least > _CANCELLED * np.max(shared_variance) or np.all(variance > _CANCELLED * shared_variance)
    return np.sqrt(variance, out=variance) if kept_digits else None


def _with_shared_rows(terms: Sequence[Term], shared: Sequence[Term], shape: Shape, columns: Columns) -> Floats:
    """|own + shared|² = |own|² + 2 own·shared + |shared|², which takes one pass over the elements."""
    rows = _SharedRows(shared, columns)
    own = [term for term in terms if not any(term is other for other in shared)]
    if not own and rows.few:
        return quadrature(rows.orthogonal_parts(), shape)
    own_u, overlaps = _own_part(own, rows, shape, columns)
    scale = np.maximum(own_u + sum(np.abs(weight) for weight in rows.weights), np.finfo(float).tiny)
    cross = sum(weight / scale * overlap for weight, overlap in zip(rows.weights, overlaps, strict=True))
    share = np.broadcast_to((own_u / scale) ** 2 + 2 * cross / scale + rows.variance(scale), shape)
    result: Floats = scale * np.sqrt(share)
    if not share.min() > _CANCELLED:
        scale = np.broadcast_to(scale, shape)
        trivial = ~np.isfinite(scale) | (scale == np.finfo(float).tiny)
        result[trivial] = np.where(np.isfinite(scale[trivial]), 0.0, scale[trivial])
        _recompute(result, np.flatnonzero(~(share > _CANCELLED) & ~trivial), terms, columns)
    return result


def _own_part(own: Sequence[Term], shared: _SharedRows, shape: Shape, columns: Columns) -> tuple[Any, list[Any]]:
    """The uncertainty from the terms that are not shared, and their dot product with each shared term's row."""
    if not own:
        return 0.0, [0.0] * len(shared.indices)
    if len(columns.sources) == 1 and _are_few_and_direct(own):
        picks = [(term, times(term.coefficient, term.pick(columns.u))) for term in _distinct_picks(own)]

        def overlap(term: Term, index: Any) -> Any:
            if index.ndim == 0 and is_dense(shared.rows):
                return term.pick(shared.rows[index])
            return _entries(shared.rows, index, term.index)

        own_u = np.abs(picks[0][1]) if len(picks) == 1 else quadrature([c for _, c in picks], shape)
        return own_u, [sum(c * overlap(term, index) for term, c in picks) for index in shared.indices]
    root = columns.whiten(written_out(own, shape, columns))
    products = product(root, shared.rows.T)
    elements = np.arange(math.prod(shape)).reshape(shape)
    return row_norms(root).reshape(shape), [_entries(products, elements, index) for index in shared.indices]


def _recompute(result: Floats, positions: Indices, terms: Sequence[Term], columns: Columns) -> None:
    for chosen, taken in in_blocks(terms, result.shape, positions, columns):
        result.flat[chosen] = _exact(taken, chosen.shape, columns)


def in_blocks(
    terms: Sequence[Term], shape: Shape, positions: Indices, columns: Columns
) -> Iterator[tuple[Indices, list[Term]]]:
    """Some of the flat positions at a time, with their terms: so few that their rows fit into the memory."""
    longest = sum(
        basis.row_counts.max() if isinstance(basis, Hub) else len(on) for basis, on in by_basis(terms).items()
    )
    entries = min(_ENTRIES_AT_ONCE, current().memory_limit // 64)
    step = max(1, int(entries // max(1, longest, columns.width * columns.correlated)))
    for start in range(0, positions.size, step):
        chosen = positions[start : start + step]
        yield (
            chosen,
            [
                Term(basis, *(np.broadcast_to(values, shape).flat[chosen] for values in (index, coefficient)))
                for basis, index, coefficient in terms
            ],
        )
