"""The units of parameters, as products of the units of the data."""

from collections.abc import Iterable, Sequence
from fractions import Fraction

from unsicher.units import Unit, difference_unit, has_offset, si_unit, terms_of, unit_dimension
from unsicher.units.symbol import collect, raised
from unsicher.units.unit import unit_of


def product_unit(powers: Iterable[tuple[Unit | None, int | Fraction]]) -> Unit | None:
    """The product as it stands, so that it labels the fitted number: mV/V is not reduced. °C counts as a difference."""
    return unit_of(collect(t for unit, n in powers for t in raised(terms_of(difference_unit(unit)), Fraction(n))))


def tidied(unit: Unit | None, data_units: Sequence[Unit | None]) -> Unit | None:
    """A unit that constants or starts have left as a jumble, such as m·K/nm, in the data's symbols or else in SI."""
    own = [symbol for each in data_units for symbol, _ in terms_of(difference_unit(each))]
    terms = terms_of(unit)
    if len(terms) < 2 or all(symbol in own for symbol, _ in terms):
        return unit
    alike = {symbol.dimension: symbol for symbol in reversed(own) if symbol.dimension}
    terms = collect((alike.get(symbol.dimension, symbol), power) for symbol, power in terms)
    merged = unit_of(terms)
    is_tidy = all(symbol in own for symbol, _ in terms) or len(terms) == 1
    # An angle stays, since a plain start is then in degrees as its neighbours are.
    if any(symbol.is_angle for symbol, _ in terms) or (is_tidy and unit_dimension(merged)):
        return merged
    return si_unit(merged) if unit_dimension(merged) else None


def per_degree(unit: Unit | None, x_units: Sequence[Unit | None]) -> Unit | None:
    """Ω/°C, not Ω/K, for x in °C. An x worked out from the parameters counts from 0 °C, and must not print as K."""
    scales = {terms_of(difference_unit(x))[0][0]: terms_of(x)[0][0] for x in x_units if has_offset(x)}
    if not scales:
        return unit
    return unit_of((scales.get(symbol, symbol) if power < 0 else symbol, power) for symbol, power in terms_of(unit))
