"""Converting between units, and choosing the unit to convert to: the SI's, or one with another prefix."""

import math
from fractions import Fraction
from functools import cache, lru_cache

from unsicher.errors import UnitError, warn
from unsicher.units import vocabulary
from unsicher.units.symbol import (
    FREQUENCY,
    ONE,
    SI_BASES,
    TIME,
    Dimension,
    Symbol,
    Terms,
    angle_of,
    collect,
    dimension_of,
    factor_of,
    raised,
)
from unsicher.units.unit import Unit, as_float, label, terms_of, unit_of, unit_of_symbol

# Hz, Bq, Gy and Sv are missing, because a dimension alone does not tell which is meant.
_NAMED_BY_DIMENSION = (*SI_BASES, "N", "Pa", "J", "W", "C", "V", "F", "Ω", "S", "Wb", "T", "H")
_USUAL_PAIRS = (
    *(("J", "s", 1), ("Pa", "s", 1), ("N", "s", 1), ("Ω", "m", 1), ("J", "K", -1), ("J", "mol", -1), ("W", "K", -1)),
    *(("V", "m", -1), ("F", "m", -1), ("H", "m", -1), ("S", "m", -1), ("C", "kg", -1), ("V", "K", -1)),
)
_SI_COUNTERPARTS = {"Ci": "Bq", "rem": "Sv", "VA": "W"}
TURNING = {"rpm", "rps", "turn"}


def conversion(source: Unit | None, target: Unit | None) -> tuple[float, float]:
    """Factor and offset that take a value from one unit to another. An uncertainty takes only the factor."""
    found = quiet_conversion(source, target)
    if doubt := doubt_about_turns(source, target):
        warn(doubt, UserWarning)
    return found


@lru_cache(maxsize=4096)
def quiet_conversion(source: Unit | None, target: Unit | None) -> tuple[float, float]:
    """`conversion` without its warning, for callers that are cached themselves and would give it only once."""
    factor = scale(source, target)
    if source is None or target is None or source._is_difference:
        return factor, 0.0
    if target._is_difference:
        if source._is_offset:
            raise UnitError(f"A temperature in {source} is not {label(target)}; subtract another temperature first.")
        return factor, 0.0
    return factor, float((source._exact_offset - target._exact_offset) / target._exact_factor)


@lru_cache(maxsize=4096)
def doubt_about_turns(source: Unit | None, target: Unit | None) -> str:
    """The warning for degrees or turns per time that become a frequency, or hertz that become those; else empty.

    Radians pass, since ω/2π is a frequency that is still in rad/s. So does 1/s as a source, which v/r is in.
    """
    old, new = terms_of(source), terms_of(target)
    is_timing = [base for base, _ in dimension_of(old)] == ["s"] and dimension_of(old) == dimension_of(new)
    if not is_timing or angle_of(old) == angle_of(new):
        return ""
    angular = old if abs(angle_of(old)) > abs(angle_of(new)) else new
    if angular is new and not any(symbol.dimension == FREQUENCY for symbol, _ in old):
        return ""
    if all(math.log10(symbol.factor).is_integer() for symbol, _ in angular if symbol.angle):
        return ""
    return (
        f"Between {source} and {target} a full turn counts as 2π, not as one cycle. For a frequency or a period, "
        'divide the angle by Measurement("360°"), or multiply by it for the way back. For radians, use .to_si() first.'
    )


def converted_unit(source: Unit | None, target: Unit | None) -> Unit | None:
    """The unit of a value once converted to `target`. A temperature difference stays one."""
    if source is None or target is None or not source._is_difference:
        return target
    (symbol, power), *others = target._terms
    return (
        target if others or power != 1 or symbol.is_user_defined else unit_of_symbol(vocabulary.as_difference(symbol))
    )


def scale(source: Unit | None, target: Unit | None) -> float:
    """The factor between two units of one dimension."""
    if source is target:
        return 1.0
    old, new = terms_of(source), terms_of(target)
    if dimension_of(old) != dimension_of(new):
        refuse_level(f"There is no factor from {label(source)} to {label(target)}", source, target)
        hint = "label a plain number with .with_unit(unit)" if source is None else "check the formula"
        hint = "drop a unit with .without_unit()" if target is None else hint
        raise UnitError(f"Cannot convert {label(source)} to {label(target)}, as their dimensions differ; {hint}.")
    turning = any(symbol.text in TURNING for symbol, _ in old + new)
    if turning and dimension_of(old) in (FREQUENCY, TIME) and angle_of(old) != angle_of(new):
        raise UnitError(
            f"Between {source} and {target} a revolution may count as 1 or as 2π; "
            "write a frequency in 1/min or Hz, and an angular velocity in rpm or rad/s."
        )
    return as_float(factor_of(old) / factor_of(new), f"{label(source)} to {label(target)}")


