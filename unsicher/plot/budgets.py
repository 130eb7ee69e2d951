"""An uncertainty budget as bars."""

from __future__ import annotations

import textwrap
from typing import TYPE_CHECKING

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.plot import lettering
from unsicher.plot.canvas import axes_for, label_axis
from unsicher.statistics.budget import Budget, Row, shortened
from unsicher.statistics.budget import budget as budget_of
from unsicher.units import PERCENT, Unit, difference_unit

if TYPE_CHECKING:
    from unsicher.measurement.hints import ScalarInput
    from unsicher.plot.canvas import GivenAxes

_NAME_LENGTH = 32


def budget(y: ScalarInput | Budget, *, ax: GivenAxes | None = None, xlabel: str | None = None) -> GivenAxes:
    """Draw each input's share of the variance of `y`, largest first, with its contribution |c|·u beside the bar.

    `y` is a measurement, or its `us.budget`.

    >>> ax = us.plot.budget(Measurement(1, 0.3, name="a") + Measurement(2, 0.4, name="b"))
    >>> [text.get_text() for text in ax.texts]
    ['64.0 % (0.40)', '36.0 % (0.30)']
    """
    table = y if isinstance(y, Budget) else budget_of(y)
    result, rows = table.result, shortened(table.rows)
    u = float(access.quiet_u(result))
    if not rows or not 0 < u < np.inf:
        raise UnsicherError(f"The uncertainty of this result is {u:g}, so there are no shares of it to draw.")
    ax = axes_for(ax, height=0.25 + 0.065 * len(rows))
    shares, places, text = np.array([100 * row.share for row in rows]), range(len(rows)), lettering.text_properties()
    colours = ["0.6" if row.contribution is None else "C0" for row in rows]
    ax.barh(places, shares, height=0.65, color=colours)
    for place, row in enumerate(rows):
        note, end = _note(row, result.unit), (100 * max(row.share, 0), place)
        ax.annotate(note, end, (4, 0), textcoords="offset points", va="center", fontsize="small", **text)
    ax.set_yticks(
        places, [lettering.literal(textwrap.fill(row.name, _NAME_LENGTH, max_lines=2)) for row in rows], **text
    )
    ax.set_ylim(len(rows) - 0.4, -0.6)
    ax.tick_params(axis="y", length=0)
    # Room for the note of the longest bar.
    low, high = 1.05 * min(shares.min(), 0), shares.max()
    needed = min(max(note.get_window_extent().width for note in ax.texts) / ax.bbox.width + 0.05, 0.7)
    ax.set_xlim(low, low + (high - low) / (1 - needed))
    ax.set_xticks([tick for tick in ax.get_xticks() if low <= tick <= min(max(high, 100), ax.get_xlim()[1])])
    if low < 0:
        ax.axvline(0, color="0.3", linewidth=0.8)
    label_axis(ax.xaxis, xlabel, "share of the variance", PERCENT)
    if not ax.get_title():
        name = f"{lettering.literal(result.name)} = " if result.name else ""
        ax.set_title(name + lettering.result(result.value, u, result.unit), **text)
    return ax


def _note(row: Row, unit: Unit | None) -> str:
    share = lettering.percent(row.share, places=1)
    if row.contribution is None:
        return share
    return f"{share} ({lettering.number(row.contribution, 2, difference_unit(unit))})"
