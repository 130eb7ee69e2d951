"""Functions that make one array from the elements of several. The result has the first unit among them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.terms import Axis
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.results import arranged
from unsicher.measurement.numpy_table import implements

_COPYING_MODES = ("edge", "reflect", "symmetric", "wrap")


@implements("concatenate stack", with_function=True)
def join(
    function: Callable[..., Floats],
    /,
    arrays: Iterable[object],
    axis: Axis = 0,
    out: object = None,
    *,
    dtype: object = None,
) -> Measurement:
    access.refuse_output(dtype, out)
    return arranged(lambda *values: function(values, axis), list(arrays))


@implements("hstack vstack dstack column_stack", with_function=True)
def join_along_own_axis(
    function: Callable[..., Floats], /, tup: Iterable[object], *, dtype: object = None
) -> Measurement:
    access.refuse_output(dtype, None)
    return arranged(lambda *values: function(values), list(tup))


@implements("block")
def block(arrays: object) -> Measurement:
    def leaves(nested: object) -> list[object]:
        return [leaf for item in nested for leaf in leaves(item)] if isinstance(nested, list) else [nested]

    def refilled(nested: object, values: Iterator[np.ndarray]) -> Any:
        return [refilled(item, values) for item in nested] if isinstance(nested, list) else next(values)

    return arranged(lambda *values: np.block(refilled(arrays, iter(values))), leaves(arrays))


@implements("append")
def append(arr: object, values: object, axis: int | None = None) -> Measurement:
    return arranged(lambda old, new: np.append(old, new, axis), [arr, values])


@implements("insert")
def insert(arr: object, obj: object, values: object, axis: int | None = None) -> Measurement:
    places = obj if isinstance(obj, slice) else np.asarray(obj)
    return arranged(lambda old, new: np.insert(old, places, new, axis), [arr, values])


@implements("pad")
def pad(array: object, pad_width: Any, mode: Any = "constant", *, constant_values: object = 0.0) -> Measurement:
    if mode == "constant":
        return arranged(lambda inner, fill: np.pad(inner, pad_width, constant_values=fill), [array, constant_values])
    if mode not in _COPYING_MODES:
        raise UnsicherError(
            f"np.pad takes measurements in the modes constant, {', '.join(_COPYING_MODES)}, but not {mode!r}. "
            "Work out the padding, and join it on with np.concatenate."
        )
    return arranged(lambda inner: np.pad(inner, pad_width, mode), [array])
