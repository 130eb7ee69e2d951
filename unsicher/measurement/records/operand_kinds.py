"""Questions about an operand, which is a record or plain numbers."""

from typing import TypeAlias

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.measurement.records.scalar import Record
from unsicher.units import Unit

Operand: TypeAlias = Record | Numbers


def value_of(x: Operand) -> Numbers:
    """The nominal value."""
    return x._value if isinstance(x, Record) else x


def unit_of(x: object) -> Unit | None:
    """The one unit of all elements; a `UnitError` if they differ."""
    return x._unit if isinstance(x, Record) else None


def is_plain(x: Operand) -> bool:
    """Whether these are bare numbers, or a constant that was made of them."""
    return not isinstance(x, Record) or (x._unit is None and x._is_constant())


def fits_any_unit(x: Operand) -> bool:
    """Whether these numbers are exact, without a unit, and all 0, inf or NaN, which mean the same in every unit."""
    if unit_of(x) is not None:
        return False
    value = value_of(x)
    if np.any(np.isfinite(value) & (value != 0)):
        return False
    return not isinstance(x, Record) or not np.any(np.where(np.isnan(value), 0.0, x._quiet_u()))
