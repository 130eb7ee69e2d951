"""Numbers, arrays and matrices as strict JSON, to the last bit."""

import math
import sys

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Indices
from unsicher.core.matrices import Matrix, assemble, is_dense, nonzeros, require_memory
from unsicher.core.terms import Shape
from unsicher.io.storage.json_checks import Damaged, Record, record_with, typed

NOT_FINITE = ("nan", "inf", "-inf")
# What NumPy can hold.
_MOST_AXES = 64
_MOST_ELEMENTS = sys.maxsize // 8


def write_number(number: float) -> float | str:
    return float(number) if math.isfinite(number) else str(float(number))


def read_number(found: object, what: str) -> float:
    if type(found) is float or type(found) is int or (type(found) is str and found in NOT_FINITE):
        return float(found)
    raise Damaged(f"{what} holds {found!r:.40} in place of a number")


def write_array(values: ArrayLike) -> object:
    """One element stands alone, a vector is a list, and any other array a shape with a flat list."""
    if type(values) is float:
        return write_number(values)
    array = np.asarray(values)
    data = array.ravel().tolist()
    if array.dtype.kind == "f":
        for position in np.flatnonzero(~np.isfinite(array)).tolist():
            data[position] = write_number(data[position])
    return data[0] if array.ndim == 0 else data if array.ndim == 1 else {"shape": list(array.shape), "data": data}


def read_shape(found: object, what: str) -> Shape:
    shape = tuple(typed(length, int, f"a length of {what}") for length in typed(found, list, f"the shape of {what}"))
    if len(shape) > _MOST_AXES or min(shape, default=0) < 0 or math.prod(filter(None, shape)) > _MOST_ELEMENTS:
        raise Damaged(f"{what} has the impossible shape {found!r:.40}")
    return shape


def _shape_and_data(found: object, what: str) -> tuple[Shape, list[object]]:
    if type(found) is not dict:
        return ((len(found),), found) if type(found) is list else ((), [found])
    record = record_with(found, what, ("shape", "data"))
    shape, data = read_shape(record["shape"], what), typed(record["data"], list, f"the data of {what}")
    if len(data) != math.prod(shape):
        raise Damaged(f"{what} has {len(data)} elements for the shape {shape}")
    return shape, data


def read_floats(found: object, what: str) -> Floats:
    shape, data = _shape_and_data(found, what)
    if not set(map(type, data)) <= {float, int}:
        data = [read_number(item, what) for item in data]
    return np.array(data, dtype=float).reshape(shape)


def read_elements(found: object, kind: type, what: str) -> np.ndarray:
    """An array of whole numbers, truth values or texts."""
    shape, data = _shape_and_data(found, what)
    if not set(map(type, data)) <= {kind}:
        for item in data:
            typed(item, kind, f"an element of {what}")
    return np.array(data, dtype=kind).reshape(shape)


def read_positions(found: object, count: int, what: str) -> Indices:
    """An array of positions among `count` things."""
    positions = read_elements(found, int, what)
    if positions.size and not 0 <= positions.min() <= positions.max() < count:
        raise Damaged(f"{what} must lie between 0 and {count - 1}")
    return positions.astype(np.intp, copy=False)


def require_broadcast(array: np.ndarray, shape: Shape, what: str) -> None:
    lengths = zip(reversed(array.shape), reversed(shape), strict=False)
    if array.ndim > len(shape) or any(own not in (1, length) for own, length in lengths):
        raise Damaged(f"{what} has the shape {array.shape}, which does not match {shape}")


def condensed(values: ArrayLike) -> ArrayLike:
    """The smallest array that broadcasts to these values."""
    if not isinstance(values, np.ndarray):
        return values
    for axis in range(values.ndim):
        first = values[(slice(None),) * axis + (slice(1),)]
        if ((values == first) & (np.signbit(values) == np.signbit(first))).all():
            values = first
    while values.shape[:1] == (1,):
        values = values[0, ...]
    return values


def write_matrix(matrix: Matrix) -> Record:
    if is_dense(matrix) and 2 * np.count_nonzero(matrix) > matrix.size:
        return {"shape": list(matrix.shape), "data": write_array(matrix.ravel())}
    rows, columns, entries = map(write_array, nonzeros(matrix))
    return {"shape": list(matrix.shape), "rows": rows, "columns": columns, "data": entries}


def read_matrix(found: object, width: int, what: str) -> Matrix:
    record = record_with(found, what, ("shape", "data"), ("rows", "columns"))
    shape = read_shape(record["shape"], what)
    if len(shape) != 2 or shape[1] != width:
        raise Damaged(f"{what} has the shape {shape}, but needs {width} columns")
    require_memory(shape[0], f"A saved matrix of {shape[0]} rows")
    if len(record) == 2:
        return read_floats(record, what)
    rows = read_positions(record.get("rows"), shape[0], f"the rows of {what}")
    columns = read_positions(record.get("columns"), width, f"the columns of {what}")
    entries = read_floats(record["data"], what)
    if not rows.shape == columns.shape == entries.shape == (entries.size,):
        raise Damaged(f"the rows, columns and data of {what} must be lists of one length")
    return assemble(rows, columns, entries, (shape[0], width))
