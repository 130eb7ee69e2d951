"""The methods `reduce`, `accumulate` and `outer` of NumPy's ufuncs."""

import functools
import itertools
from typing import Any

import numpy as np

from unsicher.core.matrices import require_memory
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import axes_of, measured, truths
from unsicher.measurement.numpy_table import SUPPORTED, implements_ufunc_method

_REDUCTIONS: dict[Any, Any] = {np.add: np.sum, np.multiply: np.prod, np.maximum: np.max, np.minimum: np.min}
_RUNNING: dict[Any, Any] = {np.add: np.cumsum, np.multiply: np.cumprod}
_EXTREMES = (np.maximum, np.minimum, np.fmax, np.fmin)
_LOGICAL = (np.logical_and, np.logical_or, np.logical_xor)


@implements_ufunc_method
def reduce(
    ufunc: Any, array: Any, axis: Any = 0, keepdims: bool = False, initial: Any = None, where: Any = True
) -> Any:
    x, mask = measured(array), True if where is True else truths(where)
    if ufunc in _REDUCTIONS:
        return SUPPORTED[_REDUCTIONS[ufunc]].handler(x, axis, keepdims=keepdims, initial=initial, where=mask)
    start = [] if initial is None else [measured(initial)]
    options = {"axis": axis, "keepdims": keepdims, "where": mask}
    if start:
        options["initial"] = truths(start[0]) if ufunc in _LOGICAL else start[0].value
    if ufunc in _LOGICAL:
        return ufunc.reduce(truths(x), **options)
    # NumPy says which axes, masks and empty arrays this ufunc allows.
    with np.errstate(all="ignore"):
        value = ufunc.reduce(x.value, **options)
    axes = axes_of(axis, x.ndim)
    if not start and (where is not True or not x.size):
        start = [access.constant(ufunc.identity if np.size(value) else 0.0, access.unit_of(x))]
    rows, masks = (_rows(each, axes) for each in (x, np.broadcast_to(mask, x.shape)))
    if where is True:
        result = functools.reduce(ufunc, itertools.chain(start, rows))
    else:
        result = start[0]
        for row, chosen in zip(rows, masks, strict=True):
            result = np.where(chosen, ufunc(result, row), result)
    return np.reshape(np.broadcast_to(result, rows.shape[1:]), np.shape(value))


def _rows(x: Any, axes: tuple[int, ...]) -> Any:
    """The reduced axes as one first axis."""
    moved = np.moveaxis(x, axes, range(len(axes)))
    return np.reshape(moved, (np.prod(moved.shape[: len(axes)], dtype=int), *moved.shape[len(axes) :]))


@implements_ufunc_method
def accumulate(ufunc: Any, array: Any, axis: int = 0) -> Any:
    x = measured(array)
    if not x.ndim:
        raise TypeError(f"{ufunc.__name__}.accumulate needs an array, not a scalar.")
    if axis is None and x.ndim > 1:
        raise UnsicherError(f"{ufunc.__name__}.accumulate runs along one axis. Give it as axis=.")
    axis = axis or 0
    if ufunc in _RUNNING:
        return _RUNNING[ufunc](x, axis)
    if ufunc in _LOGICAL:
        return ufunc.accumulate(truths(x), axis)
    x = np.moveaxis(x, axis, 0)
    if ufunc in _EXTREMES:
        x = _records(ufunc, x)
    elif x.size:
        x = np.stack(list(itertools.accumulate(x, ufunc)))
    return np.moveaxis(x, 0, axis)


def _records(ufunc: Any, x: Any) -> Any:
    """The running extreme along the first axis: each is the last element that changed it."""
    value = ufunc.accumulate(x.value)
    changed = np.ones(x.shape, dtype=bool)
    changed[1:] = (value[1:] != value[:-1]) & ~(np.isnan(value[1:]) & np.isnan(value[:-1]))
    steps = np.arange(len(x)).reshape(-1, *(1,) * (x.ndim - 1))
    return np.take_along_axis(x, np.maximum.accumulate(steps * changed), 0)


@implements_ufunc_method
def outer(ufunc: Any, first: Any, second: Any) -> Any:
    first, second = measured(first), measured(second)
    require_memory(first.size * second.size, f"A table of {first.size} × {second.size} results", bytes_each=24)
    return ufunc(np.reshape(first, first.shape + (1,) * second.ndim), second)
