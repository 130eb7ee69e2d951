"""How everything above the two classes looks into measurements and builds them, in place of their private members.

A `Measurement` here is a scalar or an array. For a type checker its `value` and `u` are floats, so code for both takes
`values_of`, and code for arrays alone starts with `as_array`.

| to | use |
|---|---|
| take arguments | `operand`, `as_measurement`, `as_array`, `in_common_unit`, `stack`, `plain_numbers`, `is_measured` |
| ask about numbers | `value_of`, `values_of`, `quiet_u`, `is_plain` |
| ask about units | `unit_of`, `has_mixed_units`, `fits_any_unit`, `check_temperature` |
| see the sensitivities | `jacobian_of`, `registry_of` |
| build | `constant`, `from_source`, `from_parts`, `from_sensitivities`, `named_vector` |
| derive | `apply`, `chain`, `linearized`, `rearranged`, `summed`, `converted`, `labelled` |
| take complex values | `is_complex`, `complex_parts`, `apply_complex`, `joined`, `ComplexMeasurement` |
| keep the rows of pandas | `paired`, `rows_of`, `common_rows`, `with_rows`, `in_rows_of`, `is_labelled`, `order_of` |
"""

from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Numbers
from unsicher.core.jacobian import Jacobian, Registry
from unsicher.core.matrices import Matrix
from unsicher.core.source import Source
from unsicher.core.terms import Axis, Move
from unsicher.measurement import operators
from unsicher.measurement.classes import ComplexMeasurement as ComplexMeasurement
from unsicher.measurement.classes import Measurement, MeasurementArray, wrapped, wrapped_complex
from unsicher.measurement.named_vector import NamedVector
from unsicher.measurement.named_vector import named_vector as named_vector
from unsicher.measurement.numpy_refusals import refuse_output as refuse_output
from unsicher.measurement.records import building, complex_elementwise, converting, operands, scalar
from unsicher.measurement.records.complex_operands import as_complex
from unsicher.measurement.records.complex_record import is_complex as is_complex
from unsicher.measurement.records.complex_record import joined as joined
from unsicher.measurement.records.operand_kinds import fits_any_unit as fits_any_unit
from unsicher.measurement.records.operand_kinds import is_plain as is_plain
from unsicher.measurement.records.operand_kinds import unit_of as unit_of
from unsicher.measurement.records.operand_kinds import value_of as value_of
from unsicher.measurement.records.operands import is_measured as is_measured
from unsicher.measurement.records.operands import plain_numbers as plain_numbers
from unsicher.measurement.records.row_labels import COUNTED as COUNTED
from unsicher.measurement.records.row_labels import common_rows as common_rows
from unsicher.measurement.records.row_labels import in_rows_of as in_rows_of
from unsicher.measurement.records.row_labels import is_labelled as is_labelled
from unsicher.measurement.records.row_labels import order_of as order_of
from unsicher.measurement.records.row_labels import paired as paired
from unsicher.measurement.records.row_labels import rows_of as rows_of
from unsicher.measurement.records.row_labels import with_rows as with_rows
from unsicher.measurement.records.scipy_callers import refuse_objects_for_scipy as refuse_objects_for_scipy
from unsicher.measurement.records.temperature_differences import check_temperature as check_temperature
from unsicher.units import Unit

_Kind = TypeVar("_Kind", bound=Measurement)


def operand(x: object, texts: bool = False) -> Measurement | Numbers:
    """A measurement, a float, or a float array that may be the caller's own. With `texts`, strings are parsed."""
    found = operands.operand(x, texts)
    return wrapped(found) if isinstance(found, scalar.Record) else found


def as_measurement(x: object, texts: bool = False) -> Measurement:
    """Anything that stands for numbers. Plain numbers are exact."""
    return wrapped(operands.as_record(x, texts))


def as_array(x: object, texts: bool = False) -> MeasurementArray:
    """`as_measurement` for what is known to have an axis."""
    found = as_measurement(x, texts)
    if not isinstance(found, MeasurementArray):
        raise TypeError("Expected an array, not a single value.")
    return found


def complex_parts(x: object) -> tuple[Measurement, Measurement]:
    """The real and the imaginary part of any real or complex operand, in one shape and unit."""
    z = as_complex(x)
    return wrapped(z._real), wrapped(z._imag)


