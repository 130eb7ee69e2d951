"""Products of complex vectors and matrices, linear systems and polynomials. An operand may be real or plain."""

from __future__ import annotations

from collections.abc import Callable, Iterable

import numpy as np

from unsicher.core.nonlinearity import unchecked
from unsicher.core.terms import Axis
from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, Measurement
from unsicher.measurement.numpy_functions.arguments import measured, np_measured
from unsicher.measurement.numpy_functions.axes import axes_of
from unsicher.measurement.numpy_functions.norms import vector_norm
from unsicher.measurement.numpy_functions.results import scaled, with_tangent
from unsicher.measurement.numpy_refusals import complex_refusal
from unsicher.measurement.numpy_table import implements_complex
from unsicher.measurement.records.complex_record import Complexes
from unsicher.units import Unit, plan

# The operand that NumPy conjugates.
_CONJUGATED = {"vdot": 0, "vecdot": 0, "vecmat": 0, "correlate": 1}


@implements_complex(
    "matmul linalg.matmul matvec vecmat vecdot linalg.vecdot dot vdot inner outer linalg.outer tensordot "
    "linalg.tensordot kron cross linalg.cross convolve correlate"
)
def product(
    function: Callable[..., Measurement], a: object, b: object, /, *arguments: object, **keywords: object
) -> ComplexMeasurement:
    """(p + jq)(r + js) = pr − qs + j(ps + qr), without the terms that a real operand lacks."""
    first, second = (
        _nonzero_parts(x, conjugated=_CONJUGATED.get(function.__name__) == place) for place, x in enumerate((a, b))
    )
    # A part that is zero beside one that is not makes no stationary point.
    with unchecked():
        terms = [[function(x, y, *arguments, **keywords) for y in second] for x in first]
    if len(first) == 1:
        return ComplexMeasurement(*terms[0])
    if len(second) == 1:
        return ComplexMeasurement(terms[0][0], terms[1][0])
    return ComplexMeasurement(terms[0][0] - terms[1][1], terms[0][1] + terms[1][0])


def _nonzero_parts(x: object, conjugated: bool) -> list[Measurement]:
    real, imag = access.complex_parts(x)
    return [real, -imag if conjugated else imag] if access.is_complex(x) else [real]


@implements_complex("linalg.norm")
def norm(
    function: object, /, x: ComplexMeasurement, ord: object = None, axis: Axis = None, keepdims: bool = False
) -> Measurement:
    """The norm of the norms of both parts would have a kink wherever one part is zero."""
    if ord is not None:
        raise complex_refusal("np.linalg.norm", " together with ord=")
    parts = np_measured.stack([x.real, x.imag], axis=-1)
    size = vector_norm(parts, axis=(*axes_of(axis, x.ndim), -1), keepdims=keepdims)
    return measured(size)[..., 0] if keepdims else size


@implements_complex("linalg.solve")
def solve(function: Callable[..., Complexes], /, a: object, b: object) -> ComplexMeasurement:
    """As for real matrices: NumPy gives the value, and its differential a tangent."""
    matrix, right = ComplexMeasurement(a), ComplexMeasurement(b)
    value = np.asarray(function(matrix.value, right.value))
    columns, given = (value[..., None], right[..., None]) if right.ndim == 1 else (value, right)
    with np.errstate(all="ignore"):
        tangent = np.linalg.inv(np.asarray(matrix.value)) @ (given.without_unit() - matrix.without_unit() @ columns)
    return _in_quotient_unit(value, tangent, right.unit, matrix.unit)


@implements_complex("linalg.inv")
def inv(function: Callable[..., Complexes], /, a: ComplexMeasurement) -> ComplexMeasurement:
    value = np.asarray(function(a.value))
    with np.errstate(all="ignore"):
        tangent = -value @ (a.without_unit() @ value)
    return _in_quotient_unit(value, tangent, None, a.unit)


def _in_quotient_unit(value: Complexes, tangent: object, above: Unit | None, below: Unit | None) -> ComplexMeasurement:
    units = plan("divide", above, below)
    real, imag = (
        scaled(with_tangent(numbers, part, None), units.first_factor, units.unit)
        for numbers, part in zip((value.real, value.imag), access.complex_parts(tangent), strict=True)
    )
    return ComplexMeasurement(real, imag)


@implements_complex("polyval")
def polyval(function: object, /, p: Iterable[object], x: object) -> ComplexMeasurement:
    """Each coefficient keeps its own unit."""
    z = ComplexMeasurement(x)
    highest, *others = list(p) or [0.0]
    result = ComplexMeasurement(highest) + np.zeros(z.shape)
    for coefficient in others:
        result = result * z + ComplexMeasurement(coefficient)
    return result