def refuse_level(what: str, *units: Unit | None) -> None:
    """Raise the error that begins with `what`, if one of the units is a level."""
    for unit in units:
        if unit is not None and unit._level_of:
            raise UnitError(
                f"{what}. A level in {unit} is logarithmic: add a gain in dB, subtract a loss in dB or a level of its "
                f'kind, or convert it with .to("{unit._level_of}") first.'
            )


def is_logarithm_of(level: Unit | None, unit: Unit | None) -> bool:
    """Whether the first unit is a level of what the second measures, as dBm is of mW."""
    if level is None or unit is None or not level._level_of:
        return False
    return vocabulary.require(level._level_of).dimension == unit._dimension


@lru_cache(maxsize=1024)
def si_unit(unit: Unit | None) -> Unit | None:
    """The coherent SI unit for a unit: Ω for V/mA, m/s for km/h, s for 1/Hz, W for dBm, None for %."""
    if unit is None:
        return None
    terms = collect(term for symbol, power in unit._terms for term in raised(_coherent(symbol), power))
    if not any(symbol.angle for symbol, _ in terms):
        by_dimension = _of_dimension(dimension_of(terms))
        if len(terms) > 1:
            terms = min(terms, by_dimension, *_named_with_one_base(unit._dimension), key=len)
        elif _is_whole_power(by_dimension) and _is_whole_power(raised(terms, -ONE)):
            terms = by_dimension
    return unit_of(terms)


def _is_whole_power(terms: Terms) -> bool:
    """Whether this is one symbol to the power 1, 2, …"""
    return len(terms) == 1 and terms[0][1] > 0 and terms[0][1].denominator == 1


def _coherent(symbol: Symbol) -> Terms:
    bare = (vocabulary.split_prefix(symbol) or ("", symbol))[1]
    if bare.level_of:
        return ((vocabulary.require(bare.level_of), ONE),)
    if bare.is_difference:
        return ((vocabulary.require("ΔK"), ONE),)
    if bare.text in ("Hz", "Bq", "Gy", "Sv", "kat", "lm", "lx", "sr", *_SI_COUNTERPARTS):
        return ((vocabulary.require(_SI_COUNTERPARTS.get(bare.text, bare.text)), ONE),)
    return collect([(vocabulary.require("rad"), symbol.angle), *_of_dimension(symbol.dimension)])


def _of_dimension(dimension: Dimension) -> Terms:
    if named := _named_units().get(dimension):
        return ((named, ONE),)
    order = sorted(dimension, key=lambda item: (*SI_BASES, item[0]).index(item[0]))
    return tuple((vocabulary.require(base), power) for base, power in order)


def _named_with_one_base(dimension: Dimension) -> list[Terms]:
    """The usual spellings with two symbols, such as J·s and V/m."""
    pairs = (
        ((vocabulary.require(name), ONE), (vocabulary.require(base), Fraction(n))) for name, base, n in _USUAL_PAIRS
    )
    return [pair for pair in pairs if dimension_of(pair) == dimension]


@cache
def _named_units() -> dict[Dimension, Symbol]:
    return {symbol.dimension: symbol for symbol in map(vocabulary.require, _NAMED_BY_DIMENSION)}


def prefix_exponent(unit: Unit) -> int | None:
    """The power of ten in the prefix of a unit's first symbol (3 for km/h); None if it takes no prefix."""
    symbol, power = unit._terms[0]
    split = vocabulary.split_prefix(symbol) if power == 1 else None
    return None if split is None else vocabulary.PREFIXES[split[0]]


def with_prefix_exponent(unit: Unit, exponent: int) -> Unit | None:
    """The unit with the prefix for 10**exponent on its first symbol; None if there is no such unit."""
    (symbol, power), *others = unit._terms
    split = vocabulary.split_prefix(symbol)
    prefix = next((prefix for prefix, n in vocabulary.PREFIXES.items() if n == exponent), None)
    prefixed = None if split is None or prefix is None else vocabulary.with_prefix(prefix, split[1])
    if prefixed is None or any(other == prefixed for other, _ in others):
        return None
    return unit_of([(prefixed, Fraction(power)), *others])
