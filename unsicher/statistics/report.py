"""What the statistical results have in common when they print."""

from abc import abstractmethod
from typing import Any

from unsicher.notation import Printable, inline, write_number
from unsicher.settings import Options, current
from unsicher.units import Unit


class Report(Printable):
    """A result that is written as running text or a table."""

    __slots__ = ()

    def format(self, markup: str | None = None, **options: Any) -> str:
        """The result as text, with the options of `Measurement.format`. `markup` may also be "markdown" or "csv"."""
        return self._written(current(markup=markup, **options))

    @abstractmethod
    def _written(self, style: Options) -> str: ...


def number(x: float, style: Options, digits: int | None = None, unit: Unit | None = None) -> str:
    """A number for running text."""
    return inline(write_number(x, style, digits, unit=unit), style)


def without_noise(x: float, digits: int = 10) -> float:
    """Rounded to significant digits, to be written without trailing zeros."""
    return float(f"{x:.{digits}g}")
