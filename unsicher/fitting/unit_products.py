"""The units of parameters, as products of the units of the data."""

from collections.abc import Iterable
from fractions import Fraction

from unsicher.units import Unit
from unsicher.units.symbol import collect, raised
from unsicher.units.unit import terms_of, unit_of


def product_unit(powers: Iterable[tuple[Unit | None, int | Fraction]]) -> Unit | None:
    """The product as it stands, so that it labels the fitted number: mV/V is not reduced. °C counts as a difference."""
    return unit_of(collect(t for unit, n in powers for t in raised(terms_of(unit and unit.difference), Fraction(n))))
