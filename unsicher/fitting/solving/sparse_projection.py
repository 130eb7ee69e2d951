"""Linear least squares where most parameters reach only a few of the points, in a time that is linear in these."""

from functools import cached_property

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import Matrix, dense, scale_rows, sparse
from unsicher.fitting.solving.projection import Projection
from unsicher.fitting.weighting.whitening import Whitening

# Products lose twice the digits that QR does, which is too many if a column lies this close to the others.
_LEAST_APART = 1e-4


class SparseProjection(Projection):
    """For independent points, from the products of the columns. `basis` is sparse."""

    def __init__(self, whitened: Matrix, factor: Floats) -> None:
        self._design, self.factor = whitened, factor
        self.exact, self._redundant, self.constraints = None, None, 0

    @cached_property
    def basis(self) -> Matrix:
        return self._design @ sparse(self.factor)

    def coordinates(self, data: Floats) -> Floats:
        found: Floats = data @ self._design @ self.factor
        return found


def sparse_projection(design: Matrix, whitening: Whitening) -> SparseProjection | None:
    from scipy.linalg import solve_triangular

    if not whitening.is_diagonal:
        return None
    whitened = scale_rows(design, 1 / whitening.scale)
    # Those that reach the most points come last, so that the factor stays sparse.
    order = np.argsort(np.bincount(design.indices, minlength=design.shape[1]), kind="stable")
    products = dense(whitened.T @ whitened)[np.ix_(order, order)]
    lengths = np.sqrt(products.diagonal())
    try:
        triangle = np.linalg.cholesky(products / lengths / lengths[:, None], upper=True)
    except np.linalg.LinAlgError:
        return None
    if not triangle.diagonal().min() > _LEAST_APART:
        return None
    factor = np.empty_like(triangle)
    factor[order] = solve_triangular(triangle, np.eye(order.size)) / lengths[:, None]
    return SparseProjection(whitened, factor)
