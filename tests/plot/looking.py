"""Read numbers and texts back from a figure."""

import numpy as np
from matplotlib.collections import PolyCollection


def points(ax, series=0):
    return np.array(ax.containers[series].lines[0].get_xydata(), dtype=float)


def bars(ax, series=0):
    """The half-lengths of the error bars, by direction."""
    container = ax.containers[series]
    directions = "x" * container.has_xerr + "y" * container.has_yerr
    return {
        direction: np.abs(np.diff(lines.get_segments(), axis=1)).sum(axis=(1, 2)) / 2
        for direction, lines in zip(directions, container.lines[2], strict=True)
    }


def curve(ax, start="fit"):
    (line,) = (line for line in ax.lines if line.get_label().startswith(start))
    return line.get_xydata().T


def band(ax):
    """The x and y of the outline."""
    (area,) = (each for each in ax.collections if isinstance(each, PolyCollection))
    return area.get_paths()[0].vertices.T


def legend(ax):
    return [line for text in ax.get_legend().get_texts() for line in text.get_text().splitlines()]


def ticks(axis, minor=False):
    """The labels that show, by position."""
    axis.figure.draw_without_rendering()
    low, high = sorted(axis.get_view_interval())
    pairs = zip(axis.get_ticklocs(minor=minor), axis.get_ticklabels(minor=minor), strict=True)
    return {float(place): label.get_text() for place, label in pairs if low <= place <= high and label.get_text()}
