"""The one `.format` of everything that prints, and the base of results that print as a report."""

from abc import ABC, abstractmethod
from typing import ClassVar, Literal

from unsicher.notation.specs import chosen_options
from unsicher.settings import DecimalSign, Exponent, Markup, Notation, Options, Rounding, current


class Formattable:
    __slots__ = ()

    def format(
        self,
        *words: Rounding | Notation | Markup | Exponent | DecimalSign | Literal["point", "comma"] | int | None,
        rounding: Rounding | None = None,
        digits: int | None = None,
        notation: Notation | None = None,
        markup: Markup | None = None,
        exponent: Exponent | None = None,
        decimal: DecimalSign | None = None,
    ) -> str:
        """The rounded text. What is not given follows `us.set_options`, and by default DIN 1333.

        Give a choice by its option's name, or as a word by itself, in any order.

        rounding: "din", "pdg", "up" or "nearest", the last two to `digits` digits of u
        notation: "plusminus", "concise", "relative" or "percent"
        markup: "unicode", "ascii", "latex", "siunitx" or "html"; for reports also "markdown" or "csv"
        exponent: "auto", "scientific", "engineering", "prefix" or "none"
        decimal: "." or ","

        >>> m = Measurement(78.34655, 0.612549, "kg")
        >>> m.format(rounding="nearest", decimal=","), m.format("ascii", "up", 2)
        ('(78,35 ± 0,61) kg', '(78.35 +/- 0.62) kg')
        """
        layout = {"notation": notation, "markup": markup, "exponent": exponent, "decimal": decimal}
        return self._formatted(chosen_options(words, rounding=rounding, digits=digits, **layout))

    def _formatted(self, options: dict[str, object]) -> str:
        raise NotImplementedError


class Printable(Formattable, ABC):
    """Gives `format`, `str`, `repr` and the display in notebooks from one method, `_written`.

    A subclass that is a dataclass needs `repr=False`.
    """

    __slots__ = ()

    # "html" suits tables, and "markdown" text with formulas between dollars.
    _notebook_markup: ClassVar[str] = "html"

    @abstractmethod
    def _written(self, style: Options) -> str: ...

    def _formatted(self, options: dict[str, object]) -> str:
        return self._written(current(**options))

    def __repr__(self) -> str:
        return self.format()

    def _in_notebook(self, markup: Markup) -> str | None:
        return self.format(markup=markup) if markup == self._notebook_markup else None

    def _repr_html_(self) -> str | None:
        return self._in_notebook("html")

    def _repr_markdown_(self) -> str | None:
        return self._in_notebook("markdown")

    def _repr_latex_(self) -> str | None:
        return self._in_notebook("latex")
