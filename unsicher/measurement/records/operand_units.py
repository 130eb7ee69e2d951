"""How the operands of an elementwise function convert, where that depends on their values as well as their units."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from unsicher.core.matrices import Numbers
from unsicher.measurement.records.operand_kinds import Operand, fits_any_unit, is_plain, unit_of, value_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import (
    check_operands,
    check_plain_factor,
    check_plain_neighbour,
    check_pure_number,
    is_scaled_angle,
)
from unsicher.units import Plan, conversion, plan, power_plan

_NO_UNITS = Plan()
# Operations in which a plain 0, inf or NaN may meet any unit.
_UNIT_FREE_ZERO = {"add", "subtract", "compare", "maximum", "minimum", "fmax", "fmin", "hypot", "arctan2", "nextafter"}
_SAME_KIND = _UNIT_FREE_ZERO | {"remainder", "fmod", "floor_divide"}


def unit_plan(name: str, operands: Sequence[Operand]) -> Plan:
    units = list(map(unit_of, operands))
    if not any(units):
        return _NO_UNITS
    if name in ("power", "float_power") and units[0] is not None:
        exponent = operands[1]
        values = np.unique(value_of(exponent)) * conversion(units[1], None)[0]
        if values.size == 1 and _is_exact(exponent):
            base = power_plan(units[0], float(values[0]))
            return Plan(base.unit, base.first_factor, second_factor=plan("exp", units[1]).first_factor)
    elif name in _UNIT_FREE_ZERO and units.count(None) == 1 and fits_any_unit(operands[units.index(None)]):
        unit = units[0] or units[1]
        return Plan(unit if name in ("add", "subtract") else plan(name, unit, unit).unit)
    elif len(units) == 2 and units.count(None) == 1:
        unit, other = units[0] or units[1], operands[units.index(None)]
        if name in _SAME_KIND and (is_plain(other) or (is_scaled_angle(unit) and _is_exact(other))):
            check_plain_neighbour(unit, value_of(other))
        elif name in _SAME_KIND:
            check_pure_number(unit, value_of(other))
        elif name == "multiply" and isinstance(other, float):
            check_plain_factor(unit, other)
    chosen = plan(name, *units)
    if name in _SAME_KIND and all(units):
        check_operands(chosen, *(x for x in operands if isinstance(x, Record)))
    return chosen


def _is_exact(x: Operand) -> bool:
    return not (isinstance(x, Record) and np.any(x._quiet_u()))


def converted_values(operands: Sequence[Operand], units: Plan) -> list[Numbers]:
    values = list(map(value_of, operands))
    if units.converts:
        changes = [(units.first_factor, units.first_offset), (units.second_factor, units.second_offset)]
        values = [x if (f, o) == (1, 0) else x * f + o for x, (f, o) in zip(values, changes, strict=False)]
    return values
