"""Converting between a level such as dBm and the power or voltage that it stands for."""

from __future__ import annotations

from unsicher.measurement import elementwise
from unsicher.measurement.scalar import Measurement
from unsicher.units import Unit, as_unit, terms_of
from unsicher.units.levels import PER_DECADE, reference_of


def from_level(x: Measurement, level: Unit) -> Measurement:
    """The watts or volts that a value in the unit `level` stands for."""
    symbol = terms_of(level)[0][0]
    ratio = elementwise.apply("power", [10.0, x.without_unit() / PER_DECADE[symbol.level_of]])
    size: Measurement = ratio * reference_of(symbol)
    return size._labelled(as_unit(symbol.level_of), x._name)


def to_level(x: Measurement, level: Unit) -> Measurement:
    """The level of a power or a voltage. One that is not positive fails as `np.log10` does."""
    symbol = terms_of(level)[0][0]
    ratio = x._converted(as_unit(symbol.level_of)).without_unit() / reference_of(symbol)
    decibels: Measurement = PER_DECADE[symbol.level_of] * elementwise.apply("log10", [ratio])
    return decibels._labelled(level, x._name)
