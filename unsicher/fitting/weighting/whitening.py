"""The matrix W with Wᵀ W = C⁻¹, for a covariance C that is banded plus of low rank. No n × n matrix is formed."""

import numpy as np

from unsicher.core.matrices import Floats, Matrix, dense, nonzeros, row_norms, scale_rows, sparse, stacked
from unsicher.fitting.weighting import banded
from unsicher.fitting.weighting.ownership import LOW_RANK

# An exact point enters with this share of the smallest uncertainty, which keeps W finite.
EXACT_SHARE = 1e-6
_NEGLIGIBLE = 1e-3
# A shared error this much larger than the own ones weights as an infinite one would, and more only costs digits.
_DOMINANT = 1e6


class Whitening:
    """From the points' own errors and their shared ones, as roots of the covariance, or `own` as uncertainties.

    `exact` marks the whitened rows that have no uncertainty, and so are constraints; it is None if there are none.

    Centring, normalising or taking off a fitted baseline leaves a few combinations of points without an uncertainty.
    They hold by construction, and a model that hardly feels them would be wrecked by having to meet them. So unless
    `constrains`, they weigh as ordinary points. `redundant` then has a whitened column for each, and is else None.
    """

    def __init__(self, own: Matrix, shared: Matrix | None = None, constrains: bool = False) -> None:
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
        redundant: list[int] = []
        if own.ndim == 2 and np.bincount(nonzeros(own)[1]).max(initial=0) > 1:
            self._order, band = banded.correlation_band(scale_rows(own, 1 / self.scale))
            exact = exact[self._order]
            band[0, exact] = 1
            if constrains:
                self._band, singular = banded.cholesky(band)
            else:
                self._band, singular, redundant = banded.regular_cholesky(band)
            exact |= singular
        self._directions: Floats | None = None
        if shared is not None and self.has_shared:
            whitened = self.apply(dense(shared))
            self._directions, sizes, _ = np.linalg.svd(whitened, full_matrices=False)
            self._shrink = 1 - 1 / np.hypot(1, np.minimum(sizes, _DOMINANT))
            exact &= row_norms(whitened) < _NEGLIGIBLE
        self.exact = exact if exact.any() else None
        self.redundant: Floats | None = None
        if redundant and self._band is not None:
            self.redundant = self._shrunk(banded.solve(self._band, banded.unit_vectors(exact.size, redundant), "N"))

    @property
    def is_banded(self) -> bool:
        return self._band is not None

    def apply(self, vectors: Floats) -> Floats:
        """W times a vector, or times each column of a matrix."""
        result = (vectors.T / self.scale).T
        if self._band is not None:
            result = banded.solve(self._band, result[self._order], "N")
        return self._shrunk(result)

    def transposed(self, vectors: Floats) -> Floats:
        """Wᵀ times a vector, or times each column of a matrix."""
        result = self._shrunk(vectors)
        if self._band is not None:
            ordered = banded.solve(self._band, result, "T")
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
