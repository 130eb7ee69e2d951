"""Elementwise functions that NumPy does not offer as ufuncs."""

from typing import Any

import numpy as np

from unsicher.core.nonlinearity import unchecked
from unsicher.measurement.numpy_functions.building import with_tangent
from unsicher.measurement.numpy_functions.picking import where
from unsicher.measurement.numpy_table import implements

# Below this angle, the slope of sin(x)/x loses more digits to rounding than its series does to truncation.
_SMALL_ANGLE = 1e-2


@implements("real")
def real(val: Any) -> Any:
    return val


@implements("imag")
def imag(val: Any) -> Any:
    return np.zeros_like(val)


@implements("sinc", by_row=True)
def sinc(x: Any) -> Any:
    x = x.to(None)
    angle = np.pi * x
    small = np.abs(angle.value) < _SMALL_ANGLE
    near, far = where(small, angle, 0.0), where(small, 1.0, angle)
    square = near**2
    series = 1 - square / 6 * (1 - square / 20 * (1 - square / 42))
    # The turning points of the sine are none of the quotient.
    with unchecked():
        quotient = np.sin(far) / far
    return with_tangent(np.sinc(x.value), where(small, series, quotient), None)
