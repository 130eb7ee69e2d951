"""The distribution from a Monte Carlo run against that of linear propagation."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement
from unsicher.plot import lettering
from unsicher.plot.canvas import Ruler, axes_for, darker, label_axis, ruler_for
from unsicher.plot.legends import add_legend
from unsicher.propagation.monte_carlo.complex_result import ComplexMonteCarlo
from unsicher.propagation.monte_carlo.result import MonteCarlo
from unsicher.statistics import coverage, student

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from numpy.typing import ArrayLike

    from unsicher.plot.canvas import GivenAxes

_MOST_CLASSES = 120
_TAIL = 0.0005


def monte_carlo(
    mc: MonteCarlo,
    index: ArrayLike | None = None,
    *,
    p: float = student.USUAL_PROBABILITY,
    shortest: bool = False,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> GivenAxes:
    """Draw the density of the samples, the curve of the linear result, and the ends of both coverage intervals.

    `index` picks one element of an array result. `p` and `shortest` are those of `mc.interval`.

    >>> mc = us.monte_carlo("A = x^2", Measurement(1, 0.3, "m"), samples=100_000, seed=1)
    >>> us.plot.monte_carlo(mc).get_ylabel()
    'probability density / (1/m²)'
    """
    element = _checked_index(mc, index)
    linear = mc.linear[element] if element else mc.linear
    trials = np.moveaxis(mc.samples, 0, -1)[element]
    samples = trials[~np.isnan(trials)]
    value, u, *ends = (float(np.asarray(each)[element]) for each in (mc.value, mc.u, *mc.interval(p, shortest)))
    if not u > 0 or not np.isfinite(ends).all():
        raise UnsicherError("The samples are all equal, or too few are finite, so there is no distribution to draw.")
    ax = axes_for(ax)
    ruler = ruler_for(ax.xaxis, mc.unit)
    interval = f"{lettering.percent(p)} interval"

    edges = _edges(samples, *ends)
    density = np.histogram(samples, edges)[0] / samples.size / ruler.lengths(np.diff(edges))
    label = f"Monte Carlo: {lettering.result(value, u, mc.unit)}"
    if samples.size < trials.size:
        label += f"\n{trials.size - samples.size} of {trials.size} samples outside the domain"
    steps = ax.stairs(density, ruler.positions(edges), fill=True, alpha=0.5, label=label)
    peak = density.max()
    colour = darker(steps.get_facecolor())
    ax.vlines(ruler.positions(np.array(ends)), 0, 0.5 * peak, colors=[colour], lw=1.2, label=f"its {interval}")
    _draw_linear(ax, linear, ruler, p, peak, edges, f"its {interval}")

    name = (mc.linear.name or "result") + (str(list(element)) if element else "")
    label_axis(ax.xaxis, xlabel, name, ruler.unit)
    label_axis(ax.yaxis, ylabel, "probability density", lettering.reciprocal(ruler.unit))
    add_legend(ax)
    return ax


def _checked_index(mc: MonteCarlo, index: ArrayLike | None) -> tuple[int, ...]:
    if isinstance(mc, ComplexMonteCarlo):
        raise TypeError("This result is complex. Draw mc.real or mc.imag, or simulate abs or np.angle of the function.")
    if not isinstance(mc, MonteCarlo):
        raise TypeError(f"us.plot.monte_carlo takes the result of us.monte_carlo, not a {type(mc).__name__}.")
    element = () if index is None else tuple(np.atleast_1d(index).tolist())
    shape = mc.linear.shape
    if len(element) != len(shape) or not all(
        type(i) is int and -n <= i < n for i, n in zip(element, shape, strict=True)
    ):
        advice = f"Pick one element, as with index={(0,) * len(shape) if len(shape) > 1 else 0}."
        raise UnsicherError(f"This result has the shape {shape}. {advice if shape else 'Leave out the index.'}")
    return element


def _edges(samples: Floats, low: float, high: float) -> Floats:
    """Classes over nearly all samples, but not so far into a long tail that the interval shrinks to a line."""
    first, last = np.quantile(samples, [_TAIL, 1 - _TAIL])
    reach = (high - low) / 2 or np.inf
    first, last = min(max(first, low - reach), low), max(min(last, high + reach), high)
    if first == last:
        first, last = samples.min(), samples.max()
    return np.unique(np.linspace(first, last, min(math.ceil(2 * math.cbrt(samples.size)), _MOST_CLASSES) + 1))


def _draw_linear(ax: Axes, linear: Measurement, ruler: Ruler, p: float, peak: float, edges: Floats, ends: str) -> None:
    """Student's t with the effective degrees of freedom, as `us.interval` takes it; mostly that is the normal curve."""
    from scipy import stats

    label = f"linear: {lettering.result(linear.value, linear.u, linear.unit)}"
    centre, width = ruler.positions(linear.value), ruler.lengths(float(student.standard_u(linear)))
    if not 0 < width < math.inf or not math.isfinite(centre):
        ax.plot([centre, centre], [0, peak], color="C3", label=label)
        return
    limits = ruler.positions(np.array(coverage.interval(linear, p)))
    grid = np.union1d(ruler.positions(edges), centre + width * np.linspace(-3.5, 3.5, 281))
    curve = stats.t.pdf(grid, linear.dof, centre, width)
    # A far narrower linear result would flatten the samples.
    ax.plot(grid, np.where(curve < 3 * peak, curve, np.nan), color="C3", label=label)
    ax.vlines(limits, 0, 0.4 * peak, colors="C3", linestyles="dashed", lw=1.2, label=ends)
