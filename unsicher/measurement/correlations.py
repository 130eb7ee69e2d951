"""Declare correlations, and read them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.core.factoring import factor_correlation, factor_covariance
from unsicher.core.floats import Floats, Numbers
from unsicher.core.jacobian import Jacobian
from unsicher.core.joining import concatenated
from unsicher.core.matrices import Matrix, row_norms, scale_rows
from unsicher.core.nonlinearity import check_neglected
from unsicher.core.source import Source, Traits
from unsicher.core.traits import vector_traits
from unsicher.core.variance import covariance_root, gram, require_square
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, Measurement, MeasurementArray
from unsicher.measurement.named_vector import NamedVector

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, OneForEach, ScalarInput


@overload
def from_covariance(
    values: ArrayInput, covariance: ArrayInput, unit: object = None, *, names: Sequence[str], dof: float = math.inf
) -> NamedVector: ...
@overload
def from_covariance(
    values: ArrayInput, covariance: ArrayInput, unit: OneForEach, *, names: None = None, dof: float = math.inf
) -> NamedVector: ...
@overload
def from_covariance(
    values: ArrayInput,
    covariance: ArrayInput,
    unit: object = None,
    *,
    names: Sequence[str] | None = None,
    dof: float = math.inf,
) -> MeasurementArray: ...
def from_covariance(
    values: object,
    covariance: object,
    unit: object = None,
    *,
    names: Sequence[str] | None = None,
    dof: float = math.inf,
) -> MeasurementArray:
    """A vector of correlated inputs. `unit` is one for all, or a list with one for each.

    >>> a, b = us.from_covariance([1, 2], [[0.04, 0.03], [0.03, 0.09]])
    >>> a + b
    3.0 ± 0.5
    """
    numbers = access.plain_numbers(values, "The values")
    matrix = access.plain_numbers(_in_order_of(values, covariance), "The covariance")
    if numbers.ndim != 1 or matrix.shape != (numbers.size, numbers.size):
        raise UnsicherError(
            f"n values need an n × n covariance, but the shapes are {numbers.shape} and {matrix.shape}."
        )
    u, factor = factor_covariance(matrix)
    return access.as_array(
        access.from_source(Source(numbers, u, vector_traits(numbers.size, unit, names, dof), factor))
    )


def _in_order_of(values: object, matrix: object) -> object:
    """Both axes of a DataFrame label the values."""
    if not access.is_labelled(matrix):
        return matrix
    return access.paired(values, access.paired(values, matrix)[1].T)[1].T


def correlate(measurements: Iterable[object], correlation: object) -> tuple[Measurement, ...]:
    """New inputs with the values, uncertainties, units and names of these, and with the given correlation.

    `correlation` is one coefficient for every pair, or a matrix. The new inputs are independent of the old ones.

    >>> U, I = us.correlate([Measurement(238.46, 7.34), Measurement(0.9239, 0.0081)], -0.5)
    >>> U / I
    258 ± 10
    """
    if isinstance(measurements, Measurement) and not measurements.shape:
        raise UnsicherError("Pass the measurements as one list, as in us.correlate([U, I], -0.5).")
    items = [access.as_measurement(item, texts=True) for item in measurements]
    if len(items) < 2 or any(item.shape for item in items):
        raise UnsicherError("us.correlate takes a list of two or more scalar measurements.")
    matrix = access.plain_numbers(_in_order_of(measurements, correlation), "The correlation")
    if matrix.ndim == 0:
        matrix = np.where(np.eye(len(items), dtype=bool), 1.0, matrix)
    if matrix.shape != (len(items), len(items)):
        raise UnsicherError(
            f"{len(items)} measurements need one coefficient or a square matrix of that size, not {matrix.shape}."
        )
    traits = vector_traits(len(items), [x.unit for x in items], [x.name for x in items], min(x.dof for x in items))
    values, u = np.array([x.value for x in items]), np.array([x.u for x in items])
    source = Source(values, u, _inherited(items, traits), factor_correlation(matrix))
    return tuple(access.as_array(access.from_source(source)))


def _inherited(items: Sequence[Measurement], traits: Traits) -> Traits:
    """Correlated inputs are one source, so they must agree in the marks that a source has once."""
    sources = [source for item in items for source in access.jacobian_of(item).sources if np.any(source.u)]
    marks = {(source.traits.systematic, source.traits.widening) for source in sources} or {(False, 1.0)}
    if len(marks) > 1 or any(isinstance(widening, tuple) for _, widening in marks):
        raise UnsicherError(
            "Correlated inputs must be all random or all systematic, and widened alike. Correlate the parts that "
            "belong together, and add the others afterwards with Measurement(x, u)."
        )
    systematic, widening = marks.pop()
    return traits._replace(systematic=systematic, widening=widening)


@overload
def covariance(a: ScalarInput, b: ScalarInput) -> float: ...
@overload
def covariance(a: ScalarInput, b: ArrayInput) -> Floats: ...
@overload
def covariance(a: ArrayInput, b: ScalarInput | ArrayInput | None = None) -> Floats: ...
@overload
def covariance(a: ComplexMeasurement[Any], b: object = None) -> Floats: ...
@overload
def covariance(a: object, b: ComplexMeasurement[Any]) -> Floats: ...
def covariance(a: object, b: object = None) -> Numbers:
    """The covariance of two scalars as a float, or of a list or a vector as a matrix, in the products of their units.

    With arrays as `a` and `b`, the result has the shape `a.shape + b.shape`. A complex value counts as its real and
    its imaginary part, so one alone gives a 2 × 2 matrix.

    >>> x, y = Measurement(1, 3), Measurement(2, 4)
    >>> us.covariance(x, x + y)
    9.0
    """
    return _pairs(a, b, normalized=False)


@overload
def correlation(a: ScalarInput, b: ScalarInput) -> float: ...
@overload
def correlation(a: ScalarInput, b: ArrayInput) -> Floats: ...
@overload
def correlation(a: ArrayInput, b: ScalarInput | ArrayInput | None = None) -> Floats: ...
@overload
def correlation(a: ComplexMeasurement[Any], b: object = None) -> Floats: ...
@overload
def correlation(a: object, b: ComplexMeasurement[Any]) -> Floats: ...
def correlation(a: object, b: object = None) -> Numbers:
    """The correlation coefficient of two scalars, or the matrix for a list or a vector. It is 0 with an exact value.

    For the sample correlation of two series of readings, use `us.pearson`.

    >>> x, y = Measurement(1, 3), Measurement(2, 4)
    >>> round(us.correlation(x, x + y), 6)
    0.6
    """
    return _pairs(a, b, normalized=True)


def _jacobian(x: object) -> Jacobian:
    """The items of a list keep their own units. Along the last axis, a complex element counts as its two parts."""
    if access.is_complex(x):
        if isinstance(x, list | tuple):
            return concatenated([_jacobian(item) for item in x])
        real, imag = map(access.jacobian_of, access.complex_parts(x))
        shape = (*real.shape[:-1], 2 * math.prod(real.shape[-1:]))
        return concatenated([real, imag]).rearranged(lambda flat: flat.reshape(2, -1).T.reshape(shape), shape)
    if isinstance(x, list | tuple):
        items = [access.as_measurement(item) for item in x]
        if any(item.shape for item in items):
            return concatenated([access.jacobian_of(item) for item in items])
        x = [item.without_unit() for item in items]
    return access.jacobian_of(access.as_measurement(x))


def _pairs(a: object, b: object, normalized: bool) -> Numbers:
    first = _jacobian(a)
    if b is None:
        if not first.shape:
            raise UnsicherError("Pass two measurements, or a list or a vector of them. One alone has .variance.")
        require_square(first.size, first.size)
        root = _root(first, normalized)
        result, shape = gram(root, root), first.shape * 2
        if normalized:
            np.fill_diagonal(result, np.where(np.isnan(result.diagonal()), np.nan, 1.0))
    else:
        second = _jacobian(b)
        require_square(first.size, second.size)
        root = _root(concatenated([first, second]), normalized)
        result, shape = gram(root[: first.size], root[first.size :]), first.shape + second.shape
    if normalized:
        np.clip(result, -1, 1, out=result)
    return result.reshape(shape) if shape else float(result[0, 0])


def _root(jacobian: Jacobian, normalized: bool) -> Matrix:
    check_neglected(jacobian)
    root = covariance_root(jacobian)
    if not normalized:
        return root
    with np.errstate(all="ignore"):
        return scale_rows(root, 1 / row_norms(root))
