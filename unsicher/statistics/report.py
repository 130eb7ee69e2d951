"""Plain numbers in the text of statistical results."""

from unsicher.notation import inline, write_number
from unsicher.settings import Options
from unsicher.units import Unit


def number(x: float, style: Options, digits: int | None = None, unit: Unit | None = None) -> str:
    """A number for running text."""
    return inline(write_number(x, style, digits, unit=unit), style)


def without_noise(x: float, digits: int = 10) -> float:
    """Rounded to significant digits, to be written without trailing zeros."""
    return float(f"{x:.{digits}g}")
