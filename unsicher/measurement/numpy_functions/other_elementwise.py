"""Elementwise functions that NumPy does not offer as ufuncs."""

from __future__ import annotations

import numpy as np

from unsicher.core.nonlinearity import unchecked
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import (
    measured,
    np_measured,
)
from unsicher.measurement.numpy_functions.results import (
    with_tangent,
)
from unsicher.measurement.numpy_functions.selecting_and_sorting import where
from unsicher.measurement.numpy_table import implements
from unsicher.units.plans import plan

# Below this angle, the slope of sin(x)/x loses more digits to rounding than its series does to truncation.
_SMALL_ANGLE = 1e-2


@implements("sinc", by_row=True)
def sinc(x: MeasurementArray) -> Measurement:
    x = x.to(plan("sinc", x.unit).unit)
    angle = np.pi * x
    small = np.abs(angle.value) < _SMALL_ANGLE
    near, far = measured(where(small, angle, 0.0)), measured(where(small, 1.0, angle))
    square = near**2
    series = 1 - square / 6 * (1 - square / 20 * (1 - square / 42))
    # The turning points of the sine are none of the quotient.
    with unchecked():
        quotient = np_measured.sin(far) / far
    return with_tangent(np.sinc(x.value), measured(where(small, series, quotient)), None)
