"""The own errors of each complex point, as the ellipse that they form in the plane."""

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.fitting.weighting.root import Root

# An ellipse whose correlation is this close to 1 is a line.
_THIN = 1e-12


class Ellipses:
    """`rows` has the positions of the real parts, and below them those of the imaginary ones. Vectors come alike."""

    def __init__(self, root: Root, owners: Indices) -> None:
        imaginary = np.flatnonzero(owners != np.arange(owners.size))
        self.rows: Indices = np.array([owners[imaginary], imaginary])
        self.variances: Floats = root.own_u[self.rows] ** 2
        self._covariances = np.ravel((root.linked[self.rows[0]] * root.linked[imaginary]).sum(axis=1))

    def times(self, vectors: Floats) -> Floats:
        """Each point's covariance matrix times its vector."""
        return np.asarray(self.variances * vectors + self._covariances * vectors[::-1])

    @property
    def are_lines(self) -> np.ndarray:
        """The points that are uncertain in one direction, and exact in the other."""
        is_thin = self._covariances**2 >= (1 - _THIN) * self.variances.prod(axis=0)
        return np.asarray(is_thin & self.variances.any(axis=0))
