"""Functions whose results are indices, truths or shapes, which have no uncertainty to lose."""

from typing import Any

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import in_one_unit, measured, truths, with_data
from unsicher.measurement.numpy_table import implements


@implements("shape ndim size iscomplex iscomplexobj isreal isrealobj isposinf isneginf", with_function=True)
def describe(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    x, ask = with_data(function, arguments, keywords)
    return ask(x.value)


@implements("argmin argmax nanargmin nanargmax argsort argpartition", with_function=True)
def rank(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    x, ask = with_data(function, arguments, keywords)
    # Elements in different units have no order, and asking for their one unit says so.
    return ask(x.to(access.unit_of(x)).value)


@implements("any all nonzero flatnonzero argwhere count_nonzero", with_function=True)
def test(function: Any, /, *arguments: Any, **keywords: Any) -> Any:
    x, ask = with_data(function, arguments, keywords)
    return ask(truths(x))


@implements("lexsort")
def lexsort(keys: Any, axis: int = -1) -> Any:
    return np.lexsort([measured(key).value for key in keys], axis)


@implements("searchsorted")
def searchsorted(a: Any, v: Any, side: Any = "left", sorter: Any = None) -> Any:
    table, sought = in_one_unit(a, v)
    return np.searchsorted(table.value, sought.value, side, None if sorter is None else np.asarray(sorter))


@implements("digitize")
def digitize(x: Any, bins: Any, right: bool = False) -> Any:
    x, bins = in_one_unit(x, bins)
    return np.digitize(x.value, bins.value, right)


@implements("array_equal")
def array_equal(a1: Any, a2: Any, equal_nan: bool = False) -> bool:
    first, second = measured(a1), measured(a2)
    if first.shape != second.shape:
        return False
    return bool(np.all((first == second) | (equal_nan & np.isnan(first.value) & np.isnan(second.value))))


@implements("result_type")
def result_type(*arrays_and_dtypes: Any) -> Any:
    # Object is the one type in which NumPy can hold measurements without loss.
    return np.result_type(object, *map(access.value_of, arrays_and_dtypes))
