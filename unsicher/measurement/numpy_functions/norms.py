"""Norms of vectors and matrices."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import np_measured
from unsicher.measurement.numpy_functions.axes import Axes, axes_of, kept_shape
from unsicher.measurement.numpy_functions.linalg import svdvals
from unsicher.measurement.numpy_functions.overflow import rescaled, scale_for_powers
from unsicher.measurement.numpy_functions.results import reduced, warn_if, with_tangent
from unsicher.measurement.numpy_table import implements
from unsicher.units.products import refuse_offset


@implements("linalg.norm")
def norm(
    x: MeasurementArray, ord: Any = None, axis: int | tuple[int, int] | None = None, keepdims: bool = False
) -> Measurement:
    axes = axes_of(axis, x.ndim)
    order = 2 if ord is None or (isinstance(ord, str) and ord != "nuc") else ord if len(axes) == 1 else None
    if order is None or order == "nuc":
        return _of_matrices(np.linalg.norm(x.value, ord, axis, keepdims), x, ord, axes)
    value = _in_range(lambda values: np.linalg.norm(values, ord, axis, keepdims), x, order, axes)
    return _of_vectors(value, x, order, axes)


@implements("linalg.vector_norm")
def vector_norm(x: MeasurementArray, /, *, axis: Any = None, keepdims: bool = False, ord: float = 2) -> Measurement:
    axes = axes_of(axis, x.ndim)
    value = _in_range(lambda values: np.linalg.vector_norm(values, axis=axis, keepdims=keepdims, ord=ord), x, ord, axes)
    return _of_vectors(value, x, ord, axes)


@implements("linalg.matrix_norm")
def matrix_norm(x: MeasurementArray, /, *, keepdims: bool = False, ord: float | str = "fro") -> Measurement:
    return norm(x, ord, (-2, -1), keepdims)


def _in_range(measure: Callable[[Floats], Floats], x: MeasurementArray, order: float | str, axes: Axes) -> Floats:
    """NumPy's norm, also where the powers of the elements are beyond the range of floats."""
    if isinstance(order, str) or order in (0, 1, np.inf, -np.inf):
        return measure(x.value)
    leading, start = (np.max, 0.0) if order > 0 else (np.min, np.inf)
    scale = scale_for_powers(leading(np.abs(x.value), axes, keepdims=True, initial=start), order)
    if type(scale) is float:
        return measure(x.value)
    with np.errstate(over="ignore"):
        value = rescaled(measure(x.value / scale), scale)
    # Where the norm itself is too large, NumPy says so.
    return np.where(np.isinf(value), measure(x.value), value) if np.isinf(value).any() else value


def _of_vectors(value: Floats, x: MeasurementArray, order: float, axes: Axes) -> Measurement:
    refuse_offset("a norm", access.unit_of(x))
    if order == 0:
        raise UnsicherError("ord=0 counts the elements that are not zero, and has no slope. Use np.count_nonzero.")
    if not x.size:
        return access.constant(value, access.unit_of(x))
    if order in (1, np.inf, -np.inf):
        gather = np_measured.sum if order == 1 else np_measured.max if order > 0 else np_measured.min
        # Only the zeros that the result rests on may warn of their kink.
        sizes = (
            abs(x) if order == 1 else access.chain(np.abs(x.value), [(np.copysign(1.0, x.value), x)], access.unit_of(x))
        )
        tangent = gather(sizes, axes)
        if order != 1:
            warn_if((tangent.value == 0) & (access.quiet_u(tangent) > 0), "A norm of zero lies on a kink")
        return with_tangent(value, tangent, access.unit_of(x))
    length = np.reshape(value, kept_shape(x.shape, axes))
    kink = (length == 0) | ((order < 1) & (x.value == 0))
    with np.errstate(all="ignore"):
        slopes = np.where(kink, 0.0, np.sign(x.value) * np.abs(x.value / length) ** (order - 1))
    if kink.any():
        warn_if(kink & (access.quiet_u(x) > 0), "The norm has no slope at this zero")
    return reduced(value, [(slopes, x)], x.shape, axes, access.unit_of(x))


def _of_matrices(value: Floats, x: MeasurementArray, order: Any, axes: Axes) -> Measurement:
    refuse_offset("a norm", access.unit_of(x))
    x = np_measured.moveaxis(x, axes, (-2, -1))
    sizes = svdvals(x) if order in ("nuc", 2, -2) else np_measured.sum(abs(x), -2 if order in (1, -1) else -1)
    gather = np_measured.sum if order == "nuc" else np_measured.max if order > 0 else np_measured.min
    return with_tangent(value, gather(sizes, -1), access.unit_of(x))
