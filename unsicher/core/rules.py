"""The derivative of every elementwise function, written once for scalars and arrays.

A partial derivative takes a namespace `m` (`math` or NumPy), the arguments and the function's value `v`.
"""

import math
from collections.abc import Callable
from functools import cache
from typing import Any, NamedTuple

import numpy as np

Partial = Callable[..., Any]


class Rule(NamedTuple):
    partials: tuple[Partial, ...]
    # The function has maxima, minima or saddles, at which the linear term vanishes.
    stationary: bool = False
    # Tells where the slope jumps.
    kink: Callable[..., Any] | None = None
    # The function is constant between jumps.
    steps: bool = False
    # The slope can be infinite where the value is not.
    steep: bool = False
    # Any of these four.
    irregular: bool = False
    # The function is a power of the argument at this position.
    base: int | None = None


def _rule(*partials: Partial, base: int | None = None, **properties: Any) -> Rule:
    return Rule(partials, **properties, irregular=bool(properties), base=base)


def special() -> Any:
    import scipy.special

    return scipy.special


def _by_base(m: Any, x: Any, y: Any, v: Any) -> Any:
    if isinstance(y, float):
        return 0.0 if y == 0 else x + x if y == 2 else y * x ** (y - 1)
    return np.where(y == 0, 0.0, y * x ** (y - 1))


def _by_exponent(m: Any, x: Any, y: Any, v: Any) -> Any:
    return np.where((x == 0) & (y > 0), 0.0, v * np.log(x))


def _flat(m: Any, *arguments: Any) -> float:
    return 0.0


def _one(m: Any, *arguments: Any) -> float:
    return 1.0


def _sign(x: Any) -> Any:
    # At zero the slope is ±1; +1 keeps the size of the uncertainty.
    return np.where(x < 0, -1.0, 1.0)


def _sech_squared(m: Any, x: Any, v: Any) -> Any:
    # 1 − tanh² would round to zero from |x| = 19 on.
    decay = m.exp(-2 * abs(x))
    return 4 * decay / (1 + decay) ** 2


def _at_zero(x: Any, *others: Any) -> Any:
    return x == 0


_LN2, _LN10 = math.log(2), math.log(10)
_STEPS = _rule(_flat, steps=True)
_POWER = _rule(_by_base, _by_exponent, stationary=True, base=0)
_ABSOLUTE = _rule(lambda m, x, v: _sign(x), kink=_at_zero)
_TO_RADIANS = _rule(lambda m, x, v: math.pi / 180)
_TO_DEGREES = _rule(lambda m, x, v: 180 / math.pi)
# The quotient comes from the remainder, since x / y may round to the other side of a whole number.
_REMAINDER = _rule(_one, lambda m, x, y, v: np.rint((v - x) / y))
_EXTREME = _rule(lambda m, x, y, v: 1.0 * (v == x), lambda m, x, y, v: 1.0 * (v != x), kink=lambda x, y: x == y)

