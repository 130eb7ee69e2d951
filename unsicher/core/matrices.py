"""Matrices that are dense when small or full, and SciPy's CSR arrays otherwise.

Throughout, a zero entry means "no dependence": it stays zero when multiplied by inf or NaN.
"""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np

from unsicher.core.floats import Floats, Indices, all_finite, is_squarable, times
from unsicher.errors import LimitError
from unsicher.settings import current

Matrix: TypeAlias = Any

# Up to this many entries, dense arithmetic beats the set-up cost of a sparse matrix.
SMALL = 2**14
# Up to this many rows, one call for each beats one along an axis.
_FEW_ROWS = 8


def require_memory(entries: float, what: str, bytes_each: int = 8) -> None:
    """Refuse, before anything is allocated, an array that would pass the memory limit."""
    needed, limit = entries * bytes_each, current().memory_limit
    if needed > limit:
        raise LimitError(
            f"{what} needs {needed / 2**30:.3g} GiB, and the limit is {limit / 2**30:.3g} GiB. Work on fewer elements, "
            f"or raise the limit with us.set_options(memory_limit={math.ceil(needed / 2**30)} * 2**30)."
        )


def triangular_root(root: Floats) -> Floats:
    """A lower triangle L with L Lᵀ = root rootᵀ. By QR, since forming the product would lose half the digits."""
    return np.asarray(np.linalg.qr(root.T, mode="r")).T


def compacted(root: Floats) -> Floats:
    """A root of the same covariance. One that is large and far wider than high becomes square."""
    is_wide = root.shape[1] > 4 * root.shape[0] and root.size > SMALL
    return triangular_root(root) if is_wide and all_finite(root) else root


def is_dense(matrix: Matrix) -> bool:
    return isinstance(matrix, np.ndarray)


def sparse(*arguments: Any, **keywords: Any) -> Matrix:
    from scipy.sparse import csr_array

    return csr_array(*arguments, **keywords)


def dense(matrix: Matrix) -> Floats:
    if not is_dense(matrix):
        require_memory(math.prod(matrix.shape), "A full {} × {} matrix".format(*matrix.shape))
        matrix = matrix.toarray()
    return np.asarray(matrix)


def assemble(rows: Indices, columns: Indices, entries: Floats, shape: tuple[int, int]) -> Matrix:
    """The matrix with these entries; entries in one place add up."""
    size = shape[0] * shape[1]
    if size <= max(SMALL, 2 * entries.size):
        return np.bincount(rows * shape[1] + columns, entries, size).astype(float, copy=False).reshape(shape)
    matrix = sparse((entries, (rows, columns)), shape=shape)
    matrix.eliminate_zeros()
    return matrix


def nonzeros(matrix: Matrix) -> tuple[Indices, Indices, Floats]:
    """Rows, columns and entries, row by row."""
    if is_dense(matrix):
        rows, columns = np.nonzero(matrix)
        return rows, columns, matrix[rows, columns]
    rows = np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr))
    return rows, matrix.indices.astype(np.intp, copy=False), matrix.data


def repeats_one_number(matrix: Matrix) -> bool:
    """Whether each row is one number, broadcast, as that of a plain sum or mean is."""
    return is_dense(matrix) and matrix.size > 0 and matrix.strides[1] == 0


def row_counts(matrix: Matrix) -> Indices:
    if not is_dense(matrix):
        counts = np.diff(matrix.indptr)
    elif repeats_one_number(matrix):
        counts = (matrix[:, 0] != 0) * matrix.shape[1]
    else:
        counts = (
            [np.count_nonzero(row) for row in matrix != 0] if len(matrix) <= _FEW_ROWS else (matrix != 0).sum(axis=1)
        )
    return np.asarray(counts, dtype=np.intp)


def same(first: Matrix, second: Matrix) -> bool:
    """Whether two matrices are stored alike and have the same entries."""
    if is_dense(first) != is_dense(second) or first.shape != second.shape:
        return False
    return np.array_equal(first, second) if is_dense(first) else not (first != second).nnz


