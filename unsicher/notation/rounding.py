"""Rounding, once and in decimal. A result's exponent is its last place, so trailing zeros are kept."""

import math
from decimal import MAX_EMAX, MIN_EMIN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import NamedTuple

from unsicher.settings import Options

# Our own contexts, since users may change the thread's.
ARITHMETIC = Context(prec=60, rounding=ROUND_HALF_UP, Emin=MIN_EMIN, Emax=MAX_EMAX, traps=[])
_NOISE_DIGITS = 12
# Of a value without any finite limit.
_UNBOUNDED_DIGITS = 3
_DEFAULT_DIGITS = {"up": 1, "nearest": 2}


class Rounded(NamedTuple):
    value: Decimal
    u: Decimal


def as_decimal(x: float) -> Decimal:
    """The digits that a float stands for: 2.675, and not 2.67499…"""
    return Decimal(repr(float(x)))


def last_place(x: Decimal) -> int:
    """The power of ten of a finite number's last digit."""
    return int(x.as_tuple().exponent)


def shifted(x: Decimal, places: int) -> Decimal:
    """x times a power of ten, with the same digits."""
    sign, digits, exponent = x.as_tuple()
    return Decimal((sign, digits, exponent + places)) if isinstance(exponent, int) else x


def round_result(value: float, u: float, style: Options) -> Rounded:
    """A value and its uncertainty, rounded to one place by the style's rule."""
    if u == 0 or not math.isfinite(u):
        return Rounded(all_digits(value), all_digits(u))
    rounded_u = round_uncertainty(as_decimal(u), style)
    if not math.isfinite(value):
        return Rounded(as_decimal(value), rounded_u)
    finest = _finest_place(max(abs(value), u))
    if last_place(rounded_u) < finest:
        rounded_u = _at_place(_without_noise(as_decimal(u), style.digits), finest, ROUND_UP)
    return Rounded(_at_place(as_decimal(value), last_place(rounded_u)), rounded_u)


def round_asymmetric(value: float, above: float, below: float, style: Options) -> tuple[Decimal, ...]:
    """A value and the distances to its limits, all to the place that the style's rule gives the smaller distance."""
    finite = [x for x in (above, below) if 0 < x < math.inf]
    if not finite:
        middle = round_to_digits(value, style.digits or _UNBOUNDED_DIGITS) if above or below else all_digits(value)
        return middle, all_digits(above), all_digits(below)
    # A value that lies all but on a bound would otherwise get endless digits.
    middle, u = round_result(value, min(x for x in finite if x > 1e-9 * max(finite)), style)
    sides = (_without_noise(as_decimal(x), style.digits) if 0 < x < math.inf else all_digits(x) for x in (above, below))
    return middle, *(_at_place(side, last_place(u), _direction(style)) for side in sides)


def _direction(style: Options) -> str:
    return ROUND_UP if style.rounding in ("din", "up") else ROUND_HALF_UP


def round_uncertainty(u: Decimal, style: Options) -> Decimal:
    """A positive uncertainty by the style's rule. `digits` replaces the count that a rule would choose."""
    u = _without_noise(u, style.digits)
    direction = _direction(style)
    if digits := style.digits or _DEFAULT_DIGITS.get(style.rounding):
        return _to_digits(u, digits, direction)
    leading = int(shifted(u, 2 - u.adjusted()))
    two_digits = leading < (300 if style.rounding == "din" else 355)
    # The place is taken before rounding, so that 0.096 becomes 0.10.
    return _at_place(u, u.adjusted() - two_digits, direction)


def round_to_place(value: float, u: float, place: int) -> Rounded:
    """Both numbers to the nearest multiple of 10**place, as far as floats hold such digits."""
    finest = _finest_place(max((abs(x) for x in (value, u) if math.isfinite(x)), default=0.0))
    direction = ROUND_UP if place < finest else ROUND_HALF_UP
    place = max(place, finest)
    return Rounded(_at_place(as_decimal(value), place), _at_place(as_decimal(u), place, direction))


def round_to_digits(x: float, digits: int) -> Decimal:
    """A number to so many significant digits."""
    if x == 0 or not math.isfinite(x):
        return all_digits(x)
    rounded = _to_digits(as_decimal(x), digits, ROUND_HALF_UP)
    return rounded if last_place(rounded) >= _finest_place(x) else _at_place(as_decimal(x), _finest_place(x))


def all_digits(x: float) -> Decimal:
    """The digits that a float holds, without trailing zeros after the decimal sign."""
    if x == 0 or not math.isfinite(x):
        return as_decimal(x) if x else Decimal(0)
    held = _at_place(as_decimal(x), min(_finest_place(x), as_decimal(x).adjusted())).normalize(ARITHMETIC)
    # The zeros of 7400 are digits, where those of 7.4e9 would be clutter.
    return _at_place(held, 0) if last_place(held) > 0 and held.adjusted() < 6 else held


def _finest_place(x: float) -> int:
    """The last decimal place that the spacing of floats near x resolves."""
    return math.ceil(math.log10(math.ulp(x)))


def _without_noise(u: Decimal, digits: int | None) -> Decimal:
    """3 * 0.1 is 0.30000000000000004, which must not round up to 0.4."""
    return _to_digits(u, max(_NOISE_DIGITS, digits or 0), ROUND_HALF_UP)


def _to_digits(x: Decimal, digits: int, direction: str) -> Decimal:
    rounded = _at_place(x, x.adjusted() - digits + 1, direction)
    return _at_place(rounded, rounded.adjusted() - digits + 1)  # a carry adds a digit, which is a zero


def _at_place(x: Decimal, place: int, direction: str = ROUND_HALF_UP) -> Decimal:
    if not x.is_finite():
        return x
    rounded = x.quantize(Decimal((0, (1,), place)), direction, ARITHMETIC)
    return rounded if rounded else rounded.copy_abs()
