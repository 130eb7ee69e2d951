"""Differences, derivatives and integrals of sampled curves, and the unwrapping of phases."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from unsicher.core.terms import Axis
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import (
    in_one_unit,
    measured,
    np_measured,
)
from unsicher.measurement.numpy_functions.axes import along, axes_of, kept_shape
from unsicher.measurement.numpy_table import implements
from unsicher.units.products import refuse_offset

if TYPE_CHECKING:
    pass

_HEAD, _TAIL = slice(None, -1), slice(1, None)


@implements("diff")
def diff(a: object, n: int = 1, axis: int = -1, prepend: object = None, append: object = None) -> MeasurementArray:
    x = measured(a)
    if n == 0:
        return x
    if n < 0 or not x.ndim:
        raise UnsicherError("np.diff needs an array with at least one dimension, and an order n of 0 or more.")
    axis = normalize_axis_index(axis, x.ndim)
    if prepend is not None or append is not None:
        pieces = [measured(piece) for piece in (prepend, x, append) if piece is not None]
        pieces = [
            piece if piece.ndim else np_measured.broadcast_to(piece, kept_shape(x.shape, (axis,))) for piece in pieces
        ]
        x = np_measured.concatenate(in_one_unit(x, *pieces)[1:], axis)
    for _ in range(n):
        x = along(x, axis, _TAIL) - along(x, axis, _HEAD)
    return x


@implements("ediff1d")
def ediff1d(ary: object, to_end: object = None, to_begin: object = None) -> Measurement:
    steps = diff(np_measured.ravel(measured(ary)))
    pieces = [piece for piece in (to_begin, steps, to_end) if piece is not None]
    return np_measured.concatenate(in_one_unit(steps, *pieces)[1:], axis=None)


@implements("gradient", by_row=True)
def gradient(
    f: object, *varargs: object, axis: Axis = None, edge_order: int = 1
) -> Measurement | tuple[Measurement, ...]:
    f = measured(f)
    axes = axes_of(axis, f.ndim)
    spacings = [measured(spacing) for spacing in varargs or [1.0]]
    if len(spacings) == 1 and not spacings[0].ndim:
        spacings *= len(axes)
    if len(spacings) != len(axes):
        raise TypeError(f"np.gradient takes one step for all axes, or a step or coordinates for each of {len(axes)}.")
    if edge_order not in (1, 2):
        raise UnsicherError(f"edge_order must be 1 or 2, not {edge_order!r}.")
    results = [
        np_measured.moveaxis(_derivative(np_measured.moveaxis(f, each, -1), spacing, edge_order), -1, each)
        for each, spacing in zip(axes, spacings, strict=True)
    ]
    return results[0] if len(results) == 1 else tuple(results)


def _derivative(f: MeasurementArray, spacing: MeasurementArray, edge_order: int) -> Measurement:
    """Along the last axis: the slope of the parabola through each point and its neighbours."""
    length = f.shape[-1]
    if length <= edge_order:
        raise UnsicherError(f"np.gradient needs at least {edge_order + 1} points along each axis, not {length}.")
    if spacing.shape not in ((), (length,)):
        raise UnsicherError(f"{length} points need one step or {length} coordinates, not the shape {spacing.shape}.")
    steps = diff(spacing) if spacing.ndim else np_measured.broadcast_to(spacing, length - 1)
    slopes = diff(f) / steps
    spans = steps[_HEAD] + steps[_TAIL]
    if not spacing.ndim or not (np.ptp(steps.value) or np.any(access.quiet_u(steps))):
        # With equal steps the point itself drops out, also if it is NaN.
        inner = (f[..., 2:] - f[..., :-2]) / spans
    else:
        inner = slopes[..., _HEAD] * (steps[_TAIL] / spans) + slopes[..., _TAIL] * (steps[_HEAD] / spans)
    first, last = slopes[..., :1], slopes[..., -1:]
    if edge_order == 2:
        first = first + (first - slopes[..., 1:2]) * (steps[0] / spans[0])
        last = last + (last - slopes[..., -2:-1]) * (steps[-1] / spans[-1])
    return np_measured.concatenate([first, inner, last], axis=-1)


@implements("trapezoid")
def trapezoid(y: object, x: object = None, dx: object = 1.0, axis: int = -1) -> Measurement:
    y = measured(y)
    refuse_offset("an integral", access.unit_of(y))
    axis = normalize_axis_index(axis, y.ndim) - y.ndim
    if x is None:
        steps = measured(dx)
    elif (x := measured(x)).ndim == 1:
        steps = diff(x).reshape(-1, *(1,) * (-1 - axis))
    else:
        steps = diff(x, axis=axis)
    heights = (along(y, y.ndim + axis, _TAIL) + along(y, y.ndim + axis, _HEAD)) / 2
    return np_measured.sum(heights * steps, axis)


@implements("unwrap", by_row=True)
def unwrap(
    p: object, discont: object = None, axis: int = -1, *, period: Measurement | float | None = None
) -> Measurement:
    x = measured(p)
    if period is None:
        period = (
            access.constant(2 * np.pi)
            if access.unit_of(x) is None
            else access.constant(2 * np.pi).to(access.unit_of(x))
        )
    x, period, jump = in_one_unit(x, period, period / 2 if discont is None else discont)
    value = np.unwrap(x.value, jump.value, axis, period=period.value)  # type: ignore[call-overload]
    return access.chain(value, [(1.0, x), (np.rint((value - x.value) / period.value), period)], access.unit_of(x))
