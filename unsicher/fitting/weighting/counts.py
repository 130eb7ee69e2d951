"""What goes wrong when counts weight themselves: a low count gets a small uncertainty, and so too much weight."""

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import nonzeros
from unsicher.core.source import Source
from unsicher.core.terms import is_thin
from unsicher.core.variance import uncertainties


def _counted(jacobian: Jacobian) -> tuple[Indices, Floats, Floats]:
    """For each time that a point depends on a count: the point, the sensitivity and the count."""
    terms = [term for term in jacobian.terms if is_thin(term, jacobian.size)]
    columns, matrix = Jacobian(jacobian.shape, terms).written_out()
    counts = np.full(columns.width, np.nan)
    for source in columns.sources:
        if _holds_counts(source):
            counts[columns.span(source)] = source.value
    rows, places, sensitivities = nonzeros(matrix)
    kept = ~np.isnan(counts[places])
    return rows[kept], sensitivities[kept], counts[places[kept]]


def _has_counts(jacobian: Jacobian) -> bool:
    return any(map(_holds_counts, jacobian.sources))


def _holds_counts(source: Source) -> bool:
    """Whether it came from `from_counts`, or is a series that was written as `Measurement(N, np.sqrt(N))`."""
    if source.traits.counts or source.size < 3 or source.factor is not None:
        return source.traits.counts
    counts, u = np.ravel(source.value), np.ravel(source.u)
    if not counts[0].is_integer() or not 0 <= counts.min() < counts.max():
        return False
    return bool(np.array_equal(counts, np.round(counts)) and np.allclose(u, np.sqrt(counts), rtol=5e-10, atol=0))


def zero_counts(jacobian: Jacobian, own_u: Floats) -> Indices:
    """The points that look exact only because nothing was counted."""
    if own_u.all() or not _has_counts(jacobian):
        return np.zeros(0, dtype=np.intp)
    rows, _, counts = _counted(jacobian)
    return np.unique(rows[(counts == 0) & (own_u[rows] == 0)])


def count_bias(jacobian: Jacobian, residuals: Floats) -> Floats | None:
    """The change of the data that would act like weights from the expected counts; None if there are no counts."""
    if not _has_counts(jacobian):
        return None
    rows, sensitivities, counts = _counted(jacobian)
    u = uncertainties(jacobian)
    u = np.where(u == 0, 1.0, u)
    # How a point's variance grows with its value, over that variance.
    growth = np.bincount(rows, (sensitivities / u[rows]) ** 3 * counts, jacobian.size) / u
    bias: Floats = growth * residuals**2
    return bias


def count_growth(jacobian: Jacobian, readings: Floats) -> Floats | None:
    """How each point's variance grows with its value, if the points are sums of counts times factors."""
    if not _has_counts(jacobian):
        return None
    rows, sensitivities, counts = _counted(jacobian)

    def summed(numbers: Floats) -> Floats:
        return np.asarray(np.bincount(rows, numbers, jacobian.size), dtype=float)

    if not rows.size or np.ptp(readings - summed(sensitivities * counts)) > 1e-9 * np.abs(readings).max():
        return None
    # An empty bin would grow with its first count.
    shares = sensitivities**2 * np.where(summed(counts)[rows] > 0, counts, 1.0)
    return summed(sensitivities * shares) / np.where(summed(shares) > 0, summed(shares), 1.0)
