"""The parts, the size and the phase of complex values, and NumPy's elementwise functions on them."""

from __future__ import annotations

import operator
from collections.abc import Callable

import numpy as np

from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, Measurement, wrapped
from unsicher.measurement.numpy_functions.arguments import np_measured
from unsicher.measurement.numpy_table import implements, implements_complex, implements_complex_ufuncs
from unsicher.measurement.records import complex_elementwise
from unsicher.measurement.records.complex_operands import as_complex


@implements("real", takes_complex=True)
def real(val: Measurement | ComplexMeasurement) -> Measurement:
    return val if isinstance(val, Measurement) else val.real


@implements("imag", takes_complex=True)
def imag(val: object) -> Measurement:
    return access.complex_parts(val)[1]


@implements("angle", takes_complex=True)
def angle(z: object, deg: bool = False) -> Measurement:
    """As with `np.arctan2`, radians are a plain number."""
    radians = wrapped(complex_elementwise.angle(as_complex(z)))
    return radians.to("°") if deg else radians


@implements_complex("shape ndim size iscomplex iscomplexobj isreal isrealobj")
def describe(
    function: Callable[..., object], z: ComplexMeasurement, /, *arguments: object, **keywords: object
) -> object:
    return function(z.value, *arguments, **keywords)


@implements_complex("array_equal")
def array_equal(function: object, /, a1: object, a2: object, equal_nan: bool = False) -> bool:
    pairs = zip(access.complex_parts(a1), access.complex_parts(a2), strict=True)
    return all(np_measured.array_equal(first, second, equal_nan) for first, second in pairs)


def _by_rule(name: str) -> Callable[..., object]:
    return lambda *inputs: access.apply_complex(name, inputs)


def _of_values(ufunc: np.ufunc) -> Callable[..., object]:
    return lambda z: ufunc(z.value)


def _equality(compare: Callable[[object, object], object]) -> Callable[..., object]:
    return lambda first, second: compare(ComplexMeasurement(first), second)


implements_complex_ufuncs(
    {
        **{name: _by_rule(name) for name in complex_elementwise.COMPLEX_FUNCTIONS},
        **{ufunc.__name__: _of_values(ufunc) for ufunc in (np.isnan, np.isinf, np.isfinite)},
        "absolute": operator.abs,
        "equal": _equality(operator.eq),
        "not_equal": _equality(operator.ne),
    }
)
