"""From syntax trees to SymPy and back. No text ever reaches SymPy but the names of symbols."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

import sympy

from unsicher.errors import LimitError, UnsicherError
from unsicher.propagation.formulas import syntax_tree
from unsicher.propagation.formulas.parser import normal_name
from unsicher.propagation.formulas.syntax_tree import PI, Call, Chain, Node, Number, Variable

# Larger numbers become floats, since SymPy would work out exact powers of any size.
_LARGEST_EXACT = 10**4
_MOST_OPERATIONS_TO_TIDY = 60


class cbrt(sympy.Function):  # type: ignore[misc]
    """The real cube root. SymPy's is complex for a negative number."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return 1 / (3 * self**2)

    def _eval_evalf(self, precision: int) -> sympy.Expr | None:
        x = self.args[0]
        return sympy.real_root(x, 3)._eval_evalf(precision) if x.is_number else None


class _Absolute(sympy.Function):  # type: ignore[misc]
    """|x| for real x. SymPy's own has a derivative full of real and imaginary parts."""

    def fdiff(self, argindex: int = 1) -> sympy.Expr:
        return sympy.sign(self.args[0], evaluate=False)


# By the names of the ufuncs.
_SAME_FUNCTIONS = {
    **{name: getattr(sympy, name) for name in ("exp", "log", "erf", "erfc", "gamma", "sign", "floor")},
    **{name: getattr(sympy, name) for name in (*syntax_tree.CIRCULAR, *syntax_tree.HYPERBOLIC)},
    **{"arc" + name: getattr(sympy, "a" + name) for name in (*syntax_tree.CIRCULAR, *syntax_tree.HYPERBOLIC)},
    **{"arctan2": sympy.atan2, "gammaln": sympy.loggamma, "ceil": sympy.ceiling, "cbrt": cbrt, "absolute": _Absolute},
    **{"maximum": sympy.Max, "minimum": sympy.Min},
}
_TO_SYMPY: dict[str, Callable[..., sympy.Expr]] = {
    **_SAME_FUNCTIONS,
    "negative": lambda x: -x,
    "power": lambda x, y: x**y,
    "sqrt": sympy.sqrt,
    "hypot": lambda x, y: sympy.sqrt(x**2 + y**2),
    "expm1": lambda x: sympy.exp(x) - 1,
    "log1p": lambda x: sympy.log(1 + x),
    "log2": lambda x: sympy.log(x) / sympy.log(2),
    "log10": lambda x: sympy.log(x) / sympy.log(10),
    "radians": lambda x: x * sympy.pi / 180,
    "degrees": lambda x: x * 180 / sympy.pi,
    "rint": lambda x: sympy.floor(x + sympy.S.Half),
    "heaviside": sympy.Heaviside,
    "ndtr": lambda x: sympy.erfc(-x / sympy.sqrt(2)) / 2,
    "j0": lambda x: sympy.besselj(0, x),
    "j1": lambda x: sympy.besselj(1, x),
}
_FROM_SYMPY = {kind: name for name, kind in _SAME_FUNCTIONS.items()} | {
    sympy.Abs: "absolute",
    sympy.Heaviside: "heaviside",
}
_RECIPROCALS = {sympy.cot: "tan", sympy.sec: "cos", sympy.csc: "sin", sympy.coth: "tanh", sympy.sech: "cosh"}


class Calculus:
    """A formula and its derivatives in SymPy."""

    def __init__(self, root: Node, variables: Sequence[str], symbols: Mapping[str, sympy.Symbol]) -> None:
        self.symbols = {name: symbols[name] if name in symbols else sympy.Symbol(name) for name in variables}
        self._expression = _to_sympy(root, self.symbols)

    @property
    def expression(self) -> sympy.Expr:
        return _with_sympy_abs(self._expression)

    @cached_property
    def gradient(self) -> dict[str, sympy.Expr]:
        return {name: _with_sympy_abs(_derivative(self._expression, x)) for name, x in self.symbols.items()}

    def _uncertainty_of(self, name: str) -> sympy.Expr:
        name = f"u_{name}"
        while name in self.symbols:
            name += "_"
        return sympy.Symbol(name)

    @property
    def uncertainty(self) -> sympy.Expr:
        return sympy.sqrt(sympy.Add(*[(d * self._uncertainty_of(name)) ** 2 for name, d in self.gradient.items()]))

    @property
    def worst_case(self) -> sympy.Expr:
        return sympy.Add(*[_magnitude(d) * self._uncertainty_of(name) for name, d in self.gradient.items()])


