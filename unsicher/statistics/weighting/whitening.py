"""The matrix W with Wᵀ W = C⁻¹, for a covariance C that is banded plus of low rank. No n × n matrix is formed."""

from typing import Any

import numpy as np

from unsicher.core.matrices import (
    Floats,
    Indices,
    Matrix,
    dense,
    nonzeros,
    product,
    require_memory,
    row_norms,
    scale_rows,
    sparse,
    stacked,
)
from unsicher.statistics.weighting.ownership import LOW_RANK

# An exact point enters with this share of the smallest uncertainty, which keeps W finite.
EXACT_SHARE = 1e-6
_NEGLIGIBLE = 1e-3
# A shared error this much larger than the own ones weights as an infinite one would, and more only costs digits.
_DOMINANT = 1e6


class Whitening:
    """From the points' own errors and their shared ones, as roots of the covariance, or `own` as uncertainties.

    `exact` marks the whitened rows that have no uncertainty, and so are constraints; it is None if there are none.
    """

    def __init__(self, own: Matrix, shared: Matrix | None = None) -> None:
        self.own = own
        self.has_shared = shared is not None and shared.shape[1] > 0
        if shared is not None and shared.shape[1] > LOW_RANK:
            own, shared = stacked([_as_root(own), shared], axis=1), None
        self.sigma: Floats = own if own.ndim == 1 else row_norms(own)
        exact = self.sigma == 0
        self.scale = self.sigma
        if exact.any():
            smallest = self.sigma.min(where=~exact, initial=np.inf)
            offset = np.zeros(exact.size) if shared is None else row_norms(shared)
            floor = np.where(offset > 0, _NEGLIGIBLE * np.minimum(offset, smallest), EXACT_SHARE * smallest)
            self.scale = np.where(exact, floor, self.sigma)
        self._band: Floats | None = None
        if own.ndim == 2 and np.bincount(nonzeros(own)[1]).max(initial=0) > 1:
            self._order, self._band, singular = _banded_factor(scale_rows(own, 1 / self.scale), exact)
            exact = exact[self._order] | singular
        self._directions: Floats | None = None
        if shared is not None and self.has_shared:
            whitened = self.apply(dense(shared))
            self._directions, sizes, _ = np.linalg.svd(whitened, full_matrices=False)
            self._shrink = 1 - 1 / np.hypot(1, np.minimum(sizes, _DOMINANT))
            exact &= row_norms(whitened) < _NEGLIGIBLE
        self.exact = exact if exact.any() else None

    @property
    def is_banded(self) -> bool:
        return self._band is not None

    def apply(self, vectors: Floats) -> Floats:
        """W times a vector, or times each column of a matrix."""
        result = (vectors.T / self.scale).T
        if self._band is not None:
            result = _solve_banded(self._band, result[self._order], "N")
        return self._shrunk(result)

    def transposed(self, vectors: Floats) -> Floats:
        """Wᵀ times a vector, or times each column of a matrix."""
        result = self._shrunk(vectors)
        if self._band is not None:
            ordered = _solve_banded(self._band, result, "T")
            result = np.empty_like(ordered)
            result[self._order] = ordered
        return (result.T / self.scale).T

    def _shrunk(self, vectors: Floats) -> Floats:
        """(1 + B Bᵀ)^(-1/2) times the vectors, where B holds the whitened shared errors."""
        if self._directions is None:
            return vectors
        shrunk: Floats = (vectors.T - np.dot((vectors.T @ self._directions) * self._shrink, self._directions.T)).T
        return shrunk


def _as_root(own: Matrix) -> Matrix:
    positions = np.arange(own.shape[0])
    return own if own.ndim == 2 else sparse((own, (positions, positions)))


def _banded_factor(root: Matrix, exact: np.ndarray) -> tuple[Indices, Floats, np.ndarray]:
    """An order of the points, the Cholesky factor of their correlation as a band, and where it is singular."""
    from scipy.linalg import LinAlgError, cholesky_banded
    from scipy.sparse.csgraph import reverse_cuthill_mckee

    size = root.shape[0]
    correlation = product(root, root.T)
    order = reverse_cuthill_mckee(sparse(correlation), symmetric_mode=True)
    rank = np.argsort(order)
    rows, columns, entries = nonzeros(correlation)
    below = rank[rows] - rank[columns]
    width = int(below.max()) + 1
    require_memory(2 * width * size, f"The covariance of {size} points, each correlated with up to {2 * width} others")
    band = np.zeros((width, size))
    band[below[below >= 0], rank[columns[below >= 0]]] = entries[below >= 0]
    band[0, exact[order]] = 1
    diagonal = band[0].copy()
    # A singular matrix factors once its diagonal is raised past rounding, and then shows in tiny pivots.
    for raised in (0.0, 1e-15, 1e-14, 1e-13, 1e-12, 1e-10):
        band[0] = diagonal + raised * width
        try:
            factor = cholesky_banded(band, lower=True, check_finite=False)
        except LinAlgError:
            continue
        singular = factor[0] ** 2 < 100 * (raised or 1e-15) * width * size
        if raised or not singular.any():
            return order, factor, singular
    raise LinAlgError("The covariance of the points is not positive semidefinite.")


def _solve_banded(band: Floats, vectors: Floats, transpose: str) -> Any:
    from scipy.linalg.lapack import dtbtrs

    return dtbtrs(band, vectors.reshape(len(vectors), -1), uplo="L", trans=transpose)[0].reshape(vectors.shape)