def in_common_unit(items: Sequence[object]) -> list[Measurement]:
    """All converted to the first unit among them."""
    return list(map(wrapped, operands.in_common_unit(items)))


def stack(items: Sequence[Measurement | Numbers]) -> Measurement | Numbers:
    """Operands of one shape along a new first axis."""
    return operand(operands.stack(items))


def values_of(x: Measurement) -> Floats:
    """`x.value` as an array, without axes for a scalar."""
    return np.asarray(x._value)


def quiet_u(x: Measurement) -> Numbers:
    """`x.u` without the warning about left-out terms, for decisions that are not the user's result."""
    return x._quiet_u()


def has_mixed_units(x: object) -> bool:
    """Whether this is a vector whose elements have different units."""
    return isinstance(x, NamedVector) and x._is_mixed


def jacobian_of(x: Measurement) -> Jacobian:
    """The sensitivities of a scalar or an array."""
    return x._jacobian()


def registry_of(x: Measurement) -> Registry:
    """The sensitivities of a scalar, which the caller must not change."""
    return x._registry()


def constant(value: ArrayLike, unit: Unit | None = None) -> Measurement:
    """An exact copy of plain numbers, which depends on no input."""
    return wrapped(building.constant(value, unit))


def from_source(source: Source) -> Measurement:
    """The inputs of a source. They are a `NamedVector` if each has its own name or unit."""
    if not source.shape:
        return scalar.from_input(Measurement, source)
    inputs, units, names = building.from_source(source), source.traits.units, source.traits.names
    return wrapped(inputs) if units is None and names is None else named_vector(inputs, units, names)


def from_parts(value: ArrayLike, jacobian: Jacobian, unit: Unit | None, name: str | None = None) -> Measurement:
    """A scalar or an array. `value` is never changed afterwards, and has the Jacobian's shape."""
    return wrapped(building.from_parts(value, jacobian, unit, name))


def from_sensitivities(value: float, registry: Registry, unit: Unit | None, name: str | None = None) -> Measurement:
    """A scalar. The registry is never changed afterwards."""
    return wrapped(scalar.from_sensitivities(value, registry, unit, name))


def apply(rule: str, given: Sequence[object], on_floats: Callable[..., float] | None = None) -> Measurement:
    """A function in `core/rules.py`. Without `on_floats`, and on arrays, it fails as NumPy's does."""
    return wrapped(operators.apply(rule, given, on_floats, MeasurementArray))


def apply_complex(
    rule: str, given: Sequence[object], on_scalars: Callable[..., complex] | None = None
) -> ComplexMeasurement:
    """As `apply`, for complex operands."""
    return wrapped_complex(complex_elementwise.apply_complex(rule, given, on_scalars))


def chain(
    value: Numbers, slopes: Sequence[tuple[Numbers, Measurement]], unit: Unit | None, name: str | None = None
) -> Measurement:
    """The result of an elementwise function, from its value and its slope for each operand."""
    return wrapped(building.chain(value, slopes, unit, name))


def linearized(value: ArrayLike, maps: Sequence[tuple[Matrix, Measurement]], unit: Unit | None) -> Measurement:
    """The result of any function, from its value and, for each operand, the matrix of derivatives (flat × flat)."""
    return wrapped(building.linearized(value, maps, unit))


def rearranged(x: Measurement, move: Move) -> Measurement:
    """After a function of arrays that only picks, repeats or reorders elements."""
    return wrapped(building.rearranged(x, move))


def summed(x: Measurement, axis: Axis = None, keepdims: bool = False, mean: bool = False) -> Measurement:
    """The sum or the mean, of a scalar too."""
    return wrapped(building.summed(x, axis, keepdims, mean))


def converted(x: _Kind, unit: Unit | None) -> _Kind:
    """`x.to(unit)`, without the doubt whether a plain number is in that unit already."""
    return x._alike(converting.converted(x, unit))


def labelled(x: _Kind, unit: Unit | None, name: str | None) -> _Kind:
    """The same numbers and sensitivities under another unit and name."""
    return x._alike(x._labelled(unit, name))
