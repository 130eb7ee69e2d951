"""Values that may be complex, as one or two real parts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.measurement import ComplexMeasurement, Measurement, access


def parts_of(given: object, texts: bool = False) -> Sequence[Measurement | Numbers]:
    """As `access.operand`: the values themselves if they are real, or else their real and their imaginary part."""
    if type(given) is np.ndarray and given.dtype == float and given.ndim:
        return [given]
    if not access.is_complex(given):
        return [access.operand(given, texts)]
    if isinstance(given, complex) or (type(given) is np.ndarray and given.dtype.kind == "c"):
        return [access.operand(given.real), access.operand(given.imag)]
    return access.complex_parts(given)


def joined(parts: Sequence[Measurement]) -> Any:
    """The reverse. Only the user knows whether a fit is complex, so to a type checker this is whichever they expect."""
    return parts[0] if len(parts) == 1 else ComplexMeasurement(*parts)