def _magnitude(x: sympy.Expr) -> sympy.Expr:
    return sympy.Abs(-x if x.could_extract_minus_sign() else x, evaluate=x.is_number)


def _with_sympy_abs(expression: sympy.Expr) -> sympy.Expr:
    return expression.replace(_Absolute, _magnitude)


def _derivative(expression: sympy.Expr, x: sympy.Symbol) -> sympy.Expr:
    # Steps are flat between their jumps; SymPy leaves their derivatives open.
    jumps = (sympy.Subs, sympy.Derivative, sympy.DiracDelta)
    raw = expression.diff(x).replace(lambda part: isinstance(part, jumps), lambda part: sympy.S.Zero)
    if sympy.count_ops(raw) > _MOST_OPERATIONS_TO_TIDY:
        return raw
    return min(raw, sympy.factor_terms(sympy.together(raw)), key=sympy.count_ops)


def _to_sympy(node: Node, symbols: Mapping[str, sympy.Symbol]) -> sympy.Expr:
    if isinstance(node, Variable):
        return symbols[node.name]
    if isinstance(node, Number):
        return sympy.pi if node == PI else _tamed(_number(node.value))
    first, *others = (_to_sympy(child, symbols) for child in syntax_tree.children(node))
    if isinstance(node, Call):
        if node.function not in _TO_SYMPY:
            raise UnsicherError(f"{node.function} has no counterpart in SymPy, so the formula cannot be written out.")
        return _tamed(_TO_SYMPY[node.function](first, *others))
    inverses: dict[str, Callable[[sympy.Expr], sympy.Expr]] = {"-": lambda x: -x, "/": lambda x: 1 / x}
    operands = [inverses[sign](x) if sign in inverses else x for (sign, _), x in zip(node.rest, others, strict=True)]
    return _tamed((sympy.Add if node.is_sum else sympy.Mul)(first, *operands))


def _number(value: float) -> sympy.Expr:
    """Halves and quarters are exact, so that 0.5*v^2 has the derivative v. Other decimals stay as they were typed."""
    return sympy.Rational(*value.as_integer_ratio()) if (4 * value).is_integer() else sympy.Float(value)


def _tamed(expression: sympy.Expr) -> sympy.Expr:
    if expression.has(sympy.zoo, sympy.nan, sympy.oo, -sympy.oo, sympy.I):
        raise UnsicherError("The formula has no real value, whatever its variables. Look for a division by zero.")
    large = [x for x in expression.atoms(sympy.Rational) if max(abs(x.p), x.q) > _LARGEST_EXACT]
    expression = expression.xreplace({x: x.evalf() for x in large})
    if any(x != 0 and not 0 < abs(float(x)) < math.inf for x in expression.atoms(sympy.Float)):
        raise LimitError("A number in the formula is outside the range of floats. Look for a huge exponent.")
    return expression


def read_expression(given: object) -> tuple[str | None, Node, dict[str, sympy.Symbol]]:
    """The name, the tree and the symbols by name of a SymPy expression, or of an equation with a symbol on its left."""
    name = None
    if isinstance(given, sympy.Eq) and isinstance(given.lhs, sympy.Symbol) and not given.rhs.has(given.lhs):
        name, given = given.lhs.name, given.rhs
    if not isinstance(given, sympy.Expr):
        raise UnsicherError(f"A formula is a SymPy expression, or Eq(symbol, expression), not {given!s:.60}.")
    symbols = {normal_name(x.name): x for x in sorted(given.free_symbols, key=lambda x: x.name)}
    if len(symbols) < len(given.free_symbols):
        raise UnsicherError("Two different symbols in the expression have the same name. Create each symbol once.")
    root = from_sympy(given, list(symbols))
    if unknown := syntax_tree.functions_in(root) - _TO_SYMPY.keys():
        raise UnsicherError(
            f"The function {min(unknown)} cannot take measurements. Use us.propagate with sympy.lambdify."
        )
    return name, root, symbols


