"""Elementwise functions of complex operands.

A function with a complex derivative takes its value from NumPy, and hands the derivative on to the parts. Worked out
from real functions of the parts, it would meet points that are irregular only for those, such as cos at 0 in exp(jx).
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeGuard

import numpy as np

from unsicher.core.floats import ComplexFloats, Numbers
from unsicher.core.nonlinearity import unchecked
from unsicher.core.rules import function
from unsicher.errors import UnsicherError
from unsicher.measurement.records import elementwise
from unsicher.measurement.records.building import chain
from unsicher.measurement.records.complex_irregular_points import Argument, check_cut, finite_slope, left_out
from unsicher.measurement.records.complex_operands import as_complex, from_results, split
from unsicher.measurement.records.complex_record import ComplexRecord, is_complex, joined
from unsicher.measurement.records.complex_rules import PARTIALS
from unsicher.measurement.records.operand_kinds import Operand, unit_of, value_of
from unsicher.measurement.records.operand_units import in_working_units
from unsicher.measurement.records.operands import operand
from unsicher.measurement.records.row_labels import in_rows_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import check_plain_factor, is_scaled_angle
from unsicher.units import Plan, plan

_LINEAR = ("add", "subtract", "negative", "positive")
COMPLEX_FUNCTIONS = frozenset([*PARTIALS, *_LINEAR, "conjugate"])
_POWERS = ("power", "float_power")


def apply_complex(
    name: str, given: Sequence[object], on_scalars: Callable[..., complex] | None = None
) -> ComplexRecord:
    """One of `COMPLEX_FUNCTIONS`. Without `on_scalars`, and on arrays, it fails as NumPy's function does."""
    if name in ("divide", "reciprocal") and (scale := _taming_scale(given[-1])) is not None:
        tamed = _differentiable("multiply", [given[-1], scale], None)
        return _differentiable("multiply", [_differentiable(name, [*given[:-1], tamed], on_scalars), scale], None)
    if name in PARTIALS:
        return _differentiable(name, given, on_scalars)
    if name == "conjugate":
        z = as_complex(given[0])
        return ComplexRecord(z._real, _of_parts("negative", [z._imag]), is_phasor=z._is_phasor)
    reals, imags = zip(*map(split, given), strict=True)
    if len(given) == 2 and None in map(unit_of, reals):
        # In exp(-damping + 1j * phase), the degrees of the phase say nothing about the damping.
        reals = tuple(x._labelled(None, None) if _is_zero_angle(x) else x for x in reals)
    result = from_results(_of_parts(name, reals), _of_parts(name, imags))
    result._is_phasor = len(given) == 1 and as_complex(given[0])._is_phasor
    return result


def _is_zero_angle(x: Operand) -> TypeGuard[Record]:
    return isinstance(x, Record) and is_scaled_angle(x._unit) and not np.any(x._value) and x._is_constant()


def _taming_scale(divisor: object) -> Numbers | None:
    """Powers of 2 that bring a divisor near 1, if the slope by it, which holds its square, would leave the floats."""
    if not isinstance(divisor, ComplexRecord | Record):
        return None
    exponent = np.frexp(np.abs(divisor._value))[1]
    if np.abs(exponent).max(initial=0) < 450:
        return None
    scale: Numbers = np.ldexp(1.0, -np.clip(exponent, -1000, 1000))
    return scale


def angle(z: ComplexRecord) -> Record:
    """The phase in radians, as a plain number."""
    return _of_parts("arctan2", [z._imag, z._real])


def _of_parts(name: str, parts: Sequence[Operand]) -> Record:
    return in_rows_of(elementwise.apply(name, parts[0], parts[1] if len(parts) > 1 else None), parts, True)


def size_of(z: ComplexRecord) -> Record:
    """`abs(z)`. Along the tangent of a circle it has a minimum, which is none for a phasor that follows the circle."""
    if z._is_phasor and (np.all(z._value) or not _has_uncertain_zero(z)):
        with unchecked():
            return _of_parts("hypot", [z._real, z._imag])
    return _of_parts("hypot", [z._real, z._imag])


def _has_uncertain_zero(z: ComplexRecord) -> bool:
    return bool(np.any((z._value == 0) & ((z._real._quiet_u() != 0) | (z._imag._quiet_u() != 0))))


