"""The one parser of formulas. A formula is data: its text becomes a checked tree and is never run as code."""

from __future__ import annotations

import difflib
import math
import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple, NoReturn

from unsicher.errors import LimitError, ParseError, UnsicherError
from unsicher.propagation.formulas import syntax_tree
from unsicher.propagation.formulas.syntax_tree import FUNCTIONS, Call, Chain, Node, Number, Variable

MAX_LENGTH = 1000
MAX_NESTING = 20
MAX_EXPONENT = 1000

_RAISED_DIGITS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_RAISED_DIGITS + "⁻⁺", "0123456789-+")
_SIGNS = {"**": "^", "·": "*", "⋅": "*", "×": "*", "−": "-", "–": "-", "÷": "/"}
_TOKEN = re.compile(
    r"(?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?)"
    rf"|(?P<raised>[⁻⁺]?[{_RAISED_DIGITS}]+)"
    rf"|(?P<name>[^\W\d{_RAISED_DIGITS}][^\W{_RAISED_DIGITS}]*)"
    r"|(?P<sign>\*\*|\S)"
)
_PI = ("pi", "π")
# No name of the user's begins with a digit.
_IMAGINARY_UNIT = "1j"
_OF_COMPLEX = {"angle": "angle", "arg": "angle", "real": "real", "imag": "imag", "conj": "conjugate"}
_HINTS = {
    ",": "Numbers in a formula take a decimal point.",
    ".": "Write functions without a module, as in sin(x).",
    "=": "Only one name may stand before the equals sign, as in g = 4*pi^2*l/T^2.",
    "±": "Give an uncertain number a name, and pass it as a variable.",
    "°": "Write radians(30) for 30°, or pass the angle as a variable with its unit.",
    "√": "Write sqrt(x).",
    "|": "Write abs(x).",
    ")": "Check the parentheses.",
    **dict.fromkeys("[]{}", "Use round parentheses."),
}


class ParsedFormula:
    """`name` is what stands before the equals sign, and `variables` are in order of first appearance."""

    __slots__ = ("_evaluate", "name", "text", "tree", "variables")

    def __init__(self, text: str, name: str | None, root: Node) -> None:
        self.text, self.name, self.tree = text, name, root
        names, evaluate = syntax_tree.variables_in(root), syntax_tree.evaluator(root)
        self.variables = tuple(name for name in names if name != _IMAGINARY_UNIT)
        self._evaluate = (
            evaluate if names == self.variables else lambda values: evaluate({**values, _IMAGINARY_UNIT: 1j})
        )

    def __reduce__(self) -> tuple[Callable[[str, bool], ParsedFormula], tuple[str, bool]]:
        return parse_formula, (self.text, True)

    def evaluate(self, values: Mapping[str, object]) -> object:
        """The value for floats, float arrays or measurements. Names that the formula does not use are ignored."""
        try:
            return self._evaluate(values)
        except KeyError:
            require_variables(self.variables, values)
            raise


def normal_name(name: str) -> str:
    """A name as Python spells it in a keyword argument, where the micro sign is a mu and x₁ would be x1."""
    return unicodedata.normalize("NFKC", name)


def require_variables(variables: Sequence[str], given: Collection[str]) -> None:
    missing = [name for name in variables if name not in given]
    if missing:
        hint = " Here e is a variable; write exp(x) for the exponential function." if "e" in missing else ""
        raise UnsicherError(
            f"The formula needs a value for {', '.join(missing)}. Its variables are {', '.join(variables)}.{hint}"
        )


def parse_formula(text: str, may_be_complex: bool = False) -> ParsedFormula:
    """Read a formula such as "g = 4*pi^2*l/T^2". Raises a `ParseError` or a `LimitError`.

    `may_be_complex` allows numbers such as 2j, and the functions that take them apart. Such a formula can be evaluated,
    but not written out or differentiated by SymPy.
    """
    if not isinstance(text, str):
        raise TypeError(f"A formula is a string, not a {type(text).__name__}.")
    if len(text) > MAX_LENGTH:
        raise LimitError(f"The formula has {len(text)} characters, and the limit is {MAX_LENGTH}. Split it into steps.")
    name, root = _Parser(text, may_be_complex).formula()
    _checked_degree(root)
    formula = ParsedFormula(text, name, root)
    if name in formula.variables:
        raise ParseError(f"{name} stands on both sides of the equals sign. Give the result another name.")
    return formula


def require_small_exponent(exponent: float) -> None:
    if exponent > MAX_EXPONENT:
        raise LimitError(
            f"The formula has an exponent of {exponent:g}, and the limit is {MAX_EXPONENT}, also for the product of "
            "the exponents in a power of a power. Write exp(n*ln(x)) for x^n."
        )


def _checked_degree(node: Node) -> float:
    """The largest product of nested constant exponents. Checks it, and that every constant part is a number."""
    degrees = [_checked_degree(child) for child in syntax_tree.children(node)]
    if isinstance(node, Call) and node.function == "power" and not syntax_tree.variables_in(node.arguments[1]):
        degrees[0] *= max(1.0, abs(syntax_tree.constant_value(node.arguments[1])))
        require_small_exponent(degrees[0])
    if not syntax_tree.variables_in(node):
        try:
            value = syntax_tree.constant_value(node)
        except (ArithmeticError, ValueError):
            value = math.nan
        if not math.isfinite(value):
            raise ParseError(
                "A constant part of the formula is not a real number that a float can hold. Look for a division by "
                "zero, a root or logarithm of a negative number, or a huge power."
            )
    return max(degrees, default=1.0)


class _Token(NamedTuple):
    kind: str
    text: str
    position: int


