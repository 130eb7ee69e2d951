"""Units: reading, converting and combining them. Pint loads when the first unit is read."""

from unsicher.units.converting import conversion, converted_unit, si_unit
from unsicher.units.given import as_unit, define_unit, split_quantity
from unsicher.units.pint_adapter import defer_to
from unsicher.units.plans import Plan, plan, power_plan
from unsicher.units.records import unit_from_record, unit_to_record
from unsicher.units.unit import PERCENT, Unit

__all__ = [
    "PERCENT",
    "Plan",
    "Unit",
    "as_unit",
    "conversion",
    "converted_unit",
    "defer_to",
    "define_unit",
    "plan",
    "power_plan",
    "si_unit",
    "split_quantity",
    "unit_from_record",
    "unit_to_record",
]
