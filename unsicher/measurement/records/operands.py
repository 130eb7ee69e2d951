"""Turn what users pass into records and plain floats."""

from __future__ import annotations

import numbers
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.joining import concatenated, from_registries
from unsicher.core.source import Source, Traits
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement.records.building import constant, from_parts, from_source, rearranged
from unsicher.measurement.records.complex_record import ComplexRecord
from unsicher.measurement.records.converting import converted, with_unit
from unsicher.measurement.records.operand_kinds import Operand, fits_any_unit, is_plain, value_of
from unsicher.measurement.records.other_packages import (
    advice_for_callers_of_float,
    from_ufloat,
    is_ufloat,
    refuse_foreign,
)
from unsicher.measurement.records.row_labels import paired, rows_of, with_rows
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.scipy_callers import advice_for_scipy
from unsicher.measurement.records.unit_warnings import check_plain_neighbour, check_pure_number, is_scaled_angle
from unsicher.notation import parse_measurement
from unsicher.units import has_offset, split_quantity, unit_dimension

_NUMBERS = (numbers.Real, Decimal, np.bool_)
_FLOAT = np.dtype(float)
_PLAIN_COMPLEX = (
    "and real ones are needed here: take .real, .imag, abs(z) or np.angle(z). A complex measurement is made of two "
    "real ones, as in us.ComplexMeasurement(Measurement(z.real, u), Measurement(z.imag, u))."
)


def operand(x: Any, texts: bool = False) -> Operand:
    """A record, a float, or a float array that may be the caller's own. With `texts`, strings are parsed."""
    kind = type(x)
    if isinstance(x, Record) or kind is float or (kind is np.ndarray and x.dtype is _FLOAT and x.ndim):
        return x  # type: ignore[no-any-return]
    if kind is int or (isinstance(x, _NUMBERS) and not isinstance(x, np.timedelta64)):
        return float(x)
    if isinstance(x, ComplexRecord):
        raise TypeError(
            "This measurement is complex, and a real one is needed here: take .real, .imag, abs(z) or np.angle(z). "
            "To make one array of several, write us.ComplexMeasurement([a, b, …])."
        )
    if texts and isinstance(x, str):
        parsed = parse_measurement(x)
        return from_source(Source(parsed.value, parsed.u, Traits(unit=parsed.unit)))
    if (quantity := split_quantity(x)) is not None:
        return with_unit(as_record(quantity[0]), quantity[1])
    # A pandas column of measurements hands over its array.
    if (hook := getattr(getattr(x, "array", x), "__measurement__", None)) is not None:
        column: Record = hook()
        return with_rows(column, rows_of(x))
    if isinstance(x, list | tuple) and not _all_plain(x):
        return stack([operand(item, texts) for item in paired(x)[0]])
    if isinstance(x, list | tuple | range) or hasattr(x, "__array__"):
        found = _from_array(x, texts)
        return with_rows(found, rows_of(x)) if isinstance(found, Record) else found
    if is_ufloat(x):
        return from_ufloat(x)
    refuse_foreign(x)
    if isinstance(x, complex):
        raise TypeError(f"{x} is a complex number, {_PLAIN_COMPLEX}")
    if x is None:
        raise TypeError("None is not a number. Mark a missing value with float('nan').")
    raise TypeError(f"Expected a number, an array or a measurement, not the {type(x).__name__} {x!r:.40}.")


def is_measured(x: object) -> bool:
    """Whether this is a measurement, or another package's number with an uncertainty or a unit that converts to one."""
    return isinstance(x, Record) or is_ufloat(x) or split_quantity(x) is not None


def _all_plain(items: Sequence[object]) -> bool:
    return set(map(type, items)) <= {float, int, np.float64}


def _from_array(x: Any, texts: bool) -> Operand:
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
        raise TypeError(f"These are complex numbers, {_PLAIN_COMPLEX}")
    if array.dtype.kind not in "OU":
        raise TypeError(f"Expected numbers, not an array of {array.dtype}.")
    items = stack([operand(item, texts) for item in array.ravel().tolist()])
    if isinstance(items, Record):
        return rearranged(items, lambda flat: flat.reshape(array.shape))
    return items.reshape(array.shape)


def as_record(x: object, texts: bool = False) -> Record:
    """Anything that stands for numbers, as a record. Plain numbers are exact."""
    found = operand(x, texts)
    return found if isinstance(found, Record) else with_rows(constant(found), rows_of(x))


def in_common_unit(items: Sequence[object]) -> list[Record]:
    """Operands as records, converted to the first unit among them."""
    records = [as_record(item) for item in items]
    unit = next((x._unit for x in records if x._unit is not None), None)
    if all(x._unit is unit for x in records):
        return records
    for x in (x for x in records if x._unit is None):
        (check_plain_neighbour if is_plain(x) else check_pure_number)(unit, x._value)
    records = [with_unit(x, unit) if fits_any_unit(x) else converted(x, unit) for x in records]
    if unit is not None and any(x._unit is not unit for x in records):
        if has_offset(unit):
            raise UnitError(f"Temperatures in {unit} and temperature differences cannot share one array.")
        return [x._labelled(unit, x._name) for x in records]
    return records


def stack(items: Sequence[Operand]) -> Record | Floats:
    """Operands of one shape along a new first axis."""
    shapes = list(dict.fromkeys(np.shape(value_of(item)) for item in items))
    if len(shapes) > 1:
        raise UnsicherError(f"The items of a list must have one shape, but there are {shapes[0]} and {shapes[1]}.")
    if not any(isinstance(item, Record) for item in items):
        return np.array(items, dtype=float)
    records = in_common_unit(items)
    value = np.array([x._value for x in records])
    if value.ndim == 1:
        jacobian = from_registries([x._registry() for x in records])
    else:
        jacobian = concatenated([x._jacobian() for x in records])
        jacobian = jacobian.rearranged(lambda flat: flat.reshape(value.shape), value.shape)
    return from_parts(value, jacobian, records[0]._unit)


def plain_numbers(x: object, what: str) -> Floats:
    """A float copy of an argument that must be neither uncertain nor in a unit."""
    x = operand(x)
    if isinstance(x, Record):
        if np.any(x._quiet_u()):
            raise TypeError(f"{what} must be plain numbers, without an uncertainty. Pass its .value.")
        x = converted(x, None)._value
    return np.array(x, dtype=float)


def exact_numbers(x: Record) -> float:
    """The value, if nothing is lost by taking it."""
    if np.any(x._checked_u()):
        raise TypeError(
            advice_for_scipy()
            or "A plain number would drop the uncertainty. Take the value with .value, use np.sin and its siblings in "
            "place of math.sin, and wrap code that needs floats in us.propagate. To draw it, use us.plot."
            + advice_for_callers_of_float()
        )
    if x._unit is not None and (unit_dimension(x._unit) or is_scaled_angle(x._unit)):
        raise UnitError(f"A plain number would drop the unit {x._unit}. Take the value with .value.")
    return converted(x, None)._value
