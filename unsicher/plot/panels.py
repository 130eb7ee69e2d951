"""Further axes in the room of given ones: a panel for residuals below, or neighbours."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary, ref

from unsicher.errors import UnsicherError
from unsicher.plot.canvas import widen_own_figure

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SHARE = 0.25
# So that a second fit in the same axes shares the panel of the first.
_panels: WeakKeyDictionary[Axes, ref[Axes]] = WeakKeyDictionary()


def existing_panel(ax: Axes) -> Axes | None:
    panel = _panels[ax]() if ax in _panels else None
    return panel if panel is not None and panel in ax.figure.axes else None


def split_off_panel(ax: Axes) -> Axes:
    """Give the lower part of the room of `ax` to new axes, which take over its x label."""
    figure, place = ax.figure, ax.get_subplotspec()
    if place is None:
        left, bottom, width, height = ax.get_position().bounds
        ax.set_position((left, bottom + _SHARE * height, width, (1 - _SHARE) * height))
        panel = figure.add_axes((left, bottom, width, 0.9 * _SHARE * height), sharex=ax)
    else:
        is_tidied = figure.figure.get_constrained_layout()
        rows = place.subgridspec(2, 1, height_ratios=(1 - _SHARE, _SHARE), hspace=0 if is_tidied else 0.08)
        ax.set_subplotspec(rows[0])
        panel = figure.add_subplot(rows[1], sharex=ax)
    panel.set_xlabel(ax.get_xlabel())
    ax.set_xlabel("")
    ax.tick_params(axis="x", which="both", labelbottom=False)
    ax.xaxis.get_offset_text().set_visible(False)
    figure.align_ylabels([ax, panel])
    figure.sca(ax)  # plt.title and plt.ylim mean the main axes
    _panels[ax] = ref(panel)
    return panel


def side_by_side(ax: Axes, count: int) -> list[Axes]:
    """`ax` in the left part of its room, and new axes with its scales in the rest."""
    if count == 1:
        return [ax]
    if (place := ax.get_subplotspec()) is None or existing_panel(ax):
        raise UnsicherError("These parts need axes of their own. Leave out ax=, or draw each of fit.parts by itself.")
    widen_own_figure(ax, (count - 1) * 0.7 * ax.figure.figure.bbox.width)
    columns = place.subgridspec(1, count, wspace=0.05 if ax.figure.figure.get_constrained_layout() else 0.35)
    ax.set_subplotspec(columns[0])
    scales = {"xscale": ax.get_xscale(), "yscale": ax.get_yscale()}
    return [ax, *(ax.figure.add_subplot(columns[i], **scales) for i in range(1, count))]
