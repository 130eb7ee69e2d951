"""Sums, means and spreads. NumPy gives each value, with its own errors and warnings; the slopes are worked out here."""

from typing import Any

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import (
    Axes,
    axes_of,
    in_one_unit,
    kept_shape,
    measured,
    reduced,
    rescaled,
    scale_for_powers,
    truths,
    warn_if,
)
from unsicher.measurement.numpy_table import implements
from unsicher.units import difference_unit, plan, power_plan
from unsicher.units.products import refuse_offset

# Values that differ by less than this share of their size are equal but for rounding.
_ROUNDING = 4 * np.finfo(float).eps
# Weights are scaled from about 1e±30 on, since the values may be extreme as well.
_WEIGHT_POWER = 8


def counted(function: Any, x: Any, where: Any) -> tuple[Any, dict[str, Any]]:
    """The mask of the elements that a reduction takes, and the keyword that tells NumPy so."""
    chosen = np.broadcast_to(truths(where), x.shape)
    keywords = {} if where is True else {"where": chosen}
    return (chosen & ~np.isnan(x.value) if function.__name__.startswith("nan") else chosen), keywords


def _takes_all(function: Any, x: Any, where: Any) -> bool:
    return function in (np.sum, np.mean) and where is True and bool(x.ndim)


@implements("sum nansum", with_function=True)
def total(
    function: Any,
    /,
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    initial: Any = None,
    where: Any = True,
) -> Any:
    access.refuse_output(dtype, out)
    x = measured(a)
    if _takes_all(function, x, where):
        result = access.summed(x, axis, keepdims)
    else:
        mask, keywords = counted(function, x, where)
        value = function(x.value, axis, keepdims=keepdims, **keywords)
        result = reduced(value, [(1.0 * mask, x)], x.shape, axes_of(axis, x.ndim), plan("sum", access.unit_of(x)).unit)
    return result if initial is None else result + initial


@implements("mean nanmean", with_function=True)
def mean(
    function: Any,
    /,
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    keepdims: bool = False,
    *,
    where: Any = True,
) -> Any:
    access.refuse_output(dtype, out)
    x = measured(a)
    if _takes_all(function, x, where):
        return access.summed(x, axis, keepdims, mean=True)
    mask, keywords = counted(function, x, where)
    value = function(x.value, axis, keepdims=keepdims, **keywords)
    return _masked_mean(value, x, mask, axes_of(axis, x.ndim))


def _masked_mean(value: Any, x: Any, mask: Any, axes: Axes) -> Any:
    return reduced(value, [(mask / np.maximum(mask.sum(axes, keepdims=True), 1), x)], x.shape, axes, access.unit_of(x))


@implements("average", with_function=True)
def average(
    function: Any, /, a: Any, axis: Any = None, weights: Any = None, returned: bool = False, *, keepdims: bool = False
) -> Any:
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
        w = np.broadcast_to(np.reshape(np.transpose(w, np.argsort(axes)), lengths), x.shape)
    with np.errstate(all="ignore"):
        weight_sum = np.sum(w.value, axes, keepdims=True)
        deviations = x.value - np.reshape(value, np.shape(weight_sum))
        result = reduced(
            value, [(w.value / weight_sum, x), (deviations / weight_sum, w)], x.shape, axes, access.unit_of(x)
        )
    return (result, access.summed(w, axes, keepdims) * scale) if returned else result


@implements("var nanvar std nanstd", with_function=True)
def spread(
    function: Any,
    /,
    a: Any,
    axis: Any = None,
    dtype: Any = None,
    out: Any = None,
    ddof: float = 0,
    keepdims: bool = False,
    *,
    where: Any = True,
    mean: Any = None,
    correction: float | None = None,
) -> Any:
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
