"""Differences, integrals, convolutions and polynomials of series."""

from functools import partial
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index
from numpy.lib.stride_tricks import sliding_window_view

from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import (
    along,
    axes_of,
    in_one_unit,
    kept_shape,
    measured,
    scaled,
    with_tangent,
)
from unsicher.measurement.numpy_functions.contractions import sum_of_products
from unsicher.measurement.numpy_table import implements
from unsicher.units import Unit, difference_unit, has_offset, plan
from unsicher.units.products import refuse_offset

_HEAD, _TAIL = slice(None, -1), slice(1, None)
# Up to this many terms, shifted copies of a series are cheaper than a matrix of its windows.
_FEW_SHIFTED_TERMS = 18


@implements("diff")
def diff(a: Any, n: int = 1, axis: int = -1, prepend: Any = None, append: Any = None) -> Any:
    x = measured(a)
    if n == 0:
        return x
    if n < 0 or not x.ndim:
        raise UnsicherError("np.diff needs an array with at least one dimension, and an order n of 0 or more.")
    axis = normalize_axis_index(axis, x.ndim)
    if prepend is not None or append is not None:
        pieces = [measured(piece) for piece in (prepend, x, append) if piece is not None]
        pieces = [piece if piece.ndim else np.broadcast_to(piece, kept_shape(x.shape, (axis,))) for piece in pieces]
        x = np.concatenate(in_one_unit(x, *pieces)[1:], axis)
    for _ in range(n):
        x = along(x, axis, _TAIL) - along(x, axis, _HEAD)
    return x


@implements("ediff1d")
def ediff1d(ary: Any, to_end: Any = None, to_begin: Any = None) -> Any:
    steps = diff(np.ravel(measured(ary)))
    pieces = [piece for piece in (to_begin, steps, to_end) if piece is not None]
    return np.concatenate(in_one_unit(steps, *pieces)[1:], axis=None)


@implements("gradient", by_row=True)
def gradient(f: Any, *varargs: Any, axis: Any = None, edge_order: int = 1) -> Any:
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
        np.moveaxis(_derivative(np.moveaxis(f, each, -1), spacing, edge_order), -1, each)
        for each, spacing in zip(axes, spacings, strict=True)
    ]
    return results[0] if len(results) == 1 else tuple(results)


def _derivative(f: Any, spacing: Any, edge_order: int) -> Any:
    """Along the last axis: the slope of the parabola through each point and its neighbours."""
    length = f.shape[-1]
    if length <= edge_order:
        raise UnsicherError(f"np.gradient needs at least {edge_order + 1} points along each axis, not {length}.")
    if spacing.shape not in ((), (length,)):
        raise UnsicherError(f"{length} points need one step or {length} coordinates, not the shape {spacing.shape}.")
    steps: Any = diff(spacing) if spacing.ndim else np.broadcast_to(spacing, length - 1)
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
    return np.concatenate([first, inner, last], axis=-1)


@implements("trapezoid")
def trapezoid(y: Any, x: Any = None, dx: Any = 1.0, axis: int = -1) -> Any:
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
    return np.sum(heights * steps, axis)


@implements("convolve correlate", with_function=True)
def convolve(function: Any, /, a: Any, v: Any, mode: Any = None) -> Any:
    a, v = np.atleast_1d(measured(a), measured(v))
    if not (a.ndim == v.ndim == 1 and a.size and v.size):
        raise UnsicherError(
            f"np.{function.__name__} needs two series with elements, not the shapes {a.shape} and {v.shape}."
        )
    evaluate = function if mode is None else partial(function, mode=mode)
    signal, kernel = a.without_unit(), v.without_unit()[:: -1 if function is np.convolve else 1]
    if v.size > a.size:
        signal, kernel = kernel[::-1], signal[::-1]
    # The modes valid, same and full pad with 0, 1 and 2 times the kernel's overhang; a tiny call tells which it is.
    padding = (evaluate([0, 0], [0, 0]).size - 1) * (kernel.size - 1)
    # NumPy puts an odd zero in front, but mirrors that where correlate swaps its arguments.
    front = (padding + (function is np.convolve or v.size <= a.size)) // 2
    windows = sliding_window_view(np.pad(signal, (front, padding - front)) if padding else signal, kernel.size)
    with np.errstate(all="ignore"):
        if kernel.size * max(len(access.jacobian_of(signal).terms), 2) <= _FEW_SHIFTED_TERMS:
            tangent: Any = sum(windows[:, shift] * weight for shift, weight in enumerate(kernel))
        else:
            tangent = sum_of_products(windows, kernel, (1,))
    numbers = with_tangent(evaluate(a.value, v.value), tangent, None)
    if (unit := _filtered_temperature_unit(evaluate, a, v)) is not None:
        return numbers.with_unit(unit)
    units = plan("multiply", access.unit_of(a), access.unit_of(v))
    return scaled(numbers, units.first_factor, units.unit)


def _filtered_temperature_unit(evaluate: Any, a: Any, v: Any) -> Unit | None:
    """Moving averages and differences of °C or °F do not depend on the zero of the scale, so they have a unit."""
    temperatures, kernel = (a, v) if access.unit_of(v) is None else (v, a)
    unit: Unit | None = access.unit_of(temperatures)
    if unit is None or not has_offset(unit) or access.unit_of(kernel) is not None or np.any(access.quiet_u(kernel)):
        return None
    weights = evaluate(*(np.ones(x.size) if x is temperatures else x.value for x in (a, v)))
    rounding = 1e-12 * np.abs(kernel.value).sum()
    if np.all(np.abs(weights - 1) <= rounding):
        return unit
    return difference_unit(unit) if np.all(np.abs(weights) <= rounding) else None


@implements("polyval")
def polyval(p: Any, x: Any) -> Any:
    """Each coefficient keeps its own unit, as those of a fit do."""
    x = measured(x)
    coefficients = [access.operand(coefficient) for coefficient in p] or [0.0]
    result = measured(coefficients[0]) + 0.0 * x.value
    for coefficient in coefficients[1:]:
        result = result * x + coefficient
    return result


@implements("unwrap", by_row=True)
def unwrap(p: Any, discont: Any = None, axis: int = -1, *, period: Any = None) -> Any:
    x = measured(p)
    if period is None:
        period = (
            access.constant(2 * np.pi)
            if access.unit_of(x) is None
            else access.constant(2 * np.pi).to(access.unit_of(x))
        )
    x, period, jump = in_one_unit(x, period, period / 2 if discont is None else discont)
    value = np.unwrap(x.value, jump.value, axis, period=period.value)
    return access.chain(value, [(1.0, x), (np.rint((value - x.value) / period.value), period)], access.unit_of(x))
