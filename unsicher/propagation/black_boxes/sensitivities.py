"""How a function of plain numbers depends on measurements, and whether a straight line describes that."""

from collections.abc import Sequence

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.floats import Floats, times
from unsicher.core.matrices import row_norms
from unsicher.measurement import Measurement
from unsicher.propagation.black_boxes import finite_differences
from unsicher.propagation.black_boxes.dimensional_analysis import irregular
from unsicher.propagation.black_boxes.finite_differences import FlatFunction, Slopes
from unsicher.propagation.function_calls import flat_values

# The share of the uncertainty by which a numerical derivative may be in doubt without a warning.
TOLERATED_DOUBT = 0.01


def maps_to(measurements: Sequence[Measurement], matrix: Floats) -> list[tuple[Floats, Measurement]]:
    """A matrix with a column for each element of the measurements, cut up for `access.linearized`."""
    blocks = np.split(matrix, np.cumsum([x.size for x in measurements]), axis=1)
    return list(zip(blocks, measurements, strict=False))


def sensitivities(
    function: FlatFunction, measurements: Sequence[Measurement], value: Floats, complex_rows: Sequence[slice] = ()
) -> Floats:
    """The derivatives of the flat results by the flat measurements. Warns where they do not describe the function.

    Each of `complex_rows` holds the real parts of a complex result, and then its imaginary parts.
    """
    point = flat_values(measurements)
    u = np.concatenate([np.zeros(0), *(np.ravel(x.u) for x in measurements)])
    found = finite_differences.slopes(function, point, value, u)
    if cause := _flaw(function, point, value, np.nan_to_num(u), found, complex_rows):
        nonlinearity.warn_nonlinear(cause)
    return found.slope


def _flaw(
    function: FlatFunction, point: Floats, value: Floats, u: Floats, found: Slopes, complex_rows: Sequence[slice]
) -> str | None:
    def sizes(numbers: Floats) -> Floats:
        """A complex result is judged as a whole, since one part alone may be stationary, or a mere rounding error."""
        numbers = np.abs(numbers)
        for rows in complex_rows:
            numbers[rows] = np.hypot(numbers[rows], np.roll(numbers[rows], numbers[rows].size // 2))
        return numbers[np.isfinite(value)]

    linear, doubt = (sizes(row_norms(times(matrix, u))) for matrix in (found.slope, found.doubt))
    off_tangent = sizes(row_norms(found.off_tangent))
    if not np.isfinite(linear + off_tangent).all():
        return "The function is not defined everywhere within the uncertainty of its arguments"
    if (off_tangent > linear).any():
        return "The function is far from a straight line within the uncertainty of its arguments"
    if (doubt > TOLERATED_DOUBT * linear).any():
        return "The function's result is too rough, noisy or rounded for a numerical derivative"
    if u.any() and not linear.all():
        # At a saddle, such as that of x·y at 0, only moving several inputs at once shows a change.
        change = sizes(finite_differences.value_or_nan(function, point + irregular(u.size) * u, value.size) - value)
        if (change > 16 * np.spacing(sizes(value)))[linear == 0].any():
            return "The function has slope zero at the measured values"
    return None
