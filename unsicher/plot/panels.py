"""The panel for residuals, below the axes of a fit."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary, ref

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
