"""The matrix W with Wᵀ W = C⁻¹, for a covariance C that is banded plus of low rank. No n × n matrix is formed."""

from functools import cached_property

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import Matrix, nonzeros, row_norms, scale_rows
from unsicher.fitting.weighting import banded
from unsicher.fitting.weighting.factoring import MANY_POINTS, column_products

# An exact point enters with this share of the smallest uncertainty, which keeps W finite.
EXACT_SHARE = 1e-6
# The same for a point that has only shared errors.
_BARE_SHARE = 1e-4
# Shared errors this much larger than the own ones weight as infinite ones would, and more only costs digits.
# Between the two bounds they keep their ratios to each other.
_DOMINANT = (1e5, 1e7)
# Below this, rounding in the products of whitened errors is far smaller than the 1 that is added to them.
_SQUARES_KEEP_DIGITS = 1e9


class Whitening:
    """From roots of the covariance: a `local` one, which may be plain uncertainties, and a `broad` one of few columns.

    `exact` marks the whitened rows that have no uncertainty, and so are constraints; it is None if there are none.

    Centring, normalising or taking off a fitted baseline leaves a few combinations of points without an uncertainty.
    They hold by construction, and a model that hardly feels them would be wrecked by having to meet them. So unless
    `constrains`, they weigh as ordinary points. `redundant` then has a whitened column for each, and is else None.
    """

    def __init__(self, local: Matrix, broad: Floats | None = None, constrains: bool = False) -> None:
        self._broad = broad if broad is not None and broad.shape[1] else None
        self.sigma: Floats = local if local.ndim == 1 else row_norms(local)
        self.scale, exact = _without_zeros(self.sigma, self._broad)
        self._band: Floats | None = None
        self._redundant: list[int] = []
        if local.ndim == 2 and np.bincount(nonzeros(local)[1]).max(initial=0) > 1:
            self._order, band = banded.correlation_band(scale_rows(local, 1 / self.scale))
            exact = exact[self._order]
            band[0, exact] = 1
            if constrains:
                self._band, singular = banded.cholesky(band)
            else:
                self._band, singular, self._redundant = banded.regular_cholesky(band)
            exact |= singular
        if self._broad is not None and exact.any():
            exact &= row_norms(self.locally(self._broad)) < 1e-3
        self.exact = exact if np.count_nonzero(exact) else None

    @property
    def is_banded(self) -> bool:
        return self._band is not None

    @property
    def reach(self) -> int:
        """How many places apart in the band two points may be correlated. It is 1 for independent complex points."""
        return 0 if self._band is None else len(self._band) - 1

    @property
    def is_diagonal(self) -> bool:
        return self._band is None and self._broad is None and self.exact is None

    @property
    def cancels(self) -> bool:
        """Whether shared errors are so large that whitening loses digits, which a correction can win back."""
        return self._broad is not None and bool(self._low_rank[1].max() > 0.99)

    @property
    def redundant(self) -> Floats | None:
        if not self._redundant or self._band is None:
            return None
        return self._shrunk(banded.solve(self._band, banded.unit_vectors(self.scale.size, self._redundant), "N"))

    def local_log_determinant(self, unit: float) -> float:
        """Of the local covariance, with each point's error as a multiple of `unit`."""
        return 2 * float(np.log(self.scale / unit).sum() + (0 if self._band is None else np.log(self._band[0]).sum()))

    def locally(self, vectors: Floats) -> Floats:
        """As `apply`, for the local covariance alone."""
        result: Floats = (vectors.T / self.scale).T
        return result if self._band is None else np.asarray(banded.solve(self._band, result[self._order], "N"))

    def apply(self, vectors: Floats) -> Floats:
        """W times a vector, or times each column of a matrix."""
        return self._shrunk(self.locally(vectors))

    def transposed(self, vectors: Floats) -> Floats:
        """Wᵀ times a vector, or times each column of a matrix."""
        result = self._shrunk(vectors)
        if self._band is not None:
            ordered = banded.solve(self._band, result, "T")
            result = np.empty_like(ordered)
            result[self._order] = ordered
        return (result.T / self.scale).T

    def without_broad(self, whitened: Floats) -> Floats:
        """Whitened residuals less the likeliest broad errors, as `locally` would give them."""
        return self._shrunk(whitened)

    @cached_property
    def _low_rank(self) -> tuple[Floats, Floats]:
        """The directions of the whitened broad errors, and the share that W takes off each."""
        assert self._broad is not None
        whitened = self.locally(self._broad)
        if len(whitened) >= MANY_POINTS and (products := column_products(whitened)).max() < _SQUARES_KEEP_DIGITS:
            squares, vectors = np.linalg.eigh(products)
            kept = squares >= min(_SQUARES_KEEP_DIGITS * 1e-14, squares[-1])
            sizes = np.sqrt(np.maximum(squares[kept], np.finfo(float).tiny))
            directions = np.dot((vectors[:, kept] / sizes).T, whitened.T).T
        else:
            directions, sizes, _ = np.linalg.svd(whitened, full_matrices=False)
        if (dominant := sizes > _DOMINANT[0]).any():
            sizes[dominant] = np.minimum(sizes[dominant] / sizes[dominant].min() * _DOMINANT[0], _DOMINANT[1])
        return np.ascontiguousarray(directions.T), 1 - 1 / np.hypot(1, sizes)

    def _shrunk(self, vectors: Floats) -> Floats:
        """(1 + B Bᵀ)^(-1/2) times the vectors, where B holds the whitened broad errors."""
        if self._broad is None:
            return vectors
        directions, shrink = self._low_rank
        taken: Floats = np.dot((vectors.T @ directions.T) * shrink, directions)
        return np.subtract(vectors.T, taken, out=taken).T


def negligible(own_u: Floats, shared_u: Floats) -> np.ndarray:
    """The points whose own error is as good as none, both beside their shared ones and beside that of others."""
    mask: np.ndarray = own_u <= EXACT_SHARE * np.minimum(shared_u, own_u.max())
    return mask


def _without_zeros(sigma: Floats, broad: Floats | None) -> tuple[Floats, np.ndarray]:
    """Small stand-ins for the uncertainties that are missing, and where those are."""
    if sigma.min() > (0 if broad is None else EXACT_SHARE * sigma.max()):
        return sigma, np.zeros(sigma.size, dtype=bool)
    shared_u = np.zeros(sigma.size) if broad is None else row_norms(broad)
    missing = negligible(sigma, shared_u)
    if missing.all():
        # Equal ones, as for a noise that tends to zero.
        effects = np.ones(1) if broad is None else np.abs(broad).max(axis=0)
        return np.full(sigma.size, EXACT_SHARE * effects.min(where=effects > 0, initial=effects.max() or 1.0)), ~missing
    smallest = sigma.min(where=~missing, initial=np.inf)
    floor = np.where(shared_u > 0, _BARE_SHARE * np.minimum(shared_u, smallest), EXACT_SHARE * smallest)
    return np.where(missing, floor, sigma), missing
