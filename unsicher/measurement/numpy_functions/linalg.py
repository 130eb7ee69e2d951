"""Linear systems, determinants and spectra.

NumPy gives each value. Its differential is linear in the changes of the arguments, so the same formula with the
measurements in the place of those changes gives a tangent: a measurement that depends on the inputs as the result does.
"""

from __future__ import annotations

import sys
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Numbers
from unsicher.core.nonlinearity import unchecked
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import (
    measured,
    np_measured,
)
from unsicher.measurement.numpy_functions.matrix_products import matmul, vecdot
from unsicher.measurement.numpy_functions.results import (
    reduced,
    scaled,
    warn_if,
    with_tangent,
)
from unsicher.measurement.numpy_table import implements
from unsicher.units import Unit, plan, power_plan
from unsicher.units.products import refuse_offset

_EPSILON = sys.float_info.epsilon
# NumPy's pinv takes singular values below this share of the largest for zero.
_USUAL_CUTOFF = 1e-15


def _numbers(x: MeasurementArray) -> MeasurementArray:
    refuse_offset("linear algebra", access.unit_of(x))
    return x.without_unit()


def _is_uncertain(x: Measurement) -> bool:
    return bool(access.jacobian_of(x).terms)


def _mirrored(a: MeasurementArray, triangle: str) -> MeasurementArray:
    """The symmetric matrix that has the lower ("L") or upper triangle of this one."""
    lower = np.tri(a.shape[-1], dtype=bool)
    return np_measured.where(lower if triangle == "L" else lower.T, a, np_measured.matrix_transpose(a))


def _in_quotient_unit(value: ArrayLike, tangent: Measurement, above: Measurement, below: Measurement) -> Measurement:
    units = plan("divide", access.unit_of(above), access.unit_of(below))
    return scaled(with_tangent(value, tangent, None), units.first_factor, units.unit)


@implements("linalg.solve")
def solve(a: object, b: object) -> Measurement:
    a, b = measured(a), measured(b)
    matrix, right = _numbers(a), _numbers(b)
    value = np.linalg.solve(a.value, b.value)
    columns, right = (value[..., None], right[..., None]) if b.ndim == 1 else (value, right)
    with np.errstate(all="ignore"):
        tangent = matmul(np.linalg.inv(a.value), right - matmul(matrix, columns))
    return _in_quotient_unit(value, tangent, b, a)


@implements("linalg.inv")
def inv(a: MeasurementArray) -> Measurement:
    value = np.linalg.inv(a.value)
    with np.errstate(all="ignore"):
        tangent = matmul(-value, matmul(_numbers(a), value))
    return _in_quotient_unit(value, tangent, measured(1.0), a)


@implements("linalg.pinv")
def pinv(
    a: MeasurementArray, rcond: Numbers | None = None, hermitian: bool = False, *, rtol: Numbers | None = _USUAL_CUTOFF
) -> Measurement:
    if rcond is not None and rtol is not _USUAL_CUTOFF:
        raise UnsicherError("np.linalg.pinv takes either rcond or rtol, which mean the same.")
    share = rcond if rcond is not None else rtol if rtol is not None else max(a.shape[-2:]) * _EPSILON
    value = np.linalg.pinv(a.value, share, hermitian)
    matrix = _mirrored(_numbers(a), "L") if hermitian else _numbers(a)
    with np.errstate(all="ignore"):
        tangent = _pseudoinverse_tangent(matrix, np.asarray(share)[..., None]) if a.size else matrix
    return _in_quotient_unit(value, tangent, measured(1.0), a)


def _pseudoinverse_tangent(a: MeasurementArray, cutoff_share: Numbers) -> Measurement:
    """In the basis of the singular vectors, where it holds even if the values that are cut off are not zero."""
    transposed = np_measured.matrix_transpose
    left, singular, right = np.linalg.svd(a.value, full_matrices=False)
    cutoff = cutoff_share * singular[..., :1]
    kept = singular > cutoff
    if not kept.all():
        kept_left, kept_right = left * kept[..., None, :], right * kept[..., None]
        outside = a - matmul(kept_left, matmul(kept_left.mT, a))
        outside = outside - matmul(matmul(outside, kept_right.mT), kept_right)
        margin = np.where(kept, np.inf, cutoff - singular).min(axis=-1)
        negligible = 1e-6 * np.max(access.quiet_u(a), axis=(-2, -1))
        grows = np.max(access.quiet_u(outside), axis=(-2, -1)) > np.maximum(margin, negligible)
        warn_if(grows, "The matrix lacks full rank, and its pseudoinverse jumps if a change restores it")
    inverse = np.where(kept, 1 / singular, 0.0)
    (f, g), (s, t) = ((each[..., :, None], each[..., None, :]) for each in (inverse, singular))
    one_kept = kept[..., :, None] != kept[..., None, :]
    symmetric = np.where(one_kept, (f - g) / (s - t), -f * g)
    skew = np.where(one_kept, (f + g) / (s + t), f * g)
    inner = measured(matmul(left.mT, matmul(a, right.mT)))
    core = inner * ((symmetric + skew) / 2) + transposed(inner) * ((symmetric - skew) / 2)
    # The last terms are for changes that leave the space of the singular vectors.
    if a.shape[-2] > a.shape[-1]:
        tangent = matmul(matmul(left, core - inner * g**2) + matmul(a, right.mT * g**2), right)
    elif a.shape[-2] < a.shape[-1]:
        tangent = matmul(left, matmul(core - inner * f**2, right) + matmul(left.mT * f**2, a))
    else:
        tangent = matmul(left, matmul(core, right))
    return transposed(tangent)


