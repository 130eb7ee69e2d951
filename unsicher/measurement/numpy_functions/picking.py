"""Functions that choose elements by a condition or by their values."""

from typing import Any

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.building import arranged, in_one_unit, measured, truths, with_data
from unsicher.measurement.numpy_table import implements


@implements("where", by_row=True)
def where(condition: Any, /, *choices: Any) -> Any:
    mask = truths(condition)
    operands = [access.operand(x) for x in choices]
    if len(operands) != 2 or not any(isinstance(x, Measurement) for x in operands):
        return np.where(mask, *(np.asarray(x) for x in choices))
    first, second = in_one_unit(*operands)
    value = np.where(mask, first.value, second.value)
    if not value.ndim:
        return first if mask else second
    return access.chain(value, [(1.0 * mask, first), (1.0 * ~mask, second)], first.unit)


@implements("select")
def select(condlist: Any, choicelist: Any, default: Any = 0.0) -> Any:
    masks = [truths(condition) for condition in condlist]
    return arranged(lambda *values: np.select(masks, values[:-1], values[-1]), [*choicelist, default])


@implements("choose")
def choose(a: Any, choices: Any, out: Any = None, mode: Any = "raise") -> Any:
    access.refuse_output(None, out)
    indices = np.asarray(a)
    return arranged(lambda *values: np.choose(indices, values, mode=mode), list(choices))


@implements("compress")
def compress(condition: Any, a: Any, axis: Any = None, out: Any = None) -> Any:
    access.refuse_output(None, out)
    mask = truths(condition)
    return access.rearranged(measured(a), lambda values: np.compress(mask, values, axis))


@implements("extract")
def extract(condition: Any, arr: Any) -> Any:
    return compress(np.ravel(truths(condition)), arr)


@implements("clip", by_row=True)
def clip(a: Any, a_min: Any = None, a_max: Any = None, out: Any = None, *, min: Any = None, max: Any = None) -> Any:
    access.refuse_output(None, out)
    result = measured(a)
    for limit, bound in ((np.maximum, a_min), (np.maximum, min), (np.minimum, a_max), (np.minimum, max)):
        if bound is not None:
            result = limit(result, measured(bound))
    return result


@implements("nan_to_num", by_row=True)
def nan_to_num(x: Any, copy: bool = True, nan: Any = 0.0, posinf: Any = None, neginf: Any = None) -> Any:
    if not copy:
        raise TypeError("A measurement cannot be changed. Write x = np.nan_to_num(x), without copy=False.")
    result = x = measured(x)
    largest = np.finfo(float).max
    for test, given, default in ((np.isnan, nan, 0.0), (np.isposinf, posinf, largest), (np.isneginf, neginf, -largest)):
        result = where(test(x.value), access.constant(default, x.unit) if given is None else given, result)
    return result


@implements("sort")
def sort(a: Any, axis: Any = -1, kind: Any = None, order: Any = None, **options: Any) -> Any:
    x = measured(a)
    # Equal values can differ in their uncertainty, so they always keep their order.
    ranking = np.argsort(x.value if x.ndim else [x.value], axis, order=order, **{**options, "stable": True})
    return np.take_along_axis(x, ranking, axis)


@implements("partition")
def partition(a: Any, kth: Any, axis: Any = -1, kind: Any = "introselect", order: Any = None) -> Any:
    x, rank = with_data(np.argpartition, (a, kth, axis, kind, order), {})
    return np.take_along_axis(x, rank(x.value), axis)
