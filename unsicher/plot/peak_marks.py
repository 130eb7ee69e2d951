"""A curve with its peaks marked."""

from __future__ import annotations

from typing import TYPE_CHECKING

from unsicher.peaks.result import Peaks, drawing_of
from unsicher.plot import lettering
from unsicher.plot.canvas import axes_for, darker, label_axis, ruler_for
from unsicher.plot.legends import add_legend
from unsicher.plot.points import Series, draw_points, refuse_given_bars

if TYPE_CHECKING:
    from matplotlib.axes import Axes

    from unsicher.plot.canvas import GivenAxes

# More positions than these would be written over each other.
_MOST_LABELS = 20


def peaks(
    peaks: Peaks,
    *,
    ax: GivenAxes | None = None,
    xlabel: str | None = None,
    ylabel: str | None = None,
    xscale: str | None = None,
    yscale: str | None = None,
    **style: object,
) -> GivenAxes:
    """Draw the data of `us.find_peaks`, with each top, its position, and its width as a line at half the prominence.

    Further keywords, such as `label` and `color`, go to Matplotlib's `errorbar`.

    >>> t = Measurement(np.linspace(0, 10, 101), unit="s", name="t")
    >>> us.plot.peaks(us.find_peaks(t, Measurement(np.sin(t.value), 0.01))).get_xlabel()
    't / s'
    """
    if not isinstance(peaks, Peaks):
        raise TypeError(f"Pass the result of us.find_peaks(x, y), not a {type(peaks).__name__}.")
    refuse_given_bars(style)
    x, y, lefts, rights, levels = drawing_of(peaks)
    ax = axes_for(ax, xscale, yscale)
    across, up = ruler_for(ax.xaxis, x.unit), ruler_for(ax.yaxis, y.unit)
    colour = darker(draw_points(ax, Series(x.value, x.u).on(across), Series(y.value, y.u).on(up), **style))
    positions = Series(peaks.positions.value, peaks.positions.u).on(across)
    heights, levels = up.positions(peaks.heights.value), up.positions(levels)
    ax.plot(positions.values, heights, "D", markersize=5, color=colour, markeredgecolor="white", zorder=3)
    ax.hlines(levels, across.positions(lefts), across.positions(rights), colors=[colour], linewidth=1, zorder=3)
    if 0 < len(peaks) <= _MOST_LABELS:
        are_dips = bool(heights[0] < levels[0])
        for position, u, height in zip(*positions, heights, strict=True):
            ax.annotate(
                lettering.result(position, u, None),
                (position, height),
                xytext=(0, -8 if are_dips else 8),
                textcoords="offset points",
                rotation=90,
                ha="center",
                va="top" if are_dips else "bottom",
                fontsize="small",
                color=colour,
                **lettering.text_properties(),
            )
        _make_room(ax)
    label_axis(ax.xaxis, xlabel, x.name or "x", across.unit)
    label_axis(ax.yaxis, ylabel, y.name or "y", up.unit)
    add_legend(ax)
    return ax


def _make_room(ax: Axes) -> None:
    """Lengthen the y axis until the labels, which keep their size, lie within it."""
    for _ in range(3 if ax.get_autoscaley_on() else 0):
        ax.get_ylim()  # brings the limits up to date
        ends = [end for text in ax.texts for end in text.get_window_extent().padded(8).intervaly]
        corners = [(ax.bbox.x0, min(ax.bbox.y0, *ends)), (ax.bbox.x0, max(ax.bbox.y1, *ends))]
        ax.set_ylim(*ax.transData.inverted().transform(corners)[:, 1], auto=None)
