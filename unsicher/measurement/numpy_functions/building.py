"""The few ways in which the handlers take their arguments and put their results together."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from unsicher.core import nonlinearity
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.joining import concatenated
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.records.array import unmasked
from unsicher.signatures import read_signature
from unsicher.units import Unit

Axes = tuple[int, ...]
signature = cache(read_signature)
# Of 2. It leaves room for a sum of many terms, and for differences in the last digit.
_SAFE_EXPONENT = 800


def measured(x: Any) -> Any:
    """Any argument as a scalar or array measurement, typed so that NumPy's functions and indexing take it."""
    return access.as_measurement(x)


def in_one_unit(*items: Any) -> list[Any]:
    return access.in_common_unit(items)


def truths(x: Any) -> Any:
    """Each element as `bool` reads it: only an exact zero is false."""
    x = access.operand(unmasked(x))
    if not isinstance(x, Measurement):
        return np.not_equal(x, 0)
    nonzero = np.not_equal(x.value, 0)
    return nonzero if nonzero.all() else nonzero | (access.quiet_u(x) != 0)


def axes_of(axis: Any, ndim: int) -> Axes:
    # NumPy's reductions let a scalar have the axis 0 or -1.
    return tuple(range(ndim)) if axis is None or (not ndim and axis in (0, -1)) else normalize_axis_tuple(axis, ndim)


def kept_shape(shape: Axes, axes: Axes) -> Axes:
    return tuple(1 if axis in axes else length for axis, length in enumerate(shape))


def scale_for_powers(size: Any, power: float = 2) -> Any:
    """A divisor for numbers of each size, with which their powers neither overflow nor vanish.

    It is a power of two, so no digit changes, and the plain float 1.0 where none is needed.
    """
    exponent = np.frexp(size)[1]
    is_extreme = np.isfinite(size) & (np.abs(exponent) * abs(power) > _SAFE_EXPONENT)
    return np.ldexp(1.0, np.where(is_extreme, exponent - 1, 0)) if is_extreme.any() else 1.0


def rescaled(value: Any, scale: Any) -> Any:
    """The result of a reduction, times the scale of each lane."""
    return value if type(scale) is float else value * np.reshape(scale, np.shape(value))


def along(x: Any, axis: int, key: Any) -> Any:
    return x[(slice(None),) * axis + (key,)]


def positions_in(x: Any, start: int = 0) -> Any:
    return np.arange(start, start + x.size).reshape(x.shape)


def lanes(values: Any, axes: Axes) -> Any:
    """One row for each result of a reduction over these axes."""
    length = math.prod(values.shape[axis] for axis in axes)
    moved = np.moveaxis(values, axes, range(values.ndim - len(axes), values.ndim))
    return moved.reshape(math.prod(kept_shape(values.shape, axes)), length)


def taken(x: Measurement, positions: Any) -> Any:
    """The elements at these flat positions."""
    return access.from_parts(np.asarray(x.value).flat[positions], access.jacobian_of(x).taken(positions), x.unit)


def arranged(arrange: Callable[..., Any], items: Sequence[Any]) -> Any:
    """Apply a function of arrays that only places their elements, and zeros, in a new array."""
    measurements = in_one_unit(*items)
    value = arrange(*(np.asarray(x.value) for x in measurements))
    starts = np.cumsum([1, *(x.size for x in measurements)])
    positions = arrange(*map(positions_in, measurements, starts))
    # Position 0 is an exact zero, for the places that no element fills.
    joined = concatenated([Jacobian((1,)), *map(access.jacobian_of, measurements)])
    return access.from_parts(value, joined.taken(positions), measurements[0].unit)


def reduced(value: Any, slopes: Sequence[tuple[Any, Measurement]], shape: Axes, axes: Axes, unit: Unit | None) -> Any:
    """The result of a reduction of an array of this shape, from its value and its slope for each element."""
    jacobian = combination(shape, [(slope, access.jacobian_of(x)) for slope, x in slopes]).summed(axes)
    return reshaped_to(value, jacobian, unit)


def reshaped_to(value: Any, jacobian: Jacobian, unit: Unit | None) -> Any:
    """A measurement from its value and a Jacobian of the same size."""
    shape = np.shape(value)
    return access.from_parts(value, jacobian.rearranged(lambda values: values.reshape(shape), shape), unit)


def with_tangent(value: Any, tangent: Measurement, unit: Unit | None) -> Any:
    """A result that has this value, and changes with the inputs as `tangent` does."""
    return reshaped_to(value, access.jacobian_of(tangent), unit)


def scaled(x: Any, factor: float, unit: Unit | None) -> Any:
    """The numbers of `x` times a factor, in another unit."""
    return access.chain(x.value * factor if factor != 1 else x.value, [(factor, x)], unit)


def warn_if(condition: Any, cause: str) -> None:
    if np.any(condition):
        nonlinearity.warn_nonlinear(cause)


def named_arguments(function: Any, arguments: Any, keywords: Any) -> inspect.BoundArguments:
    """The arguments by the names that NumPy gives them."""
    bound = signature(function).bind(*arguments, **keywords)
    access.refuse_output(None, bound.arguments.get("out"))
    return bound


def with_data(function: Any, arguments: Any, keywords: Any, name: str | None = None) -> tuple[Any, Callable[..., Any]]:
    """The argument that holds the data (the first, or that of this name), and the call as a function of it alone."""
    bound = named_arguments(function, arguments, keywords)
    name = name or next(iter(bound.arguments))
    for other, given in bound.arguments.items():
        if other != name and isinstance(given, Measurement):
            raise TypeError(f"np.{function.__name__} needs plain numbers for {other}. Pass its .value.")
    data = measured(bound.arguments[name])

    def call(values: Any) -> Any:
        bound.arguments[name] = values
        return function(*bound.args, **bound.kwargs)

    return data, call
