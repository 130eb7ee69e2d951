"""Reading a value with its uncertainty and unit from text."""

import re
from decimal import Decimal
from typing import NamedTuple

from unsicher.errors import ParseError, UnitError
from unsicher.notation import numerals
from unsicher.notation.numerals import MAX_LENGTH
from unsicher.notation.rounding import ARITHMETIC, last_place, shifted
from unsicher.units import (
    PERCENT,
    Unit,
    as_unit,
    conversion,
    difference_unit,
    is_level,
    si_factor,
    terms_of,
    unit_dimension,
)
from unsicher.units.symbol import angle_of

_PLUS_MINUS = r"\s*(?:±|\+/?[-−–])\s*"
_CLOCK = re.compile(r"[0-9]+(?::[0-9]{2})+")
_PART = r"([0-9]{1,2}(?:[.,][0-9]{1,9})?)\s*"
_SEXAGESIMAL = re.compile(rf"(?<![0-9.,])([0-9]{{1,3}})\s*°\s*{_PART}['′](?:\s*{_PART}(?:[\"″]|''))?")
_EXAMPLES = "'9.81 ± 0.03', '(9,81 +- 0,03) m/s^2' or '9.81(3)e2 cm'"


class Parsed(NamedTuple):
    value: float
    u: float
    unit: Unit | None


class UnreadableUnitError(ParseError, UnitError):
    """The unit in a text is at fault, so callers may catch either error."""


def parse_measurement(text: str) -> Parsed:
    """Value, uncertainty and unit of a text in any of the plain-text notations. A bare number is exact."""
    if len(text) > MAX_LENGTH:
        raise ParseError(
            f"A measurement's text may have {MAX_LENGTH} characters, and this one has {len(text)}: {text[:20]!r}…"
        )
    if clock := _CLOCK.search(text):
        raise ParseError(
            f"{clock[0]!r} is a time of day or on a stopwatch, not a number. Convert it to seconds first, for instance "
            "as 60*minutes + seconds from text.split(':')."
        )
    return _Reader(_SEXAGESIMAL.sub(_in_degrees, text.strip())).whole()


def _in_degrees(angle: re.Match[str]) -> str:
    degrees, minutes, seconds = (Decimal((part or "0").replace(",", ".")) for part in angle.groups())
    if max(minutes, seconds) >= 60:
        raise ParseError(f"In {angle[0]!r} the minutes and seconds must be below 60.")
    return f"{float(degrees + minutes / 60 + seconds / 3600):.16e}°"


