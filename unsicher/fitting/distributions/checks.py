"""Whether the density describes the samples, and whether the uncertainties mean what they usually do."""

from collections.abc import Iterator

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.matrices import row_norms
from unsicher.fitting.distributions.events import Events
from unsicher.fitting.distributions.maximum import Maximum
from unsicher.fitting.distributions.samples import Samples
from unsicher.fitting.solving.goodness import Goodness
from unsicher.fitting.solving.likelihood import Likelihood, unit_steps
from unsicher.fitting.solving.poisson import goodness_of_counts

# Where so many events are expected, chance leaves none once in 3000 fits.
_MISSED = 8.0
# A sample is an outlier if chance puts any that far out less often than this.
_OUTLYING = 2e-4
_PER_CLASS = 5


def chances(found: Maximum, edges: Floats) -> Floats:
    return found.density.values([edges[:-1], edges[1:]], found.optimum.p)


def goodness_in_bins(found: Maximum, samples: Samples, edges: Floats, fitted: int) -> Goodness | None:
    """As in the likelihood, the outer bins reach to the ends of the range."""
    dof = edges.size - 2 - fitted
    if dof < 1:
        return None
    edges = np.array([found.density.ends[0], *edges[1:-1], found.density.ends[1]])
    return goodness_of_counts(samples.size * chances(found, edges), samples.counts(edges), dof)


def goodness_in_classes(found: Maximum, samples: Samples) -> Goodness | None:
    """For single events, in classes that are about equally likely. They lose fewer degrees of freedom than bins that
    were fitted themselves (Chernoff and Lehmann), so half the parameters are taken off.
    """
    low, high = found.density.ends
    knots = np.union1d(found.density.shape.knots, samples.some(500))
    knots = np.unique([low, *knots[(low < knots) & (knots < high)], high])
    count = min(samples.size // _PER_CLASS, round(2 * samples.size**0.4))
    below = np.cumsum(chances(found, knots))[:-1]
    if count < 3 or not below.size:
        return None
    inner = samples.between_steps(np.interp(np.arange(1, count) / count, below, knots[1:-1]))
    edges = np.unique([low, *inner[(low < inner) & (inner < high)], high])
    return goodness_in_bins(found, samples, edges, found.optimum.p.size // 2)


def _beyond_samples(found: Maximum, samples: Samples, margin: float) -> Floats:
    """The events that are expected below the smallest sample and above the largest."""
    (low, high), p = found.density.ends, found.optimum.p
    bins = [np.array([low, samples.high + margin]), np.array([samples.low - margin, high])]
    return samples.size * found.density.values(bins, p)


def of_empty_ends(found: Maximum, samples: Samples) -> Iterator[str]:
    expected = _beyond_samples(found, samples, samples.step / 2)
    for number, side, end in zip(expected, ("below", "above"), (samples.low, samples.high), strict=True):
        if number > _MISSED:
            yield (
                f"The fitted density expects {number:.0f} events {side} {samples.text(end)}, but there are none, so "
                "the result is biased. If none could be recorded there, give the true limits as range=(low, high); "
                "otherwise the density has the wrong shape."
            )
            return


def outlier(found: Maximum, samples: Samples) -> int | None:
    """The index of a sample that lies too far out in a tail."""
    expected = _beyond_samples(found, samples, -samples.step / 2)
    values = found.density.values([np.array([samples.low, samples.high])], found.optimum.p)
    # Next to an end of the range there is little room, however high the density.
    is_rare = (expected < _OUTLYING) & (samples.size * values * (samples.high - samples.low) < 0.1)
    return int(samples.values.argmax() if is_rare[1] else samples.values.argmin()) if is_rare.any() else None


def of_rounding(found: Maximum, samples: Samples) -> Iterator[str]:
    """Compares with the fit to bins around the rounded values."""
    if not samples.step:
        return
    values, counts = np.unique(samples.between_steps(samples.ordered + samples.step / 4), return_counts=True)
    cells = Events([values - samples.step, values], counts.astype(float), 0.1)
    factor = found.optimum.projection.factor
    shifts = np.abs(factor @ factor.T @ cells.likelihood(found.density).gradient(found.optimum.p)) / row_norms(factor)
    if shifts.max() > 0.5:
        yield (
            f"The samples come in steps of {samples.step:.6g}, which shifts {found.density.names[shifts.argmax()]} by "
            f"about {shifts.max():.2g} times its uncertainty. Give bins whose edges lie between the steps, or for "
            "counts take a discrete distribution, such as scipy.stats.poisson."
        )


def of_own_errors(found: Maximum, samples: Samples, own_u: Floats) -> Iterator[str]:
    """Noise adds its variance to that of the samples, which matters once that exceeds the variance's uncertainty."""
    if np.mean(own_u**2) / samples.values.var() > max(np.sqrt(2 / samples.size), 0.01):
        yield (
            "The samples' own uncertainties widen their distribution noticeably, and the fit does not take that out. "
            "The parameters describe the readings with their noise, unless the density includes it."
        )


def of_near_edges(found: Maximum, samples: Samples) -> Iterator[str]:
    """An edge of the density that a parameter moves onto a sample is a wall in the likelihood."""
    shape, p, probes = found.density.shape, found.optimum.p, np.array([samples.low, samples.high])
    for name, step in zip(shape.names, unit_steps(found.optimum.projection.factor), strict=True):
        for moved in (p + 2 * step, p - 2 * step):
            values = np.nan_to_num(shape.values(probes, moved))
            # A tail that underflows is no edge.
            ends_sharply = (values == 0) & (shape.values(probes, p) > 1e-6 * shape.values(shape.probes, p).max())
            if ends_sharply.any() and np.mean(shape.values(shape.probes, moved) > 0) > 0.5 and samples.size > 30:
                yield (
                    f"Within the uncertainty of {name}, an edge of the density reaches the outermost sample, so the "
                    "uncertainties do not have their usual meaning. If the edge is known, write it into the density."
                )
                return


def lopsided(likelihood: Likelihood, p: Floats, root: Floats) -> list[str]:
    """The parameters whose interval is far from symmetric, as that of tau is once u is half its value."""
    # A kink in the density makes the cost ragged over short steps.
    length = 0.1 if likelihood.is_smooth else 1.0
    down, up = likelihood.rises(p, root, length).T
    is_even = (np.abs(up - down) < 0.6 * length * (up + down)) & (up + down < np.inf)
    return [name for name, even in zip(likelihood.model.names, is_even, strict=True) if not even]