def _differentiable(name: str, given: Sequence[object], on_scalars: Callable[..., complex] | None) -> ComplexRecord:
    operands = [_operand(x) for x in given]
    units = _plan(name, operands)
    arguments = list(map(_argument, operands, (units.first_factor, units.second_factor)))
    points = [x.value for x in arguments]
    if name in _POWERS:
        points[0] = points[0].astype(complex, copy=False)  # a negative base has a logarithm here
    value = _value(name, points, on_scalars)
    with np.errstate(all="ignore"):
        check_cut(name, arguments, value.shape)
        slopes = {
            i: finite_slope(name, arguments, i, np.asarray(PARTIALS[name][i](np, *points, value)), value)
            for i, x in enumerate(arguments)
            if x.varies
        }
        real, imag = _chained(arguments, slopes)
        if (stand_in := left_out(name, arguments, slopes, value)) is not None:
            real.append((1.0, stand_in))
            imag.append((1.0, stand_in))
    parts = chain(value.real, real, units.unit), chain(value.imag, imag, units.unit)
    return ComplexRecord(*parts, value if value.ndim else complex(value), _is_phasor(name, operands, arguments))


def _operand(x: object) -> ComplexRecord | Operand | ComplexFloats:
    """A real operand stays real, and plain numbers stay plain."""
    if isinstance(x, ComplexRecord):
        return x
    if not is_complex(x):
        return operand(x)
    real, imag = split(x)
    if isinstance(real, Record) or isinstance(imag, Record):
        return from_results(real, imag)
    return np.asarray(joined(real, imag))


def _plan(name: str, operands: Sequence[ComplexRecord | Operand | ComplexFloats]) -> Plan:
    first, last = operands[0], operands[-1]
    units = [unit_of(x._real if isinstance(x, ComplexRecord) else x) for x in operands]
    if not any(units):
        return Plan()
    if name == "multiply":
        for unit, factor in ((units[0], last), (units[1], first)):
            if isinstance(factor, float | np.ndarray) and not np.ndim(factor):
                check_plain_factor(unit, float(np.abs(factor)))
    elif name in _POWERS and isinstance(first, ComplexRecord) and not is_complex(last):
        return in_working_units(name, first._real, operand(last))[0]
    return plan(name, *units)


def _argument(x: ComplexRecord | Operand | ComplexFloats, factor: float) -> Argument:
    parts = (x._real, x._imag) if isinstance(x, ComplexRecord) else (x, None)
    real, imag = (part if isinstance(part, Record) and not _is_bare(part) else None for part in parts)
    value = np.asarray(x._value if isinstance(x, ComplexRecord) else value_of(x))  # type: ignore[arg-type]
    return Argument(value if factor == 1 else np.asarray(value * factor), factor, real, imag)


def _is_bare(x: Record) -> bool:
    """Whether it depends on no input. A scalar's bound saves the sweep of its tape."""
    return (bool(x._shape) or x._bound == 0) and x._is_constant()


def _value(name: str, points: Sequence[ComplexFloats], on_scalars: Callable[..., complex] | None) -> ComplexFloats:
    if on_scalars is not None and not any(x.ndim for x in points):
        return np.asarray(on_scalars(*(x.item() for x in points)), complex)
    try:
        value = np.asarray(function(name)(*points), complex)
    except ValueError:
        shapes = " and ".join(str(x.shape) for x in points)
        raise UnsicherError(f"The shapes {shapes} do not match, and cannot be broadcast.") from None
    value.setflags(write=False)
    return value


def _chained(arguments: Sequence[Argument], slopes: dict[int, ComplexFloats]) -> list[list[tuple[Numbers, Record]]]:
    """The slopes of the result's two parts by those of the arguments: (a + jb)(dx + j dy) = a dx − b dy + j(…)."""
    real: list[tuple[Numbers, Record]] = []
    imag: list[tuple[Numbers, Record]] = []
    for i, slope in slopes.items():
        x = arguments[i]
        # The products are copies, as the slope may be the caller's own array.
        if slope.real.any():
            a = slope.real * x.factor
            real += [(a, x.real)] if x.real is not None else []
            imag += [(a, x.imag)] if x.imag is not None else []
        if slope.imag.any():
            b = slope.imag * x.factor
            real += [(-b, x.imag)] if x.imag is not None else []
            imag += [(b, x.real)] if x.real is not None else []
    return [real, imag]


def _is_phasor(name: str, operands: Sequence[object], arguments: Sequence[Argument]) -> bool:
    """An exponential is one, and so are products and powers of phasors, real values and exact ones."""
    fit = [
        not isinstance(x, ComplexRecord) or x._is_phasor or not argument.varies
        for x, argument in zip(operands, arguments, strict=True)
    ]
    if name in ("multiply", "divide"):
        return all(fit)
    return name in ("exp", "exp2") or (name in (*_POWERS, "reciprocal", "square", "sqrt") and fit[0])
