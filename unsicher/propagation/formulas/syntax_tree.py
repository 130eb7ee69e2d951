"""The syntax tree of a formula, and its evaluation."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from unsicher.core.rules import RULES, function, real_power

CIRCULAR = ("sin", "cos", "tan")
HYPERBOLIC = ("sinh", "cosh", "tanh")
_AS_IN_NUMPY = ("sqrt", "cbrt", "exp", "expm1", "log", "log10", "log2", "log1p", "hypot", "arctan2", "erf", "erfc")
# From each spelling that a formula may use to the name of the ufunc.
FUNCTIONS = {
    **{name: name for name in (*_AS_IN_NUMPY, *CIRCULAR, *HYPERBOLIC, "degrees", "radians")},
    **{prefix + name: "arc" + name for name in CIRCULAR for prefix in ("a", "arc")},
    **{prefix + name: "arc" + name for name in HYPERBOLIC for prefix in ("a", "ar", "arc")},
    **{"ln": "log", "lg": "log10", "abs": "absolute", "atan2": "arctan2"},
}
OPERATORS: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


@dataclass(frozen=True, slots=True)
class Number:
    """`text` is a decimal number as it was typed, or "pi"."""

    text: str
    value: float


@dataclass(frozen=True, slots=True)
class Variable:
    name: str


@dataclass(frozen=True, slots=True)
class Chain:
    """A sum or a product, worked from left to right. Flat, so that length costs no depth."""

    first: Node
    rest: tuple[tuple[str, Node], ...]

    @property
    def is_sum(self) -> bool:
        return self.rest[0][0] in "+-"


@dataclass(frozen=True, slots=True)
class Call:
    """`function` is the name of a ufunc; "negative" and "power" stand for the operators."""

    function: str
    arguments: tuple[Node, ...]


Node: TypeAlias = Number | Variable | Chain | Call
Evaluator: TypeAlias = Callable[[Mapping[str, object]], Any]
PI = Number("pi", math.pi)


def number(value: float) -> Number:
    return Number(repr(float(value)).removesuffix(".0"), float(value))


def fraction(ratio: Fraction) -> tuple[list[Node], list[Node]]:
    """The factors above and below the line of a ratio that is not negative, for `product`."""
    above, below = ([] if n == 1 else [number(n)] for n in (ratio.numerator, ratio.denominator))
    return [*above], [*below]


def product(above: Sequence[Node], below: Sequence[Node] = ()) -> Node:
    first, *others = above or [number(1)]
    rest = [("*", factor) for factor in others] + ([("/", product(below))] if below else [])
    return Chain(first, tuple(rest)) if rest else first


def argument_count(name: str) -> int:
    return len(RULES[name].partials)


def children(node: Node) -> tuple[Node, ...]:
    if isinstance(node, Chain):
        return (node.first, *(operand for _, operand in node.rest))
    return node.arguments if isinstance(node, Call) else ()


def variables_in(node: Node) -> tuple[str, ...]:
    """In order of first appearance."""
    if isinstance(node, Variable):
        return (node.name,)
    return tuple(dict.fromkeys(name for child in children(node) for name in variables_in(child)))


def functions_in(node: Node) -> set[str]:
    own = {node.function} if isinstance(node, Call) else set()
    return own.union(*map(functions_in, children(node)))


def _power(base: Any, exponent: Any) -> Any:
    if type(base) in (float, int) and type(exponent) in (float, int):
        return real_power(float(base), exponent)
    return base**exponent


def _operation(name: str) -> Callable[..., Any]:
    if name in ("erf", "erfc"):
        # Looked up at the call, since they load SciPy.
        return lambda x: function(name)(x)
    return _power if name == "power" else operator.neg if name == "negative" else function(name)


def constant_value(node: Node) -> float:
    """The value of a tree without variables. Raises an `ArithmeticError` or a `ValueError` if it has none."""
    with np.errstate(all="raise"):
        return float(_unfolded(node)({}))


def evaluator(node: Node) -> Evaluator:
    """A function from the variables' values to the tree's, with the constant parts worked out beforehand."""
    if variables_in(node):
        return _unfolded(node)
    value = constant_value(node)
    return lambda values: value


def _unfolded(node: Node) -> Evaluator:
    if isinstance(node, Number):
        return lambda values: node.value
    if isinstance(node, Variable):
        return operator.itemgetter(node.name)
    if isinstance(node, Call):
        operation, arguments = _operation(node.function), [evaluator(argument) for argument in node.arguments]
        return lambda values: operation(*[argument(values) for argument in arguments])
    first, rest = evaluator(node.first), [(OPERATORS[sign], evaluator(operand)) for sign, operand in node.rest]

    def chained(values: Mapping[str, object]) -> Any:
        result = first(values)
        for combine, operand in rest:
            result = combine(result, operand(values))
        return result

    return chained
