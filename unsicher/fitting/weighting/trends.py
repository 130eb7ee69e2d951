"""Regressions that ask whether an error follows the readings' own noise, beyond varying smoothly along the curve."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats

_HIGHEST_DEGREE = 6
# With fewer points, only the fitted values serve as regressors.
_ENOUGH_FOR_X = 8


class Regression(NamedTuple):
    """The sums of squares and products of a response and a cause, one entry for each row."""

    response: Floats
    mixed: Floats
    cause: Floats
    dof: Floats

    @property
    def slope(self) -> Floats:
        return np.divide(self.mixed, self.cause, out=np.zeros(self.cause.shape), where=self.cause > 0)

    @property
    def left(self) -> Floats:
        """The squares of the response that the cause does not explain."""
        return np.maximum(self.response - self.slope * self.mixed, 0.0)

    @property
    def p_value(self) -> Floats:
        """The chance of so close a relation between unrelated series; 1 where there is no way to tell."""
        from scipy.special import betainc

        testable = (self.dof > 0) & (self.response > 0)
        unexplained = np.divide(self.left, self.response, out=np.ones(self.dof.shape), where=testable)
        return np.asarray(betainc(np.maximum(self.dof, 1) / 2, 0.5, unexplained))


def regressed(
    response: Floats, causes: Sequence[Floats], along: Sequence[Floats], weights: Floats, closely: bool = False
) -> list[Regression]:
    """On each cause in turn, beside polynomials in the series `along`. All arrays are (regressions, points).

    To see a cause that leaves nothing unexplained, the polynomials can follow `closely` and take most of the freedom.
    """
    size = response.shape[1]
    degree = min(max((size - 5) // 2 if closely else (size - 2) // 4, 1), _HIGHEST_DEGREE * (1 + closely))
    along = along if size >= _ENOUGH_FOR_X else along[:1]
    basis = np.empty((len(response), 1 + degree * len(along), size))
    basis[:, 0] = weights
    for place, series in enumerate(along):
        reduced = _reduced(series)
        previous, current = weights, weights * reduced
        # Chebyshev's polynomials keep the normal equations well conditioned.
        for row in range(1 + place * degree, 1 + (place + 1) * degree):
            basis[:, row], previous, current = current, current, 2 * reduced * current - previous
    sizes, vectors = np.linalg.eigh(basis @ basis.mT)
    kept = sizes > 1e-11 * sizes[:, -1:]
    inverse = (vectors * np.divide(1, sizes, out=np.zeros(sizes.shape), where=kept)[:, None]) @ vectors.mT
    series = np.stack([response, *causes], axis=1) * weights[:, None]
    whole = np.einsum("ijk,ijk->ij", series, series)
    for _ in range(2):
        series -= (series @ basis.mT) @ inverse @ basis
    sums = series @ series.mT
    # What is left of a series that the polynomials describe is rounding.
    real = np.einsum("ijj->ij", sums) > 1e-24 * whole
    sums *= real[:, :, None] & real[:, None, :]
    dof = size - 1.0 - kept.sum(axis=1)
    return [Regression(sums[:, 0, 0], sums[:, 0, i], sums[:, i, i], dof) for i in range(1, len(causes) + 1)]


def _reduced(series: Floats) -> Floats:
    """Mapped to the range from −1 to 1, or 0 if it is constant."""
    low, high = series.min(axis=1, keepdims=True), series.max(axis=1, keepdims=True)
    half = high / 2 - low / 2
    reduced: Floats = (series - (low + half)) / np.where(half > 1e-14 * np.abs(high), half, np.inf)
    return reduced