RULES: dict[str, Rule] = {
    "add": _rule(_one, _one),
    "subtract": _rule(_one, lambda m, x, y, v: -1.0),
    "multiply": _rule(lambda m, x, y, v: y, lambda m, x, y, v: x, stationary=True),
    "divide": _rule(lambda m, x, y, v: 1.0 / y, lambda m, x, y, v: -v / y, base=1),
    "power": _POWER,
    "float_power": _POWER,
    "remainder": _REMAINDER,
    "fmod": _REMAINDER,
    "floor_divide": _rule(_flat, _flat, steps=True),
    "positive": _rule(_one),
    "conjugate": _rule(_one),
    "negative": _rule(lambda m, x, v: -1.0),
    "absolute": _ABSOLUTE,
    "fabs": _ABSOLUTE,
    "copysign": _rule(lambda m, x, y, v: _sign(x) * np.copysign(1.0, y), _flat, kink=lambda x, y: (x == 0) | (y == 0)),
    "reciprocal": _rule(lambda m, x, v: -v * v, base=0),
    "square": _rule(lambda m, x, v: x + x, stationary=True),
    "sqrt": _rule(lambda m, x, v: 0.5 / v, steep=True),
    "cbrt": _rule(lambda m, x, v: 1 / (3 * v * v), steep=True),
    "hypot": _rule(lambda m, x, y, v: x / v, lambda m, x, y, v: y / v, stationary=True, steep=True),
    "exp": _rule(lambda m, x, v: v),
    "exp2": _rule(lambda m, x, v: v * _LN2),
    "expm1": _rule(lambda m, x, v: m.exp(x)),
    "log": _rule(lambda m, x, v: 1 / x),
    "log2": _rule(lambda m, x, v: 1 / (x * _LN2)),
    "log10": _rule(lambda m, x, v: 1 / (x * _LN10)),
    "log1p": _rule(lambda m, x, v: 1 / (1 + x)),
    "logaddexp": _rule(lambda m, x, y, v: m.exp(x - v), lambda m, x, y, v: m.exp(y - v)),
    "logaddexp2": _rule(lambda m, x, y, v: m.exp2(x - v), lambda m, x, y, v: m.exp2(y - v)),
    "ldexp": _rule(lambda m, x, y, v: m.exp2(y), lambda m, x, y, v: v * _LN2),
    "sin": _rule(lambda m, x, v: m.cos(x), stationary=True),
    "cos": _rule(lambda m, x, v: -m.sin(x), stationary=True),
    "tan": _rule(lambda m, x, v: 1 + v * v),
    "arcsin": _rule(lambda m, x, v: 1 / m.sqrt((1 - x) * (1 + x)), steep=True),
    "arccos": _rule(lambda m, x, v: -1 / m.sqrt((1 - x) * (1 + x)), steep=True),
    "arctan": _rule(lambda m, x, v: 1 / (1 + x * x)),
    "arctan2": _rule(
        lambda m, y, x, v: x / m.hypot(x, y) / m.hypot(x, y),
        lambda m, y, x, v: -y / m.hypot(x, y) / m.hypot(x, y),
        steep=True,
    ),
    "sinh": _rule(lambda m, x, v: m.cosh(x)),
    "cosh": _rule(lambda m, x, v: m.sinh(x), stationary=True),
    "tanh": _rule(_sech_squared),
    "arcsinh": _rule(lambda m, x, v: 1 / m.hypot(x, 1)),
    "arccosh": _rule(lambda m, x, v: 1 / (m.sqrt(x - 1) * m.sqrt(x + 1)), steep=True),
    "arctanh": _rule(lambda m, x, v: 1 / ((1 - x) * (1 + x))),
    "deg2rad": _TO_RADIANS,
    "radians": _TO_RADIANS,
    "rad2deg": _TO_DEGREES,
    "degrees": _TO_DEGREES,
    "maximum": _EXTREME,
    "minimum": _EXTREME,
    "fmax": _EXTREME,
    "fmin": _EXTREME,
    "floor": _STEPS,
    "ceil": _STEPS,
    "trunc": _STEPS,
    "rint": _STEPS,
    "sign": _STEPS,
    "spacing": _STEPS,
    "nextafter": _rule(_one, _flat),
    "heaviside": _rule(_flat, lambda m, x, y, v: 1.0 * (x == 0), steps=True),
    "erf": _rule(lambda m, x, v: 2 / math.sqrt(math.pi) * m.exp(-x * x)),
    "erfc": _rule(lambda m, x, v: -2 / math.sqrt(math.pi) * m.exp(-x * x)),
    "gamma": _rule(lambda m, x, v: v * special().psi(x), stationary=True),
    "gammaln": _rule(lambda m, x, v: special().psi(x), stationary=True),
    "expit": _rule(lambda m, x, v: v * special().expit(-x)),
    "ndtr": _rule(lambda m, x, v: m.exp(-x * x / 2) / math.sqrt(2 * math.pi)),
    "j0": _rule(lambda m, x, v: -special().j1(x), stationary=True),
    "j1": _rule(lambda m, x, v: (special().j0(x) - special().jv(2, x)) / 2, stationary=True),
}


def _ldexp(x: Any, exponent: Any) -> Any:
    if np.any(exponent != np.floor(exponent)):
        raise TypeError("The exponent of ldexp must be a whole number.")
    return np.ldexp(x, np.asarray(exponent, dtype=int))


@cache
def function(name: str) -> Callable[..., Any]:
    """The function of float arrays that the rule of this name differentiates."""
    found: Callable[..., Any] = _ldexp if name == "ldexp" else getattr(np, name, None) or getattr(special(), name)
    return found


def real_power(base: float, exponent: float) -> float:
    result = base**exponent
    if isinstance(result, complex):
        raise ValueError(f"({base:g}) ** {exponent:g} is a complex number. For a complex result, add 0j to the base.")
    return float(result)
