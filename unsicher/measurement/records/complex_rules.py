"""The functions that have a complex derivative, and their branch cuts. The real rule serves wherever it holds."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from unsicher.core.floats import ComplexFloats, Truths
from unsicher.core.rules import RULES, Partial


class Cut(NamedTuple):
    """Where a function jumps as its first argument crosses an axis."""

    # Whether the arguments lie beside the cut rather than beside the rest of its axis.
    is_beside: Callable[..., Truths]
    on_imaginary_axis: bool = False


def _sech_squared(x: ComplexFloats) -> ComplexFloats:
    # cosh overflows long before this underflows.
    decay = np.exp(np.where(x.real < 0, 2 * x, -2 * x))
    slope: ComplexFloats = 4 * decay / (1 + decay) ** 2
    return slope


def _of_inverse(slope: Callable[[ComplexFloats], ComplexFloats], square_at_ends: int) -> tuple[Partial]:
    """From the value, which has settled the side of the cut. At the ends of the cut, rounding would hide the pole."""
    return (lambda m, x, v: np.where(x * x == square_at_ends, np.inf, 1 / slope(v)),)


_AS_FOR_REALS = (
    "multiply divide power float_power reciprocal square sqrt exp exp2 expm1 log log2 log10 log1p "
    "sin cos arctan sinh cosh arctanh"
)
PARTIALS: dict[str, tuple[Partial, ...]] = {
    **{name: RULES[name].partials for name in _AS_FOR_REALS.split()},
    "tan": (lambda m, x, v: _sech_squared(1j * x),),
    "tanh": (lambda m, x, v: _sech_squared(x),),
    "arcsin": _of_inverse(np.cos, 1),
    "arccos": _of_inverse(lambda v: -np.sin(v), 1),
    "arcsinh": _of_inverse(np.cosh, -1),
    "arccosh": _of_inverse(np.sinh, 1),
}

_CUTS_BY_GROUP = {
    "sqrt log log2 log10": Cut(lambda x: x.real < 0),
    "log1p": Cut(lambda x: x.real < -1),
    "power float_power": Cut(lambda x, y: (x.real < 0) & (y != np.rint(y.real))),
    "arcsin arccos arctanh": Cut(lambda x: abs(x.real) > 1),
    "arccosh": Cut(lambda x: x.real < 1),
    "arctan arcsinh": Cut(lambda x: abs(x.imag) > 1, on_imaginary_axis=True),
}
CUTS = {name: cut for group, cut in _CUTS_BY_GROUP.items() for name in group.split()}
