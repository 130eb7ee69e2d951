"""Convolutions and correlations of two series, such as moving averages."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import (
    measured,
    np_measured,
)
from unsicher.measurement.numpy_functions.matrix_products import sum_of_products
from unsicher.measurement.numpy_functions.results import (
    scaled,
    with_tangent,
)
from unsicher.measurement.numpy_table import implements
from unsicher.units import Unit, difference_unit, has_offset, plan

# Up to this many terms, shifted copies of a series are cheaper than a matrix of its windows.
_FEW_SHIFTED_TERMS = 18


@implements("convolve correlate", with_function=True)
def convolve(function: Callable[..., Floats], /, a: object, v: object, mode: object = None) -> Measurement:
    a, v = np_measured.atleast_1d(measured(a)), np_measured.atleast_1d(measured(v))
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
    padded = np_measured.pad(signal, (front, padding - front)) if padding else signal
    windows = measured(sliding_window_view(padded, kernel.size))
    with np.errstate(all="ignore"):
        if kernel.size * max(len(access.jacobian_of(signal).terms), 2) <= _FEW_SHIFTED_TERMS:
            tangent: Measurement = measured(sum(windows[:, shift] * weight for shift, weight in enumerate(kernel)))
        else:
            tangent = sum_of_products(windows, kernel, (1,))
    numbers = with_tangent(evaluate(a.value, v.value), tangent, None)
    if (unit := _filtered_temperature_unit(evaluate, a, v)) is not None:
        return numbers.with_unit(unit)
    units = plan("multiply", access.unit_of(a), access.unit_of(v))
    return scaled(numbers, units.first_factor, units.unit)


def _filtered_temperature_unit(evaluate: Callable[..., Floats], a: Measurement, v: Measurement) -> Unit | None:
    """Moving averages and differences of °C or °F do not depend on the zero of the scale, so they have a unit."""
    temperatures, kernel = (a, v) if access.unit_of(v) is None else (v, a)
    unit = access.unit_of(temperatures)
    if unit is None or not has_offset(unit) or access.unit_of(kernel) is not None or np.any(access.quiet_u(kernel)):
        return None
    weights = evaluate(*(np.ones(x.size) if x is temperatures else x.value for x in (a, v)))
    rounding = 1e-12 * np.abs(kernel.value).sum()
    if np.all(np.abs(weights - 1) <= rounding):
        return unit
    return difference_unit(unit) if np.all(np.abs(weights) <= rounding) else None
