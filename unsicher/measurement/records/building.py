"""Put records together from values, sources, slopes and Jacobians."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Numbers
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Matrix
from unsicher.core.source import Source
from unsicher.core.terms import Axis, Move
from unsicher.measurement.records.array import new_array
from unsicher.measurement.records.row_labels import in_rows_of
from unsicher.measurement.records.scalar import Record, from_input, from_sensitivities, joint_step, step
from unsicher.units import Unit, plan


def from_source(source: Source) -> Record:
    """The inputs of a source: a scalar or an array."""
    if not source.shape:
        return from_input(Record, source)
    return new_array(source.value.reshape(source.shape), Jacobian.of(source), source.traits.unit, source.traits.name)


def from_parts(value: ArrayLike, jacobian: Jacobian, unit: Unit | None, name: str | None = None) -> Record:
    """A scalar or an array. `value` is never changed afterwards, and has the Jacobian's shape."""
    numbers = np.asarray(value, dtype=float)
    if numbers.ndim:
        return new_array(numbers, jacobian, unit, name)
    return from_sensitivities(float(numbers), jacobian.registry(), unit, name)


def constant(value: ArrayLike, unit: Unit | None = None) -> Record:
    """An exact copy of plain numbers, which depends on no input."""
    numbers = np.array(value, dtype=float)
    return from_parts(numbers, Jacobian(numbers.shape), unit)


def chain(
    value: Numbers, slopes: Sequence[tuple[Numbers, Record]], unit: Unit | None, name: str | None = None
) -> Record:
    """The result of an elementwise function, from its value and its slope for each operand."""
    if isinstance(value, np.ndarray) and value.ndim:
        jacobian = combination(value.shape, [(slope, x._jacobian()) for slope, x in slopes])
        return in_rows_of(new_array(value, jacobian, unit, name), (x for _, x in slopes))
    if not slopes:
        return from_sensitivities(float(value), {}, unit, name)
    result = step(float(value), unit, slopes[0][1], float(slopes[0][0]))
    for slope, x in slopes[1:]:
        result = joint_step(result._value, unit, result, 1.0, x, float(slope))
    result._name = name
    return result


def linearized(value: ArrayLike, maps: Sequence[tuple[Matrix, Record]], unit: Unit | None) -> Record:
    """The result of any function, from its value and, for each operand, the matrix of derivatives (flat × flat)."""
    shape = np.shape(value)
    return from_parts(
        value, combination(shape, [(1.0, x._jacobian().mapped(matrix, shape)) for matrix, x in maps]), unit
    )


def rearranged(x: Record, move: Move) -> Record:
    """Apply a function of arrays that only picks, repeats or reorders elements."""
    value = move(np.asarray(x._value))
    return from_parts(value, x._jacobian().rearranged(move, np.shape(value)), x._unit)


def summed(x: Record, axis: Axis = None, keepdims: bool = False, mean: bool = False) -> Record:
    unit, shape = x._unit if mean else plan("sum", x._unit).unit, x._shape
    axes = tuple(range(len(shape))) if axis is None else normalize_axis_tuple(axis, len(shape))
    reduce: Callable[..., Floats] = np.mean if mean else np.sum
    value = reduce(x._value, axis=axes, keepdims=keepdims)
    count = math.prod(shape[axis] for axis in axes)
    jacobian = x._jacobian().summed(axes, 1 / count if mean and count else 1.0)
    if not keepdims:
        jacobian = jacobian.rearranged(lambda kept: kept.reshape(np.shape(value)), np.shape(value))
    return from_parts(value, jacobian, unit)
