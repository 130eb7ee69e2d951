"""Find the formula of a Python function by calling it with symbols."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from numbers import Real
from typing import NoReturn

import numpy as np

from unsicher.core.rules import RULES
from unsicher.errors import LimitError, UnsicherError
from unsicher.measurement import Measurement
from unsicher.propagation.formulas.parser import MAX_LENGTH, MAX_NESTING
from unsicher.propagation.formulas.syntax_tree import PI, Call, Chain, Node, Variable, fraction, number, product
from unsicher.propagation.function_calls import is_uncertain

_SIGNS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/"}
_SYNONYMS = {"float_power": "power", "fabs": "absolute", "deg2rad": "radians", "rad2deg": "degrees"}
_SYNONYMS |= {"fmax": "maximum", "fmin": "minimum"}
_IN_OTHER_TERMS: dict[str, Callable[..., object]] = {
    "positive": lambda x: x,
    "conjugate": lambda x: x,
    "square": lambda x: x**2,
    "reciprocal": lambda x: 1 / x,
    "exp2": lambda x: 2**x,
    "ldexp": lambda x, n: x * 2**n,
    "logaddexp": lambda x, y: np.log(np.exp(x) + np.exp(y)),
    "logaddexp2": lambda x, y: np.log2(2**x + 2**y),
    "expit": lambda x: 1 / (1 + np.exp(-x)),
    "copysign": lambda x, y: abs(x) * np.sign(y),
    "floor_divide": lambda x, y: np.floor(x / y),
    "remainder": lambda x, y: x - y * np.floor(x / y),
    "trunc": lambda x: np.sign(x) * np.floor(abs(x)),
    "fmod": lambda x, y: x - y * np.trunc(x / y),
}


def _operator(name: str, reflected: bool = False) -> Callable[..., Symbol]:
    return lambda *operands: _applied(name, operands[::-1] if reflected else operands)


class Symbol:
    """Stands in for a number, and records what is done with it."""

    __unsicher_symbol__ = True

    def __init__(self, node: Node, size: int = 1, depth: int = 0) -> None:
        # A loop can double the formula in each round, so this is checked as it grows.
        if size > MAX_LENGTH or depth > 2 * MAX_NESTING:
            raise LimitError(
                "The function's formula is too long or too deeply nested to write out. Split it into steps."
            )
        self.node, self.size, self.depth = node, size, depth

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object) -> Symbol:
        if method != "__call__" or keywords or ufunc.__name__ not in RULES:
            raise TypeError(f"{ufunc.__name__} has no formula here")
        return _applied(ufunc.__name__, inputs)

    def __getattr__(self, name: str) -> Callable[..., Symbol]:
        # NumPy calls x.sqrt() and its siblings on the elements of a list.
        if name not in RULES:
            raise AttributeError(f"a symbol has no attribute {name!r}")
        return lambda *others: _applied(name, (self, *others))

    def _refuse_decision(self, *other: object) -> NoReturn:
        raise TypeError("it compares its arguments, so it has no single formula")

    __bool__ = __lt__ = __le__ = __gt__ = __ge__ = __eq__ = __ne__ = _refuse_decision
    __add__, __radd__ = _operator("add"), _operator("add", reflected=True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", reflected=True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", reflected=True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", reflected=True)
    __floordiv__, __rfloordiv__ = _operator("floor_divide"), _operator("floor_divide", reflected=True)
    __mod__, __rmod__ = _operator("remainder"), _operator("remainder", reflected=True)
    __pow__, __rpow__ = _operator("power"), _operator("power", reflected=True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")


def traced(call: Callable[[dict[str, Symbol]], object], variables: Sequence[str]) -> Node:
    """The tree of a function that takes its variables as a dict."""
    try:
        return _as_symbol(call({name: Symbol(Variable(name)) for name in variables})).node
    except (TypeError, AttributeError) as error:
        raise UnsicherError(
            f"The function cannot be written as a formula: {error}. It may use operators and the np. and us. functions "
            "(not math.) on single numbers, and constants with a unit or an uncertainty must be among its parameters."
        ) from error


def _applied(name: str, given: Sequence[object]) -> Symbol:
    name, operands = _SYNONYMS.get(name, name), [_as_symbol(x) for x in given]
    if name in _IN_OTHER_TERMS:
        return _as_symbol(_IN_OTHER_TERMS[name](*operands))
    size, depth = 1 + sum(x.size for x in operands), 1 + max(x.depth for x in operands)
    if name not in _SIGNS:
        return Symbol(Call(name, tuple(x.node for x in operands)), size, depth)
    (left, right), sign = operands, _SIGNS[name]
    if sign == "+" and left.node == number(0):  # how Python's sum begins
        return right
    if isinstance(left.node, Chain) and left.node.is_sum == (sign in "+-"):
        return Symbol(
            Chain(left.node.first, (*left.node.rest, (sign, right.node))), size, max(left.depth, right.depth + 1)
        )
    return Symbol(Chain(left.node, ((sign, right.node),)), size, depth)


def _as_symbol(x: object) -> Symbol:
    if isinstance(x, np.ndarray) and not x.shape:
        x = x.item()
    if isinstance(x, Symbol):
        return x
    if isinstance(x, Measurement) and not (x.shape or x.unit or is_uncertain(x)):
        x = x.value
    if not isinstance(x, Real) or not math.isfinite(x):
        raise TypeError(f"it uses or returns {x!r:.40}, which is not a plain, finite, real number")
    return Symbol(_recognized(abs(float(x))) if float(x) >= 0 else Call("negative", (_recognized(-float(x)),)))


def _recognized(x: float) -> Node:
    """Python has turned 1/3 and 4*np.pi**2 into floats before any symbol sees them. This finds them again."""
    if len(repr(x)) > 14 and 1e-3 < x < 1e3:
        for power in (0, 1, 2, -1, -2, 3):
            ratio = Fraction(x / math.pi**power).limit_denominator(360)
            if 0 < ratio.numerator <= 360 and math.isclose(ratio * math.pi**power, x, rel_tol=1e-15):
                pi: list[Node] = [PI if abs(power) == 1 else Call("power", (PI, number(abs(power))))]
                above, below = fraction(ratio)
                return product(above + pi * (power > 0), below + pi * (power < 0))
    return number(x)
