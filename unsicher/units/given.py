"""Units as users give them: text, Pint's objects and definitions of their own."""

import math
import re
from dataclasses import replace
from fractions import Fraction
from typing import Any, SupportsFloat

from unsicher.errors import UnitError
from unsicher.units import pint_adapter, vocabulary
from unsicher.units.grammar import parse_unit
from unsicher.units.levels import LEVELS, PER_DECADE, reference_of
from unsicher.units.symbol import ONE, SI_BASES, Dimension, Symbol, angle_of, dimension_of, factor_of
from unsicher.units.unit import Unit, as_float, terms_of, unit_of

_MAX_NAME_LENGTH = 40
_SIZE = re.compile(r"\s*([0-9]{1,30}(?:[.,][0-9]{1,30})?(?:[eE][-+]?[0-9]{1,3})?)(?![0-9.,])(?!\s*/)\s*\*?(.*)", re.S)


def as_unit(x: object) -> Unit | None:
    """The unit for a text, a unit or a Pint unit; None for None, "" and "1"."""
    if x is None or isinstance(x, Unit):
        return x
    if isinstance(x, str):
        return parse_unit(x)
    split = split_quantity(x)
    if split is None:
        raise TypeError(f"A unit is a text such as 'm/s^2' or a Pint unit, not {type(x).__name__}.")
    if not isinstance(split[0], int | float) or split[0] != 1:
        raise UnitError(f"{x} is a quantity, not a unit; pass its .units, or name it with us.define_unit.")
    return split[1]


def split_quantity(x: object) -> tuple[Any, Unit | None] | None:
    """Magnitude and unit of a Pint quantity of any registry (a Pint unit has magnitude 1); else None."""
    parts = pint_adapter.split_pint(x)
    if parts is None:
        return None
    magnitude, registry, powers = parts
    return magnitude, unit_of((_adopt(name, registry), pint_adapter.exact_exponent(n)) for name, n in powers)


def _adopt(name: str, registry: pint_adapter.Registry) -> Symbol:
    """Our symbol for a name in a user's registry, which may define units that ours lacks, or define them otherwise."""
    ours, theirs = vocabulary.find(name), pint_adapter.meaning_in(registry, name)
    if per_decade := pint_adapter.steps_per_decade(name, registry):
        return _logarithmic(theirs, per_decade)
    if ours and (vocabulary.same_meaning(ours, theirs) or _is_pints_own_reading(theirs, registry)):
        return ours
    if ours:
        raise UnitError(
            f"The unit {name!r} is already known here, and your Pint registry defines it otherwise. Convert the "
            "quantity to another unit with Pint's .to() first, or give your unit another name."
        )
    if theirs.offset:
        raise UnitError(f"The Pint unit {name} has an offset; convert it with .to_base_units() first.")
    return define_symbol(name, theirs.factor, theirs.dimension, theirs.angle)


def _is_pints_own_reading(theirs: Symbol, registry: pint_adapter.Registry) -> bool:
    """Whether this is a unit such as the gauss, which the lab uses otherwise than Pint, and was not redefined."""
    has_lab_meaning = any(vocabulary.lab_meaning(bare) for _, bare, _ in registry.parse_unit_name(theirs.text))
    return has_lab_meaning and vocabulary.same_meaning(theirs, pint_adapter.meaning(theirs.text))


def _logarithmic(reference: Symbol, per_decade: float) -> Symbol:
    """Chosen by its definition, never by its name: Pint's dBu counts from 1 µW."""
    known = {vocabulary.require("dB"): ((), 1.0, 10)} | {
        level: (vocabulary.require(level.level_of).dimension, reference_of(level), PER_DECADE[level.level_of])
        for level in LEVELS
    }
    for symbol, (dimension, size, steps) in known.items():
        if (dimension, steps) == (reference.dimension, per_decade) and math.isclose(size, reference.factor):
            return symbol
    raise UnitError(f"The Pint unit {reference.text} is logarithmic; convert it with .to_base_units() first.")


def define_unit(name: str, definition: str | Unit | SupportsFloat | None = None) -> None:
    """Add a unit: a multiple of known ones, or without a definition a base unit that converts to no other.

    The definition is a text, a unit, a number or a Pint quantity.
    Repeating a definition is harmless. Changing one, or the meaning of a known unit, is a `UnitError`.

    >>> us.define_unit("Skt")
    >>> us.define_unit("RM", "20 mm")
    >>> Measurement(3.0, 0.2, "RM").to("cm")
    (6.0 ± 0.4) cm
    """
    if not isinstance(name, str):
        raise TypeError(f"A unit's name is a text, not {type(name).__name__}.")
    name = vocabulary.normalize(name)
    if definition is None:
        define_symbol(name, ONE, ((name, ONE),))
        return
    size, unit = _size_and_unit(definition)
    if size <= 0:
        raise UnitError(f"The unit {name!r} must have a positive size, not {definition}.")
    if unit is not None and unit._is_offset:
        linear = unit._level_of or "K"
        raise UnitError(f"A unit cannot be a multiple of {unit}, whose zero is arbitrary; define {name!r} in {linear}.")
    terms = terms_of(unit)
    define_symbol(name, size * factor_of(terms), dimension_of(terms), angle_of(terms))


def _size_and_unit(definition: object) -> tuple[Fraction, Unit | None]:
    if isinstance(definition, str) and (sized := _SIZE.fullmatch(definition)):
        return Fraction(sized[1].replace(",", ".")), parse_unit(sized[2])
    if isinstance(definition, str | Unit):
        return ONE, as_unit(definition)
    size, unit = split_quantity(definition) or (definition, None)
    try:
        return Fraction(str(size)), unit
    except ValueError:
        raise TypeError(f"A unit's definition is a text such as '20 mm', not {definition!r}.") from None


def define_symbol(name: str, factor: Fraction, dimension: Dimension, angle: Fraction = Fraction(0)) -> Symbol:
    """Add a user's symbol, and any base units of their own that it rests on."""
    if len(name) > _MAX_NAME_LENGTH or not (vocabulary.WORD.fullmatch(name) and name.isprintable()):
        raise UnitError(
            f"{name[:50]!r} cannot name a unit; use up to {_MAX_NAME_LENGTH} characters "
            "without spaces, brackets, punctuation or arithmetic signs, and no digit first."
        )
    as_float(factor, name)
    if not (vocabulary.find(name) or vocabulary.find_newer(name)) and _reads_as_product(name):
        raise UnitError(f"{name!r} already means {parse_unit(name) or 'no unit'}; give your unit another name.")
    symbol = Symbol(name, factor, dimension, angle, is_user_defined=True)
    for base, _ in dimension:
        if base not in (*SI_BASES, name):
            vocabulary.add_user_symbol(replace(symbol, text=base, factor=ONE, dimension=((base, ONE),), angle=0 * ONE))
    known = vocabulary.add_user_symbol(symbol)
    if any(vocabulary.find_newer(word) for word in (name, *dict(dimension))):
        parse_unit.cache_clear()  # texts may have been read with our meaning of the word
    return known


def _reads_as_product(name: str) -> bool:
    try:
        parse_unit(name)
    except UnitError:
        return False
    return True
