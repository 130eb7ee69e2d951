"""Products, and running sums and products."""

from __future__ import annotations

import math
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from unsicher.core.floats import Floats, Truths
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.running_sums import running_sum
from unsicher.core.terms import Axis
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import (
    measured,
    np_measured,
)
from unsicher.measurement.numpy_functions.axes import axes_of
from unsicher.measurement.numpy_functions.results import (
    reshaped_to,
    scaled,
    warn_if,
)
from unsicher.measurement.numpy_functions.sums_and_spreads import counted
from unsicher.measurement.numpy_table import implements
from unsicher.units import plan, power_plan, unit_dimension

if TYPE_CHECKING:
    from unsicher.measurement.hints import ScalarInput


def _product_jacobian(
    x: MeasurementArray,
    mask: Truths,
    gather: Callable[[np.ufunc, np.ndarray], np.ndarray],
    add_up: Callable[[Jacobian], Jacobian],
) -> Jacobian:
    """For products of the elements in the mask. `gather(ufunc, values)` and `add_up(jacobian)` run over the factors."""
    zero = mask & (x.value == 0)
    regular = mask & ~zero
    with np.errstate(all="ignore"):
        others = gather(np.multiply, np.where(regular, x.value, 1.0))
        shares = np.where(regular, np.divide(1, x.value), 0.0)
    zeros = gather(np.add, 1 * zero)
    jacobian = access.jacobian_of(x)
    chained = [(np.where(zeros == 0, others, 0.0), add_up(jacobian.scaled(shares)))]
    if zero.any():
        # With one zero among the factors, only that one has a slope.
        chained.append((np.where(zeros == 1, others, 0.0), add_up(jacobian.scaled(1.0 * zero))))
        exact = gather(np.logical_or, zero & (access.quiet_u(x) == 0))
        warn_if((zeros > 1) & ~exact, "A product with several uncertain zeros has slope zero")
    return combination(np.shape(zeros), chained)


@implements("prod nanprod", with_function=True)
def prod(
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
    axes = axes_of(axis, x.ndim)
    mask, keywords = counted(function, x, where)
    counts = np.unique(mask.sum(axes)) if access.unit_of(x) and x.size else [math.prod(x.shape[i] for i in axes)]
    if len(counts) > 1:
        x = _pure_numbers(x, "Products of different numbers of elements")
    units = power_plan(access.unit_of(x), float(counts[0]))
    x = measured(scaled(x, units.first_factor, None))
    value = function(x.value, axis, keepdims=keepdims, **keywords)
    jacobian = _product_jacobian(
        x, mask, lambda ufunc, values: ufunc.reduce(values, axes, keepdims=True), lambda each: each.summed(axes)
    )
    result = reshaped_to(value, jacobian, units.unit)
    return result if initial is None else result * initial


def _pure_numbers(x: MeasurementArray, what: str) -> MeasurementArray:
    if unit_dimension(access.unit_of(x)):
        raise UnitError(f"{what} in {access.unit_of(x)} would each have their own unit. Use .without_unit() first.")
    return x.to(None)


@implements("cumsum nancumsum cumprod nancumprod", with_function=True, by_row=True)
def running(
    function: Callable[..., Floats], /, a: object, axis: int | None = None, dtype: object = None, out: object = None
) -> Measurement:
    access.refuse_output(dtype, out)
    x = measured(a)
    x = np_measured.ravel(x) if axis is None or not x.ndim else x
    axis = normalize_axis_index(axis or 0, x.ndim)
    mask = counted(function, x, True)[0]
    if function in (np.cumsum, np.nancumsum):
        jacobian = running_sum(access.jacobian_of(x).scaled(1.0 if mask.all() else np.multiply(1.0, mask)), axis)
        return access.from_parts(function(x.value, axis), jacobian, plan("sum", access.unit_of(x)).unit)
    x = _pure_numbers(x, "Running products")
    jacobian = _product_jacobian(
        x, mask, lambda ufunc, values: ufunc.accumulate(values, axis), lambda each: running_sum(each, axis)
    )
    return access.from_parts(function(x.value, axis), jacobian, None)


@implements("cumulative_sum cumulative_prod", with_function=True, by_row=True)
def cumulative(
    function: Callable[..., Floats],
    x: MeasurementArray,
    /,
    *,
    axis: int | None = None,
    dtype: object = None,
    out: object = None,
    include_initial: bool = False,
) -> Measurement:
    if axis is None and np.ndim(x) > 1:
        raise UnsicherError(f"np.{function.__name__} needs axis= for an array with more than one dimension.")
    is_sum = function.__name__.endswith("sum")
    along_axis: Callable[..., Any] = np.cumsum if is_sum else np.cumprod
    result = running(along_axis, x, axis, dtype, out)
    return np_measured.insert(result, 0, 0.0 if is_sum else 1.0, axis) if include_initial else result
