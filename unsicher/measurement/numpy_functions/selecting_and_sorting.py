"""Functions that choose elements by a condition or by their values."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import (
    in_one_unit,
    measured,
    np_measured,
    truths,
    with_data,
)
from unsicher.measurement.numpy_functions.results import (
    arranged,
)
from unsicher.measurement.numpy_table import implements


@implements("where", by_row=True)
def where(condition: object, /, *choices: object) -> Measurement | np.ndarray:
    mask = truths(condition)
    operands = [access.operand(x) for x in choices]
    if len(operands) != 2 or not any(isinstance(x, Measurement) for x in operands):
        return np.where(mask, *(np.asarray(x) for x in choices))
    first, second = in_one_unit(*operands)
    value = np.where(mask, first.value, second.value)
    if not value.ndim:
        return first if mask else second
    return access.chain(value, [(np.multiply(1.0, mask), first), (np.multiply(1.0, ~mask), second)], first.unit)


@implements("select")
def select(condlist: Iterable[object], choicelist: Iterable[object], default: object = 0.0) -> Measurement:
    masks = [truths(condition) for condition in condlist]
    return arranged(lambda *values: np.select(masks, values[:-1], values[-1]), [*choicelist, default])


@implements("choose")
def choose(
    a: object, choices: Iterable[object], out: object = None, mode: Literal["raise", "wrap", "clip"] = "raise"
) -> Measurement:
    access.refuse_output(None, out)
    indices = np.asarray(a)
    return arranged(lambda *values: np.choose(indices, values, mode=mode), list(choices))


@implements("compress")
def compress(condition: object, a: object, axis: int | None = None, out: object = None) -> Measurement:
    access.refuse_output(None, out)
    mask = truths(condition)
    return access.rearranged(measured(a), lambda values: np.compress(mask, values, axis))


@implements("extract")
def extract(condition: object, arr: object) -> Measurement:
    return compress(np.ravel(truths(condition)), arr)


@implements("clip", by_row=True)
def clip(
    a: object, a_min: object = None, a_max: object = None, out: object = None, *, min: object = None, max: object = None
) -> Measurement:
    access.refuse_output(None, out)
    result = measured(a)
    larger, smaller = np_measured.maximum, np_measured.minimum
    for limit, bound in ((larger, a_min), (larger, min), (smaller, a_max), (smaller, max)):
        if bound is not None:
            result = limit(result, measured(bound))
    return result


@implements("nan_to_num", by_row=True)
def nan_to_num(x: object, copy: bool = True, nan: object = 0.0, posinf: object = None, neginf: object = None) -> object:
    if not copy:
        raise TypeError("A measurement cannot be changed. Write x = np.nan_to_num(x), without copy=False.")
    x = measured(x)
    result: object = x
    largest = np.finfo(float).max
    for test, given, default in ((np.isnan, nan, 0.0), (np.isposinf, posinf, largest), (np.isneginf, neginf, -largest)):
        result = where(test(x.value), access.constant(default, x.unit) if given is None else given, result)
    return result


@implements("sort")
def sort(a: object, axis: int | None = -1, kind: object = None, order: None = None, **options: Any) -> Measurement:
    x = measured(a)
    # Equal values can differ in their uncertainty, so they always keep their order.
    ranking = np.argsort(x.value if x.ndim else [x.value], axis, order=order, **{**options, "stable": True})
    return np_measured.take_along_axis(x, ranking, axis)


@implements("partition")
def partition(
    a: object, kth: object, axis: int | None = -1, kind: object = "introselect", order: object = None
) -> Measurement:
    x, rank = with_data(np.argpartition, (a, kth, axis, kind, order), {})
    return np_measured.take_along_axis(x, rank(x.value), axis)
