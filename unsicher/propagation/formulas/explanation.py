"""A derivation as it stands in a report."""

from __future__ import annotations

import html
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement
from unsicher.notation import Printable, write_measurement
from unsicher.propagation.formulas.derivation import Derivation, Influence
from unsicher.propagation.formulas.syntax_tree import Node
from unsicher.propagation.formulas.typesetting import Binding, Latex, Piece, Text, printed_length
from unsicher.settings import Options
from unsicher.statistics.number_text import resolving_digits
from unsicher.units import difference_unit

_DIGITS, _EXACT_DIGITS = 4, 12
# In characters of a terminal, and in digits on a page of LaTeX's article class.
_TEXT_WIDTH = 100
_PAGE_WIDTH = 60


class _Terms(NamedTuple):
    """A sum that may be broken into lines, under a root or not."""

    terms: list[Piece]
    rooted: bool


class _Equation(NamedTuple):
    left: Piece
    sides: Sequence[Piece | _Terms]


class Explanation(Printable):
    r"""The steps from a formula to its rounded result, which is in `result`. Its LaTeX needs amsmath.

    Get one from `Formula.explain` or `Formula.explain_worst_case`; the constructor is not public.

    >>> steps = us.Formula("A = a^2").explain(a=Measurement(3, 0.1, "m"))
    >>> steps.result
    (9.0 ± 0.6) m²
    >>> print(steps.format("latex", decimal=","))
    \begin{align*}
    ...
    A &= (9{,}0 \pm 0{,}6)\,\mathrm{m^{2}}
    \end{align*}
    """

    __slots__ = ("_derivation", "result")
    _notebook_markup = "latex"

    def __init__(self, derivation: Derivation) -> None:
        self._derivation, self.result = derivation, derivation.result

    def _written(self, style: Options) -> str:
        if style.markup == "csv":
            raise UnsicherError("A derivation is no table, so it has no csv form. Use us.budget for one.")
        markup = {"html": "unicode", "markdown": "latex"}.get(style.markup, style.markup)
        writer = _Writer(self._derivation, replace(style, markup=markup))
        blocks = [writer.lines(block) for block in writer.blocks() if block]
        if style.markup == "markdown":
            return "\n\n".join(f"$$\n\\begin{{aligned}}\n{block}\n\\end{{aligned}}\n$$" for block in blocks)
        if writer.is_latex:
            return "\n".join(f"\\begin{{align*}}\n{block}\n\\end{{align*}}" for block in blocks)
        text = "\n\n".join(blocks)
        return f"<pre>{html.escape(text)}</pre>" if style.markup == "html" else text


