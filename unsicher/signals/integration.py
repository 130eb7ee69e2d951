"""`cumulative_trapezoid`: the running integral of a sampled curve."""

from typing import Any, overload

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from unsicher.errors import UnsicherError
from unsicher.measurement import ComplexMeasurement, MeasurementArray, access
from unsicher.measurement.hints import ArrayInput, ScalarOrText
from unsicher.units.products import refuse_offset


@overload
def cumulative_trapezoid(
    y: ComplexMeasurement, x: ArrayInput | None = None, *, dx: ScalarOrText | None = None, axis: int = -1
) -> ComplexMeasurement: ...
@overload
def cumulative_trapezoid(
    y: ArrayInput, x: ArrayInput | None = None, *, dx: ScalarOrText | None = None, axis: int = -1
) -> MeasurementArray: ...
def cumulative_trapezoid(
    y: object, x: object = None, *, dx: object = None, axis: int = -1
) -> MeasurementArray | ComplexMeasurement:
    """The integral of y over x up to each point, by the trapezoid rule. It starts at 0, and is as long as y.

    Give either `x`, or the step `dx`, which is 1 by default. The uncertainty is that of the data. It includes neither
    the error of the rule, nor that of the start value, which you add yourself.

    >>> t = Measurement([0, 1, 2, 3], unit="s")
    >>> us.cumulative_trapezoid(Measurement([0.0, 9.8, 19.6, 29.4], 0.2, "m/s"), t)
    [0 ± 0, 4.90 ± 0.15, 19.60 ± 0.25, 44.1 ± 0.4] m
    """
    if x is not None and dx is not None:
        raise TypeError("Give either x or the step dx=, not both.")
    y, x = access.paired(y, x)
    if access.is_complex(y):
        return ComplexMeasurement(*(_integral(part, x, dx, axis) for part in access.complex_parts(y)))
    return _integral(y, x, dx, axis)


def _integral(y: object, x: object, dx: object, axis: int) -> MeasurementArray:
    heights = access.as_measurement(y)
    if not heights.ndim:
        raise UnsicherError("An integral needs a series of values, but y is a single one.")
    refuse_offset("an integral", access.unit_of(heights))
    axis = normalize_axis_index(axis, heights.ndim)
    # Each point is paired with the one before it, and the first with itself.
    before = np.maximum(np.arange(heights.shape[axis]) - 1, 0)
    lanes: Any = access.rearranged(heights, lambda values: np.moveaxis(values, axis, -1))
    areas = (lanes + lanes[..., before]) / 2 * _steps(x, dx, heights.shape, axis, before)
    # Not by a factor of 0, which would let a missing first value spoil the start.
    areas = np.where(np.arange(before.size) > 0, areas, 0.0)
    result = access.rearranged(access.as_array(np.cumsum(areas, -1)), lambda values: np.moveaxis(values, -1, axis))
    return access.as_array(access.in_rows_of(result, (y, x)))


def _steps(x: object, dx: object, shape: tuple[int, ...], axis: int, before: Any) -> Any:
    """Along the last axis."""
    if x is None:
        step = access.as_measurement(1.0 if dx is None else dx, texts=True)
        if step.ndim:
            raise UnsicherError("dx= is one step for all points. Pass their places as x.")
        return step
    places = access.as_measurement(x)
    if places.shape not in (shape, (shape[axis],)):
        hint = " For one step between all points, write dx=." if not places.ndim else ""
        raise UnsicherError(f"x has the shape {places.shape}, which does not match that of y, {shape}.{hint}")
    lanes: Any = access.rearranged(places, lambda values: np.moveaxis(values, axis if values.ndim > 1 else 0, -1))
    return lanes - lanes[..., before]
