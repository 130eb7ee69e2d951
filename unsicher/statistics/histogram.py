"""The classes of a histogram, and the line through their cumulative frequencies on probability paper."""

import math
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import require_memory
from unsicher.errors import UnsicherError
from unsicher.statistics.argument_checks import numbers_and_unit
from unsicher.units import Unit

RULES = ("sturges", "scott", "log")


@dataclass(frozen=True, eq=False)
class ProbabilityPaper:
    """Points and line on probability paper, where normal readings give `quantiles = (values - mean) / std`.

    `values` are upper class edges, and `quantiles` the normal quantiles of their cumulative frequencies.

    >>> paper = us.describe([1, 2, 2, 3, 3, 3, 4, 4, 5], bins=np.arange(0.5, 6)).paper
    >>> round(paper.mean, 1), round(paper.std, 1)
    (3.0, 1.2)
    """

    values: Floats
    quantiles: Floats
    mean: float
    std: float


def class_edges(readings: Floats, std: float, bins: object, unit: Unit | None) -> Floats:
    """From a rule, a number of classes, or the edges themselves."""
    low, high = float(readings.min()), float(readings.max())
    if isinstance(bins, list | tuple | range) or getattr(bins, "shape", False):
        return _checked_edges(bins, unit)
    count = _class_count(bins, readings.size, (high - low) / std if std else 0.0)
    if low == high:
        margin = abs(low) / 100 or 0.5
        return np.array([low - margin, high + margin])
    require_memory(count, f"A histogram of {count} classes")
    # Classes narrower than the spacing of floats would repeat an edge.
    return np.unique(np.linspace(low, high, count + 1))


def _class_count(bins: object, n: int, range_in_std: float) -> int:
    if isinstance(bins, Integral) and not isinstance(bins, bool) and int(bins) > 0:
        return int(bins)
    if bins == "sturges":
        return math.ceil(math.log2(n) + 1)
    if bins == "scott":
        return math.ceil(range_in_std / math.cbrt(24 * math.sqrt(math.pi) / n))
    if bins == "log":
        return round(5 * math.log10(n))
    raise UnsicherError(
        f"bins={bins!r} is unknown; give a rule ({', '.join(map(repr, RULES))}), a number of classes, or their edges."
    )


def _checked_edges(bins: object, unit: Unit | None) -> Floats:
    edges, _ = numbers_and_unit(bins, unit, "class edges", "Pass their .value.")
    if edges.ndim != 1 or edges.size < 2 or not np.isfinite(edges).all() or not np.all(np.diff(edges) > 0):
        raise UnsicherError("The class edges must be two or more finite numbers in rising order.")
    return edges.copy()


def class_counts(readings: Floats, edges: Floats) -> Indices:
    """A reading on an edge is in the upper class, also where rounding has moved the edge, as in 0.1 + 0.2."""
    narrowest = np.diff(edges).min()
    slack = min(1e-9 * narrowest + 4 * np.spacing(np.abs(edges).max()), narrowest / 4)
    counts = np.histogram(readings, np.append(edges[:-1] - slack, edges[-1] + slack))[0]
    if counts.sum() < readings.size:
        raise UnsicherError(
            f"The classes reach from {edges[0]:.15g} to {edges[-1]:.15g}, but the readings from {readings.min():.15g} "
            f"to {readings.max():.15g}. Widen the classes, so that every reading is counted."
        )
    return counts


def probability_paper(edges: Floats, cumulative: Floats) -> ProbabilityPaper | None:
    """None if the classes give no line. Frequencies of 0 and 1 lie off the paper."""
    from scipy import special

    on_paper = (cumulative > 0) & (cumulative < 1)
    values, shares = edges[1:][on_paper], cumulative[on_paper]
    if np.unique(shares).size < 2:
        return None
    quantiles = special.ndtri(shares)
    # One over each quantile's binomial uncertainty: as by eye, the middle counts more than the thin tails.
    weights = np.exp(-(quantiles**2) / 2) / np.sqrt(shares * (1 - shares))
    span = values[-1] - values[0]
    slope, intercept = np.polyfit((values - values[0]) / span, quantiles, 1, w=weights)
    return ProbabilityPaper(values, quantiles, float(values[0] - span * intercept / slope), float(span / slope))