class _Reader:
    def __init__(self, text: str) -> None:
        self.text = text
        self.place = 0
        self.runs_of_digits: list[str] = []

    def whole(self) -> Parsed:
        if opened := self.take(rf"({numerals.SIGN}?)\s*\(\s*"):
            value, u, unit = self.bracketed()
            value = value if opened[1] in ("", "+") else value.copy_negate()
        else:
            value, u, unit = self.unbracketed()
        if u.is_nan() and not value.is_nan():
            raise ParseError(f"The uncertainty in {self.text!r} is NaN, which only a missing value may have.")
        self.refuse_mixed_decimal_signs()
        return Parsed(self.as_float(value), self.as_float(u), unit)

    def bracketed(self) -> tuple[Decimal, Decimal, Unit | None]:
        """(7.40 ± 0.06) × 10³ V"""
        value = self.number()
        self.expect(_PLUS_MINUS, "±")
        u = self.uncertainty()
        self.expect(r"\s*\)", "a closing bracket")
        exponent = self.exponent()
        return shifted(value, exponent), shifted(u, exponent), self.last_unit()

    def unbracketed(self) -> tuple[Decimal, Decimal, Unit | None]:
        mantissa = self.mantissa()
        if mantissa.is_finite() and self.take(rf"\s*\(\s*(?={numerals.DIGITS}\s*\))"):
            return self.concise(mantissa)
        value = shifted(mantissa, self.exponent())
        if self.take(rf"\s*[×·⋅*]?\s*\(\s*1{_PLUS_MINUS}"):
            return self.with_factor(value)
        value_text = self.text[: self.place]
        unit = self.unit()
        if not self.take(_PLUS_MINUS):
            return value, Decimal(0), unit
        start = self.place
        u = self.uncertainty()
        u_text = self.text[start : self.place]
        u_unit = self.last_unit()
        if unit is None:
            self.refuse_unclear_reach(value_text, u_text, u_unit)
            return value, u, u_unit
        return value, self.in_unit(value, unit, u, u_unit, value_text, u_text), unit

    def concise(self, mantissa: Decimal) -> tuple[Decimal, Decimal, Unit | None]:
        """6.33(14) counts in the last places; 36.0(2.5) is written out."""
        u = self.mantissa()
        if self.runs_of_digits[-1].isdigit():
            u = shifted(u, last_place(mantissa))
        self.expect(r"\s*\)", "a closing bracket")
        exponent = self.exponent()
        return shifted(mantissa, exponent), shifted(u, exponent), self.last_unit()

    def with_factor(self, value: Decimal) -> tuple[Decimal, Decimal, Unit | None]:
        """78.35 (1 ± 0.78 %) kg"""
        share = self.uncertainty()
        if self.take(r"\s*%"):
            share = shifted(share, -2)
        self.expect(r"\s*\)", "a closing bracket")
        return value, ARITHMETIC.multiply(value.copy_abs(), share), self.last_unit()

    def in_unit(
        self, value: Decimal, unit: Unit, u: Decimal, u_unit: Unit | None, value_text: str, u_text: str
    ) -> Decimal:
        """The uncertainty of 1.2 m ± 3 mm or 50 g ± 2 %, in the value's unit."""
        if u_unit is None or (u_unit is unit is PERCENT):
            share = f"{u_text} %" if u_unit else u_text
            raise self.ambiguous(f"({value_text} ± {u_text}) {unit}", f"{value_text} (1 ± {share}) {unit}")
        is_share = u_unit is PERCENT or (_is_ratio(u_unit) and (unit_dimension(unit) or angle_of(terms_of(unit))))
        if is_share and not is_level(unit):
            return ARITHMETIC.multiply(value.copy_abs(), ARITHMETIC.multiply(u, Decimal(repr(si_factor(u_unit)))))
        try:
            factor = conversion(difference_unit(u_unit), difference_unit(unit))[0]
        except UnitError:
            raise UnreadableUnitError(
                f"In {self.text!r} the uncertainty's unit {u_unit} does not convert to the value's unit {unit}."
            ) from None
        return ARITHMETIC.multiply(u, Decimal(repr(factor)))

    def refuse_unclear_reach(self, value: str, u: str, unit: Unit | None) -> None:
        """Without brackets, a % or a power of ten at the end may or may not belong to the value too."""
        if unit is PERCENT:
            raise self.ambiguous(f"({value} ± {u}) %", f"{value} (1 ± {u} %)")
        power = re.search(rf"{numerals.POWER_OF_TEN}|\s+{numerals.E_EXPONENT}", u)
        if power and not re.search(f"{numerals.E_EXPONENT}|{numerals.POWER_OF_TEN}", value):
            symbol = f" {unit}" if unit else ""
            raise self.ambiguous(f"({value} ± {u[: power.start()]}){power[0]}{symbol}", f"({value} ± {u}){symbol}")

    def refuse_mixed_decimal_signs(self) -> None:
        """In 1,234 ± 0.5 the comma may group thousands."""
        if {numerals.decimal_sign(digits) for digits in self.runs_of_digits} >= {".", ","}:
            for digits in self.runs_of_digits:
                if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", digits):
                    other_sign = digits.translate(str.maketrans(".,", ",."))
                    readings = (other_sign, re.sub("[.,]", "", digits))
                    raise self.ambiguous(*(self.text.replace(digits, reading, 1) for reading in readings))

    def number(self) -> Decimal:
        return shifted(self.mantissa(), self.exponent())

    def uncertainty(self) -> Decimal:
        if self.take(rf"(?={numerals.SIGN})"):
            raise self.error("an uncertainty without a sign, as it cannot be negative")
        return self.number()

    def mantissa(self) -> Decimal:
        start = self.place
        match = self.expect(rf"({numerals.SIGN}?)\s*(?:({numerals.NON_FINITE})|({numerals.DIGITS}))", "a number")
        number = numerals.non_finite(match[2]) if match[2] else numerals.read_digits(match[3])
        if number is None:
            self.place = start
            raise self.error("a number with one decimal sign, and any other digits in groups of three")
        self.runs_of_digits.append(match[3] or "")
        return number if match[1] in ("", "+") else number.copy_negate()

    def exponent(self) -> int:
        match = self.take(rf"\s*{numerals.E_EXPONENT}|{numerals.POWER_OF_TEN}")
        return numerals.read_exponent(match.groups()) if match else 0

    def unit(self) -> Unit | None:
        """The unit that reaches to the next ± or the end."""
        self.take(r"\s*(?:[*·⋅]\s*(?=[^\W\d]))?")
        start = self.place
        symbol = self.expect(r"(?s)(.*?)(?=±|\+/?[-−–]|\Z)", "a unit")[1].strip()
        if symbol == "%":
            return PERCENT
        if re.match(r"[0-9.,)+\-−]|[eE][-+−]?[0-9]", symbol) and not re.match(r"1\s*/", symbol):
            self.place = start
            raise self.error("± or a unit")
        try:
            return as_unit(symbol)
        except UnitError as error:
            raise UnreadableUnitError(
                f"Cannot read {self.text!r} at {symbol!r}: {error} A measurement is written like {_EXAMPLES}."
            ) from None

    def last_unit(self) -> Unit | None:
        unit = self.unit()
        if self.place < len(self.text):
            raise self.error("the end")
        return unit

    def as_float(self, number: Decimal) -> float:
        nearest = numerals.as_float(number)
        if nearest is None:
            raise ParseError(f"{self.text!r} is beyond the range of floats, 1e-323 to 1e308. Choose another unit.")
        return nearest

    def take(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(pattern).match(self.text, self.place)
        if match:
            self.place = match.end()
        return match

    def expect(self, pattern: str, what: str) -> re.Match[str]:
        match = self.take(pattern)
        if match is None:
            raise self.error(what)
        return match

    def error(self, expected: str) -> ParseError:
        rest = self.text[self.place :].strip()
        where = f"at {rest!r}" if rest else "at its end"
        return ParseError(f"Cannot read {self.text!r} {where}: expected {expected}. Write it like {_EXAMPLES}.")

    def ambiguous(self, *readings: str) -> ParseError:
        return ParseError(f"{self.text!r} can be read in two ways. Write {' or '.join(map(repr, readings))}.")


def _is_ratio(unit: Unit) -> bool:
    return len(terms_of(unit)) == 1 and terms_of(unit)[0][0].is_ratio
