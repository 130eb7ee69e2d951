"""The profile of a fit's parameter, and the contour of two, beside the linear approximation."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting import Fit
from unsicher.fitting.access import contour_of, method_of, profiler_of
from unsicher.fitting.result.profile import ONE_SIGMA
from unsicher.plot import lettering
from unsicher.plot.canvas import axes_for, label_axis, ruler_for
from unsicher.plot.legends import add_legend

if TYPE_CHECKING:
    from unsicher.plot.canvas import GivenAxes

# The curves are drawn up to this multiple of the rise at the limits.
_HIGHEST = 3.0


def profile(
    fit: Fit,
    name: str | int | np.integer,
    *,
    p: float = ONE_SIGMA,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> GivenAxes:
    """Draw how the cost rises along a parameter, the limits of `fit.profile`, and the parabola that ± u stands for.

    >>> fit = us.fit("exp(-x/tau)", [1, 2, 3], Measurement([0.6, 0.4, 0.2], 0.15))
    >>> us.plot.profile(fit, "tau").get_legend().get_texts()[0].get_text()
    'profile: 2.0 +0.6 −0.5'
    """
    profiler = profiler_of(_checked(fit, "profile"), name, p)
    result, u, k = profiler.parameter.result, profiler.parameter.u, profiler.k
    if not u:
        raise FitError(f"{result.name} has no uncertainty, so there is no profile to draw.")
    limits, (places, rises) = profiler.limits(), profiler.curve()
    ax = axes_for(ax)
    ruler = ruler_for(ax.xaxis, result.unit)
    # One point beyond the top stays, so that a steep wall shows.
    low = rises <= _HIGHEST * k * k
    shown = np.convolve(low, np.ones(3))[1:-1] > 0
    label = f"profile: {lettering.literal(limits.format(markup='unicode'))}"
    (line,) = ax.plot(ruler.positions(places[shown]), rises[shown], label=label)
    sigmas, colour = np.linspace(-1.7 * k, 1.7 * k, 101), line.get_color()
    label = f"linear: {lettering.result(result.value, k * u, result.unit)}"
    ax.plot(ruler.positions(result.value + u * sigmas), sigmas**2, "--", color="0.4", lw=1.2, label=label)
    ends = np.array([limits.low, limits.high])
    across = ruler.positions(np.clip(ends, places[0], places[-1]))
    ax.plot(across, [k * k] * 2, ":", color=colour, label=f"{lettering.percent(limits.p)} interval")
    ax.vlines(ruler.positions(ends[np.isfinite(ends)]), 0, k * k, colors=[colour], linestyles=":")
    ax.set_ylim(min(rises.min(), 0), _HIGHEST * k * k, auto=None)
    label_axis(ax.xaxis, xlabel, limits.name, ruler.unit)
    label_axis(ax.yaxis, ylabel, "Δχ²" if method_of(fit).likelihood == "gaussian" else "−2 Δ ln L")
    add_legend(ax)
    return ax


def contour(
    fit: Fit,
    a: str | int | np.integer,
    b: str | int | np.integer,
    *,
    p: float = ONE_SIGMA,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
) -> GivenAxes:
    """Draw the region that holds two parameters at once with the probability `p`, and the ellipse of their covariance.

    The other parameters are refitted. The region reaches further than the limits of each parameter by itself.

    >>> fit = us.fit("a*exp(-x/tau)", [1, 2, 3], Measurement([0.6, 0.4, 0.2], 0.05))
    >>> us.plot.contour(fit, "a", "tau").get_ylabel()
    'tau'
    """
    first, second, outline, ellipse = contour_of(_checked(fit, "contour"), a, b, p)
    ax = axes_for(ax)
    x, y = ruler_for(ax.xaxis, first.unit), ruler_for(ax.yaxis, second.unit)
    label = f"{lettering.percent(p)} region" + " (open)" * bool(np.isnan(outline).any())
    (line,) = ax.plot(x.positions(outline[0]), y.positions(outline[1]), label=label)
    ax.plot(x.positions(ellipse[0]), y.positions(ellipse[1]), "--", color="0.4", lw=1.2, label="linear")
    ax.plot(x.positions(first.value), y.positions(second.value), "+", color=line.get_color(), ms=9, label="best fit")
    label_axis(ax.xaxis, xlabel, str(first.name), x.unit)
    label_axis(ax.yaxis, ylabel, str(second.name), y.unit)
    add_legend(ax)
    return ax


def _checked(fit: Fit, function: str) -> Fit:
    if not isinstance(fit, Fit):
        raise TypeError(f"us.plot.{function} takes a fit and then names of its parameters, not a {type(fit).__name__}.")
    return fit
