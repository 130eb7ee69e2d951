"""χ² and the likelihood of a linearised fit under any covariance, with the parameters free to follow."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting.weighting.factoring import MANY_POINTS, column_products, quick_triangle
from unsicher.fitting.weighting.root import Root

# The step in the logarithm of a variance from which derivatives are taken.
_STEP = 0.01
_MOST_STEPS = 60
# A noise that explains less than this share of one degree of freedom is none.
_NO_NOISE = 1e-4


class Likeliest(NamedTuple):
    size: float
    # Satterthwaite's degrees of freedom of size².
    dof: float
    # −2 ln L, up to a constant.
    cost: float


class Misfit:
    """For these residuals and this design, under covariances that all have these `broad` errors."""

    def __init__(self, design: Floats, broad: Floats, residuals: Floats, unit: float, constrains: bool) -> None:
        """`unit` is about the size of the points' errors."""
        self._columns = np.vstack([design.T, broad.T, residuals]).T
        self._columns[:, : design.shape[1]] /= np.abs(design).max(axis=0) / unit
        self._priors = np.eye(self._columns.shape[1])[design.shape[1] : -1]
        self._unit, self._constrains = unit, constrains

    def chi2(self, root: Root) -> float:
        return self.terms(root)[0]

    def terms(self, root: Root) -> tuple[float, float]:
        """χ², and the logarithm of the determinant of the residuals' covariance."""
        whitening = root.whitening(self._constrains)
        # Each broad error is a parameter that was measured once, as 0 ± 1.
        sizes = np.abs(_triangle(whitening.locally(self._columns), self._priors).diagonal())
        local = whitening.local_log_determinant(self._unit)
        with np.errstate(divide="ignore", over="ignore"):
            return float(sizes[-1] ** 2), local + 2 * float(np.log(sizes[:-1]).sum())

    def likeliest(self, root_at: Callable[[float], Root], size: float, least: float, tolerance: float) -> Likeliest:
        """The size of a noise by restricted maximum likelihood, to a `tolerance` in its own standard deviations.

        Fisher's scoring from the given size, kept within the sizes that were found too small and too large.
        """
        low, high = 0.0, math.inf
        for _ in range(_MOST_STEPS):
            chi2, logs = zip(
                *(self.terms(root_at(size * math.exp(side * _STEP / 2))) for side in (-1, 0, 1)), strict=True
            )
            cost = chi2[1] + logs[1]
            # The degrees of freedom that the noise takes, and the χ² that it explains.
            taken = (logs[2] - logs[0]) / (2 * _STEP)
            explained = chi2[1] * math.log(chi2[0] / chi2[2]) / (2 * _STEP) if min(chi2) > 0 else 0.0
            if explained < taken and (taken < _NO_NOISE or size < least):
                return Likeliest(0.0, math.inf, cost)
            dof = max(taken - (logs[2] - 2 * logs[1] + logs[0]) / _STEP**2, 1e-3 * taken, 1e-12)
            change = (explained - taken) / dof
            low, high = (size, high) if change > 0 else (low, size)
            size *= math.sqrt(min(max(1 + change, 1e-3), 1e12))
            if abs(change) * math.sqrt(dof) < tolerance or high < low * (1 + 1e-9):
                break
            if not low < size < high:
                size = math.sqrt(low) * math.sqrt(high)
        return Likeliest(size, dof, cost)

    def matching(self, root_at: Callable[[float], Root], size: float, least: float, dof: int) -> float:
        """The size at which χ² = dof, from a first guess; 0 if χ² stays below that down to the `least` size."""
        from scipy.optimize import brentq

        def excess(log_size: float) -> float:
            return math.log(max(self.chi2(root_at(size * math.exp(log_size))), 1e-300) / dof)

        low = math.log(least / size)
        if excess(low) <= 0:
            return 0.0
        high = max(excess(0.0), 0.0) + 1
        while excess(high) > 0:
            high += 5
        return size * math.exp(brentq(excess, low, high, xtol=1e-12))


def _triangle(columns: Floats, below: Floats) -> Floats:
    """R of the columns with some more rows below them."""
    with np.errstate(all="ignore"):
        products = column_products(columns) + below.T @ below
    if (triangle := quick_triangle(products, 1e-3 if len(columns) < MANY_POINTS else 1e-6)) is not None:
        return triangle
    padding = np.zeros((max(columns.shape[1] - len(columns) - len(below), 0), columns.shape[1]))
    return np.asarray(np.linalg.qr(np.vstack([columns, below, padding]), mode="r"))
