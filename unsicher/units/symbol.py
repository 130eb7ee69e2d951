"""One unit symbol, such as km or °C, and the size and dimension of a product of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Context, Decimal
from fractions import Fraction
from typing import TypeVar

# Powers of base units, sorted by name: the SI's seven, and any that a user defines.
Dimension = tuple[tuple[str, Fraction], ...]

ONE = Fraction(1)
SI_BASES = ("kg", "m", "s", "A", "K", "mol", "cd")
TEMPERATURE: Dimension = (("K", ONE),)
TIME: Dimension = (("s", ONE),)
FREQUENCY: Dimension = (("s", -ONE),)

_Key = TypeVar("_Key")


@dataclass(frozen=True, slots=True)
class Symbol:
    """A named unit. Its SI value is `value * factor + offset`."""

    text: str
    factor: Fraction = ONE
    dimension: Dimension = ()
    angle: Fraction = Fraction(0)  # the power of the radian, which the dimension leaves out
    offset: Fraction = Fraction(0)
    is_difference: bool = False  # of temperatures
    is_user_defined: bool = False
    level_of: str = ""  # W or V for a level, whose "SI value" is in dB above that unit
    ascii: str = field(default="", compare=False)  # a spelling that reads back, where `text` is not ASCII

    @property
    def name(self) -> str:
        """The spelling that finds this very symbol again."""
        return "Δ" + self.text if self.is_difference else self.text

    @property
    def is_angle(self) -> bool:
        """Whether this is a plane or solid angle."""
        return bool(self.angle) and not self.dimension

    @property
    def is_ratio(self) -> bool:
        """Whether this is a name for a pure number, such as % or ppm."""
        return not self.angle and not self.dimension


Term = tuple[Symbol, Fraction]
Terms = tuple[Term, ...]


def collect(powers: Iterable[tuple[_Key, Fraction]]) -> tuple[tuple[_Key, Fraction], ...]:
    """Add the powers of equal keys and drop those that cancel, keeping the order."""
    totals: dict[_Key, Fraction] = {}
    for key, power in powers:
        totals[key] = totals.get(key, 0) + power
    return tuple((key, power) for key, power in totals.items() if power)


def raised(terms: Iterable[Term], exponent: Fraction) -> Terms:
    """The terms of a power of a product."""
    return tuple((symbol, power * exponent) for symbol, power in terms)


def dimension_of(terms: Iterable[Term]) -> Dimension:
    """The dimension of a product."""
    return tuple(sorted(collect((base, n * power) for symbol, power in terms for base, n in symbol.dimension)))


def angle_of(terms: Iterable[Term]) -> Fraction:
    """The power of the radian in a product."""
    return sum((symbol.angle * power for symbol, power in terms), Fraction(0))


def factor_of(terms: Iterable[Term]) -> Fraction:
    """The size of a product in SI units."""
    factor = ONE
    for symbol, power in terms:
        factor *= exact_power(symbol.factor, power)
    return factor


def exact_power(base: Fraction, exponent: Fraction) -> Fraction:
    """A power that is exact for whole exponents, and good to 40 digits for roots."""
    if exponent.denominator == 1:
        return base**exponent.numerator
    context = Context(prec=40)
    as_decimals = (context.divide(Decimal(x.numerator), Decimal(x.denominator)) for x in (base, exponent))
    return Fraction(context.power(*as_decimals))
