"""Check a covariance or correlation matrix that a user gave, and find its factor."""

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError

# How far from symmetric and positive semidefinite rounding may leave a matrix of correlations.
_TOLERANCE = 1e-9


def factor_covariance(covariance: Floats) -> tuple[Floats, Floats]:
    """The uncertainties and the factor of their correlation. Works on correlations, so any scales may meet."""
    _require_finite(covariance, "covariance")
    variances = np.diag(covariance)
    for i in np.flatnonzero(variances < 0):
        raise UnsicherError(
            f"Entry [{i}, {i}] of the covariance is {variances[i]:g}, but a variance is never negative."
        )
    u = np.sqrt(variances)
    exact = u == 0
    for i, j in np.argwhere((exact[:, None] | exact) & (covariance != 0)):
        raise UnsicherError(
            f"Entry [{i}, {j}] of the covariance is {covariance[i, j]:g}, but one of the two values has variance 0, "
            "so it must be 0."
        )
    scale = np.where(exact, 1.0, u)
    correlation = covariance / scale[:, None] / scale
    np.fill_diagonal(correlation, 1.0)
    return u, _factor(correlation, covariance, "covariance")


def factor_correlation(correlation: Floats) -> Floats:
    _require_finite(correlation, "correlation matrix")
    for i in np.flatnonzero(np.abs(np.diag(correlation) - 1) > _TOLERANCE):
        raise UnsicherError(
            f"Entry [{i}, {i}] of the correlation matrix is {correlation[i, i]:g}, but must be 1. "
            "For a covariance, use us.from_covariance."
        )
    return _factor(correlation, correlation, "correlation matrix")


def _require_finite(matrix: Floats, what: str) -> None:
    for i, j in np.argwhere(~np.isfinite(matrix)):
        raise UnsicherError(f"Entry [{i}, {j}] of the {what} is {matrix[i, j]}; every entry must be finite.")


def _factor(correlation: Floats, given: Floats, what: str) -> Floats:
    for i, j in np.argwhere(np.abs(correlation - correlation.T) > _TOLERANCE):
        raise UnsicherError(
            f"The {what} is not symmetric: entry [{i}, {j}] is {given[i, j]:.12g}, "
            f"but [{j}, {i}] is {given[j, i]:.12g}."
        )
    for i, j in np.argwhere(np.abs(correlation) > 1 + _TOLERANCE):
        meaning = "" if given is correlation else f", a correlation of {correlation[i, j]:.3g}"
        raise UnsicherError(
            f"Entry [{i}, {j}] of the {what} is {given[i, j]:.12g}{meaning}. A correlation lies between -1 and 1, "
            "or the matrix is not positive semidefinite."
        )
    eigenvalues, vectors = np.linalg.eigh((correlation + correlation.T) / 2)
    if eigenvalues.size and eigenvalues[0] < -_TOLERANCE * eigenvalues[-1]:
        involved = np.sort(np.argsort(-np.abs(vectors[:, 0]))[:3])
        raise UnsicherError(
            f"The {what} is not positive semidefinite: a combination, mostly of the values {involved.tolist()}, would "
            f"have a negative variance (eigenvalue {eigenvalues[0]:.3g} of the correlations). Check the entries "
            "between them, and give them with more digits if they were rounded."
        )
    # An eigenvalue of rounding size would leave its square root, 1e-8, where a singular matrix has exactly 0.
    kept = eigenvalues > 4 * len(eigenvalues) * np.finfo(float).eps * eigenvalues.max(initial=0)
    factor: Floats = vectors[:, kept] * np.sqrt(eigenvalues[kept])
    factor /= np.linalg.norm(factor, axis=1, keepdims=True)
    return factor
