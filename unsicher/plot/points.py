"""Points with error bars."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, access
from unsicher.plot.canvas import Ruler, axes_for, label_axis, ruler_for
from unsicher.plot.legends import add_legend

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.typing import ColorType

    from unsicher.fitting.hints import Values
    from unsicher.measurement.hints import ScalarOrText
    from unsicher.plot.canvas import GivenAxes

# From so many points on, markers shrink and bars lose their caps.
_MANY = 60
# From so many on, the bars would merge into one blot, so only a few points get theirs.
_CLOUD = 1000
_BARS_IN_CLOUD = 30
_DOT = 1.6


class Series(NamedTuple):
    """Flat values with the half-lengths of their error bars."""

    values: Floats
    u: Floats

    @staticmethod
    def exact(values: Floats) -> Series:
        return Series(values, np.zeros(values.size))

    def on(self, ruler: Ruler) -> Series:
        return Series(ruler.positions(self.values), ruler.lengths(self.u))


def errorbar(
    x: ScalarOrText | Values,
    y: ScalarOrText | Values,
    *,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    **style: object,
) -> GivenAxes:
    """Draw y against x, with bars of ± u in both. Further keywords, such as `label` and `color`, go to Matplotlib.

    >>> I = Measurement([10.1, 19.8, 30.3], 0.4, "mA", name="I")
    >>> U = Measurement([1.02, 1.97, 3.05], 0.05, "V", name="U")
    >>> us.plot.errorbar(I, U).get_ylabel()
    'U / V'
    """
    refuse_given_bars(style)
    x, y = access.paired(x, y)
    across, up = access.as_measurement(x, texts=True), access.as_measurement(y, texts=True)
    if across.ndim > 1 or up.ndim > 1 or (across.shape and up.shape and across.shape != up.shape):
        raise UnsicherError(
            f"x and y must be series of one length, but their shapes are {across.shape} and {up.shape}. "
            "Draw each series with its own call, and pass ax= to have them in one figure."
        )
    size = np.broadcast(across.value, up.value).size
    ax = axes_for(ax, xscale, yscale)
    x_ruler, y_ruler = ruler_for(ax.xaxis, across.unit), ruler_for(ax.yaxis, up.unit)
    draw_points(ax, _series(across, size).on(x_ruler), _series(up, size).on(y_ruler), **style)
    label_axis(ax.xaxis, xlabel, name_of(x) or "x", x_ruler.unit)
    label_axis(ax.yaxis, ylabel, name_of(y) or "y", y_ruler.unit)
    add_legend(ax)
    return ax


def refuse_given_bars(style: dict[str, object]) -> None:
    for keyword in sorted({"xerr", "yerr"} & style.keys()):
        raise TypeError(f"The bars come from the measurements. In place of {keyword}=u, pass Measurement(values, u).")


def name_of(given: object) -> str | None:
    """The name of a measurement or of a pandas column."""
    name = getattr(given, "name", None)
    return name if isinstance(name, str) else None


def _series(x: Measurement, size: int) -> Series:
    return Series(np.broadcast_to(x.value, size), np.broadcast_to(x.u, size))


def draw_points(ax: Axes, x: Series, y: Series, **style: Any) -> Any:
    """Returns the colour that the points got."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    count, has_bars = x.values.size, x.u.any() or y.u.any()
    defaults: dict[str, Any] = {} if "fmt" in style else {"marker": "o", "linestyle": "none"}
    if count >= _CLOUD and not has_bars:
        defaults |= {"markersize": _DOT, "markeredgewidth": 0, "rasterized": True, "zorder": 1}
    elif _MANY <= count < _CLOUD:
        defaults |= {"markersize": 2.5, "elinewidth": 0.6, "capsize": 0, "zorder": 1.5}
    else:
        defaults |= {"markersize": 4, "elinewidth": 1, "capsize": 2.5}
    style = defaults | normalize_kwargs(style, Line2D)
    is_thinned = count >= _CLOUD and has_bars
    chosen = _spread_along(ax, x.values) if is_thinned else slice(None)
    x_bars, y_bars = (series.u[chosen] if series.u.any() else None for series in (x, y))
    markers, _, bars = ax.errorbar(x.values[chosen], y.values[chosen], y_bars, x_bars, **style).lines
    colour: Any = markers.get_color() if markers else bars[0].get_edgecolor()[0] if bars else "C0"
    if is_thinned:
        _draw_cloud(ax, x.values, y.values, colour)
    return colour


def _spread_along(ax: Axes, x: Floats) -> Indices:
    """The indices of a few points, as evenly spaced on the axis as the data allow."""
    with np.errstate(all="ignore"):
        positions = np.log(x) if ax.get_xscale() == "log" else x
    order: Indices = np.argsort(positions)
    order = order[np.isfinite(positions[order])]
    if not order.size:
        return order
    wanted = np.linspace(positions[order[0]], positions[order[-1]], _BARS_IN_CLOUD)
    return order[np.unique(np.searchsorted(positions[order], wanted))]


def _draw_cloud(ax: Axes, x: Floats, y: Floats, colour: ColorType) -> None:
    """Pale enough for bars and curves to show, yet opaque, so that no outlier fades. As pixels, to keep a PDF small."""
    from matplotlib.colors import to_rgb

    pale = tuple(0.45 * part + 0.55 for part in to_rgb(colour))
    ax.plot(x, y, "o", markersize=_DOT, markeredgewidth=0, color=pale, rasterized=True, zorder=0.9)
