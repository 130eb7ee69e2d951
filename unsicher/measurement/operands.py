"""Turn what users pass into measurements and plain floats, and measurements back into NumPy's arrays."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from unsicher.core.joining import concatenated, from_registries
from unsicher.core.matrices import Floats
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import parts
from unsicher.measurement.array import MeasurementArray
from unsicher.measurement.other_packages import advice_for_callers_of_float, from_ufloat, is_ufloat, refuse_foreign
from unsicher.measurement.row_labels import paired, rows_of, with_rows
from unsicher.measurement.scalar import Measurement
from unsicher.measurement.slips import check_plain_neighbour, check_pure_number, is_scaled_angle
from unsicher.units import Unit, has_offset, split_quantity, unit_dimension

_NUMBERS = (numbers.Real, Decimal, np.bool_)


def operand(x: Any, texts: bool = False) -> Any:
    """A measurement, a float, or a float array that may be the caller's own. With `texts`, strings are parsed."""
    if isinstance(x, Measurement):
        return x
    if isinstance(x, _NUMBERS) and not isinstance(x, np.timedelta64):
        return float(x)
    if texts and isinstance(x, str):
        return Measurement(x)
    if (quantity := split_quantity(x)) is not None:
        return as_measurement(quantity[0]).with_unit(quantity[1])
    # A pandas column of measurements hands over its array.
    if (hook := getattr(getattr(x, "array", x), "__measurement__", None)) is not None:
        return with_rows(hook(), rows_of(x))
    if isinstance(x, list | tuple) and not _all_plain(x):
        return stack([operand(item, texts) for item in paired(x)[0]])
    if isinstance(x, list | tuple | range) or hasattr(x, "__array__"):
        return with_rows(_from_array(x, texts), rows_of(x))
    if is_ufloat(x):
        return from_ufloat(x)
    refuse_foreign(x)
    if isinstance(x, complex):
        raise TypeError(f"{x} is a complex number, and measurements are real. Treat its two parts separately.")
    if x is None:
        raise TypeError("None is not a number. Mark a missing value with float('nan').")
    raise TypeError(f"Expected a number, an array or a measurement, not the {type(x).__name__} {x!r:.40}.")


def is_measured(x: Any) -> bool:
    """Whether this is a measurement, or another package's number with an uncertainty or a unit that converts to one."""
    return isinstance(x, Measurement) or is_ufloat(x) or split_quantity(x) is not None


def _all_plain(items: Sequence[Any]) -> bool:
    return set(map(type, items)) <= {float, int, np.float64}


def _from_array(x: Any, texts: bool) -> Any:
    if isinstance(x, np.ma.MaskedArray) and x.dtype.kind in "biufOU":
        x = np.where(np.ma.getmaskarray(x), np.nan, x.data.astype(float if x.dtype.kind in "biuf" else object))
    if getattr(getattr(x, "dtype", None), "kind", None) in ("M", "m"):
        raise TypeError(
            f"Times of the type {x.dtype} are no numbers. Pass seconds: (t - t[0]) / np.timedelta64(1, 's')."
        )
    if hasattr(x, "unit") and x.unit is not None:
        raise UnitError(f"A {type(x).__name__} would lose its unit here. Write Measurement(x.value, unit=str(x.unit)).")
    array = np.asarray(x)
    if array.dtype.kind in "biuf" or _all_plain(array.ravel().tolist() if array.dtype.kind == "O" else [None]):
        return float(array) if array.ndim == 0 else array.astype(float, copy=False)
    if array.dtype.kind == "c":
        raise TypeError("The array holds complex numbers, and measurements are real. Treat the two parts separately.")
    if array.dtype.kind not in "OU":
        raise TypeError(f"Expected numbers, not an array of {array.dtype}.")
    items = stack([operand(item, texts) for item in array.ravel().tolist()])
    if isinstance(items, Measurement):
        return parts.rearranged(items, lambda flat: flat.reshape(array.shape))
    return items.reshape(array.shape)


def as_measurement(x: Any, texts: bool = False) -> Measurement:
    """Anything that stands for numbers, as a measurement. Plain numbers are exact."""
    found = operand(x, texts)
    return found if isinstance(found, Measurement) else with_rows(parts.constant(found), rows_of(x))


