"""Functions that make a new array from a shape or from end points."""

from __future__ import annotations

import operator
from collections.abc import Sequence

import numpy as np
from numpy.typing import DTypeLike

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import (
    in_one_unit,
    measured,
    np_measured,
)
from unsicher.measurement.numpy_table import implements

_Shape = int | Sequence[int] | None


@implements("full_like")
def full_like(
    a: Measurement,
    fill_value: object,
    dtype: DTypeLike | None = None,
    order: object = "K",
    subok: bool = True,
    shape: _Shape = None,
) -> Measurement | np.ndarray:
    """The fill value keeps its own unit; a plain 0, inf or NaN takes that of `a`."""
    shape = a.shape if shape is None else shape
    if dtype is not None and np.dtype(dtype).kind != "O":
        return np.full(shape, access.plain_numbers(fill_value, f"The elements of an array of {np.dtype(dtype)}"), dtype)
    fill = measured(fill_value)
    return np_measured.broadcast_to(fill.with_unit(access.unit_of(a)) if access.fits_any_unit(fill) else fill, shape)


@implements("zeros_like empty_like")
def zeros_like(
    a: Measurement, dtype: DTypeLike | None = None, order: object = "K", subok: bool = True, shape: _Shape = None
) -> Measurement | np.ndarray:
    return full_like(a, 0.0, dtype, shape=shape)


@implements("ones_like")
def ones_like(
    a: Measurement, dtype: DTypeLike | None = None, order: object = "K", subok: bool = True, shape: _Shape = None
) -> Measurement | np.ndarray:
    return full_like(a, 1.0, dtype, shape=shape)


def _shares(num: int, endpoint: bool, ndim: int) -> tuple[Floats, float]:
    """How far each point lies from start to stop, along a new first axis, and the step between them."""
    shares, step = np.linspace(0.0, 1.0, operator.index(num), endpoint, retstep=True)
    return shares.reshape(num, *(1,) * ndim), float(step)


@implements("linspace")
def linspace(
    start: object,
    stop: object,
    num: int = 50,
    endpoint: bool = True,
    retstep: bool = False,
    dtype: object = None,
    axis: int = 0,
) -> Measurement | tuple[Measurement, Measurement]:
    access.refuse_output(dtype, None)
    start, stop = in_one_unit(start, stop)
    value = np.linspace(start.value, stop.value, num, endpoint)
    shares, step = _shares(num, endpoint, value.ndim - 1)
    points = access.chain(value, [(1 - shares, start), (shares, stop)], start.unit)
    points = np_measured.moveaxis(points, 0, axis)
    return (points, (stop - start) * step) if retstep else points


@implements("logspace")
def logspace(
    start: object,
    stop: object,
    num: int = 50,
    endpoint: bool = True,
    base: object = 10.0,
    dtype: object = None,
    axis: int = 0,
) -> Measurement:
    start, stop, base = map(measured, np.broadcast_arrays(measured(start), measured(stop), measured(base)))
    return np_measured.moveaxis(base ** measured(linspace(start, stop, num, endpoint, dtype=dtype)), 0, axis)


@implements("geomspace")
def geomspace(
    start: object, stop: object, num: int = 50, endpoint: bool = True, dtype: object = None, axis: int = 0
) -> Measurement:
    access.refuse_output(dtype, None)
    start, stop = in_one_unit(start, stop)
    ratio = stop / start if np.all(start.value) else 0.0
    if np.any(ratio <= 0):
        raise UnsicherError("A geometric sequence cannot reach or cross zero. Give two ends of the same sign.")
    return np_measured.moveaxis(start * ratio ** _shares(num, endpoint, np.ndim(ratio))[0], 0, axis)
