"""Small steps on float arrays that every operation takes, each in its fastest form. This file is also compiled.

Throughout, a zero means "no dependence": it stays zero when multiplied by inf or NaN.
"""

import math
from collections.abc import Sequence
from functools import cache
from math import isnan
from typing import Any, TypeAlias

import numpy as np
from numpy import ndarray
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Numbers: TypeAlias = float | Floats
ComplexFloats: TypeAlias = NDArray[np.complex128]
Truths: TypeAlias = NDArray[np.bool_]
Indices: TypeAlias = NDArray[np.intp]

# Numbers in this range can be squared and summed without overflow or loss of digits.
SQUARABLE = (1e-140, 1e140)
_MOST_SHARED = 2**20 - 1


def counting(size: int) -> Indices:
    """0 … size − 1, read-only. Up to a size worth keeping, all callers share one array."""
    return _counted(size) if size > _MOST_SHARED else _shared_count(size.bit_length())[:size]


def _counted(size: int) -> Indices:
    numbers = np.arange(size)
    numbers.setflags(write=False)
    return numbers[:]  # a view, as the shared ones are, so that `base` tells where an index came from


@cache
def _shared_count(bits: int) -> Indices:
    return _counted(2**bits)


def all_finite(values: Numbers) -> bool:
    if isinstance(values, float):
        return math.isfinite(values)
    flat = values.ravel("K")
    # A sum of squares tells it in one pass, unless it overflows.
    return math.isfinite(np.vdot(flat, flat)) or bool(np.isfinite(flat).all())


def least(values: Floats) -> float:
    """`values.min()`, which is NaN if any is. On a short array this takes a fifth of the time."""
    return values.item(values.argmin())


def greatest(values: Floats) -> float:
    """As `least`."""
    return values.item(values.argmax())


def has_zero(values: Floats) -> bool:
    """NumPy counts truths much faster than floats, but making them has a fixed cost."""
    return bool(np.count_nonzero(values != 0 if values.size > 500 else values) < values.size)


def quiet_times(first: Any, second: Any) -> Any:
    """`times`, for a caller that has turned NumPy's warnings off."""
    result = first * second
    smallest = result if type(result) is not ndarray else result.item(result.argmin()) if result.size else 0.0
    return np.where((first == 0) | (second == 0), 0.0, result) if isnan(smallest) else result


@np.errstate(all="ignore")
def times(first: Any, second: Any) -> Any:
    """The elementwise product, in which a zero wins over inf and NaN."""
    return quiet_times(first, second)


def is_squarable(lengths: Floats) -> Truths:
    return (lengths > SQUARABLE[0]) & (lengths < SQUARABLE[1])


@np.errstate(all="ignore")
def quadrature(parts: Sequence[Numbers], shape: tuple[int, ...]) -> Floats:
    """The elementwise root sum of squares, as `hypot` gives it but faster."""
    return quadrature_of_products([(part, 1.0) for part in parts], shape)


def quadrature_of_products(pairs: Sequence[tuple[Numbers, Numbers]], shape: tuple[int, ...]) -> Floats:
    """`quadrature` of `times` of each pair, in two arrays, as fresh memory costs more than the arithmetic.

    The caller turns NumPy's warnings off.
    """
    if not pairs or 0 in shape:
        return np.zeros(shape)
    result = np.empty(shape)
    if len(pairs) == 1:
        np.abs(_product(*pairs[0], out=result), out=result)
        is_sound = least(result) >= 0
    else:
        square = np.empty(shape)
        np.square(_product(*pairs[0], out=result), out=result)
        for first, second in pairs[1:]:
            result += np.square(_product(first, second, square), out=square)
        np.sqrt(result, out=result)
        is_sound = SQUARABLE[0] < least(result) and greatest(result) < SQUARABLE[1]
    if not is_sound:
        doubtful = ~is_squarable(result)
        parts = [quiet_times(*(np.broadcast_to(factor, shape)[doubtful] for factor in pair)) for pair in pairs]
        result[doubtful] = np.hypot.reduce(np.abs(parts))
    return result


def _product(first: Numbers, second: Numbers, out: Floats) -> Numbers:
    return first if type(second) is float and second == 1 else np.multiply(first, second, out=out)
