"""The model for fits and means with full matrices and SciPy's minimiser, as an independent calculation."""

from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize_scalar


def textbook(design, y, covariance):
    """Generalised least squares by the normal equations: values, covariance and χ²."""
    inverse = np.linalg.inv(covariance)
    result = np.linalg.inv(design.T @ inverse @ design)
    values = result @ design.T @ inverse @ y
    return values, result, (y - design @ values) @ inverse @ (y - design @ values)


class WithNoise(NamedTuple):
    values: np.ndarray
    # The matrix from y to the parameters.
    map: np.ndarray
    noise: float
    dof: float


def with_noise(design, y, stated, pattern=1.0):
    """Under stated + s²·diag(pattern²), with s by restricted maximum likelihood and Satterthwaite's dof."""
    shape = np.diag(np.broadcast_to(pattern, len(y)) ** 2)

    def cost(log_noise):
        covariance = stated + np.exp(2 * log_noise) * shape
        _, result, chi2 = textbook(design, y, covariance)
        return chi2 + np.linalg.slogdet(covariance)[1] - np.linalg.slogdet(result)[1]

    noise = np.exp(minimize_scalar(cost, bounds=(-9, 3), options={"xatol": 1e-10}).x)
    inverse = np.linalg.inv(stated + noise**2 * shape)
    mapping = np.linalg.solve(design.T @ inverse @ design, design.T @ inverse)
    taken = (inverse - inverse @ design @ mapping) @ shape * noise**2
    return WithNoise(mapping @ y, mapping, noise, np.trace(taken @ taken))


def assert_with_noise(params, design, y, stated, for_weights=None, pattern=1.0, tolerance=1e-5):
    """`stated` is the covariance that propagates, and `for_weights` that at the fitted values, if it differs."""
    expected = with_noise(design, y, stated if for_weights is None else for_weights, pattern)
    whole = stated + np.diag(np.broadcast_to(expected.noise * pattern, len(y)) ** 2)
    u = np.sqrt(np.diag(expected.map @ whole @ expected.map.T))
    np.testing.assert_allclose((params.value - expected.values) / u, 0, atol=tolerance)
    np.testing.assert_allclose(params.u, u, rtol=tolerance)
    return expected
