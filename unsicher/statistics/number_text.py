"""Plain numbers in the text of statistical results."""

import math

from unsicher.notation import inline, write_number
from unsicher.settings import Options
from unsicher.units import Unit


def number(x: float, style: Options, digits: int | None = None, unit: Unit | None = None) -> str:
    """A number for running text."""
    return inline(write_number(x, style, digits, unit=unit), style)


def without_noise(x: float, digits: int = 10) -> float:
    """Rounded to significant digits, to be written without trailing zeros."""
    return float(f"{x:.{digits}g}")


def resolving_digits(value: float, scale: float) -> int | None:
    """The significant digits of a value that reach down to the third of `scale`. None if there is no such place."""
    if not (0 < scale < math.inf and 0 < abs(value) < math.inf):
        return None
    return min(15, max(1, 3 + math.floor(math.log10(abs(value))) - math.floor(math.log10(scale))))
