"""What the layers above may ask of a unit. `Unit` itself is public, and shows users nothing but its text.

Each function takes None, which is the unit of a plain number.
"""

from collections.abc import Callable
from fractions import Fraction
from typing import overload

from unsicher.units.symbol import Dimension, Symbol
from unsicher.units.unit import Unit


def unit_dimension(unit: Unit | None) -> Dimension:
    """The powers of the base quantities. Empty for pure numbers, such as angles and %."""
    return () if unit is None else unit._dimension


def si_factor(unit: Unit | None) -> float:
    """The size in the coherent SI unit."""
    return 1.0 if unit is None else unit._si_factor


def si_offset(unit: Unit | None) -> float:
    """Where the zero lies, in the coherent SI unit."""
    return 0.0 if unit is None else unit._si_offset


def has_offset(unit: Unit | None) -> bool:
    """Whether the zero is arbitrary: °C, °F and levels."""
    return unit is not None and unit._is_offset


def is_level(unit: Unit | None) -> bool:
    """Whether this is the logarithm of a power or a voltage, as dBm is."""
    return unit is not None and bool(unit._level_of)


def is_difference(unit: Unit | None) -> bool:
    """Whether this is a difference of temperatures, which converts without an offset."""
    return unit is not None and unit._is_difference


@overload
def difference_unit(unit: Unit) -> Unit: ...
@overload
def difference_unit(unit: Unit | None) -> Unit | None: ...
def difference_unit(unit: Unit | None) -> Unit | None:
    """The unit of differences and uncertainties: K for °C, Δ°F for °F, dB for dBm, else the unit itself."""
    return unit and unit._difference


def spelled(
    unit: Unit, symbol: Callable[[Symbol], str], power: Callable[[str, Fraction], str], times: str, delta: str = "Δ"
) -> str:
    """The unit as a fraction, given how to write a symbol, a power, a product and the sign of a difference."""
    return unit._spell(symbol, power, times, delta)
