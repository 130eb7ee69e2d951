"""The record of complex values, which is a pair of real records, and how to tell complex operands from real ones."""

from __future__ import annotations

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from unsicher.errors import UnitError
from unsicher.measurement.records.scalar import Record
from unsicher.units import has_offset, split_quantity

Complexes: TypeAlias = complex | NDArray[np.complex128]
_NEVER_COMPLEX = {float, int, bool, str, type(None), np.float64}


class ComplexRecord:
    """Two parts of one shape and unit. The members are private, since `ComplexMeasurement` inherits them."""

    __slots__ = ("_imag", "_is_phasor", "_joined", "_real")

    def __init__(self, real: Record, imag: Record, value: Complexes | None = None, is_phasor: bool = False) -> None:
        if has_offset(real._unit):
            raise UnitError(f"A complex value cannot be in {real._unit}, whose zero is arbitrary. Convert it first.")
        self._real, self._imag, self._joined = real, imag, value
        # It is known to move on a circle when its phase changes, of which the parts know only the tangent.
        self._is_phasor = is_phasor

    @property
    def _value(self) -> Complexes:
        if self._joined is None:
            self._joined = joined(self._real._value, self._imag._value)
        return self._joined


def joined(real: float | NDArray[np.float64], imag: float | NDArray[np.float64]) -> Complexes:
    """`real + 1j * imag`, read-only. That sum itself would spread NaN, and lose the sign of a zero."""
    if not isinstance(real, np.ndarray):
        return complex(real, imag)
    value = np.empty(real.shape, complex)
    value.real, value.imag = real, imag
    value.setflags(write=False)
    return value


def is_complex(x: object) -> bool:
    """Whether this is a complex measurement, a plain complex number or array, or a list or table that holds any."""
    if type(x) in _NEVER_COMPLEX or isinstance(x, Record):
        return False
    if isinstance(x, ComplexRecord | complex):
        return True
    if isinstance(x, list | tuple):
        kinds = set(map(type, x)) - _NEVER_COMPLEX
        return not all(issubclass(kind, Record) for kind in kinds) and any(map(is_complex, x))
    if isinstance(dtype := getattr(x, "dtype", None), np.dtype):
        return dtype.kind == "c" or (dtype.kind == "O" and is_complex(np.asarray(x).ravel().tolist()))
    if hasattr(x, "__pandas_priority__") and getattr(x, "ndim", 1) == 2:
        return any(is_complex(column) for _, column in x.items())  # type: ignore[attr-defined]
    return (quantity := split_quantity(x)) is not None and is_complex(quantity[0])
