"""Equality: the same quantity, not merely the same numbers."""

from __future__ import annotations

import math
import sys
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from unsicher.core.jacobian import combination
from unsicher.core.matrices import nonzeros, scale_columns
from unsicher.core.source import Source
from unsicher.core.variance import uncertainties
from unsicher.measurement.records.complex_operands import as_complex
from unsicher.measurement.records.complex_record import ComplexRecord
from unsicher.measurement.records.operands import as_record
from unsicher.measurement.records.scalar import Record
from unsicher.units import conversion, si_factor, si_offset, unit_dimension

# What converting a unit, or summing in another order, may change.
_ROUNDING = 8 * sys.float_info.epsilon


def equal(first: Record, other: object) -> Any:
    if hasattr(other, "__pandas_priority__"):
        return NotImplemented
    try:
        second = as_record(other)
        shape = np.broadcast_shapes(first._shape, second._shape)
        units = first._unit, second._unit
    except (TypeError, ValueError, OverflowError):
        return False if isinstance(other, np.ndarray | np.generic) else NotImplemented
    with np.errstate(all="ignore"):
        try:
            factor = conversion(units[1], units[0])[0]
            same = _same_value(first, second)
            conversion(*units)  # a temperature is no difference, whichever comes first
        except ValueError:
            same = np.False_
        # As with floats, 1/3 is not Fraction(1, 3), and they hash differently.
        if isinstance(other, int | Fraction | Decimal):
            same = same & (second._value == other)
        if np.any(same):
            same = same & _same_sensitivities(first, second, factor, shape)
    return np.array(np.broadcast_to(same, shape)) if shape else bool(same)


def complex_equal(first: ComplexRecord, other: object) -> Any:
    if hasattr(other, "__pandas_priority__"):
        return NotImplemented
    try:
        second = as_complex(other)
        np.broadcast_shapes(first._real._shape, second._real._shape)
    except (TypeError, ValueError, OverflowError):
        return False if isinstance(other, np.ndarray | np.generic) else NotImplemented
    return equal(first._real, second._real) & equal(first._imag, second._imag)


def negated(same: Any) -> Any:
    """The answer of `!=`, from that of `==`."""
    return same if same is NotImplemented else ~same if isinstance(same, np.ndarray) else not same


def _si_value(x: Record) -> float:
    return x._value if x._unit is None else x._value * si_factor(x._unit) + si_offset(x._unit)


def _same_value(first: Record, second: Record) -> Any:
    if first._unit is second._unit:
        return np.equal(first._value, second._value)
    one, other = _si_value(first), _si_value(second)
    # An exact pure number hashes as its float does, which leaves no room for rounding.
    has_dimension = bool(unit_dimension(first._unit))
    room = _ROUNDING * np.logical_or(has_dimension, first._quiet_u() != 0)
    return np.equal(one, other) | (np.abs(one - other) <= room * np.minimum(np.abs(one), np.abs(other)))


def _same_sensitivities(first: Record, second: Record, factor: float, shape: tuple[int, ...]) -> Any:
    if first is second or (not shape and factor == 1 and first._registry() == second._registry()):
        return np.True_
    difference = uncertainties(combination(shape, [(1.0, first._jacobian()), (-factor, second._jacobian())]))
    return (difference == 0) | (difference <= _ROUNDING * first._quiet_u()) & np.isfinite(difference)


def scalar_hash(x: Record) -> int:
    u = x._quiet_u()
    dimension = unit_dimension(x._unit)
    if math.isnan(x._value):
        return object.__hash__(x)
    if u == 0 and not dimension:
        return hash(_si_value(x))
    return hash((_coarse(_si_value(x)), dimension or None, _main_inputs(x, u)))


def complex_hash(z: ComplexRecord) -> int:
    """That of the real measurement or the plain number to which it may be equal."""
    real, imag = z._real, z._imag
    if not (imag._value or imag._quiet_u()):
        return scalar_hash(real)
    if not (real._quiet_u() or imag._quiet_u() or unit_dimension(real._unit) or np.isnan(z._value)):
        return hash(complex(_si_value(real), _si_value(imag)))
    return hash((scalar_hash(real), scalar_hash(imag)))


def _coarse(number: float) -> object:
    """About five digits, cut where no typed number lies, so that rounding does not change them."""
    if number == 0 or not math.isfinite(number):
        return number
    return math.floor(math.log(abs(number)) * 1e5 + 1 / math.pi), number > 0


def _main_inputs(x: Record, u: float) -> frozenset[object]:
    if not 0 < u < math.inf:
        return frozenset()
    least = u / math.pi**4
    picks: list[tuple[Any, ...]] = [(*(key if type(key) is tuple else (key, 0)), c) for key, c in x._registry().items()]
    # Correlated inputs can stand in for each other.
    if all(isinstance(basis, Source) for basis, _, _ in picks):
        sizes = {(s, i): abs(c * float(s.u[i] if s.shape else s.u)) for s, i, c in picks if s.factor is None}
        return frozenset(key for key, size in sizes.items() if size > least)
    columns, matrix = x._jacobian().written_out()
    _, places, contributions = nonzeros(scale_columns(matrix, columns.u))
    main = places[np.abs(contributions) > least]
    starts = np.array(list(columns.starts.values()))
    owners = np.searchsorted(starts, main, side="right") - 1
    inputs = ((columns.sources[owner], place - starts[owner]) for owner, place in zip(owners, main, strict=True))
    return frozenset((source, position) for source, position in inputs if source.factor is None)
