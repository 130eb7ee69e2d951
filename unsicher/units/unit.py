"""The unit of a measurement: a product of powers of symbols."""

from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import Never, NoReturn

from unsicher.errors import UnitError
from unsicher.units import vocabulary
from unsicher.units.symbol import ONE, Dimension, Symbol, Term, Terms, collect, dimension_of, factor_of

MAX_POWER = 1000
TO_SUPERSCRIPT = str.maketrans("0123456789+-", vocabulary.SUPERSCRIPT_DIGITS + "⁺⁻")
FROM_SUPERSCRIPT = str.maketrans(vocabulary.SUPERSCRIPT_DIGITS + "⁺⁻−", "0123456789+--")


class Unit:
    """The unit of a measurement, as its `.unit` gives it. A plain number has None instead.

    `str` gives its symbol. Units with the same symbols in the same order are one object, however they were spelled.
    Wherever a unit is asked for, pass one of these or a text such as "m/s^2". To convert, use a measurement's `.to`.

    >>> g = Measurement(9.81, 0.02, "m/s^2")
    >>> print(g.unit)
    m/s²
    >>> Measurement(1.62, 0.01, g.unit)
    (1.620 ± 0.010) m/s²
    >>> g.unit == Measurement(1, unit="meter/second**2").unit
    True
    """

    __slots__ = (
        "_dimension",
        "_exact_factor",
        "_exact_offset",
        "_is_offset",
        "_level_of",
        "_si_factor",
        "_si_offset",
        "_terms",
        "_text",
    )

    _terms: Terms
    _dimension: Dimension
    _exact_factor: Fraction
    _exact_offset: Fraction
    _si_factor: float
    _si_offset: float
    _is_offset: bool  # the zero is arbitrary: °C, °F and levels
    _level_of: str
    _text: str

    def __init__(self, *args: Never, **kwargs: Never) -> None:
        """Units are not made directly: take the `.unit` of a measurement."""
        raise TypeError(
            'A Unit is not made directly. Give a unit as a text, as in Measurement(1.0, 0.1, "m") or x.to("cm"). '
            'For the object itself, take Measurement(1, unit="m").unit.'
        )

    @property
    def _is_difference(self) -> bool:
        """Whether this is a difference of temperatures, which converts without an offset."""
        return len(self._terms) == 1 and self._terms[0][0].is_difference and self._terms[0][1] == 1

    @property
    def _difference(self) -> "Unit":
        """The unit of differences and uncertainties: K for °C, Δ°F for °F, dB for dBm, else the unit itself."""
        if not self._is_offset:
            return self
        if self._level_of:
            return unit_of_symbol(vocabulary.require("dB"))
        scale = vocabulary.require("K") if self._exact_factor == 1 else self._terms[0][0]
        return unit_of_symbol(vocabulary.as_difference(scale))

    def _spell(
        self, symbol: Callable[[Symbol], str], power: Callable[[str, Fraction], str], times: str, delta: str = "Δ"
    ) -> str:
        """The unit as a fraction, given how to write a symbol, a power, a product and the sign of a difference."""
        above = [symbol(s) if n == 1 else power(symbol(s), n) for s, n in self._terms if n > 0]
        below = [symbol(s) if n == -1 else power(symbol(s), -n) for s, n in self._terms if n < 0]
        text = times.join(above) or "1"
        if below:
            return f"{text}/{below[0]}" if len(below) == 1 else f"{text}/({times.join(below)})"
        # A bare °C or °F would be read as a temperature.
        return delta + text if self._is_difference and self._terms[0][0].text.startswith("°") else text

    def __str__(self) -> str:
        return self._text

    def __repr__(self) -> str:
        return self._text

    def __format__(self, spec: str) -> str:
        return format(self._text, spec)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("A unit cannot be changed; convert the measurement with .to(unit).")


def _has_arbitrary_zero(symbol: Symbol) -> bool:
    return bool(symbol.offset or symbol.level_of)


def unicode_power(base: str, power: Fraction) -> str:
    """A power in plain text: m², Hz^(1/2)."""
    return base + str(power).translate(TO_SUPERSCRIPT) if power.denominator == 1 else f"{base}^({power})"


def as_float(factor: Fraction, what: str) -> float:
    """A conversion factor as a float, which must be able to hold it."""
    if not 1e-300 < factor < 1e300:
        raise UnitError(f"The factor for {what} is beyond the range of floats; use units nearer to the SI's.")
    return float(factor)


_interned: dict[Terms, Unit] = {}


def _intern(terms: Terms) -> Unit:
    return _interned.get(terms) or _interned.setdefault(terms, _new_unit(terms))


def _new_unit(terms: Terms) -> Unit:
    if any(abs(power) > MAX_POWER for _, power in terms):
        raise UnitError(f"A unit cannot have a power beyond {MAX_POWER}; use .without_unit() first.")
    factor, offset = factor_of(terms), terms[0][0].offset
    unit = object.__new__(Unit)
    fill = super(Unit, unit).__setattr__
    fill("_terms", terms)
    fill("_text", unit._spell(lambda symbol: symbol.text, unicode_power, "·"))
    fill("_dimension", dimension_of(terms))
    fill("_exact_factor", factor)
    fill("_exact_offset", offset)
    fill("_si_factor", as_float(factor, unit._text))
    fill("_si_offset", float(offset))
    fill("_is_offset", _has_arbitrary_zero(terms[0][0]))
    fill("_level_of", terms[0][0].level_of)
    return unit


def unit_of_symbol(symbol: Symbol) -> Unit:
    """The unit that is one symbol."""
    return _intern(((symbol, ONE),))


# Made here, since numbers without units print and read it too.
PERCENT = unit_of_symbol(Symbol("%", Fraction(1, 100)))


def unit_of(terms: Iterable[Term]) -> Unit | None:
    """The unit that is a product of terms; None if they cancel. In a product, °C and °F stand for differences."""
    terms = tuple(terms)
    if len(terms) != 1 or terms[0][1] != 1:
        terms = collect((_in_a_product(symbol, power), power) for symbol, power in terms)
    return _intern(tuple(sorted(terms, key=lambda term: term[1] < 0))) if terms else None


def _in_a_product(symbol: Symbol, power: Fraction) -> Symbol:
    if not symbol.level_of:
        return vocabulary.as_difference(symbol) if symbol.offset else symbol
    # A detector's slope in V/dBm is per dB, but a density in dBm/Hz is no quotient at all.
    if power > 0:
        raise UnitError(
            f"The level {symbol.text} cannot be part of a product of units. For a drift or a slope write dB in its "
            f"place. For a density such as dBm/Hz, give the level in {symbol.text}, convert it, and divide then."
        )
    return vocabulary.require("dB")


def terms_of(unit: Unit | None) -> Terms:
    """The terms of a unit; no unit has none."""
    return () if unit is None else unit._terms


def differ_by_counts(first: Unit, second: Unit | None) -> bool:
    """Whether two units are the same but for the word "count", as Imp/s and 1/s are."""
    rest, other = ([term for term in terms_of(unit) if term[0].text != "count"] for unit in (first, second))
    return rest == other


def label(unit: Unit | None) -> str:
    """A unit's name in an error message."""
    if unit is None:
        return "a plain number"
    return f"a temperature difference ({unit})" if unit._is_difference else str(unit)
