"""What a column does to the immutable vector behind it, in terms of positions. NaN marks a missing value."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd

from unsicher.core.floats import Indices, Numbers
from unsicher.core.joining import concatenated
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.units import Unit, conversion, has_offset, is_difference

_LINEAR_METHODS = ("linear", "index", "values", "time")


def as_operand(given: object, texts: bool = False) -> Measurement | Numbers:
    """As `access.operand`, and pandas' marks for a missing value become NaN."""
    if isinstance(given, pd.Series | pd.Index):
        given = given.array
    if isinstance(given, Measurement) or hasattr(given, "__measurement__"):
        return access.operand(given)
    if isinstance(given, pd.api.extensions.ExtensionArray):
        given = given.to_numpy(float, na_value=np.nan) if given.dtype.kind in "biuf" else np.asarray(given)
    if isinstance(given, list | tuple) or (isinstance(given, np.ndarray) and given.dtype == object and given.ndim):
        given = [np.nan if is_missing(item) else item for item in given]
    try:
        return np.nan if is_missing(given) else access.operand(given, texts)
    except TypeError:
        if not access.is_complex(given):
            raise
    # In a column of objects, np.imag would find zeros.
    raise TypeError(
        "A column of measurements is real. Calculate complex values with arrays, as in "
        "z = 1j * us.from_series(column), and put z.real, z.imag, abs(z) or np.angle(z) into columns."
    )


def is_missing(item: object) -> bool:
    """A NaN counts whatever its unit, which is wrong anyway where it was calculated from a missing cell."""
    number = item.value if isinstance(item, Measurement) else item
    return item is None or item is pd.NA or (isinstance(number, float) and math.isnan(number))


def as_vector(given: object) -> MeasurementArray:
    """Anything that may fill a column, as a plain vector without names."""
    x = access.as_measurement(as_operand(given, texts=True))
    if x.ndim != 1:
        raise UnsicherError(
            f"A column holds a vector or a list of measurements, and this has the shape {x.shape}. "
            "Put a single value into a list, and pass the columns of a matrix one by one, as in x[:, 0]."
        )
    return access.labelled(access.as_array(x), access.unit_of(x), None)


def fit_one_column(own: Unit | None, foreign: Unit | None) -> bool:
    """Whether values in a foreign unit can join a column."""
    if own is None or foreign is None or own is foreign:
        return own is foreign
    # Beside °C, a value in K may be a temperature or a step.
    if any(has_offset(unit) or is_difference(unit) for unit in (own, foreign)):
        return False
    try:
        conversion(foreign, own)
    except UnitError:
        return False
    return True


def in_unit(x: MeasurementArray, unit: Unit) -> MeasurementArray:
    """`x` as it would stand in a column of this unit."""
    return access.as_array(access.in_common_unit([access.constant([], unit), x])[1])


def joined(pieces: Sequence[object]) -> MeasurementArray:
    """Vectors and scalars, one after the other, in the first unit among them."""
    converted = access.in_common_unit(pieces)
    jacobian = concatenated([access.jacobian_of(piece) for piece in converted])
    value = np.concatenate([piece.value for piece in converted], None)
    return access.as_array(access.from_parts(value, jacobian, converted[0].unit))


def taken(x: MeasurementArray, positions: Indices, fill: object = np.nan) -> MeasurementArray:
    """The elements at these positions, and `fill` where the position is −1."""
    return (joined([x, fill]) if (positions < 0).any() else x)[positions]


def replaced(x: MeasurementArray, key: int | slice | np.ndarray, given: object) -> MeasurementArray:
    """The vector after `x[key] = given`."""
    new = access.as_measurement(as_operand(given, texts=True))
    positions = np.arange(len(x))
    if np.ndim(positions[key]) == 0 and new.ndim:
        raise ValueError(f"One cell takes one value, not an array of the shape {new.shape}.")
    positions[key] = len(x) + np.arange(new.size).reshape(new.shape)
    return joined([x, new])[positions] if (positions >= len(x)).any() else x


def first_occurrences(x: MeasurementArray) -> Indices:
    """For each element, the position of the first that is the same quantity, or is missing as well."""
    firsts, missing = np.arange(len(x)), np.isnan(x.value)
    firsts[missing] = firsts[missing][:1]
    seen: dict[Measurement, int] = {}
    # Hashing is slow, and only needed where values tie.
    for position in np.flatnonzero(pd.Index(x.value).duplicated(keep=False) & ~missing).tolist():
        firsts[position] = seen.setdefault(x[position], position)
    return firsts


def interpolated(x: MeasurementArray, method: str, index: pd.Index, **limits: object) -> MeasurementArray:
    """With gaps filled from their two neighbours. pandas interpolates the ranks of those, which gives the weights."""
    if method not in _LINEAR_METHODS:
        raise UnsicherError(
            f"Measurements are interpolated along straight lines, with a method from {', '.join(_LINEAR_METHODS)}, "
            f"not {method!r}. For a curve, fit a model and evaluate it."
        )
    present = ~np.isnan(x.value)
    order = np.argsort(np.asarray(index), kind="stable")
    known = order[present[order]]
    ranks = np.full(len(x), np.nan)
    ranks[known] = np.arange(known.size)
    ranks = pd.Series(ranks, index).interpolate(method, **limits).to_numpy()
    gaps = np.flatnonzero(~present & ~np.isnan(ranks))
    left, right = (x[known[rounded(ranks[gaps]).astype(np.intp)]] for rounded in (np.floor, np.ceil))
    weight = ranks[gaps] % 1
    value = left.value + weight * (right.value - left.value)
    return replaced(x, gaps, access.chain(value, [(1 - weight, left), (weight, right)], x.unit))
