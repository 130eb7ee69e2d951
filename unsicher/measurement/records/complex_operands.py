"""Turn what users pass into real and imaginary parts, and put parts together."""

from __future__ import annotations

import numpy as np

from unsicher.errors import UnsicherError
from unsicher.measurement.records.building import constant, rearranged
from unsicher.measurement.records.complex_record import Complexes, ComplexRecord, is_complex, joined
from unsicher.measurement.records.converting import converted, with_unit
from unsicher.measurement.records.operand_kinds import Operand, fits_any_unit, unit_of, value_of
from unsicher.measurement.records.operands import as_record, exact_numbers, in_common_unit, operand, stack
from unsicher.measurement.records.row_labels import paired, rows_of, with_rows
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.scipy_callers import advice_for_scipy
from unsicher.units import Unit, split_quantity


def split(x: object) -> tuple[Operand, Operand]:
    """The parts of any operand, in one unit. Plain numbers stay plain, and may be views of the caller's array."""
    if isinstance(x, ComplexRecord):
        return x._real, x._imag
    if isinstance(x, complex):
        return float(x.real), float(x.imag)
    if not is_complex(x):
        real = operand(x)
        zero = np.zeros(np.shape(value_of(real)))
        return real, constant(zero, real._unit) if isinstance(real, Record) else operand(zero)
    if (quantity := split_quantity(x)) is not None:
        real, imag = (with_unit(as_record(part), quantity[1]) for part in split(quantity[0]))
        return real, imag
    if isinstance(x, list | tuple):
        reals, imags = zip(*map(split, paired(x)[0]), strict=True)
        return _in_one_unit(stack(reals), stack(imags))
    array = np.asanyarray(x)
    if array.dtype.kind == "O":
        return split(array.tolist())
    return operand(array.real), operand(array.imag)


def is_plain_numbers(x: object) -> bool:
    """Whether a real or complex operand holds no measurement."""
    return not any(isinstance(part, Record) for part in split(x))


def as_complex(x: object) -> ComplexRecord:
    """Anything that stands for real or complex numbers. Plain numbers are exact."""
    if isinstance(x, ComplexRecord):
        return x
    real, imag = (as_record(part) for part in split(x))
    rows = rows_of(x)
    return ComplexRecord(real, imag) if rows is None else ComplexRecord(with_rows(real, rows), with_rows(imag, rows))


def exact_complex(z: ComplexRecord) -> Complexes:
    """The value, if nothing is lost by taking it."""
    if np.any(z._real._quiet_u()) or np.any(z._imag._quiet_u()):
        raise TypeError(
            advice_for_scipy()
            or "A plain complex number would drop the uncertainty. Take the value with .value, use np.exp and np.angle "
            "in place of cmath.exp and cmath.phase, and collect results with us.ComplexMeasurement([a, b, …])."
        )
    return joined(exact_numbers(z._real), exact_numbers(z._imag))


def from_results(real: Operand, imag: Operand) -> ComplexRecord:
    """From the results of one linear function of each part."""
    real, imag = _in_one_unit(real, imag)
    return ComplexRecord(as_record(real), as_record(imag))


def _in_one_unit(real: Operand, imag: Operand) -> tuple[Operand, Operand]:
    """A part that was an exact zero has taken whichever unit it met, so the two may differ."""
    if unit_of(real) is unit_of(imag):
        return real, imag
    if fits_any_unit(real):
        return with_unit(as_record(real), unit_of(imag)), imag
    return real, (with_unit if fits_any_unit(imag) else converted)(as_record(imag), unit_of(real))


def construct_complex(real: object, imag: object, unit: Unit | None = None) -> ComplexRecord:
    """What `ComplexMeasurement(...)` does. Without `imag`, `real` may be complex itself."""
    if imag is None and is_complex(real):
        if unit is None:
            return as_complex(real)
        real, imag = split(real)
    if is_complex(real) or is_complex(imag):
        raise TypeError(
            "The two arguments of ComplexMeasurement are the real and the imaginary part, and each is real. Give each "
            "its uncertainty, as in ComplexMeasurement(Measurement(1, 0.1), Measurement(2, 0.1))."
        )
    parts = [as_record(x, texts=True) for x in paired(real, 0.0 if imag is None else imag)]
    if unit is not None:
        parts = [with_unit(x, unit) if x._unit is None else converted(x, unit) for x in parts]
    parts = in_common_unit(parts)
    try:
        shape = np.broadcast_shapes(*(x._shape for x in parts))
    except ValueError:
        raise UnsicherError(f"The parts have the shapes {parts[0]._shape} and {parts[1]._shape}.") from None
    first, second = (x if x._shape == shape else rearranged(x, lambda a: np.broadcast_to(a, shape)) for x in parts)
    return ComplexRecord(first, second)
