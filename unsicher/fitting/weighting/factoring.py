"""The triangular factor of a tall matrix, by a short cut where that keeps enough digits."""

from functools import lru_cache

import numpy as np

from unsicher.core.floats import SQUARABLE, Floats

# From this many points on, passes over them cost more than anything else, and a fit takes as few as it can.
MANY_POINTS = 20_000
_FEW_COLUMNS, _LONG = 8, 500
_LEAST_SQUARE, _MOST_SQUARE = (limit**2 for limit in SQUARABLE)


def column_products(matrix: Floats) -> Floats:
    """Aᵀ A. For a few long columns, BLAS is faster at one pair at a time than at the whole."""
    rows = matrix.T
    in_pairs = len(matrix) >= _LONG and len(rows) <= _FEW_COLUMNS and rows.strides[1] == rows.itemsize
    products: Floats = np.vecdot(rows[:, None], rows) if in_pairs else rows.dot(matrix)
    return products


def quick_triangle(products: Floats, least_share: float) -> Floats | None:
    """R with Rᵀ R = Aᵀ A, from these products. None if a column of A is nearly a combination of the earlier ones.

    It is several times as fast as QR, and loses the digits of `least_share` twice over.
    """
    try:
        triangle: Floats = np.asarray(np.linalg.cholesky(products)).T
    except np.linalg.LinAlgError:
        return None
    for pivot, square in zip(triangle.diagonal().tolist(), products.diagonal().tolist(), strict=True):
        if not (_LEAST_SQUARE < square < _MOST_SQUARE and pivot * pivot > least_share**2 * square):
            return None
    return triangle


def quick_inverse(products: Floats, least_share: float) -> Floats | None:
    """R⁻¹ for the R of `quick_triangle`. None if any of its entries shows that digits were lost."""
    size = len(products)
    # Cholesky's factor of [[Aᵀ A, 1], [1, huge]] has R⁻¹ below Rᵀ, which spares a second call to LAPACK.
    bordered = _border(size).copy()
    bordered[:size, :size] = products
    try:
        inverse: Floats = np.asarray(np.linalg.cholesky(bordered))[size:, :size]
    except np.linalg.LinAlgError:
        return None
    for row, square in zip(inverse.tolist(), products.diagonal().tolist(), strict=True):
        if not (_LEAST_SQUARE < square < _MOST_SQUARE and max(map(abs, row)) * square**0.5 < 1 / least_share):
            return None
    return inverse


@lru_cache(maxsize=1)
def _border(size: int) -> Floats:
    return np.asarray(np.kron([[0.0, 1.0], [1.0, 1e300]], np.eye(size)), dtype=float)
