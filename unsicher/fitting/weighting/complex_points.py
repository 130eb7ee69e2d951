"""The own errors of each complex point, as the ellipse that they form in the plane."""

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.fitting.weighting.root import Root

# An ellipse whose correlation is this close to 1 is a line.
_THIN = 1e-12
# In radians: an axis that points at the origin so closely does not do so by chance.
_ALIGNED = 1e-6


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

    @np.errstate(all="ignore")
    def radial_shares(self, y: Floats) -> tuple[Floats, np.ndarray]:
        """The share of each variance that lies along y, and whether the errors are those of a size and a phase.

        Where they are not, the share is given as 1.
        """
        directions = y / np.hypot(*y)
        response = self.times(directions) / self.variances.sum(axis=0)
        along, mixed = np.sum(response * directions, axis=0), response[0] * directions[1] - response[1] * directions[0]
        oblong = np.abs(1 - 2 * along)
        is_polar = (np.abs(mixed) < _ALIGNED * oblong) & (oblong > _ALIGNED) & (along > _THIN)
        return np.where(is_polar, along, 1.0), is_polar

    @property
    def are_lines(self) -> np.ndarray:
        """The points that are uncertain in one direction, and exact in the other."""
        is_thin = self._covariances**2 >= (1 - _THIN) * self.variances.prod(axis=0)
        return np.asarray(is_thin & self.variances.any(axis=0))
