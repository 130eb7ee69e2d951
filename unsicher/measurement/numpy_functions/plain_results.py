"""Functions whose results are indices, truths or shapes, which have no uncertainty to lose."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np

from unsicher.core.floats import Indices
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.arguments import (
    in_one_unit,
    measured,
    truths,
    with_data,
)
from unsicher.measurement.numpy_table import implements


@implements("shape ndim size iscomplex iscomplexobj isreal isrealobj isposinf isneginf", with_function=True)
def describe(function: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    x, ask = with_data(function, arguments, keywords)
    return ask(x.value)


@implements("argmin argmax nanargmin nanargmax argsort argpartition", with_function=True)
def rank(function: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    x, ask = with_data(function, arguments, keywords)
    # Elements in different units have no order, and asking for their one unit says so.
    return ask(x.to(access.unit_of(x)).value)


@implements("any all nonzero flatnonzero argwhere count_nonzero", with_function=True)
def test(function: Callable[..., object], /, *arguments: object, **keywords: object) -> object:
    x, ask = with_data(function, arguments, keywords)
    return ask(truths(x))


@implements("lexsort")
def lexsort(keys: Iterable[object], axis: int = -1) -> object:
    return np.lexsort([measured(key).value for key in keys], axis)


@implements("searchsorted")
def searchsorted(a: object, v: object, side: Literal["left", "right"] = "left", sorter: object = None) -> Indices:
    table, sought = in_one_unit(a, v)
    return np.searchsorted(table.value, sought.value, side, None if sorter is None else np.asarray(sorter))


@implements("digitize")
def digitize(x: object, bins: object, right: bool = False) -> Indices:
    x, bins = in_one_unit(x, bins)
    return np.digitize(x.value, bins.value, right)


@implements("array_equal")
def array_equal(a1: object, a2: object, equal_nan: bool = False) -> bool:
    first, second = measured(a1), measured(a2)
    if first.shape != second.shape:
        return False
    return bool(np.all((first == second) | (equal_nan & np.isnan(first.value) & np.isnan(second.value))))


@implements("result_type")
def result_type(*arrays_and_dtypes: Any) -> np.dtype:
    # Object is the one type in which NumPy can hold measurements without loss.
    return np.result_type(object, *map(access.value_of, arrays_and_dtypes))
