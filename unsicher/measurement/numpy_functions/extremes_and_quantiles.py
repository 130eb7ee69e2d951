"""Extremes, medians and quantiles: the elements that the values single out, with those elements' uncertainties."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from unsicher.core.floats import Floats, Truths
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.terms import Axis
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import in_one_unit, named_arguments, with_data
from unsicher.measurement.numpy_functions.axes import axes_of, lanes, positions_in
from unsicher.measurement.numpy_functions.results import reshaped_to
from unsicher.measurement.numpy_functions.sums_and_spreads import counted
from unsicher.measurement.numpy_table import implements


@implements("min amin nanmin max amax nanmax", with_function=True)
def extreme(
    function: Callable[..., Floats],
    /,
    a: object,
    axis: Axis = None,
    out: object = None,
    keepdims: bool = False,
    initial: object = None,
    where: object = True,
) -> Measurement:
    access.refuse_output(None, out)
    x, *start = in_one_unit(a) if initial is None else in_one_unit(a, initial)
    mask, keywords = counted(function, x, where)
    if start:
        keywords["initial"] = start[0].value
    axes = axes_of(axis, x.ndim)
    value = function(x.value, axis, keepdims=keepdims, **keywords)
    values, extremes = lanes(np.asarray(x.value), axes), np.reshape(value, (-1, 1))
    hits = ((values == extremes) | np.isnan(values)) & lanes(mask, axes)
    found = hits.any(axis=1)
    chained = [(1.0 * ~found, access.jacobian_of(each)) for each in start]
    if found.any():
        positions = lanes(positions_in(x), axes)[np.arange(found.size), hits.argmax(axis=1)]
        chained.append((1.0 * found, access.jacobian_of(x).taken(positions)))
    return reshaped_to(value, combination(found.shape, chained), access.unit_of(x))


@implements("ptp")
def ptp(a: object, axis: Axis = None, out: object = None, keepdims: bool = False) -> Measurement:
    return extreme(np.max, a, axis, out, keepdims) - extreme(np.min, a, axis, out, keepdims)


@implements("median nanmedian quantile nanquantile percentile nanpercentile", with_function=True)
def quantile(function: Callable[..., Floats], /, *arguments: object, **keywords: object) -> Measurement:
    """NumPy's function of the elements' ranks tells between which two elements each result lies, by any method."""
    given = named_arguments(function, arguments, keywords).arguments
    x, evaluate = with_data(function, (), {**given, "overwrite_input": False})
    value = evaluate(x.value)
    if not x.size:
        return access.from_parts(value, Jacobian(np.shape(value)), access.unit_of(x))
    axes = axes_of(given.get("axis"), x.ndim)
    by_value = np.argsort(lanes(np.asarray(x.value), axes), axis=1, stable=True)
    in_order = np.take_along_axis(lanes(positions_in(x), axes), by_value, axis=1).reshape(-1)
    ranks = np.empty(x.size)
    ranks[in_order] = np.arange(x.size)
    rank = _ranks_of_results(evaluate, ranks.reshape(x.shape), np.isnan(x.value), axes, function)
    lower = np.floor(rank)
    share = np.where(np.isnan(value), np.nan, rank - lower)
    jacobian = access.jacobian_of(x)
    neighbours = [jacobian.taken(in_order[place.astype(np.intp)]) for place in (lower, np.ceil(rank))]
    return access.from_parts(
        value, combination(np.shape(value), [(1 - share, neighbours[0]), (share, neighbours[1])]), access.unit_of(x)
    )


def _ranks_of_results(
    evaluate: Callable[[Floats], Floats],
    ranks: Floats,
    missing: Truths,
    axes: tuple[int, ...],
    function: Callable[..., Floats],
) -> Floats:
    if function.__name__.startswith("nan"):
        # A lane of nothing but NaN keeps its ranks, so that NumPy does not warn of it a second time.
        ranks = np.where(missing & ~np.all(missing, axes, keepdims=True), np.nan, ranks)
    return np.asarray(evaluate(ranks), dtype=float)
