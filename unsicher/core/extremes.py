"""Slopes that leave the range of floats although the value does not, as that of 1/x does from x = 1e154 on.

Such a slope is split: the argument's sensitivities are divided by the argument first, and then multiplied by the value.
That keeps the uncertainty of 1/(exp(z) − 1) right far into its tail.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.core.jacobian import Jacobian
from unsicher.core.nonlinearity import warn_if_checking
from unsicher.core.rules import RULES, Partial

SMALLEST, LARGEST = 1e-300, 1e300
# A relative change per unit of an input beyond this shows that the input is extreme, not a tail that dies away.
_EXTREME_INPUT = 1e50


def _in_range(numbers: Any, smallest: float = SMALLEST, largest: float = LARGEST) -> Any:
    return (abs(numbers) > smallest) & (abs(numbers) < largest)


def _exponent(name: str, point: Sequence[Any]) -> Any:
    return point[1] if name.endswith("power") else -1.0


def needs_split(name: str, i: int, point: Sequence[Any], slope: Any) -> Any:
    """Where the slope by argument `i` is lost. `point` holds the arguments and then the value."""
    if RULES[name].base != i:
        return False
    return (
        ~_in_range(slope)
        & _in_range(point[-1], 0, np.inf)
        & _in_range(point[i], 0, np.inf)
        & (_exponent(name, point) < 0)
    )


def may_be_negative_power(name: str, point: Sequence[Numbers]) -> bool:
    """For a function that is a power of its first argument."""
    return name == "reciprocal" or not (isinstance(point[1], float) and point[1] >= 0)


@np.errstate(under="raise", over="raise")
def _within_range(partial: Partial, point: Sequence[Numbers]) -> Numbers:
    """The processor's flags tell of trouble without a pass over the elements."""
    slope: Numbers = partial(np, *point)
    return slope


def slope_and_jacobian(name: str, point: Sequence[Any], jacobian: Jacobian) -> tuple[Numbers, Jacobian]:
    """Two factors whose product is the result's dependence on the base of a power, which has this Jacobian."""
    i = RULES[name].base or 0
    partial = RULES[name].partials[i]
    try:
        return _within_range(partial, point), jacobian
    except FloatingPointError:
        slope = partial(np, *point)
    split = needs_split(name, i, point, slope)
    slope = np.where(split, _exponent(name, point) * point[-1], slope)
    jacobian = jacobian.scaled(np.where(split, 1 / point[i], 1.0))
    for _, _, share in jacobian.terms:
        is_extreme = (share != 0) & ~_in_range(np.asarray(share), 1 / _EXTREME_INPUT, _EXTREME_INPUT)
        if np.any(split & is_extreme & ~_in_range(share * slope)):
            warn_if_checking(
                f"A derivative in {name} lies beyond the range of floats, so the uncertainty may be wrong. "
                "Choose units that bring the inputs nearer to 1.",
                RuntimeWarning,
            )
            break
    return slope, jacobian
