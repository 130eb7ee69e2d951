"""How the operands of an elementwise function convert, where that depends on their values as well as their units."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.core.matrices import Numbers
from unsicher.measurement.records.operand_kinds import Operand, fits_any_unit, is_plain, value_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import (
    check_operands,
    check_plain_factor,
    check_plain_neighbour,
    check_pure_number,
    is_scaled_angle,
)
from unsicher.units import Plan, Unit, conversion, plan, power_plan

_NO_UNITS = Plan()
# Operations in which a plain 0, inf or NaN may meet any unit.
_UNIT_FREE_ZERO = {"add", "subtract", "compare", "maximum", "minimum", "fmax", "fmin", "hypot", "arctan2", "nextafter"}
_SAME_KIND = _UNIT_FREE_ZERO | {"remainder", "fmod", "floor_divide"}


def in_working_units(name: str, operands: Sequence[Operand]) -> tuple[Plan, list[Any]]:
    """The plan for a function, and the operands' values in the units in which it takes them."""
    values: list[Numbers] = []
    units: list[Unit | None] = []
    for x in operands:
        if isinstance(x, Record):
            values.append(x._value)
            units.append(x._unit)
        else:
            values.append(x)
            units.append(None)
    if units[0] is None and units[-1] is None:
        return _NO_UNITS, values
    chosen = _plan(name, operands, units)
    if chosen.converts:
        changes = [(chosen.first_factor, chosen.first_offset), (chosen.second_factor, chosen.second_offset)]
        values = [x if (f, o) == (1, 0) else x * f + o for x, (f, o) in zip(values, changes, strict=False)]
    return chosen, values


def _plan(name: str, operands: Sequence[Operand], units: list[Unit | None]) -> Plan:
    if name in ("power", "float_power") and units[0] is not None:
        exponent = operands[1]
        values = [exponent] if isinstance(exponent, float) else np.unique(value_of(exponent))
        factor = conversion(units[1], None)[0]
        if len(values) == 1 and _is_exact(exponent):
            base = power_plan(units[0], float(values[0]) * factor)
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
