"""The correlation of points as a band matrix, and its Cholesky factor, also where it is singular."""

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import Matrix, is_dense, nonzeros, product, require_memory, sparse

_MOST_REDUNDANT = 8
# What rounding leaves of a variance of zero, for each diagonal of the band.
_NO_VARIANCE = 1e-13


def correlation_band(root: Matrix) -> tuple[Indices, Floats]:
    """An order of the points that keeps their correlation narrow, and its lower band."""
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    size = root.shape[0]
    correlation = product(root, root.T)
    if is_dense(correlation) and 2 * np.count_nonzero(correlation) > correlation.size:
        band = np.zeros((size, size))
        for offset, row in enumerate(band):
            row[: size - offset] = correlation.diagonal(-offset)
        return np.arange(size), band
    order = reverse_cuthill_mckee(sparse(correlation), symmetric_mode=True)
    rank = np.argsort(order)
    rows, columns, entries = nonzeros(correlation)
    below = rank[rows] - rank[columns]
    width = int(below.max()) + 1
    require_memory(2 * width * size, f"The covariance of {size} points, each correlated with up to {2 * width} others")
    band = np.zeros((width, size))
    band[below[below >= 0], rank[columns[below >= 0]]] = entries[below >= 0]
    return order, band


def cholesky(band: Floats) -> tuple[Floats, np.ndarray]:
    """The factor of a banded correlation, and where it is singular."""
    from scipy.linalg import LinAlgError, cholesky_banded

    width, size = band.shape
    diagonal = band[0].copy()
    # A singular matrix factors once its diagonal is raised past rounding, and then shows in tiny pivots.
    for raised in (0.0, 1e-15, 1e-14, 1e-13, 1e-12, 1e-10):
        band[0] = diagonal + raised * width
        try:
            factor = cholesky_banded(band, lower=True, check_finite=False)
        except LinAlgError:
            continue
        finally:
            band[0] = diagonal
        singular = factor[0] ** 2 < 100 * (raised or 1e-15) * width * size
        if raised or not singular.any():
            return factor, singular
    raise LinAlgError("The covariance of the points is not positive semidefinite.")


def regular_cholesky(band: Floats) -> tuple[Floats, np.ndarray, list[int]]:
    """As `cholesky`, with noise added at the points that make the band regular, unless that takes more than a few.

    Changes the band.
    """
    factor, singular = as_given = cholesky(band)
    size = band.shape[1]
    points: list[int] = []
    while True:
        combination = solve(factor, unit_vectors(size, [int(factor[0].argmin())]), "T")
        # The pivot alone would not tell: it is the larger, the smaller its point's part in the combination.
        if 1 / np.sum(combination**2) > _NO_VARIANCE * len(band):
            return factor, singular, points
        if len(points) == min(_MOST_REDUNDANT, (size - 1) // 2):
            return *as_given, []
        points.append(int(np.abs(combination).argmax()))
        band[0, points[-1]] += 1
        factor, singular = cholesky(band)


def unit_vectors(size: int, positions: list[int]) -> Floats:
    return np.equal.outer(np.arange(size), positions).astype(float)


def solve(band: Floats, vectors: Floats, transpose: str) -> Floats:
    from scipy.linalg.lapack import dtbtrs

    solved: Floats = dtbtrs(band, vectors.reshape(len(vectors), -1), uplo="L", trans=transpose)[0]
    return solved.reshape(vectors.shape)