@implements("linalg.matrix_power")
def matrix_power(a: Measurement, n: int) -> Measurement:
    identity = np.linalg.matrix_power(access.values_of(a), n * 0)
    if n <= 0:
        return matrix_power(inv(measured(a)), -n) if n else access.constant(identity)
    if n == 1:
        return a
    half = matrix_power(matmul(a, a), n // 2)
    return matmul(half, a) if n % 2 else half


@implements("linalg.det")
def det(a: MeasurementArray) -> Measurement:
    value = np.linalg.det(a.value)
    units = power_plan(access.unit_of(a), a.shape[-1])
    factor = units.first_factor ** a.shape[-1]
    return reduced(value * factor, [(_cofactors(a) * factor, a)], a.shape, (a.ndim - 2, a.ndim - 1), units.unit)


def _cofactors(a: MeasurementArray) -> Floats:
    """From the singular values, since a singular matrix has cofactors too, but no inverse to take them from."""
    finite = np.isfinite(a.value).all(axis=(-2, -1), keepdims=True)
    size = a.shape[-1]
    left, singular, right = np.linalg.svd(np.where(finite, a.value, np.eye(size)))
    if size > 1 and (flat := singular[..., -2] <= size * _EPSILON * singular[..., 0]).any():
        warn_if(flat & np.any(access.quiet_u(a), axis=(-2, -1)), "The determinant of this matrix has slope zero")
    with np.errstate(all="ignore"):
        others = np.where(np.eye(size, dtype=bool), 1.0, singular[..., None, :]).prod(axis=-1)
        sign = np.sign(np.linalg.det(left @ right))[..., None, None]
        return np.where(finite, sign * (left * others[..., None, :]) @ right, np.nan)


@implements("linalg.lstsq")
def lstsq(a: object, b: object, rcond: float | None = None) -> tuple[Measurement, Measurement, np.int32, Measurement]:
    a, b = measured(a), measured(b)
    value, squares, rank, _ = np.linalg.lstsq(a.value, b.value, rcond)
    matrix, right = _numbers(a), _numbers(b)
    left_vectors, singular, right_vectors = np.linalg.svd(a.value, full_matrices=False)
    inverse = (right_vectors[:rank].T / singular[:rank]) @ left_vectors[:, :rank].T
    residuals = right - matmul(matrix, value)
    tangent = matmul(inverse, residuals)
    if _is_uncertain(a):
        warn_if(rank < min(a.shape), "The matrix lacks full rank, and the solution jumps if a change restores it")
        tangent = tangent + matmul(inverse @ inverse.T, matmul(matrix.T, residuals.value))
        if rank < a.shape[1]:
            tangent = tangent + matmul(np.eye(a.shape[1]) - inverse @ a.value, matmul(matrix.T, inverse.T @ value))
    # Few callers read the last two results, so the solution should not come with warnings about them.
    with unchecked():
        singular_values = svdvals(a)
    # The sum of squares is at a minimum, so the solution's change does not enter it.
    sums = (
        np_measured.sum(residuals.with_unit(access.unit_of(b)) ** 2, axis=0)
        if squares.size
        else access.constant(squares)
    )
    return _in_quotient_unit(value, tangent, b, a), np_measured.atleast_1d(sums), rank, singular_values


@implements("linalg.eigvalsh")
def eigvalsh(a: MeasurementArray, UPLO: Literal["L", "U", "l", "u"] = "L") -> Measurement:
    value, vectors = np.linalg.eigh(a.value, UPLO)
    symmetric = _mirrored(_numbers(a), UPLO.upper())
    return _spectrum(value, vectors, measured(matmul(symmetric, vectors)), access.unit_of(a), "eigenvalues")


@implements("linalg.svdvals")
def svdvals(x: MeasurementArray, /) -> Measurement:
    left, value, right = np.linalg.svd(x.value, full_matrices=False)
    return _spectrum(
        value, left, measured(matmul(_numbers(x), np.matrix_transpose(right))), access.unit_of(x), "singular values"
    )


def _spectrum(value: Floats, vectors: Floats, images: MeasurementArray, unit: Unit | None, what: str) -> Measurement:
    """The diagonal of vectorsᵀ · images. Entries beside it mix two values, in second order if those are far apart."""
    if value.shape[-1] > 1 and _is_uncertain(images):
        mixing = sum(
            access.quiet_u(vecdot(vectors[..., one], images[..., other], axis=-2))
            for one, other in ((slice(1, None), slice(-1)), (slice(-1), slice(1, None)))
        )
        warn_if(mixing / 2 > np.abs(np.diff(value)), f"Two {what} are closer than the uncertainty that mixes them")
    return with_tangent(value, vecdot(vectors, images, axis=-2), unit)


@implements("linalg.slogdet")
def slogdet(a: MeasurementArray) -> tuple[object, ...]:
    a = a.to(None)
    result = np.linalg.slogdet(a.value)
    if not np.all(result.sign):
        raise UnsicherError("The matrix is singular, so the logarithm of its determinant has no slope. Use det.")
    slopes = np.matrix_transpose(np.linalg.inv(a.value))
    return result._replace(logabsdet=reduced(result.logabsdet, [(slopes, a)], a.shape, (a.ndim - 2, a.ndim - 1), None))
