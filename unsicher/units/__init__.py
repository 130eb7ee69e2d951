"""Units: reading, converting and combining them. Pint loads only for a unit that is not in `everyday`."""

from unsicher.units.converting import conversion, converted_unit, si_unit
from unsicher.units.given import as_unit, define_unit, split_quantity
from unsicher.units.pint_adapter import defer_to
from unsicher.units.plans import Plan, plan, power_plan
from unsicher.units.properties import (
    difference_unit,
    has_offset,
    is_difference,
    is_level,
    si_factor,
    si_offset,
    unit_dimension,
)
from unsicher.units.records import unit_from_record, unit_to_record
from unsicher.units.unit import PERCENT, Unit, terms_of

__all__ = [
    "PERCENT",
    "Plan",
    "Unit",
    "as_unit",
    "conversion",
    "converted_unit",
    "defer_to",
    "define_unit",
    "difference_unit",
    "has_offset",
    "is_difference",
    "is_level",
    "plan",
    "power_plan",
    "si_factor",
    "si_offset",
    "si_unit",
    "split_quantity",
    "terms_of",
    "unit_dimension",
    "unit_from_record",
    "unit_to_record",
]
