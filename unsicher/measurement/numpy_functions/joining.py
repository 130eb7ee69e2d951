"""Functions that make one array from the elements of several. The result has the first unit among them."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.numpy_functions.building import arranged
from unsicher.measurement.numpy_table import implements

_COPYING_MODES = ("edge", "reflect", "symmetric", "wrap")


@implements("concatenate stack", with_function=True)
def join(function: Any, /, arrays: Any, axis: Any = 0, out: Any = None, *, dtype: Any = None) -> Any:
    access.refuse_output(dtype, out)
    return arranged(lambda *values: function(values, axis), list(arrays))


@implements("hstack vstack dstack column_stack", with_function=True)
def join_along_own_axis(function: Any, /, tup: Any, *, dtype: Any = None) -> Any:
    access.refuse_output(dtype, None)
    return arranged(lambda *values: function(values), list(tup))


@implements("block")
def block(arrays: Any) -> Any:
    def leaves(nested: Any) -> list[Any]:
        return [leaf for item in nested for leaf in leaves(item)] if isinstance(nested, list) else [nested]

    def refilled(nested: Any, values: Iterator[Any]) -> Any:
        return [refilled(item, values) for item in nested] if isinstance(nested, list) else next(values)

    return arranged(lambda *values: np.block(refilled(arrays, iter(values))), leaves(arrays))


@implements("append")
def append(arr: Any, values: Any, axis: Any = None) -> Any:
    return arranged(lambda old, new: np.append(old, new, axis), [arr, values])


@implements("insert")
def insert(arr: Any, obj: Any, values: Any, axis: Any = None) -> Any:
    places = obj if isinstance(obj, slice) else np.asarray(obj)
    return arranged(lambda old, new: np.insert(old, places, new, axis), [arr, values])


@implements("pad")
def pad(array: Any, pad_width: Any, mode: Any = "constant", *, constant_values: Any = 0.0) -> Any:
    if mode == "constant":
        return arranged(lambda inner, fill: np.pad(inner, pad_width, constant_values=fill), [array, constant_values])
    if mode not in _COPYING_MODES:
        raise UnsicherError(
            f"np.pad takes measurements in the modes constant, {', '.join(_COPYING_MODES)}, but not {mode!r}. "
            "Work out the padding, and join it on with np.concatenate."
        )
    return arranged(lambda inner: np.pad(inner, pad_width, mode), [array])
