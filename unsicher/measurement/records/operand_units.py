"""How the operands of an elementwise function convert, where that depends on their values as well as their units."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Numbers
from unsicher.measurement.records.operand_kinds import Operand, fits_any_unit, is_plain, unit_of, value_of
from unsicher.measurement.records.scalar import Record
from unsicher.measurement.records.unit_warnings import (
    check_operands,
    check_plain_factor,
    check_plain_neighbour,
    check_pure_number,
    is_scaled_angle,
)
from unsicher.units import Plan, Unit, conversion, plan, power_plan

NO_UNITS = Plan()
# Operations in which a plain 0, inf or NaN may meet any unit.
_UNIT_FREE_ZERO = {"add", "subtract", "compare", "maximum", "minimum", "fmax", "fmin", "hypot", "arctan2", "nextafter"}
_SAME_KIND = _UNIT_FREE_ZERO | {"remainder", "fmod", "floor_divide"}


def in_working_units(name: str, x: Operand, y: Operand | None) -> tuple[Plan, Numbers, Any]:
    """The plan for a function, and the operands' values in the units in which it takes them. `y` may be None."""
    operands = [x] if y is None else [x, y]
    units = list(map(unit_of, operands))
    chosen = _plan(name, operands, units) if any(units) else NO_UNITS
    a, b = value_of(x), None if y is None else value_of(y)
    if chosen.converts:
        a = _converted(a, chosen.first_factor, chosen.first_offset)
        b = None if b is None else _converted(b, chosen.second_factor, chosen.second_offset)
    return chosen, a, b


def _converted(value: Numbers, factor: float, offset: float) -> Numbers:
    return value if factor == 1 and offset == 0 else value * factor + offset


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
