"""Complex values in readings, simulations and black boxes, as a user writes them."""

import cmath
from typing import Any, assert_type

import numpy as np
from numpy.typing import NDArray

import unsicher as us
from unsicher import ComplexMeasurement, Measurement

Scalar = ComplexMeasurement[Measurement]


def inverse(z: complex) -> complex:
    return 1 / z


z = assert_type(us.from_readings([1 + 2j, 1.1 + 2.2j, 0.9 + 2.1j, 1 + 1.9j]), Scalar)
assert_type(z.dof, float)
assert_type(us.covariance(z), NDArray[np.float64])
assert_type(us.correlation(z.real, z), NDArray[np.float64])
assert_type(us.propagate(inverse)(z), Scalar)
assert_type(us.propagate(cmath.sqrt)(2), complex)
assert_type(us.monte_carlo(cmath.phase, z, samples=1000, seed=1), us.MonteCarlo[Any])
assert_type(us.solve(lambda root: root**2 - z, 1 + 1j), Scalar)
mc = assert_type(us.monte_carlo(cmath.exp, z, samples=1000, seed=1), us.ComplexMonteCarlo)
assert_type(mc.samples, NDArray[np.complex128])
assert_type(mc.linear_ok, bool)
