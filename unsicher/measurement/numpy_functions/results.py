"""The few ways in which the handlers put their results together."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core import nonlinearity
from unsicher.core.floats import Indices, Numbers, Truths
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.joining import concatenated
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import in_one_unit
from unsicher.measurement.numpy_functions.axes import Axes, positions_in
from unsicher.units import Unit


def taken(x: Measurement, positions: Indices) -> Measurement:
    """The elements at these flat positions."""
    return access.from_parts(np.asarray(x.value).flat[positions], access.jacobian_of(x).taken(positions), x.unit)


def arranged(arrange: Callable[..., np.ndarray], items: Sequence[object]) -> Measurement:
    """Apply a function of arrays that only places their elements, and zeros, in a new array."""
    measurements = in_one_unit(*items)
    value = arrange(*(np.asarray(x.value) for x in measurements))
    starts = np.cumsum([1, *(x.size for x in measurements)])
    positions = arrange(*map(positions_in, measurements, starts))
    # Position 0 is an exact zero, for the places that no element fills.
    joined = concatenated([Jacobian((1,)), *map(access.jacobian_of, measurements)])
    return access.from_parts(value, joined.taken(positions), measurements[0].unit)


def reduced(
    value: Numbers, slopes: Sequence[tuple[Numbers, Measurement]], shape: Axes, axes: Axes, unit: Unit | None
) -> Measurement:
    """The result of a reduction of an array of this shape, from its value and its slope for each element."""
    jacobian = combination(shape, [(slope, access.jacobian_of(x)) for slope, x in slopes]).summed(axes)
    return reshaped_to(value, jacobian, unit)


def reshaped_to(value: ArrayLike, jacobian: Jacobian, unit: Unit | None) -> Measurement:
    """A measurement from its value and a Jacobian of the same size."""
    shape = np.shape(value)
    return access.from_parts(value, jacobian.rearranged(lambda values: values.reshape(shape), shape), unit)


def with_tangent(value: ArrayLike, tangent: Measurement, unit: Unit | None) -> Measurement:
    """A result that has this value, and changes with the inputs as `tangent` does."""
    return reshaped_to(value, access.jacobian_of(tangent), unit)


def scaled(x: Measurement, factor: float, unit: Unit | None) -> Measurement:
    """The numbers of `x` times a factor, in another unit."""
    return access.chain(x.value * factor if factor != 1 else x.value, [(factor, x)], unit)


def warn_if(condition: bool | np.bool_ | Truths, cause: str) -> None:
    if np.any(condition):
        nonlinearity.warn_nonlinear(cause)
