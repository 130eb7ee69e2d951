"""A legend that covers no data. Matplotlib's "best" place may cover some, and is slow to find among many points."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.plot import lettering
from unsicher.plot.canvas import widen_own_figure

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

# Both in shares of the axes' width or height.
_GAP = 0.04
_HIGHEST = 0.5
_FONT_SIZES = ("small", "x-small")


def add_legend(ax: Axes) -> None:
    """In a free corner; else above the data, with the axis made longer; if it is too large, beside the axes."""
    handles, labels = _entries(ax)
    if not handles:
        return

    def placed(corner: Any, size: str, **options: Any) -> Floats:
        legend = ax.legend(handles, labels, loc=corner, fontsize=size, **options)
        for text in legend.get_texts():
            text.set(**lettering.text_properties())
        return np.array(np.divide(legend.get_window_extent().size, ax.bbox.size))

    x, y = _ink(ax).T
    for size in _FONT_SIZES:
        width, height = placed("upper left", size) + _GAP
        if width > 1:
            continue
        sides = {"left": y[x < width], "right": y[x > 1 - width]}
        room = {f"upper {side}": 1 - heights.max(initial=0) for side, heights in sides.items()}
        room |= {f"lower {side}": heights.min(initial=1) for side, heights in sides.items()}
        corner = next((corner for corner in room if room[corner] >= height), None)
        if corner is None and height <= _HIGHEST:
            corner = max("upper left", "upper right", key=room.__getitem__)
            if ax.get_autoscaley_on():
                _stretch(ax, (1 - room[corner]) / (1 - height))
        if corner is not None:
            placed(corner, size)
            return
    if ax.figure.figure.get_layout_engine() is None:  # nothing would make room beside the axes
        placed("best", _FONT_SIZES[-1])
    else:
        width, _ = placed("upper left", _FONT_SIZES[0], bbox_to_anchor=(1, 1))
        widen_own_figure(ax, width * ax.bbox.width)


def _entries(ax: Axes) -> tuple[list[Artist], list[str]]:
    """Data, then curves, then bands; Matplotlib would list error bars last."""
    from matplotlib.collections import PolyCollection
    from matplotlib.container import Container

    entries = list(zip(*ax.get_legend_handles_labels(), strict=True))
    entries.sort(key=lambda entry: isinstance(entry[0], PolyCollection) - isinstance(entry[0], Container))
    return [handle for handle, _ in entries], [label for _, label in entries]


def _ink(ax: Axes) -> Floats:
    """Points on all that is drawn, in shares of the axes."""
    ax.get_ylim()  # brings the limits up to date
    pieces = [np.empty((0, 2))]
    outlines = [(line.get_path(), line, line.get_linestyle() != "None") for line in ax.lines]
    outlines += [(patch.get_path(), patch, True) for patch in ax.patches]  # type: ignore[misc]
    for collection in ax.collections:
        if collection.get_transform() == ax.transData:
            outlines += [(path, collection, True) for path in collection.get_paths()]  # type: ignore[misc]
        else:
            pieces.append(collection.get_offset_transform().transform(collection.get_offsets()))
    for path, artist, is_joined in outlines:
        corners = artist.get_transform().transform(path.vertices)
        if is_joined and 1 < len(corners) < 200:
            corners = np.linspace(corners[:-1], corners[1:], 20).reshape(-1, 2)
        pieces.append(corners)
    points: Floats = ax.transAxes.inverted().transform(np.concatenate(pieces))
    return np.clip(points[np.isfinite(points).all(axis=1)], 0, 1)


def _stretch(ax: Axes, factor: float) -> None:
    top = ax.transData.inverted().transform(ax.transAxes.transform((0.5, factor)))[1]
    ax.set_ylim(top=top, auto=None)
