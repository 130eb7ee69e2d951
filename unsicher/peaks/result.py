"""What `us.find_peaks` returns."""

from dataclasses import dataclass
from typing import NamedTuple

from unsicher.core.floats import Floats
from unsicher.measurement import MeasurementArray
from unsicher.notation import Printable, escape, join_blocks
from unsicher.notation.cells import LabelCell, ValueCell
from unsicher.notation.layout import write_table
from unsicher.settings import Options


class Drawing(NamedTuple):
    """What a figure shows beside the results: the data, and the line along which each width was taken."""

    x: MeasurementArray
    y: MeasurementArray
    lefts: Floats
    rights: Floats
    levels: Floats


@dataclass(frozen=True, eq=False, repr=False)
class Peaks(Printable):
    """The `positions`, `heights` and `widths` of peaks, in the order of x. It prints as a table, and has a `len`.

    A height is the value of y at the top, and a width is the full width at half the prominence. Get one from
    `us.find_peaks`; the constructor is not public.

    >>> x = np.linspace(0, 10, 101)
    >>> peaks = us.find_peaks(x, Measurement(np.sin(x), 0.01))
    >>> len(peaks), peaks.positions.value.round(2).tolist()
    (2, [1.57, 7.85])
    """

    positions: MeasurementArray
    heights: MeasurementArray
    widths: MeasurementArray
    _word: str
    _is_noise_estimated: bool
    _drawing: Drawing

    def __len__(self) -> int:
        return self.positions.size

    def _written(self, style: Options) -> str:
        columns = {"position": self.positions, "height": self.heights, "width": self.widths}
        cells = [list(map(ValueCell, each.value.tolist(), each.u.tolist())) for each in columns.values()]
        header = [LabelCell(name, each.unit) for name, each in columns.items()]
        table = write_table(header, list(zip(*cells, strict=True)), style)
        if style.markup == "csv":
            return table
        note = escape("The noise was estimated from the scatter of y.", style) if self._is_noise_estimated else ""
        return join_blocks([table if self else escape(f"No {self._word} was found.", style), note], style)


def drawing_of(peaks: Peaks) -> Drawing:
    return peaks._drawing