class _Parser:
    """Recursive descent, one method for each level of precedence."""

    def __init__(self, text: str, may_be_complex: bool) -> None:
        self.text, self.may_be_complex = text, may_be_complex
        found = (_Token(m.lastgroup or "", _SIGNS.get(m[0], m[0]), m.start()) for m in _TOKEN.finditer(text))
        self.tokens = [*found, _Token("end", "", len(text))]
        self.index = self.depth = 0

    @property
    def next(self) -> _Token:
        return self.tokens[self.index]

    def take(self) -> _Token:
        self.index += 1
        return self.tokens[self.index - 1]

    def accept(self, sign: str) -> bool:
        return self.next.text == sign and bool(self.take())

    def fail(self, token: _Token, problem: str) -> NoReturn:
        start = max(0, token.position - 40)
        excerpt = re.sub(r"\s", " ", self.text[start : token.position + 40])
        raise ParseError(f"Cannot read the formula. {problem}\n  {excerpt}\n  {' ' * (token.position - start)}^")

    def refuse_next(self, expected: str) -> NoReturn:
        token = self.next
        if token.kind == "end":
            self.fail(token, f"It ends where {expected} should follow.")
        if token.text in ("j", "J", "i") and self.tokens[self.index - 1].kind == "number":
            self.fail(
                token,
                f"An operator is missing before {token.text!r}. Write every product with *. A formula has no imaginary "
                "numbers: in Python, pass 1j for a variable, or calculate with measurements, as in R + 1j*X.",
            )
        if token.kind in ("name", "number") or token.text == "(":
            self.fail(token, f"An operator is missing before {token.text!r}. Write every product with *.")
        self.fail(token, f"{token.text!r} stands where {expected} should. {_HINTS.get(token.text, '')}".rstrip())

    def formula(self) -> tuple[str | None, Node]:
        name = None
        if self.next.kind == "name" and self.tokens[1].text == "=":
            name = self.checked_name(self.take())
            self.take()
        root = self.sum()
        if self.next.kind != "end":
            self.refuse_next("an operator")
        return name, root

    def chain(self, signs: tuple[str, str], operand: Callable[[], Node]) -> Node:
        first, rest = operand(), []
        while self.next.text in signs:
            rest.append((self.take().text, operand()))
        return Chain(first, tuple(rest)) if rest else first

    def sum(self) -> Node:
        return self.chain(("+", "-"), self.product)

    def product(self) -> Node:
        return self.chain(("*", "/"), self.signed)

    def nested(self, part: Callable[[], Node]) -> Node:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise LimitError(f"The formula is nested more than {MAX_NESTING} levels deep. Split it into steps.")
        node = part()
        self.depth -= 1
        return node

    def signed(self) -> Node:
        if self.accept("-"):
            return Call("negative", (self.nested(self.signed),))
        return self.nested(self.signed) if self.accept("+") else self.power()

    def power(self) -> Node:
        base = self.atom()
        if self.next.kind == "raised":
            token = self.take()
            return Call("power", (base, self.number(token, token.text.translate(_LOWERED))))
        return Call("power", (base, self.nested(self.signed))) if self.accept("^") else base

    def atom(self) -> Node:
        if self.next.kind == "number":
            token = self.take()
            number = self.number(token, token.text.replace("−", "-"))
            if self.may_be_complex and self.next.position == token.position + len(token.text) and self.accept("j"):
                return Chain(number, (("*", Variable(_IMAGINARY_UNIT)),))
            return number
        if self.next.kind == "name":
            return self.named(self.take())
        if not self.accept("("):
            self.refuse_next("a number, a name or '('")
        inner = self.nested(self.sum)
        self.close()
        return inner

    def close(self) -> None:
        if not self.accept(")"):
            self.refuse_next("')'")

    def number(self, token: _Token, text: str) -> Number:
        value = float(text)
        is_zero = not text.lower().partition("e")[0].strip("+-0.")
        if math.isinf(value) or (value == 0 and not is_zero):
            self.fail(token, "This number is outside the range of floats.")
        return Number("0" if is_zero else text, value)

    def checked_name(self, token: _Token) -> str:
        name = normal_name(token.text)
        if not name.isidentifier():
            self.fail(token, f"{token.text!r} is not a name. Use letters, digits and _.")
        return name

    def named(self, token: _Token) -> Node:
        name = self.checked_name(token)
        if name in _PI:
            return syntax_tree.PI
        if self.accept("("):
            return self.call(token, name)
        if name in FUNCTIONS:
            self.fail(token, f"{name} is a function. Write {name}(x), and {name}(x)^2 for its square.")
        return Variable(name)

    def call(self, token: _Token, name: str) -> Node:
        if self.may_be_complex and name in _OF_COMPLEX:
            argument = self.nested(self.sum)
            self.close()
            return Call(_OF_COMPLEX[name], (argument,))
        if name.lower() == "sinc":
            self.fail(token, "sinc has two meanings. Write sin(x)/x, or sin(pi*x)/(pi*x) for that of NumPy.")
        if name not in FUNCTIONS:
            similar = difflib.get_close_matches(name.lower(), FUNCTIONS, 1, 0.7)
            hint = f"Did you mean {similar[0]}?" if similar else f"The functions are {', '.join(sorted(FUNCTIONS))}."
            self.fail(token, f"There is no function {name}. For a product write {name}*(...). {hint}")
        arguments = [self.nested(self.sum)]
        while self.accept(","):
            arguments.append(self.nested(self.sum))
        self.close()
        count = syntax_tree.argument_count(FUNCTIONS[name])
        if len(arguments) != count:
            hint = f" {_HINTS[',']}" if len(arguments) > count else ""
            self.fail(token, f"{name} takes {count} argument{'s' * (count > 1)}, not {len(arguments)}.{hint}")
        return Call(FUNCTIONS[name], tuple(arguments))
