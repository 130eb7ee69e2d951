"""Scales that keep the powers of very large and very small numbers within the range of floats."""

from __future__ import annotations

import numpy as np

from unsicher.core.floats import Floats, Numbers

# Of 2. It leaves room for a sum of many terms, and for differences in the last digit.
_SAFE_EXPONENT = 800


def scale_for_powers(size: Numbers, power: float = 2) -> Numbers:
    """A divisor for numbers of each size, with which their powers neither overflow nor vanish.

    It is a power of two, so no digit changes, and the plain float 1.0 where none is needed.
    """
    exponent = np.frexp(size)[1]
    is_extreme = np.isfinite(size) & (np.abs(exponent) * abs(power) > _SAFE_EXPONENT)
    return np.ldexp(1.0, np.where(is_extreme, exponent - 1, 0)) if is_extreme.any() else 1.0


def rescaled(value: Floats, scale: Numbers) -> Floats:
    """The result of a reduction, times the scale of each lane."""
    return value if type(scale) is float else value * np.reshape(scale, np.shape(value))
