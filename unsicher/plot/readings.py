"""A series of readings against the normal distribution: as a histogram, and on probability paper."""

from __future__ import annotations

import math
from statistics import NormalDist
from typing import TYPE_CHECKING

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.plot import lettering
from unsicher.plot.canvas import axes_for, darker, label_axis, ruler_for
from unsicher.plot.legends import add_legend
from unsicher.plot.points import Series, draw_points, name_of
from unsicher.statistics.argument_checks import numbers_and_unit
from unsicher.statistics.description import Description, describe, resolved
from unsicher.units import difference_unit

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from unsicher.core.floats import Floats
    from unsicher.fitting.hints import Values
    from unsicher.plot.canvas import GivenAxes

_TAILS = (1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.05, 0.1, 0.3)
# With more classes than this, the lines between the bars would hide them.
_MOST_OUTLINED = 60


def histogram(
    readings: Values,
    unit: object = None,
    *,
    bins: str | int | Values = "sturges",
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> GivenAxes:
    """Draw the classes of `us.describe`, and the normal curve with the mean and the deviation of the readings.

    Classes of unequal width are drawn as a density, so that their areas stay true.

    >>> ax = us.plot.histogram([38.6, 38.8, 38.9, 38.9, 39.1, 38.8, 38.7, 38.4], "°C", xlabel="ϑ / °C")
    >>> [int(bar.get_height()) for bar in ax.patches]
    [1, 2, 4, 1]
    """
    summary = describe(readings, unit, bins=bins)
    ax = axes_for(ax)
    ruler = ruler_for(ax.xaxis, summary.unit)
    edges = ruler.positions(summary.edges)
    widths = np.diff(edges)
    are_equal = np.allclose(widths, widths[0], rtol=1e-3, atol=0)
    area = summary.n * widths.mean() if are_equal else 1.0
    heights = summary.counts if are_equal else summary.frequencies / widths
    outline = 0.8 if widths.size <= _MOST_OUTLINED else 0
    label = f"{summary.n} readings"
    bars = ax.bar(edges[:-1], heights, widths, align="edge", alpha=0.55, edgecolor="white", lw=outline, label=label)
    if summary.std:
        mean, std = ruler.positions(summary.mean), ruler.lengths(summary.std)
        grid = np.union1d(np.linspace(edges[0], edges[-1], 50), mean + std * np.linspace(-3.5, 3.5, 281))
        curve = area * np.exp(-0.5 * ((grid - mean) / std) ** 2) / (std * math.sqrt(math.tau))
        ax.plot(grid, curve, color=darker(bars[0].get_facecolor()), label=_normal_label(summary))
    label_axis(ax.xaxis, xlabel, name_of(readings) or "reading", ruler.unit)
    if are_equal:
        label_axis(ax.yaxis, ylabel, "count")
        if ax.get_yscale() == "linear":
            ax.locator_params(axis="y", integer=True)
    else:
        label_axis(ax.yaxis, ylabel, "density", lettering.reciprocal(ruler.unit))
    add_legend(ax)
    return ax


def _normal_label(summary: Description) -> str:
    mean = lettering.result(summary.mean, summary.standard_error, summary.unit)
    std = lettering.number(summary.std, 3, difference_unit(summary.unit))
    return f"normal distribution\nmean = {mean}\ns = {std}"


def probability(
    readings: Values,
    unit: object = None,
    *,
    bins: str | int | Values | None = None,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> GivenAxes:
    """Draw the cumulative frequencies on probability paper, where normal readings lie on a straight line.

    Each reading is a point, and the line has their mean and deviation. With `bins`, the points are the upper edges of
    the classes of `us.describe`, and the line is fitted to them, as one does by hand.

    >>> T = Measurement([2.01, 1.98, 2.03, 2.00, 1.99, 2.02], unit="s", name="T")
    >>> us.plot.probability(T).get_xlabel()
    'T / s'
    """
    summary = describe(readings, unit, bins="sturges" if bins is None else bins)
    if not summary.std:
        raise UnsicherError("The readings are all equal, so they give no line on probability paper.")
    if bins is None:
        from scipy.special import ndtri

        values = np.sort(numbers_and_unit(readings, summary.unit, "readings", None)[0])
        # Blom's positions, which put the expected order statistics of a normal sample on the line.
        quantiles = ndtri((np.arange(1, summary.n + 1) - 0.375) / (summary.n + 0.25))
        mean, std, label = summary.mean, summary.std, _normal_label(summary)
    elif summary.paper is None:
        raise UnsicherError("These classes give fewer than two points on the paper. Take more, or leave out bins=.")
    else:
        paper = summary.paper
        values, quantiles, mean, std = paper.values, paper.quantiles, paper.mean, paper.std
        written = lettering.number(resolved(mean, summary.std), unit=summary.unit)
        label = f"fitted line\nmean = {written}\ns = {lettering.number(std, 3, difference_unit(summary.unit))}"
    ax = axes_for(ax)
    ruler = ruler_for(ax.xaxis, summary.unit)
    colour = draw_points(ax, Series.exact(values).on(ruler), Series.exact(quantiles), label=f"{summary.n} readings")
    ends = np.array([-1, 1]) * max(1.7, np.abs(quantiles).max() + 0.2)
    ax.plot(ruler.positions(mean + std * ends), ends, color=darker(colour), linewidth=1.2, label=label, zorder=1.9)
    label_axis(ax.xaxis, xlabel, name_of(readings) or "reading", ruler.unit)
    label_axis(ax.yaxis, ylabel, "cumulative frequency / %")
    _rule_paper(ax, ax.dataLim.intervaly)
    add_legend(ax)
    return ax


def _rule_paper(ax: Axes, reach: Floats) -> None:
    """The axis counts standard deviations, and its ticks give the share of a normal distribution below."""
    shares = np.array([*_TAILS, 0.5, *(1 - tail for tail in reversed(_TAILS))])
    places = np.array([NormalDist().inv_cdf(share) for share in shares])
    shown = np.abs(places) <= np.abs(reach).max()
    ax.set_yticks(places[shown], [lettering.number(round(100 * share, 8), exponent="none") for share in shares[shown]])
    ax.grid(True, linewidth=0.5, alpha=0.5)
