"""Linear least squares by QR on scaled columns, with exact rows as constraints."""

from functools import cached_property

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.fitting.weighting.factoring import MANY_POINTS, column_products, quick_inverse
from unsicher.fitting.weighting.whitening import EXACT_SHARE, Whitening

# Up to this many entries, a solution is refined in twice the precision.
_REFINED = 20_000
# Up to this many rows, nothing is gained by a short cut to QR.
_FEW = 30
# An exact row of a scaled design is about 1 / EXACT_SHARE long. Far below that, it is rounding.
_NO_CONSTRAINT = 1e-4
# Parameters follow a redundant row if they leave less than this share of its variance in the residuals.
_MOST_UNABSORBED = 0.8


class Undetermined(ArithmeticError):
    """The columns at these positions are linearly dependent."""

    def __init__(self, positions: list[int]) -> None:
        self.positions = positions


class Projection:
    """For whitened data, the solution is `factor @ (basis.T @ data)`.

    The columns of `basis` are orthonormal, but for the first `constraints`, which stand for the exact rows. So
    `factor` is a root of the solution's covariance, and keeps the digits that the covariance itself would lose.
    """

    factor: Floats
    # Only QR scales the columns. Without it, the factor comes quickly from their products.
    _scales: Floats | float = 1.0
    _is_quick = False

    def __init__(self, design: Floats, whitening: Whitening, tolerance: float = 1e-13) -> None:
        design, exact, self._redundant = whitening.apply(design), whitening.exact, whitening.redundant
        self._tolerance, self.exact, self.constraints = tolerance, exact, 0
        if exact is None and (quick := _without_qr(design)) is not None:
            self._design, self._inverse, self.factor, self._is_quick = design, quick, quick, True
            return
        free = design if exact is None else design[~exact]
        lengths = row_norms(free.T)
        if exact is not None:
            lengths = np.where(lengths > 0, lengths, EXACT_SHARE * row_norms(design.T))
        # Powers of two scale without rounding.
        self._scales = scales = np.exp2(-np.ceil(np.log2(np.where(lengths > 0, lengths, 1.0))))
        self._design = np.multiply(design, scales, out=design)
        if exact is None:
            self.basis, self._inverse = self._factored(self._design, np.eye(design.shape[1]))
        else:
            self._constrain(exact)
        self.factor = scales[:, None] * self._inverse

    @cached_property
    def basis(self) -> Floats:
        """QR gives it at once. Without QR it costs a pass over the design, which the steps of a fit can spare."""
        return (self._inverse.T @ self._design.T).T

    def coordinates(self, data: Floats) -> Floats:
        """`basis.T @ data`."""
        found: Floats = data.dot(self._design).dot(self._inverse) if self._is_quick else data.dot(self.basis)
        return found

    def _factored(self, matrix: Floats, directions: Floats) -> tuple[Floats, Floats]:
        """Q and R⁻¹ of a matrix whose columns stand for these directions among the parameters."""
        # The last column, often the constant, goes first. Then a slope does not mix with the huge intercept of a far x.
        basis, triangle = np.linalg.qr(matrix[:, ::-1])
        if triangle.shape[0] == triangle.shape[1] and triangle.diagonal().all():
            inverse: Floats = np.asarray(np.linalg.inv(triangle))
            # No singular value is below 1 / the norm of the inverse.
            if np.abs(inverse).max(initial=0) < 1 / (self._tolerance * max(inverse.size, 1)):
                return basis, inverse[::-1]
        _, sizes, right = np.linalg.svd(triangle[:, ::-1])
        rank = np.count_nonzero(sizes > self._tolerance)
        if rank < matrix.shape[1]:
            shares = np.abs(directions @ right[rank:].T).max(axis=1)
            raise Undetermined(np.flatnonzero(shares > 1e-4 * shares.max()).tolist())
        return basis, np.linalg.inv(triangle)[::-1]

    def _constrain(self, exact: np.ndarray) -> None:
        free, rows = self._design[~exact], self._design[exact]
        left, sizes, right = np.linalg.svd(rows, full_matrices=rows.shape[0] < rows.shape[1])
        self.constraints = count = int(np.count_nonzero(sizes > max(_NO_CONSTRAINT, 1e-10 * sizes[0])))
        pinned, loose = right[:count].T, right[count:].T
        basis, inverse = self._factored(free @ loose, loose)
        self.basis = np.zeros(self._design.shape)
        self.basis[exact, :count] = left[:, :count] / sizes[:count]
        self.basis[~exact, count:] = basis
        self._inverse = np.hstack([pinned - loose @ inverse @ (basis.T @ (free @ pinned)), loose @ inverse])

    @property
    def dof(self) -> int:
        """Rows less columns. An exact or redundant row that settles no parameter tells nothing, and does not count."""
        idle = 0 if self.exact is None else np.count_nonzero(self.exact) - self.constraints
        if self._redundant is not None:
            idle += round(float(np.sum(self._unabsorbed(self._redundant) ** 2)))
        rows, columns = self._design.shape
        return int(rows - columns - idle)

    @property
    def absorbs_redundant(self) -> bool:
        """Whether the parameters follow the redundant rows anyway, as an intercept does the sum of centred data."""
        if self._redundant is None:
            return False
        return bool(np.linalg.norm(self._unabsorbed(self._redundant), 2) ** 2 < _MOST_UNABSORBED)

    def _unabsorbed(self, vectors: Floats) -> Floats:
        free = self.basis[:, self.constraints :]
        return vectors - free @ (free.T @ vectors)

    def chi2(self, residuals: Floats) -> float:
        free = residuals if self.exact is None else residuals[~self.exact]
        return float(free.dot(free))

    def violates(self, residuals: Floats, data: Floats) -> bool:
        """Whether the exact rows, whitened, are missed by more than rounding."""
        if self.exact is None:
            return False
        return bool(np.abs(residuals[self.exact]).max() > 1e-3 / EXACT_SHARE + 1e-12 * np.abs(data[self.exact]).max())

    def solve(self, data: Floats) -> Floats:
        solution = self._inverse @ (self.basis.T @ data)
        if self.exact is None and self._design.size <= _REFINED and 1e-100 < np.abs(data).max() < 1e100:
            solution = self._refined(solution, data)
        scaled: Floats = self._scales * solution
        return scaled

    def _refined(self, solution: Floats, data: Floats) -> Floats:
        """One step of Björck's refinement. It wins back the digits that large residuals or a poor design cost."""
        residuals = data - self._design @ solution
        columns = self._design.T
        misfit = _sums(np.vstack([data, -residuals, *_exact_products(columns, -solution[:, None])]), axis=0)
        gradient = _sums(np.hstack(_exact_products(columns, residuals)), axis=1)
        refined: Floats = solution + self._inverse @ (self.basis.T @ misfit + self._inverse.T @ gradient)
        return refined


def _without_qr(design: Floats) -> Floats | None:
    """R⁻¹ from the products of the columns, in the order of `_factored`. None if that would cost digits."""
    if len(design) <= _FEW:
        return None
    least = 1e-3 if len(design) >= MANY_POINTS else 0.05
    inverse = quick_inverse(column_products(design)[::-1, ::-1], least)
    return None if inverse is None else inverse[::-1]


def _sums(terms: Floats, axis: int) -> Floats:
    """In twice the precision: the leading digits of all terms, cut at one place, add up without rounding (Rump)."""
    large = 2 * terms.shape[axis] * np.abs(terms).max(axis, keepdims=True)
    leading = (terms + large) - large
    sums: Floats = leading.sum(axis) + (terms - leading).sum(axis)
    return sums


def _exact_products(first: Floats, second: Floats) -> tuple[Floats, Floats]:
    """The rounded products and what rounding took from them (Dekker)."""
    rounded = first * second
    (a, b), (c, d) = _halves(first), _halves(second)
    return rounded, ((a * c - rounded) + a * d + b * c) + b * d


def _halves(numbers: Floats) -> tuple[Floats, Floats]:
    spread = (2**27 + 1) * numbers
    high = spread - (spread - numbers)
    return high, numbers - high
