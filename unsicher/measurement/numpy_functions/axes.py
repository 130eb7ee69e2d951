"""Axes, and the positions of elements along them."""

from __future__ import annotations

import math
from typing import TypeVar

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import NDArray

from unsicher.core.floats import Indices
from unsicher.core.terms import Axis
from unsicher.measurement.classes import Measurement, MeasurementArray

Axes = tuple[int, ...]
_Scalar = TypeVar("_Scalar", bound=np.generic)


def axes_of(axis: Axis, ndim: int) -> Axes:
    # NumPy's reductions let a scalar have the axis 0 or -1.
    return tuple(range(ndim)) if axis is None or (not ndim and axis in (0, -1)) else normalize_axis_tuple(axis, ndim)


def kept_shape(shape: Axes, axes: Axes) -> Axes:
    return tuple(1 if axis in axes else length for axis, length in enumerate(shape))


def along(x: MeasurementArray, axis: int, key: slice) -> MeasurementArray:
    return x[(slice(None),) * axis + (key,)]


def positions_in(x: Measurement, start: int = 0) -> Indices:
    return np.arange(start, start + x.size).reshape(x.shape)


def lanes(values: NDArray[_Scalar], axes: Axes) -> NDArray[_Scalar]:
    """One row for each result of a reduction over these axes."""
    length = math.prod(values.shape[axis] for axis in axes)
    moved = np.moveaxis(values, axes, range(values.ndim - len(axes), values.ndim))
    return moved.reshape(math.prod(kept_shape(values.shape, axes)), length)
