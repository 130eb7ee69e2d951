"""What goes wrong when counts weight themselves: a low count gets a small uncertainty, and so too much weight."""

import numpy as np

from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats, Indices, nonzeros
from unsicher.core.terms import is_thin
from unsicher.core.variance import uncertainties

# A bias of more than this share of the uncertainty is worth a warning.
TOLERATED_BIAS = 0.1


def _counted(jacobian: Jacobian) -> tuple[Indices, Floats, Floats]:
    """For each time that a point depends on a count: the point, the sensitivity and the count."""
    terms = [term for term in jacobian.terms if is_thin(term, jacobian.size)]
    columns, matrix = Jacobian(jacobian.shape, terms).written_out()
    counts = np.full(columns.width, np.nan)
    for source in columns.sources:
        if source.traits.counts:
            counts[columns.span(source)] = source.value
    rows, places, sensitivities = nonzeros(matrix)
    kept = ~np.isnan(counts[places])
    return rows[kept], sensitivities[kept], counts[places[kept]]


def _has_counts(jacobian: Jacobian) -> bool:
    return any(source.traits.counts for source in jacobian.sources)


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
