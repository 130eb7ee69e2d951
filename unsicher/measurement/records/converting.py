"""Convert a record to another unit, or label it with one."""

from unsicher.errors import UnitError
from unsicher.measurement.records.building import chain
from unsicher.measurement.records.elementwise import apply
from unsicher.measurement.records.row_labels import in_rows_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.temperature_differences import check_temperature
from unsicher.units import Unit, as_unit, conversion, converted_unit, has_offset, terms_of
from unsicher.units.converting import is_logarithm_of
from unsicher.units.levels import PER_DECADE, reference_of
from unsicher.units.unit import differ_by_counts


def converted(x: Record, target: Unit | None) -> Record:
    """The same quantity in another unit, under the same name."""
    unit = x._unit
    if target is unit:
        return x
    if unit and has_offset(unit) and is_logarithm_of(unit, target):
        return converted(in_rows_of(_from_level(x, unit), [x]), target)
    if target and has_offset(target):
        if is_logarithm_of(target, unit):
            return in_rows_of(_to_level(x, target), [x])
        check_temperature(x, target)
    factor, offset = conversion(unit, target)
    value = x._value * factor + offset if offset else x._value * factor
    return chain(value, [(factor, x)], converted_unit(unit, target), x._name)


def with_unit(x: Record, unit: Unit | None) -> Record:
    """A plain number, labelled."""
    if x._unit is not None and x._unit is not unit and not differ_by_counts(x._unit, unit):
        raise UnitError(
            f"This value is in {x._unit} already. Convert it with .to(), or relabel it after .without_unit()."
        )
    return x._labelled(unit, x._name)


def _from_level(x: Record, level: Unit) -> Record:
    """The watts or volts that a value in a unit such as dBm stands for."""
    symbol = terms_of(level)[0][0]
    decades = apply("divide", x._labelled(None, None), float(PER_DECADE[symbol.level_of]))
    size = apply("multiply", apply("power", 10.0, decades), reference_of(symbol))
    return size._labelled(as_unit(symbol.level_of), x._name)


def _to_level(x: Record, level: Unit) -> Record:
    """The level of a power or a voltage. One that is not positive fails as `np.log10` does."""
    symbol = terms_of(level)[0][0]
    ratio = apply("divide", converted(x, as_unit(symbol.level_of))._labelled(None, None), reference_of(symbol))
    return apply("multiply", apply("log10", ratio), float(PER_DECADE[symbol.level_of]))._labelled(level, x._name)
