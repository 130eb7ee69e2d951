"""Complex values, as a user writes them."""

from typing import assert_type

import numpy as np
from numpy.typing import NDArray
from pytest import raises

import unsicher as us
from unsicher import ComplexMeasurement, Measurement, MeasurementArray

Scalar = ComplexMeasurement[Measurement]
Array = ComplexMeasurement[MeasurementArray]

x, a = Measurement(2.0, 0.1), Measurement([1.0, 2.0], 0.1)
plain: NDArray[np.complex128] = np.array([1j, 2])
z = assert_type(x + 1j * x, Scalar)
v = assert_type(1j * a, Array)

assert_type((x * 2, x * 2.0, x * 2j, 2j / x), tuple[Measurement, Measurement, Scalar, Scalar])
assert_type((x * plain, a + 1j, a * z, x * v, z * v), tuple[Array, Array, Array, Array, Array])
assert_type(
    (z * z, z + 1, 1j - z, x / z, z**2, -z, z.conj()), tuple[Scalar, Scalar, Scalar, Scalar, Scalar, Scalar, Scalar]
)
assert_type((z * a, z * plain, v * z, v / 2, v[1:], v.to(None)), tuple[Array, Array, Array, Array, Array, Array])
assert_type((v[0], v.sum(), v.mean(), next(iter(v))), tuple[Scalar, Scalar, Scalar, Scalar])

assert_type((z.value, z.real, z.imag, abs(z)), tuple[complex, Measurement, Measurement, Measurement])
assert_type((v.value, v.real, abs(v)), tuple[NDArray[np.complex128], MeasurementArray, MeasurementArray])
assert_type((ComplexMeasurement(x, 1), ComplexMeasurement(1j), ComplexMeasurement(z)), tuple[Scalar, Scalar, Scalar])
assert_type((ComplexMeasurement(x, a), ComplexMeasurement([z, z]), ComplexMeasurement(v)), tuple[Array, Array, Array])
assert_type((us.exp(z), us.sqrt(v), us.log(z), us.pow(v, 2), us.exp(1j)), tuple[Scalar, Array, Scalar, Array, complex])
assert_type(z.format("polar", "latex") + v.format(polar=True), str)
print(np.exp(z), np.angle(z, deg=True), np.sum(v), np.concatenate([v, v]), np.real(v), v @ v)


def gain(response: ComplexMeasurement) -> Measurement:
    return abs(response)


print(gain(z), gain(v))

with raises(TypeError):
    us.erf(z)  # type: ignore[call-overload]
with raises(TypeError):
    print(z < x)  # type: ignore[call-overload]
with raises(TypeError):
    Measurement(1 + 2j, 0.1)  # type: ignore[call-overload]
