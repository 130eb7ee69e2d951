"""The noise that a peak must stand out from: what was stated, and what the scatter shows beyond that."""

import math
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from unsicher.core.floats import Floats, Indices
from unsicher.core.hub import is_transform
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import dense, identity
from unsicher.core.running_sums import RunningSum
from unsicher.core.transforms import changes
from unsicher.core.variance import uncertainties
from unsicher.errors import FitWarning, warn
from unsicher.fitting.weighting.point_errors import PointErrors
from unsicher.measurement import MeasurementArray, access
from unsicher.peaks.scatter import FEWEST_POINTS, Scatter, scatter_of
from unsicher.signals.floor import marked_floor

# As a share of the largest |y|, less than this is the rounding of floats.
_ROUNDING = 1e-13
_MOST_STEPS = 100
# A spectrum's floor is a cautious estimate, and adds to the uncertainties only if it is so many times the stated noise.
_CLEARLY_MORE = 2.5


class Curve(NamedTuple):
    """Plain numbers in the order of x. `noise` is what makes neighbours differ, so it has no shared error in it."""

    x: Floats
    y: Floats
    noise: Floats
    # The part that a running sum has gathered, which does not average out.
    drift: Floats
    # The part of the noise that nobody stated, and the degrees of freedom of its estimate.
    unstated: Floats
    dof: float
    # The step of the readings, if they were rounded.
    step: float
    is_stated: bool
    is_spectrum: bool


def curve_of(x: MeasurementArray, y: MeasurementArray, repeats: Indices, scale: float) -> Curve:
    """Each point is the mean of `repeats` readings. y is divided by `scale`, which brings it into −1 … 1."""
    places, values, none = x.value, y.value / scale, np.zeros(y.size)
    (of_y, drift), of_x = np.divide(_stated_noise(y), abs(scale)), _stated_noise(x)[0]
    stated = np.hypot(of_y, _through_slope(places, values, of_x)) if of_x.any() else of_y
    step, wanted, dof = _step(values), none, math.inf
    floor = marked_floor(y) / abs(scale)
    if floor.any():
        wanted = floor if np.median(floor) > _CLEARLY_MORE * np.median(stated) else none
    elif y.size >= FEWEST_POINTS and np.ptp(values):
        scatter = scatter_of(places, values, step)
        scatter = scatter._replace(u=scatter.u / np.sqrt(repeats * np.mean(1 / repeats)))
        if not of_y.any():
            # Equal readings in a row share their rounding error.
            runs = np.cumsum(np.diff(values, prepend=np.nan) != 0)
            wanted, dof = np.maximum(scatter.u, step * np.sqrt(np.bincount(runs)[runs] / 12) + _ROUNDING), scatter.dof
        elif _exceeds(scatter, stated):
            wanted, dof = scatter.u, scatter.dof
    unstated = np.sqrt(np.maximum(wanted**2 - of_y**2, 0))
    # A u from a few readings or counts may be small by chance, so those of the neighbours count too.
    nearby = np.sqrt(ndimage.convolve1d(stated**2, np.full(7, 1 / 7)))
    noise = np.max([stated, nearby, wanted, floor], axis=0).clip(_ROUNDING)
    return Curve(places, values, noise, drift, unstated, dof, step, bool(of_y.any()), bool(floor.any()))


def has_unlike_sweeps(curve: Curve, as_given: Floats) -> bool:
    """Whether y zigzags beyond its noise in the order of x, but not in the order in which it was given."""
    bends = np.abs(np.diff(curve.y, 2))
    is_zigzag = (bends > np.abs(curve.y[2:] - curve.y[:-2])) & (bends > 6 * curve.noise[1:-1])
    return bool(is_zigzag.mean() > 0.1 and bends.mean() > 1.5 * np.abs(np.diff(as_given, 2)).mean())


def _exceeds(scatter: Scatter, stated: Floats) -> bool:
    """Whether the points show noise that their uncertainties leave out. Warns if it is far more."""
    excess = np.median(scatter.u) / np.sqrt(np.mean(stated**2))
    if excess < 1.1 + 2.5 / math.sqrt(scatter.dof):
        return False
    if not scatter.is_independent:
        # The right u for each point, but smoothed: neighbours differ by less, and means by more.
        return bool(excess < min(0.8 * scatter.growth, math.sqrt(2 * scatter.length)))
    if excess > 3:
        warn(
            f"The points scatter {excess:.0f} times as much as their uncertainties allow, so the peaks were judged "
            "by the scatter. Check the uncertainties of y.",
            FitWarning,
        )
    return True


def _stated_noise(series: MeasurementArray) -> tuple[Floats, Floats]:
    """The points' own random errors, and the drift among them. One that neighbours share, as after smoothing,
    counts as it does in a mean."""
    jacobian = access.jacobian_of(series)
    kinds = [is_transform(term.basis) + isinstance(term.basis, RunningSum) for term in jacobian.terms]
    written, transformed, summed = (
        Jacobian(jacobian.shape, [term for term, each in zip(jacobian.terms, kinds, strict=True) if each == kind])
        for kind in range(3)
    )
    errors = PointErrors([written])
    noise, root = errors.own_u(0, random=True), errors.roots[0]
    if noise.any() and root.linked.shape[1]:
        noise = np.maximum(noise, np.sqrt(np.abs(root.without_shared.times(np.ones(series.size)))))
    if transformed.terms:
        noise = np.hypot(noise, _transformed_noise(_random(transformed)))
    drift = uncertainties(_random(summed))
    return np.hypot(noise, drift), drift


def _random(jacobian: Jacobian) -> Jacobian:
    return jacobian.with_sources(lambda source: source.twin(0.0) if source.traits.systematic else source)


def _transformed_noise(random: Jacobian) -> Floats:
    """As for smoothed noise, for a spectrum or a filtered series, whose covariance is too large to write out."""
    columns, of_sum = random.summed((0,)).written_out()
    root = columns.whiten(identity(columns.width))
    with_sum = changes(random, columns, root @ dense(columns.whiten(of_sum))[0])
    return np.maximum(uncertainties(random), np.sqrt(np.abs(with_sum)))


def _through_slope(x: Floats, y: Floats, u: Floats) -> Floats:
    """The noise that errors of x cause. Points may have changed places, so the slope is the steepest nearby."""
    reach = np.maximum(2 * u, np.gradient(x))
    slopes = np.abs(np.interp(x + reach, x, y) - np.interp(x - reach, x, y)) / (2 * reach)
    return np.asarray(u * ndimage.maximum_filter1d(slopes, 5))


def _step(values: Floats) -> float:
    gaps = np.diff(np.unique(values))
    if not gaps.size or gaps.min() < 1e-7:
        return 0.0
    steps = gaps / gaps.min()
    if np.median(np.abs(steps - np.rint(steps))) < 0.05:
        return float(gaps.min())
    # Among few values, no two need be a single step apart. A handful are rather levels that somebody typed.
    multiples = np.outer(np.arange(1, _MOST_STEPS), steps[:20])
    whole = np.flatnonzero(np.abs(multiples - np.rint(multiples)).max(axis=1) < 1e-6)
    return float(gaps.min() / (whole[0] + 1)) if whole.size and gaps.size > 3 else 0.0
