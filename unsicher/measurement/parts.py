"""Put measurements together from values and Jacobians. The layers above build their results with these."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_tuple

from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.matrices import Matrix
from unsicher.measurement.array import new_array
from unsicher.measurement.operators import joint_step, step
from unsicher.measurement.row_labels import in_rows_of
from unsicher.measurement.scalar import Measurement, from_sensitivities
from unsicher.units import Unit, plan


def jacobian_of(x: Measurement) -> Jacobian:
    return x._jacobian()


def quiet_u(x: Measurement) -> Any:
    """`x.u` without the warning about left-out terms, for decisions that are not the user's result."""
    return x._quiet_u()


def from_parts(value: Any, jacobian: Jacobian, unit: Unit | None, name: str | None = None) -> Measurement:
    """A scalar or an array. `value` is never changed afterwards, and has the Jacobian's shape."""
    if np.ndim(value) == 0:
        return from_sensitivities(float(value), jacobian.registry(), unit, name)
    return new_array(np.asarray(value, dtype=float), jacobian, unit, name)


def constant(value: Any, unit: Unit | None = None) -> Measurement:
    """An exact copy of plain numbers, which depends on no input."""
    return from_parts(np.array(value, dtype=float), Jacobian(np.shape(value)), unit)


def chain(value: Any, slopes: Sequence[tuple[Any, Measurement]], unit: Unit | None) -> Measurement:
    """The result of an elementwise function, from its value and its slope for each operand."""
    if isinstance(value, float) or np.ndim(value) == 0:
        if not slopes:
            return from_sensitivities(float(value), {}, unit)
        result: Measurement = step(float(value), unit, slopes[0][1], float(slopes[0][0]))
        for slope, x in slopes[1:]:
            result = joint_step(result._value, unit, result, 1.0, x, float(slope))
        return result
    jacobian = combination(value.shape, [(slope, x._jacobian()) for slope, x in slopes])
    return in_rows_of(new_array(value, jacobian, unit), (x for _, x in slopes))


def linearized(value: Any, maps: Sequence[tuple[Matrix, Measurement]], unit: Unit | None) -> Measurement:
    """The result of any function, from its value and, for each operand, the matrix of derivatives (flat × flat)."""
    shape = np.shape(value)
    return from_parts(
        value, combination(shape, [(1.0, x._jacobian().mapped(matrix, shape)) for matrix, x in maps]), unit
    )


def rearranged(x: Measurement, move: Callable[[Any], Any]) -> Measurement:
    """Apply a function of arrays that only picks, repeats or reorders elements."""
    value = move(np.asarray(x._value))
    return from_parts(value, x._jacobian().rearranged(move, np.shape(value)), x._unit)


def summed(x: Measurement, axis: Any = None, keepdims: bool = False, mean: bool = False) -> Measurement:
    unit = x._unit if mean else plan("sum", x._unit).unit
    axes = tuple(range(x.ndim)) if axis is None else normalize_axis_tuple(axis, x.ndim)
    reduce: Any = np.mean if mean else np.sum
    value = reduce(x._value, axis=axes, keepdims=keepdims)
    count = math.prod(x.shape[axis] for axis in axes)
    jacobian = x._jacobian().summed(axes, 1 / count if mean and count else 1.0)
    if not keepdims:
        jacobian = jacobian.rearranged(lambda kept: kept.reshape(np.shape(value)), np.shape(value))
    return from_parts(value, jacobian, unit)


def refuse_output(dtype: Any, out: Any) -> None:
    if out is not None:
        raise TypeError(
            "A result with an uncertainty cannot be written into an array. Write y = y + x, without out=, and pass "
            "Measurement([a, b, …]) to NumPy in place of a list."
        )
    if dtype is not None and np.dtype(dtype) not in (np.float64, object):
        raise TypeError(f"Measurements hold 64-bit floats, not {np.dtype(dtype)}. Leave out dtype=.")