def from_sympy(expression: sympy.Expr, variables: Sequence[str]) -> Node:
    """A tree as one would write it by hand, with factors in the order of `variables`."""
    if isinstance(expression, sympy.Symbol):
        return Variable(normal_name(expression.name))
    if isinstance(expression, sympy.Add):
        return _sum(expression, variables)
    if expression.is_Number and not expression.is_finite:
        raise UnsicherError(f"The expression holds {expression}, which is not a finite number.")
    coefficient, rest = expression.as_coeff_Mul()
    if coefficient < 0:
        return Call("negative", (_product([-coefficient, *sympy.Mul.make_args(rest)], variables),))
    if expression.is_Rational or expression.is_Mul or _is_divisor(expression):
        return _product(sympy.Mul.make_args(expression), variables)
    if expression is sympy.E:
        return Call("exp", (syntax_tree.number(1),))
    if expression.is_Float or expression.is_NumberSymbol:
        return PI if expression is sympy.pi else syntax_tree.number(float(expression))
    if not (expression.is_Pow or isinstance(expression, sympy.core.function.Application)) or expression.is_Piecewise:
        raise UnsicherError(f"{expression!s:.60} cannot be part of a formula of real measurements.")
    return _call(expression, [from_sympy(argument, variables) for argument in expression.args])


def _is_divisor(expression: sympy.Expr) -> bool:
    return bool(expression.is_Pow and expression.exp.is_Number and expression.exp < 0)


def _call(expression: sympy.Expr, arguments: list[Node]) -> Node:
    kind = type(expression)
    if expression.is_Pow:
        return Call("sqrt", (arguments[0],)) if expression.exp is sympy.S.Half else Call("power", tuple(arguments))
    if kind in _RECIPROCALS:
        return syntax_tree.product([], [Call(_RECIPROCALS[kind], tuple(arguments))])
    if kind in (sympy.Max, sympy.Min) and len(arguments) > 2:
        return Call(_FROM_SYMPY[kind], (arguments[0], _call(kind(*expression.args[1:]), arguments[1:])))
    if isinstance(expression, sympy.core.function.AppliedUndef):
        raise UnsicherError(f"{expression!s:.60} is an undefined function, so it has no value.")
    # sympy.Expr other function keeps its own name, by which a derivative can still be printed.
    return Call(_FROM_SYMPY.get(kind, kind.__name__), tuple(arguments))


def _rank(expression: sympy.Expr, variables: Sequence[str]) -> tuple[bool, int]:
    """Constants, then powers of variables, then all else; each by the first variable in it."""
    first = min((variables.index(normal_name(x.name)) for x in expression.free_symbols), default=-1)
    return first >= 0 and not expression.as_base_exp()[0].is_Symbol, first


def _sum(expression: sympy.Expr, variables: Sequence[str]) -> Node:
    terms = sorted(expression.args, key=lambda term: (term.could_extract_minus_sign(), _rank(term, variables)[1]))
    first, *others = (from_sympy(term, variables) for term in terms)
    signed = [("-", x.arguments[0]) if isinstance(x, Call) and x.function == "negative" else ("+", x) for x in others]
    return Chain(first, tuple(signed))


def _product(factors: Sequence[sympy.Expr], variables: Sequence[str]) -> Node:
    above: list[Node] = []
    below: list[Node] = []
    for factor in sorted(factors, key=lambda factor: _rank(factor, variables)):
        if factor.is_Rational:
            numerator, denominator = syntax_tree.fraction(Fraction(factor.p, factor.q))
            above, below = numerator + above, denominator + below
        elif _is_divisor(factor):
            inverse = factor.base if factor.exp == -1 else sympy.Pow(factor.base, -factor.exp, evaluate=False)
            below.append(from_sympy(inverse, variables))
        else:
            above.append(from_sympy(factor, variables))
    return syntax_tree.product(above, below)
