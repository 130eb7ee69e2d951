"""Functions that move the elements of one array about."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Literal

import numpy as np

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import require_memory
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_functions.arguments import (
    measured,
    named_arguments,
    np_measured,
    with_data,
)
from unsicher.measurement.numpy_functions.axes import positions_in
from unsicher.measurement.numpy_functions.results import (
    arranged,
    taken,
)
from unsicher.measurement.numpy_table import implements


@implements(
    "transpose matrix_transpose linalg.matrix_transpose swapaxes moveaxis rollaxis squeeze expand_dims broadcast_to "
    "flip fliplr flipud rot90 roll tile repeat take take_along_axis delete diagonal linalg.diagonal "
    "lib.stride_tricks.sliding_window_view fft.fftshift fft.ifftshift",
    with_function=True,
)
def rearrange(function: Callable[..., Floats], /, *arguments: object, **keywords: object) -> Measurement:
    return access.rearranged(*with_data(function, arguments, keywords))


@implements("reshape ravel", with_function=True)
def reshape(function: Callable[..., Floats], /, *arguments: object, **keywords: object) -> Measurement:
    order = named_arguments(function, arguments, keywords).arguments.get("order")
    if order in ("A", "K", "a", "k"):
        raise UnsicherError(
            f"order={order!r} follows the layout in memory, and a measurement has none. Use 'C' or 'F'."
        )
    keywords.pop("copy", None)
    return rearrange(function, *arguments, **keywords)


@implements("split array_split hsplit vsplit dsplit unstack", with_function=True)
def split(
    function: Callable[..., list[Indices] | tuple[Indices, ...]], /, *arguments: object, **keywords: object
) -> Sequence[object]:
    x, cut = with_data(function, arguments, keywords)
    pieces = cut(positions_in(x))
    parts = [taken(x, piece) for piece in pieces]
    return tuple(parts) if isinstance(pieces, tuple) else parts


@implements("diag diagflat tril triu resize", with_function=True)
def place_among_zeros(function: Callable[..., Floats], /, *arguments: object, **keywords: object) -> Measurement:
    x, place = with_data(function, arguments, keywords)
    if function is np.diagflat or (function is np.diag and x.ndim == 1):
        require_memory(x.size**2, f"A diagonal matrix of {x.size} uncertain elements", bytes_each=32)
    return arranged(place, [x])


@implements("copy")
def copy(a: Measurement, order: object = "K", subok: bool = False) -> Measurement:
    return a


@implements("atleast_1d atleast_2d atleast_3d", with_function=True)
def at_least(function: Callable[..., Floats], /, *arrays: object) -> object:
    results = [
        access.rearranged(x, function) if isinstance(x, Measurement) else function(x)
        for x in map(access.operand, arrays)
    ]
    return results[0] if len(results) == 1 else tuple(results)


@implements("broadcast_arrays")
def broadcast_arrays(*arrays: object, subok: bool = False) -> tuple[object, ...]:
    operands = [access.operand(x) for x in arrays]
    shape = np.broadcast_shapes(*(np.shape(access.value_of(x)) for x in operands))
    return tuple(np_measured.broadcast_to(x, shape) for x in operands)


@implements("meshgrid")
def meshgrid(
    *xi: object, copy: bool = True, sparse: bool = False, indexing: Literal["xy", "ij"] = "xy"
) -> tuple[object, ...]:
    operands = [access.operand(x) for x in xi]
    grids = np.meshgrid(*map(access.value_of, operands), copy=copy, sparse=sparse, indexing=indexing)
    lines = np.meshgrid(*map(access.value_of, operands), copy=False, sparse=True, indexing=indexing)
    return tuple(
        np.broadcast_to(np.reshape(measured(x), line.shape), grid.shape) if isinstance(x, Measurement) else grid
        for x, line, grid in zip(operands, lines, grids, strict=True)
    )
