"""Sums, means and spreads. NumPy gives each value, with its own errors and warnings; the slopes are worked out here."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from unsicher.core.floats import Floats, Numbers, Truths
from unsicher.core.terms import Axis
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import (
    in_one_unit,
    measured,
    np_measured,
    truths,
)
from unsicher.measurement.numpy_functions.axes import Axes, axes_of, kept_shape
from unsicher.measurement.numpy_functions.overflow import rescaled, scale_for_powers
from unsicher.measurement.numpy_functions.results import (
    reduced,
    warn_if,
)
from unsicher.measurement.numpy_table import implements
from unsicher.units import difference_unit, plan, power_plan
from unsicher.units.products import refuse_offset

if TYPE_CHECKING:
    from unsicher.measurement.hints import ScalarInput

# Values that differ by less than this share of their size are equal but for rounding.
_ROUNDING = 4 * sys.float_info.epsilon
# Weights are scaled from about 1e±30 on, since the values may be extreme as well.
_WEIGHT_POWER = 8


def counted(function: Callable[..., Floats], x: MeasurementArray, where: object) -> tuple[Truths, dict[str, object]]:
    """The mask of the elements that a reduction takes, and the keyword that tells NumPy so."""
    chosen = np.broadcast_to(truths(where), x.shape)
    keywords: dict[str, object] = {} if where is True else {"where": chosen}
    return (chosen & ~np.isnan(x.value) if function.__name__.startswith("nan") else chosen), keywords


def _takes_all(function: Callable[..., Floats], x: MeasurementArray, where: object) -> bool:
    return function in (np.sum, np.mean) and where is True and bool(x.ndim)


@implements("sum nansum", with_function=True)
def total(
    function: Callable[..., Floats],
    /,
    a: object,
    axis: Axis = None,
    dtype: object = None,
    out: object = None,
    keepdims: bool = False,
    initial: ScalarInput | None = None,
    where: object = True,
) -> Measurement:
    access.refuse_output(dtype, out)
    x = measured(a)
    if _takes_all(function, x, where):
        result = access.summed(x, axis, keepdims)
    else:
        mask, keywords = counted(function, x, where)
        value = function(x.value, axis, keepdims=keepdims, **keywords)
        result = reduced(
            value, [(np.multiply(1.0, mask), x)], x.shape, axes_of(axis, x.ndim), plan("sum", access.unit_of(x)).unit
        )
    return result if initial is None else result + initial


@implements("mean nanmean", with_function=True)
def mean(
    function: Callable[..., Floats],
    /,
    a: object,
    axis: Axis = None,
    dtype: object = None,
    out: object = None,
    keepdims: bool = False,
    *,
    where: object = True,
) -> Measurement:
    access.refuse_output(dtype, out)
    x = measured(a)
    if _takes_all(function, x, where):
        return access.summed(x, axis, keepdims, mean=True)
    mask, keywords = counted(function, x, where)
    value = function(x.value, axis, keepdims=keepdims, **keywords)
    return _masked_mean(value, x, mask, axes_of(axis, x.ndim))


def _masked_mean(value: Floats, x: MeasurementArray, mask: Truths, axes: Axes) -> Measurement:
    return reduced(value, [(mask / np.maximum(mask.sum(axes, keepdims=True), 1), x)], x.shape, axes, access.unit_of(x))


@implements("average", with_function=True)
def average(
    function: Callable[..., Floats],
    /,
    a: object,
    axis: Axis = None,
    weights: object = None,
    returned: bool = False,
    *,
    keepdims: bool = False,
) -> Measurement | tuple[Measurement, Measurement | Numbers]:
    x = measured(a)
    if weights is None:
        result = mean(np.mean, x, axis, keepdims=keepdims)
        count = x.size / result.size
        return (result, np.full(result.shape, count)[()]) if returned else result
    w, axes = measured(weights), axes_of(axis, x.ndim)
    refuse_offset("a weighting", access.unit_of(w))
    # Only the ratios of the weights count, and their products with the values must stay in range.
    scale = scale_for_powers(np.abs(w.value).max(initial=0.0), _WEIGHT_POWER)
    w = w if scale == 1 else w / scale
    value = function(x.value, axis, w.value, keepdims=keepdims)
    if w.shape != x.shape:
        lengths = [length if i in axes else 1 for i, length in enumerate(x.shape)]
        w = np_measured.broadcast_to(np_measured.reshape(np_measured.transpose(w, np.argsort(axes)), lengths), x.shape)
    with np.errstate(all="ignore"):
        weight_sum = np.sum(w.value, axes, keepdims=True)
        deviations = x.value - np.reshape(value, np.shape(weight_sum))
        result = reduced(
            value, [(w.value / weight_sum, x), (deviations / weight_sum, w)], x.shape, axes, access.unit_of(x)
        )
    return (result, access.summed(w, axes, keepdims) * scale) if returned else result


@implements("var nanvar std nanstd", with_function=True)
def spread(
    function: Callable[..., Floats],
    /,
    a: object,
    axis: Axis = None,
    dtype: object = None,
    out: object = None,
    ddof: float = 0,
    keepdims: bool = False,
    *,
    where: object = True,
    mean: object = None,
    correction: float | None = None,
) -> Measurement:
    access.refuse_output(dtype, out)
    x, *given = in_one_unit(a) if mean is None else in_one_unit(a, mean)
    axes = axes_of(axis, x.ndim)
    mask, keywords = counted(function, x, where)
    with np.errstate(all="ignore"):
        count = mask.sum(axes, keepdims=True)
        middle = given[0].value if given else np.sum(x.value, axes, keepdims=True, where=mask) / count
    largest = np.max(np.abs(x.value), axes, keepdims=True, initial=0.0, where=True if mask.all() else mask)
    scale = scale_for_powers(np.maximum(largest, np.abs(middle)))
    numbers = x.value if type(scale) is float else np.where(mask, x.value, np.nan) / scale
    if given:
        keywords["mean"] = given[0].value / scale
    if correction is not None:
        keywords["correction"] = correction
    is_root = function in (np.std, np.nanstd)
    value = rescaled(function(numbers, axis, ddof=ddof, keepdims=keepdims, **keywords), scale)
    value = value if is_root else rescaled(value, scale)
    with np.errstate(all="ignore"):
        deviations = np.where(mask, x.value - middle, 0.0)
        level = np.all(np.abs(deviations) <= _ROUNDING * np.abs(middle), axes, keepdims=True) & mask
        divisor = np.reshape(value, kept_shape(x.shape, axes)) if is_root else 0.5
        slopes = np.where(mask & ~level, deviations / divisor / np.maximum(count - (correction or ddof), 0), 0.0)
        if level.any():
            centre = given[0] if given else _masked_mean(middle, x, mask, axes)
            apart = access.quiet_u(x - centre) > np.sqrt(_ROUNDING) * access.quiet_u(x)
            warn_if(level & apart, f"np.{function.__name__} of equal values lies at its minimum")
    units = power_plan(difference_unit(access.unit_of(x)), 1 if is_root else 2)
    factor = units.first_factor**2
    # The deviations from their own mean add up to zero, so only a given mean has a slope.
    chained = [(slopes * factor, x), *((-slopes * factor, centre) for centre in given)]
    return reduced(value * factor, chained, x.shape, axes, units.unit)
