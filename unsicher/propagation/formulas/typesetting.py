"""Write formulas as plain text or LaTeX, with the parentheses that they need and no more."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Mapping, Sequence
from enum import IntEnum
from typing import NamedTuple

from unsicher.notation import escape_math, write_number
from unsicher.propagation.formulas.syntax_tree import PI, Call, Chain, Node, Number, Variable
from unsicher.settings import Options
from unsicher.units import Unit
from unsicher.units.unit import TO_SUPERSCRIPT

_NAMES = {"log": "ln", "log10": "lg", "maximum": "max", "minimum": "min", "arctan2": "atan2", "sign": "sgn"}
_NAMES |= {"arcsinh": "arsinh", "arccosh": "arcosh", "arctanh": "artanh", "gammaln": "lgamma"}
# A constant with more digits than anyone types is a quotient such as 0.5333…, and is cut short.
_TYPED_DIGITS, _SHORT_DIGITS = 13, 6
_WIDTHS = {
    **dict.fromkeys((*"^_ &", r"\!", r"\mathrm", r"\mathit", r"\operatorname", r"\num"), 0.0),
    **dict.fromkeys((*".,", r"\,", r"\left", r"\right"), 0.4),
    **dict.fromkeys((*"+=", r"\times", r"\sqrt", r"\per"), 2.4),
}


class Binding(IntEnum):
    """How firmly a piece holds together."""

    SUM = 0
    NEGATIVE = 1
    # A number with a unit or a power of ten.
    QUANTITY = 2
    PRODUCT = 3
    POWER = 4
    ATOM = 5


class Piece(NamedTuple):
    text: str
    binding: Binding = Binding.ATOM


class Text:
    """The typesetter for the markups unicode and ascii, and the base of that for LaTeX."""

    def __init__(self, style: Options) -> None:
        self.style, self.ascii = style, style.markup == "ascii"

    def formula(self, node: Node, values: Mapping[str, Piece] | None = None) -> Piece:
        """With `values`, these stand in for the variables."""
        if isinstance(node, Number):
            typed = math.isclose(node.value, float(f"{node.value:.{_TYPED_DIGITS}g}"), rel_tol=1e-15)
            return self.pi() if node == PI else self.number(node.value, _TYPED_DIGITS if typed else _SHORT_DIGITS)
        if isinstance(node, Variable):
            return self.name(node.name) if values is None else values[node.name]
        if isinstance(node, Call):
            return self.call(node.function, [self.formula(argument, values) for argument in node.arguments])
        return self._chain(node, values)

    def _chain(self, node: Chain, values: Mapping[str, Piece] | None) -> Piece:
        rest = [(sign, self.formula(operand, values)) for sign, operand in node.rest]
        if node.is_sum:
            return self.sum(self.formula(node.first, values), rest)
        if isinstance(node.first, Call) and node.first.function == "negative":
            return self.call("negative", [self.product(self.formula(node.first.arguments[0], values), rest)])
        return self.product(self.formula(node.first, values), rest)

    def number(self, value: float, digits: int, unit: Unit | None = None) -> Piece:
        """To at most so many digits."""
        text = write_number(float(f"{value:.{digits}g}"), self.style, unit=unit)
        bare = re.fullmatch(r"[0-9.,{}]+|\\num(\[.*\])?\{[0-9.]+\}", text)
        return Piece(text, Binding.NEGATIVE if value < 0 else Binding.ATOM if bare else Binding.QUANTITY)

    def held(self, piece: Piece, binding: Binding) -> str:
        """The text, in parentheses unless it holds together at least so firmly."""
        return piece.text if piece.binding >= binding else self.parenthesized(piece.text)

    def sum(self, first: Piece, rest: Sequence[tuple[str, Piece]]) -> Piece:
        terms = "".join(f" {sign} {self.held(term, Binding.QUANTITY)}" for sign, term in rest)
        return Piece(first.text + terms, Binding.SUM) if rest else first

    def times(self, first: Piece, *others: Piece) -> Piece:
        return self.product(first, [("*", factor) for factor in others])

    def call(self, function: str, arguments: Sequence[Piece]) -> Piece:
        if function == "negative":
            return Piece("-" + self.held(arguments[0], Binding.QUANTITY), Binding.NEGATIVE)
        if function == "power":
            return Piece(self.held(arguments[0], Binding.ATOM) + self.raised(arguments[1]), Binding.POWER)
        if function == "sqrt":
            return Piece(self.root(arguments[0].text), Binding.POWER)
        if function == "absolute":
            return Piece(self.magnitude(arguments[0].text))
        separator = "; " if self.style.decimal == "," else ", "
        inner = self.parenthesized(separator.join(argument.text for argument in arguments))
        return Piece(self.function(_NAMES.get(function, function)) + inner)

    def parenthesized(self, text: str) -> str:
        return f"({text})"

    def product(self, first: Piece, rest: Sequence[tuple[str, Piece]]) -> Piece:
        text = self.held(first, Binding.PRODUCT)
        for sign, factor in rest:
            written = self.held(factor, Binding.POWER if sign == "/" else Binding.PRODUCT)
            text += ("·" if sign == "*" and not self.ascii else sign) + written
        return Piece(text, Binding.PRODUCT)

    def raised(self, exponent: Piece) -> str:
        if not self.ascii and re.fullmatch(r"-?[0-9]+", exponent.text):
            return exponent.text.translate(TO_SUPERSCRIPT)
        return "^" + self.held(exponent, Binding.ATOM)

    def root(self, text: str) -> str:
        return f"sqrt({text})" if self.ascii else f"√({text})"

    def magnitude(self, text: str) -> str:
        return f"|{text}|"

    def function(self, name: str) -> str:
        return name

    def pi(self) -> Piece:
        return Piece("pi" if self.ascii else "π")

    def name(self, name: str) -> Piece:
        return Piece(name)

    def uncertainty(self, name: str) -> Piece:
        return Piece(f"u_{name}")

    def limit(self, name: str) -> Piece:
        return Piece(f"Delta_{name}" if self.ascii else f"Δ{name}")

    def derivative(self, of: str, by: str) -> Piece:
        sign = "d" if self.ascii else "∂"
        return Piece(f"{sign}{of}/{sign}{by}", Binding.PRODUCT)


class Latex(Text):
    """The typesetter for the markups latex and siunitx. It needs amsmath."""

    def parenthesized(self, text: str) -> str:
        return rf"\left({text}\right)"

    def product(self, first: Piece, rest: Sequence[tuple[str, Piece]]) -> Piece:
        above = [first, *(factor for sign, factor in rest if sign == "*")]
        below = [factor for sign, factor in rest if sign == "/"]
        if not below:
            return Piece(self._side_by_side(above), Binding.PRODUCT)
        if len(above) > 1 and above[0] == self.number(1, 1):
            above.pop(0)
        top, bottom = (side[0].text if len(side) == 1 else self._side_by_side(side) for side in (above, below))
        return Piece(rf"\frac{{{top}}}{{{bottom}}}", Binding.PRODUCT)

    def _side_by_side(self, factors: Sequence[Piece]) -> str:
        # With the dot, numbers with units need no parentheses.
        first, *others = (self.held(factor, Binding.QUANTITY) for factor in factors)
        dotted = any(factor.binding == Binding.QUANTITY for factor in factors)
        starts_with_number = re.compile(r"[0-9]|\\(num|qty|frac|left\()").match
        return first + "".join((r" \cdot " if dotted or starts_with_number(x) else r"\,") + x for x in others)

    def raised(self, exponent: Piece) -> str:
        return f"^{{{exponent.text}}}"

    def root(self, text: str) -> str:
        return rf"\sqrt{{{text}}}"

    def magnitude(self, text: str) -> str:
        return rf"\left|{text}\right|"

    def function(self, name: str) -> str:
        return rf"\operatorname{{{escape_math(name)}}}\!"

    def pi(self) -> Piece:
        return Piece(r"\pi")

    def name(self, name: str) -> Piece:
        """T0 and T_0 have an index, and alpha is α."""
        parts = re.fullmatch(r"([^_]+)_(.+)|([^_0-9]+)([0-9]+)", name, re.DOTALL)
        if parts is None:
            return Piece(_letters(name, r"\mathit"))
        stem, index = filter(None, parts.groups())
        return Piece(_letters(stem, r"\mathit") + "_{" + _letters(index, r"\mathrm") + "}")

    def uncertainty(self, name: str) -> Piece:
        return Piece(f"u_{{{self.name(name).text}}}")

    def limit(self, name: str) -> Piece:
        return Piece(rf"\Delta {self.name(name).text}")

    def derivative(self, of: str, by: str) -> Piece:
        return Piece(rf"\frac{{\partial {self.name(of).text}}}{{\partial {self.name(by).text}}}", Binding.PRODUCT)


def printed_length(latex: str) -> float:
    """About how many digits wide a formula comes out."""
    # For each open brace, the widths of what it holds so far. A fraction is as wide as its wider half.
    groups, fractions = [[0.0]], [False]
    for token in re.findall(r"\\frac\{|\}\{|\[output-[^]]*\]|\\[a-zA-Z]+|\\?.", latex):
        if token in ("{", r"\frac{"):
            groups.append([0.0])
            fractions.append(token != "{")
        elif token == "}{":
            groups[-1] += [0.0] * fractions[-1]
        elif token == "}":
            width = max(groups.pop()) + fractions.pop()
            groups[-1][-1] += width
        elif not token.startswith("[output"):
            groups[-1][-1] += _WIDTHS.get(token, 1.1)
    return groups[0][0]


def _letters(word: str, font: str) -> str:
    """One letter, or a word in the given font."""
    word = _greek(word) or word
    if len(word) == 1 or word.isdigit() or (len(word) == 2 and word[0] in "Δδ"):
        return escape_math(word)
    return f"{font}{{{escape_math(word)}}}"


def _greek(word: str) -> str | None:
    """The letter that a word such as "lambda" or "Omega" names, if LaTeX has it."""
    if not (word.islower() or word.istitle()):
        return None
    try:
        case = "SMALL" if word.islower() else "CAPITAL"
        letter = unicodedata.lookup(f"GREEK {case} LETTER {word.upper().replace('LAMBDA', 'LAMDA')}")
    except KeyError:
        return None
    return None if letter in escape_math(letter) else letter
