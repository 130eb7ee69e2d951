"""Reading one plain number, with a decimal point or comma."""

import math
import re
from decimal import Decimal
from functools import cache

from unsicher.errors import ParseError
from unsicher.units.unit import FROM_SUPERSCRIPT

MAX_LENGTH = 1000

# An ordinary space may part two numbers, so only no-break and thin ones group digits. The 1 of 1/s is no group.
_GROUPING = "\u00a0\u202f\u2009\u2007'’"
_GROUP = rf"[{_GROUPING}][0-9]{{1,4}}(?![0-9/^⁰¹²³⁴-⁹⁺⁻])"
SIGN = "[-+−–]"
DIGITS = rf"(?:[0-9]|[.,](?=[0-9]))(?:[0-9.,]|{_GROUP})*"
NON_FINITE = r"(?:(?i:nan|inf(?:inity)?)\b|∞)"
_INTEGER = rf"{SIGN}?[0-9]{{1,4}}"
E_EXPONENT = rf"[eE]({_INTEGER})(?![0-9]|[.,][0-9])"
POWER_OF_TEN = (
    rf"\s*[×·⋅*x]\s*10\s*(?:(?:\^|\*\*)\s*(?:({_INTEGER})(?![0-9]|[.,][0-9])|[({{]\s*({_INTEGER})\s*[)}}])"
    r"|([⁺⁻]?[⁰¹²³⁴-⁹]{1,4})(?![⁰¹²³⁴-⁹]))"
)


def parse_number(text: str, decimal: str | None = None) -> float:
    """The number that a text spells, or a `ParseError`. See `try_number`."""
    number = try_number(text, decimal)
    if number is None:
        example = {None: "1234.5, 1234,5", ".": "1234.5", ",": "1234,5"}[decimal]
        raise ParseError(f"Cannot read {text[:60]!r} as a number. Write it like {example} or 12e-3.")
    return number


def try_number(text: str, decimal: str | None = None) -> float | None:
    """The number that a text spells; None if it is none, or beyond the range of floats.

    With a `decimal` sign, the other of "." and "," can only group thousands. Without, a lone one of either is the
    decimal sign, and of two kinds the last is.
    """
    match = _number().fullmatch(text.strip()) if len(text) <= MAX_LENGTH else None
    if match is None:
        return None
    sign, word, digits, *exponents = match.groups()
    number = non_finite(word) if word else read_digits(digits, decimal)
    magnitude = None if number is None else as_float(number, read_exponent(exponents))
    return -magnitude if magnitude is not None and sign not in ("", "+") else magnitude


@cache
def _number() -> re.Pattern[str]:
    return re.compile(rf"({SIGN}?)(?:({NON_FINITE})|({DIGITS})(?:{E_EXPONENT}|{POWER_OF_TEN})?)")


def non_finite(word: str) -> Decimal:
    return Decimal(word.replace("∞", "inf"))


def decimal_sign(digits: str) -> str | None:
    """The sign in a run of digits that is taken as the decimal one, if any."""
    last = max(".,", key=digits.rfind)
    return last if digits.count(last) == 1 else None


def read_digits(digits: str, decimal: str | None = None) -> Decimal | None:
    """The number in a match of `DIGITS`, with its last place; None if its separators make no sense."""
    decimal = decimal or decimal_sign(digits)
    whole, _, fraction = digits.partition(decimal) if decimal else (digits, "", "")
    if whole and not whole.isdigit():
        if not re.fullmatch(r"[1-9][0-9]{0,2}([^0-9])[0-9]{3}(?:\1[0-9]{3})*", whole):
            return None
        whole = re.sub("[^0-9]", "", whole)
    if fraction and not fraction.isdigit():
        if not re.fullmatch(rf"(?:[0-9]{{3}}[{_GROUPING}])+[0-9]{{1,4}}", fraction):
            return None
        fraction = re.sub("[^0-9]", "", fraction)
    return Decimal(f"{whole}.{fraction}")


def read_exponent(groups: list[str | None] | tuple[str | None, ...]) -> int:
    """The exponent among the groups of `E_EXPONENT` and `POWER_OF_TEN`; 0 if there is none."""
    return int(next(filter(None, groups), "0").replace("–", "-").translate(FROM_SUPERSCRIPT))


def as_float(number: Decimal, exponent: int = 0) -> float | None:
    """The float nearest to number × 10**exponent; None if that would turn it into 0 or inf."""
    if not number.is_finite():
        return float(number)
    nearest = float(f"{number:f}e{exponent}")
    return nearest if math.isfinite(nearest) and bool(nearest) == bool(number) else None
