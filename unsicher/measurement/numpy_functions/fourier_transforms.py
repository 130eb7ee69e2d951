"""Fourier transforms along one axis. Each is the forward transform, with conjugates and weights before and after."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.lib.array_utils import normalize_axis_index

from unsicher.core.floats import Floats, Truths
from unsicher.core.fourier import fourier_transform, mirror_counts
from unsicher.core.jacobian import Jacobian
from unsicher.core.transforms import in_lanes, out_of_lanes
from unsicher.core.variance import uncertainties
from unsicher.measurement import access
from unsicher.measurement.access import ComplexMeasurement
from unsicher.measurement.classes import Measurement
from unsicher.measurement.numpy_table import implements
from unsicher.units import plan
from unsicher.units.products import refuse_offset

# What rounding leaves in a bin, as a share of the largest uncertainty that enters.
_ROUNDING = 1e-12


@implements("fft.fft fft.ifft fft.rfft fft.irfft fft.hfft fft.ihfft", with_function=True, takes_complex=True)
def transform(
    function: Callable[..., Any],
    /,
    a: object,
    n: int | None = None,
    axis: int = -1,
    norm: str | None = None,
    out: object = None,
) -> Measurement | ComplexMeasurement:
    access.refuse_output(None, out)
    name, is_complex = function.__name__, access.is_complex(a)
    if is_complex and name in ("rfft", "ihfft"):
        raise TypeError(f"np.fft.{name} takes real values. For complex ones, use np.fft.fft or np.fft.ifft.")
    parts = access.complex_parts(a) if is_complex else (access.as_measurement(a),)
    refuse_offset("a Fourier transform", access.unit_of(parts[0]))
    axis = normalize_axis_index(axis, parts[0].ndim)
    value = function(ComplexMeasurement(*parts).value if is_complex else parts[0].value, n, axis, norm)

    is_inverse, gives_reals = name.startswith("i"), name in ("irfft", "hfft")
    length = value.shape[axis] if gives_reals else n or parts[0].shape[axis]
    used = min(parts[0].shape[axis], length // 2 + 1 if gives_reals else length)
    lanes = [in_lanes(access.jacobian_of(part), axis) for part in parts]
    lanes = [
        each.rearranged(lambda values: values[:, :used], (each.shape[0], used)) if used < each.shape[1] else each
        for each in lanes
    ]
    real, imag = lanes if is_complex else (lanes[0], Jacobian(lanes[0].shape))
    sign = -1.0 if is_inverse else 1.0
    weights = mirror_counts(length, used) if gives_reals else 1.0
    real, imag = fourier_transform(real.scaled(weights), imag.scaled(sign * weights), length, value.shape[axis])

    factor = length**-0.5 if norm == "ortho" else 1 / length if (norm == "forward") != is_inverse else 1.0
    unit = plan("sum", access.unit_of(parts[0])).unit
    results = [
        access.from_parts(np.ascontiguousarray(part), out_of_lanes(jacobian.scaled(scale), value.shape, axis), unit)
        for part, jacobian, scale in [(value.real, real, factor), (value.imag, imag, sign * factor)][: 2 - gives_reals]
    ]
    if gives_reals:
        return results[0]
    if not value.all():
        largest = np.maximum.reduce([np.max(access.quiet_u(part), axis, keepdims=True) for part in parts])
        results = [_with_exact_zeros(part, value == 0, _ROUNDING * factor * largest) for part in results]
    return ComplexMeasurement(*results)


def _with_exact_zeros(part: Measurement, is_zero: Truths, rounding: Floats) -> Measurement:
    """Bin 0 of `y - y.mean()` is exact but for rounding, which `abs` would take for an uncertain zero."""
    zeros, jacobian, kept = np.flatnonzero(is_zero), access.jacobian_of(part), np.ones(part.shape)
    kept.flat[zeros[uncertainties(jacobian.taken(zeros)) < np.broadcast_to(rounding, part.shape).flat[zeros]]] = 0.0
    return access.from_parts(part.value, jacobian.scaled(kept), part.unit)
