"""The base of results that print as a report: budgets, fit summaries, explanations."""

from abc import ABC, abstractmethod
from typing import ClassVar


class Printable(ABC):
    """Gives `str`, `repr` and the display in notebooks from one `format` method.

    A subclass that is a dataclass needs `repr=False`.
    """

    __slots__ = ()

    # "html" suits tables, and "markdown" text with formulas between dollars.
    _notebook_markup: ClassVar[str] = "html"

    @abstractmethod
    def format(self, *, markup: str | None = None) -> str:
        """The result as text. Without a `markup`, that of `us.set_options` holds."""

    def __repr__(self) -> str:
        return self.format()

    def _in_notebook(self, markup: str) -> str | None:
        return self.format(markup=markup) if markup == self._notebook_markup else None

    def _repr_html_(self) -> str | None:
        return self._in_notebook("html")

    def _repr_markdown_(self) -> str | None:
        return self._in_notebook("markdown")

    def _repr_latex_(self) -> str | None:
        return self._in_notebook("latex")
