"""The numbers along an axis, with the decimal sign of the moment at which the plot was made."""

import math
from collections.abc import Sequence

import numpy as np
from matplotlib.axis import Axis
from matplotlib.ticker import Formatter, LogFormatterSciNotation, NullFormatter, ScalarFormatter

from unsicher.core.floats import Numbers
from unsicher.notation import write_number
from unsicher.settings import Options
from unsicher.statistics.number_text import without_noise

# Outside this range, a number is written with a power of ten.
_SMALLEST, _LARGEST = 1e-3, 1e6
# Labels with more digits than this would run into each other, so they count from a common origin.
_MOST_DIGITS = 7


class LinearTicks(Formatter):
    """Equally many decimals on each tick. A common power of ten or origin stands at the end of the axis."""

    def __init__(self, decimal: str) -> None:
        self._style = Options(decimal=decimal, exponent="none")
        self._origin, self._exponent, self._places = 0.0, 0, 0

    def set_locs(self, locs: Sequence[float]) -> None:
        ticks = np.unique(locs)
        if not ticks.size or self.axis is None:
            return
        low, high = sorted(self.axis.get_view_interval())
        size = max(abs(low), abs(high))
        step = float(np.diff(ticks).min(initial=high - low))
        self._origin = 0.0
        if size > step * 10**_MOST_DIGITS:
            self._origin = round(float(ticks[ticks.size // 2]), -math.ceil(math.log10(high - low)) - 1)
            size = max(abs(low - self._origin), abs(high - self._origin))
        self._exponent = 0 if _SMALLEST <= size < _LARGEST else math.floor(math.log10(size))
        shown, tolerance = self._reduced(ticks), 1e-3 * step / 10.0**self._exponent
        self._places = next((n for n in range(15) if np.abs(np.round(shown, n) - shown).max() < tolerance), 15)

    def _reduced(self, x: Numbers) -> Numbers:
        return (x - self._origin) / 10.0**self._exponent

    def __call__(self, x: float, pos: int | None = None) -> str:
        return self.fix_minus(write_number(float(self._reduced(x)), self._style, places=self._places))

    def get_offset(self) -> str:
        power = rf"$\times\mathdefault{{10^{{{self._exponent}}}}}$" if self._exponent else ""
        origin = "+" * (self._origin > 0) + write_number(self._origin, self._style) if self._origin else ""
        return f"{power} {self.fix_minus(origin)}".strip()

    def format_data_short(self, value: float) -> str:
        """For the position of the mouse, which needs the whole number."""
        return write_number(without_noise(value), Options(decimal=self._style.decimal))


class LogTicks(LogFormatterSciNotation):
    """Plain numbers if the whole axis allows them, and else powers of ten."""

    def __init__(self, decimal: str) -> None:
        super().__init__()
        self._style = Options(decimal=decimal, exponent="none")

    def __call__(self, x: float, pos: int | None = None) -> str:
        power = super().__call__(x, pos)
        low, high = sorted(self.axis.get_view_interval()) if self.axis else (0, 0)
        if low < _SMALLEST or high >= _LARGEST:
            return power.replace(".", f"{{{self._style.decimal}}}")
        # Over a decade or two, the powers of ten alone are too few to read values off.
        is_labelled = f"{x:e}".startswith(("1.000", "2.000", "5.000")) if 10 < high / low < 300 else bool(power)
        return write_number(without_noise(x), self._style) if is_labelled else ""


def number_ticks(axis: Axis, decimal: str) -> None:
    """Replace Matplotlib's default numbers. A formatter that the user chose stays."""
    kind = type(axis.get_major_formatter())
    is_decadic = axis.get_scale() == "log" and getattr(axis.get_transform(), "base", None) == 10
    if kind in (ScalarFormatter, LinearTicks):
        axis.set_major_formatter(LinearTicks(decimal))
    elif kind in (LogFormatterSciNotation, LogTicks) and is_decadic:
        axis.set_major_formatter(LogTicks(decimal))
        if not isinstance(axis.get_minor_formatter(), NullFormatter):
            axis.set_minor_formatter(LogTicks(decimal))
