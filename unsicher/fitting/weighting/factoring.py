"""The triangular factor of a tall matrix, by a short cut where that keeps enough digits."""

import itertools

import numpy as np

from unsicher.core.matrices import SQUARABLE, Floats

# From this many points on, passes over them cost more than anything else, and a fit takes as few as it can.
MANY_POINTS = 20_000
_FEW_COLUMNS = 8


def column_products(matrix: Floats) -> Floats:
    """Aᵀ A. For a few long columns, BLAS is faster at one pair at a time than at the whole."""
    if len(matrix) < MANY_POINTS or matrix.shape[1] > _FEW_COLUMNS or not matrix[:, :1].flags.contiguous:
        return matrix.T @ matrix
    products = np.empty((matrix.shape[1],) * 2)
    for i, j in itertools.combinations_with_replacement(range(matrix.shape[1]), 2):
        products[i, j] = products[j, i] = matrix[:, i] @ matrix[:, j]
    return products


def quick_triangle(products: Floats, least_share: float) -> Floats | None:
    """R with Rᵀ R = Aᵀ A, from these products. None if a column of A is nearly a combination of the earlier ones.

    It is several times as fast as QR, and loses the digits of `least_share` twice over.
    """
    squares = products.diagonal().tolist()
    if not all(SQUARABLE[0] ** 2 < square < SQUARABLE[1] ** 2 for square in squares):
        return None
    try:
        triangle: Floats = np.asarray(np.linalg.cholesky(products)).T
    except np.linalg.LinAlgError:
        return None
    pairs = zip(triangle.diagonal().tolist(), squares, strict=True)
    return triangle if all(pivot**2 > least_share**2 * square for pivot, square in pairs) else None