class _Writer:
    def __init__(self, derivation: Derivation, style: Options) -> None:
        self.derivation, self.style = derivation, style
        self.is_latex = style.markup in ("latex", "siunitx")
        self.set = (Latex if self.is_latex else Text)(style)
        self.values = {
            name: self.set.number(x.value, _digits(x.value, derivation.widths[name]), x.unit)
            for name, x in derivation.inputs.items()
        }
        self.pairs = derivation.correlations()

    def blocks(self) -> list[list[_Equation]]:
        derivation, result = self.derivation, self.derivation.result
        name = self.set.name(derivation.name)
        value = self.set.number(result.value, _digits(result.value, derivation.total), result.unit)
        rounded = write_measurement(result.value, derivation.total, result.unit, self.style)
        forms = self.forms(derivation.root)
        listed = [_Equation(self.set.name(x), [number]) for x, number in self.values.items()]
        return [
            listed if len(forms) == 1 else [],
            [_Equation(name, [*forms, value])],
            [self.derivative(influence) for influence in derivation.influences],
            [*map(self.width, derivation.influences), *(self.covariance(*pair) for pair in self.pairs)],
            [self.total()],
            [_Equation(name, [Piece(rounded)])],
        ]

    def quantity(self, x: Measurement) -> Piece:
        return self.set.number(x.value, _DIGITS, x.unit)

    def width_symbol(self, name: str) -> Piece:
        return self.set.limit(name) if self.derivation.linear_sum else self.set.uncertainty(name)

    def forms(self, node: Node) -> list[Piece]:
        """With symbols, and with numbers unless that would run off the page; a fraction cannot be broken."""
        symbols, numbers = self.set.formula(node), self.set.formula(node, self.values)
        return [symbols] if self.is_latex and not self.fits(numbers.text) else [symbols, numbers]

    def derivative(self, influence: Influence) -> _Equation:
        return _Equation(
            self.slope_symbol(influence), [*self.forms(influence.derivative), self.quantity(influence.slope)]
        )

    def slope_symbol(self, influence: Influence) -> Piece:
        return self.set.derivative(self.derivation.name, influence.name)

    def width(self, influence: Influence) -> _Equation:
        unit = self.derivation.inputs[influence.name].unit
        as_given = self.set.number(self.derivation.widths[influence.name], _DIGITS, difference_unit(unit))
        return _Equation(self.width_symbol(influence.name), [as_given, self.quantity(influence.width)])

    def covariance_symbol(self, a: Influence, b: Influence) -> Piece:
        return self.set.call("cov", [self.set.name(a.name), self.set.name(b.name)])

    def covariance(self, a: Influence, b: Influence, r: float) -> _Equation:
        # A correlation near ±1 makes terms cancel, and then its further digits matter.
        coefficient = self.set.number(r, _digits(r, 1 - abs(r)))
        factors = self.set.times(coefficient, self.width_symbol(a.name), self.width_symbol(b.name))
        return _Equation(self.covariance_symbol(a, b), [factors, self.quantity(r * a.width * b.width)])

    def total(self) -> _Equation:
        derivation, times = self.derivation, self.set.times
        influences, two = derivation.influences, self.set.number(2, 1)
        symbols = {x.name: self.width_symbol(x.name) for x in influences}
        numbers = {x.name: self.quantity(x.width) for x in influences}
        named = [self.covariance_symbol(a, b) for a, b, _ in self.pairs]
        valued = [self.quantity(r * a.width * b.width) for a, b, r in self.pairs]
        sides: list[Piece | _Terms] = []
        for slopes, widths, covariances in (
            ({x.name: self.slope_symbol(x) for x in influences}, symbols, named),
            ({x.name: self.set.formula(x.derivative) for x in influences}, symbols, named),
            ({x.name: self.quantity(x.slope) for x in influences}, numbers, valued),
        ):
            pairs = zip(self.pairs, covariances, strict=True)
            cross = [times(two, slopes[a.name], slopes[b.name], covariance) for (a, b, _), covariance in pairs]
            sides.append(_Terms([self.term(slopes[x], widths[x]) for x in slopes] + cross, not derivation.linear_sum))
        sides = [*sides, self.contributions()] if influences else []
        total = self.set.number(derivation.total, _DIGITS, derivation.unit)
        return _Equation(self.width_symbol(derivation.name), [*sides, total])

    def term(self, slope: Piece, width: Piece) -> Piece:
        if self.derivation.linear_sum:
            return self.set.times(self.set.call("absolute", [slope]), width)
        # Under the square, a leading minus needs no parentheses of its own.
        leading = slope._replace(binding=Binding.PRODUCT) if slope.binding == Binding.NEGATIVE else slope
        return self.squared(self.set.times(leading, width))

    def squared(self, piece: Piece) -> Piece:
        return self.set.call("power", [piece, self.set.number(2, 1)])

    def contributions(self) -> _Terms:
        unit = self.derivation.unit
        sizes = [self.set.number(abs(x.contribution), _DIGITS, unit) for x in self.derivation.influences]
        if self.derivation.linear_sum:
            return _Terms(sizes, rooted=False)
        one = Measurement(1.0, unit=unit) ** 2
        cross = [self.quantity(2 * r * a.contribution * b.contribution * one) for a, b, r in self.pairs]
        return _Terms([*map(self.squared, sizes), *cross], rooted=True)

    def lines(self, block: list[_Equation]) -> str:
        return (" \\\\[0.5ex]\n" if self.is_latex else "\n").join(
            line for equation in block for line in self.broken(equation)
        )

    def fits(self, text: str) -> bool:
        return printed_length(text) <= _PAGE_WIDTH if self.is_latex else len(text) <= _TEXT_WIDTH

    def broken(self, equation: _Equation) -> list[str]:
        """On one line if that fits, else with each side on its own. A side that repeats an earlier one is left out."""
        left, sides = equation.left.text, list(dict.fromkeys(map(self.side, equation.sides)))
        equals, indent = ("&=", "") if self.is_latex else ("=", " " * (len(left) + 1))
        whole = f"{left} {equals} " + " = ".join(side[0] for side in sides)
        if all(len(side) == 1 for side in sides) and self.fits(whole):
            return [whole]
        further = r"&\qquad " if self.is_latex else indent + "    "
        lines = [(further if row else f"{indent}{equals} ") + text for side in sides for row, text in enumerate(side)]
        return [f"{left} {lines[0].lstrip()}", *lines[1:]]

    def side(self, side: Piece | _Terms) -> tuple[str, ...]:
        if isinstance(side, Piece):
            return (side.text,)
        first, *others = side.terms
        rows = [first.text]
        for term in others:
            text = "+ " + self.set.held(term, Binding.QUANTITY)
            rows[-1:] = [joined] if self.fits(joined := f"{rows[-1]} {text}") else [rows[-1], text]
        if not side.rooted:
            return tuple(rows)
        if self.is_latex and len(rows) > 1:  # a root sign cannot span lines
            return (r"\biggl[" + rows[0], *rows[1:-1], rows[-1] + r"\biggr]^{1/2}")
        return tuple(self.set.root("\n".join(rows)).split("\n"))


def _digits(value: float, u: float) -> int:
    return max(_DIGITS, resolving_digits(value, u) or _EXACT_DIGITS)
