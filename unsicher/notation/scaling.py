"""Choosing the power of ten, or the unit's prefix, for rounded numbers."""

from decimal import Decimal

from unsicher.notation.rounding import last_place
from unsicher.units import Unit
from unsicher.units.converting import prefix_exponent, with_prefix_exponent

_PLAIN_EXPONENTS = range(-3, 6)


def choose_exponent(numbers: tuple[Decimal, ...], mode: str, offset: int = 0) -> int:
    """The common power of ten. Steps of three count from `offset`, the power that the unit's prefix holds."""
    significant = [x for x in numbers if x.is_finite() and x]
    if mode == "none" or not significant:
        return 0
    leading = max(x.adjusted() for x in significant)
    place = min(map(last_place, significant))
    if mode == "scientific":
        return leading
    if mode == "auto":
        return 0 if leading in _PLAIN_EXPONENTS and place <= 0 else leading
    exponent = (leading + offset) // 3 * 3 - offset
    return exponent + 3 if place > exponent else exponent  # 0.74 ± 0.06, as 740 ± 60 would show padding zeros


def choose_prefix(numbers: tuple[Decimal, ...], unit: Unit | None) -> tuple[int, Unit | None]:
    """The power of ten that a prefix can take over, and the unit with that prefix; else 0 and the same unit."""
    offset = None if unit is None else prefix_exponent(unit)
    if unit is None or offset is None:
        return 0, unit
    exponent = choose_exponent(numbers, "engineering", offset)
    prefixed = with_prefix_exponent(unit, offset + exponent)
    return (0, unit) if prefixed is None else (exponent, prefixed)