def _column_counts(matrix: Matrix) -> Any:
    if is_dense(matrix):
        return np.count_nonzero(matrix, axis=0)
    return np.bincount(matrix.indices, minlength=matrix.shape[1])


def _is_finite(matrix: Matrix) -> bool:
    return all_finite(matrix if is_dense(matrix) else matrix.data)


def identity(size: int) -> Matrix:
    return assemble(np.arange(size), np.arange(size), np.ones(size), (size, size))


def multiplications(left: Matrix, right: Matrix) -> float:
    """How many pairs of entries other than 0 meet in `left @ right`."""
    left, right = (matrix if is_dense(matrix) else matrix.tocsr() for matrix in (left, right))
    return float(_column_counts(left) @ row_counts(right).astype(float))


def product(left: Matrix, right: Matrix) -> Matrix:
    """`left @ right`, checked against the memory limit."""
    left, right = (matrix if is_dense(matrix) else matrix.tocsr() for matrix in (left, right))
    size = left.shape[0] * right.shape[1]
    what = f"The dependence of {left.shape[0]} results on {right.shape[1]} inputs"
    both_dense = is_dense(left) and is_dense(right)
    work = math.inf if both_dense else multiplications(left, right)
    require_memory(min(size, 1.5 * work), what)
    # Dense arithmetic would spread inf and NaN over the zeros.
    if (is_dense(left) or is_dense(right)) and work >= size and _is_finite(left) and _is_finite(right):
        return left @ right
    result = sparse(left) @ sparse(right)
    return result.toarray() if size <= max(SMALL, 2 * result.nnz) else result


def total(matrices: Sequence[Matrix]) -> Matrix:
    """The sum of matrices of one shape."""
    if len(matrices) == 1:
        return matrices[0]
    with np.errstate(invalid="ignore"):
        return sum(matrices[1:], matrices[0])


def stacked(matrices: Sequence[Matrix], axis: int = 0) -> Matrix:
    if len(matrices) == 1:
        return matrices[0]
    if all(map(is_dense, matrices)):
        return np.concatenate(matrices, axis)
    from scipy.sparse import hstack, vstack

    return (hstack if axis else vstack)([sparse(matrix) for matrix in matrices], format="csr")


def settled(matrix: Matrix) -> Matrix:
    """The matrix with sorted indices. SciPy sorts them in place when it likes, which spoils whatever shares them."""
    if not is_dense(matrix):
        matrix.sum_duplicates()
    return matrix


def scale_columns(matrix: Matrix, factors: Floats) -> Matrix:
    if is_dense(settled(matrix)):
        return times(matrix, factors)
    return sparse((times(matrix.data, factors[matrix.indices]), matrix.indices, matrix.indptr), shape=matrix.shape)


def scale_rows(matrix: Matrix, factors: Floats) -> Matrix:
    if is_dense(settled(matrix)):
        return times(matrix, factors[:, None])
    entries = times(matrix.data, np.repeat(factors, np.diff(matrix.indptr)))
    return sparse((entries, matrix.indices, matrix.indptr), shape=matrix.shape)


def row_norms(matrix: Matrix) -> Floats:
    """The length of each row, right also where squares would overflow or vanish."""
    with np.errstate(all="ignore"):
        if is_dense(matrix):
            norms: Floats = np.sqrt(
                np.vecdot(matrix, matrix) if len(matrix) <= _FEW_ROWS else np.einsum("ij,ij->i", matrix, matrix)
            )
        else:
            norms = np.sqrt(matrix.power(2).sum(axis=1))
        doubtful = (~is_squarable(norms)).nonzero()[0]
        if doubtful.size:
            rows, _, entries = nonzeros(matrix[doubtful])
            exact = np.zeros(doubtful.size)
            np.hypot.at(exact, rows, entries)
            norms[doubtful] = exact
    return norms


def length(vector: Floats) -> float:
    """As `row_norms`, for one vector."""
    return float(row_norms(vector[None, :])[0])


def rms(vector: Floats) -> float:
    return length(vector) / math.sqrt(max(vector.size, 1))
