"""Levels such as dBm: a power or a voltage, in decibels above a reference.

A level is to the dB what °C is to a step in K, a point on a scale with an arbitrary zero. Each kind of level has a
dimension of its own, so that nothing takes it for a gain in dB, or converts it to watts by a factor.
"""

import math
from fractions import Fraction

from unsicher.units.symbol import ONE, Dimension, Symbol

DECIBEL: Dimension = (("dB", ONE),)
# The decibels that a factor of ten adds.
PER_DECADE = {"W": 10, "V": 20}


def _level(text: str, level_of: str, offset: float) -> Symbol:
    """`offset` is the level of the reference above 1 W or 1 V."""
    dimension = ((f"dB({level_of})", ONE),)
    return Symbol(text, ONE, dimension, offset=Fraction(offset), level_of=level_of, ascii=text.replace("µ", "u"))


LEVELS = (
    _level("dBW", "W", 0),
    _level("dBm", "W", -30),
    _level("dBV", "V", 0),
    _level("dBmV", "V", -60),
    _level("dBµV", "V", -120),
    _level("dBu", "V", 10 * math.log10(0.6)),  # √0.6 V gives 1 mW in 600 Ω
)


def reference_of(level: Symbol) -> float:
    """The watts or volts at which a level is 0."""
    return math.pow(10, level.offset / PER_DECADE[level.level_of])