def value_of(x: Any) -> Any:
    """The nominal value of an operand."""
    return x._value if isinstance(x, Measurement) else x


def unit_of(x: Any) -> Unit | None:
    return x._unit if isinstance(x, Measurement) else None


def is_plain(x: Any) -> bool:
    """Whether an operand is bare numbers, or was made of them by `as_measurement`."""
    if not isinstance(x, Measurement):
        return True
    return x._unit is None and not (x._jacobian().terms if x.shape else x._swept())


def fits_any_unit(x: Any) -> bool:
    """Whether an operand is plain and exact, and all 0, inf or NaN, which mean the same in every unit."""
    if unit_of(x) is not None:
        return False
    value = value_of(x)
    if np.any(np.isfinite(value) & (value != 0)):
        return False
    return not isinstance(x, Measurement) or not np.any(np.where(np.isnan(value), 0.0, x._quiet_u()))


def in_common_unit(items: Sequence[Any]) -> list[Measurement]:
    """Operands as measurements, converted to the first unit among them."""
    measurements = [as_measurement(item) for item in items]
    unit = next((x._unit for x in measurements if x._unit is not None), None)
    if all(x._unit is unit for x in measurements):
        return measurements
    for x in (x for x in measurements if x._unit is None):
        (check_plain_neighbour if is_plain(x) else check_pure_number)(unit, x._value)
    converted = [x.with_unit(unit) if fits_any_unit(x) else x._converted(unit) for x in measurements]
    if unit is not None and any(x._unit is not unit for x in converted):
        if has_offset(unit):
            raise UnitError(f"Temperatures in {unit} and temperature differences cannot share one array.")
        return [x._labelled(unit, x._name) for x in converted]
    return converted


def stack(items: Sequence[Any]) -> Any:
    """Operands of one shape along a new first axis."""
    shapes = list(dict.fromkeys(np.shape(value_of(item)) for item in items))
    if len(shapes) > 1:
        raise UnsicherError(f"The items of a list must have one shape, but there are {shapes[0]} and {shapes[1]}.")
    if not any(isinstance(item, Measurement) for item in items):
        return np.array(items, dtype=float)
    measurements = in_common_unit(items)
    value = np.array([x._value for x in measurements])
    if value.ndim == 1:
        jacobian = from_registries([x._registry() for x in measurements])
    else:
        jacobian = concatenated([x._jacobian() for x in measurements])
        jacobian = jacobian.rearranged(lambda flat: flat.reshape(value.shape), value.shape)
    return parts.from_parts(value, jacobian, measurements[0]._unit)


def plain_numbers(x: Any, what: str) -> Floats:
    """A float copy of an argument that must be neither uncertain nor in a unit."""
    x = operand(x)
    if isinstance(x, Measurement):
        if np.any(x._quiet_u()):
            raise TypeError(f"{what} must be plain numbers, without an uncertainty. Pass its .value.")
        x = x.to(None)._value
    return np.array(x, dtype=float)


def exact_numbers(x: Measurement) -> Any:
    """The value, if nothing is lost by taking it."""
    if np.any(x.u):
        raise TypeError(
            "A plain number would drop the uncertainty. Take the value with .value, use np.sin and its siblings in "
            "place of math.sin, and wrap code that needs floats in us.propagate. To draw it, use us.plot."
            + advice_for_callers_of_float()
        )
    if x._unit is not None and (unit_dimension(x._unit) or is_scaled_angle(x._unit)):
        raise UnitError(f"A plain number would drop the unit {x._unit}. Take the value with .value.")
    return x.to(None)._value


def as_ndarray(x: Measurement, dtype: Any, copy: bool | None) -> np.ndarray:
    if copy is False:
        raise ValueError("A measurement cannot become a NumPy array without a copy. Its values are in .value.")
    if dtype is not None and np.dtype(dtype).kind != "O":
        return np.array(exact_numbers(x), dtype=dtype)
    elements = x._elements() if isinstance(x, MeasurementArray) else [x]
    return np.fromiter(elements, dtype=object, count=x.size).reshape(x.shape)
