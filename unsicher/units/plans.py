"""What each operation does with units: how its operands convert, and the unit of its result."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import lru_cache

from unsicher.errors import UnitError
from unsicher.units import products
from unsicher.units.converting import converted_unit, doubt_about_turns, quiet_conversion, refuse_level, scale
from unsicher.units.grammar import parse_unit
from unsicher.units.levels import DECIBEL
from unsicher.units.symbol import TEMPERATURE
from unsicher.units.unit import Unit, label


@dataclass(frozen=True, slots=True)
class Plan:
    """Take each operand to `value * factor + offset`, apply the plain function, and label the result `unit`."""

    unit: Unit | None = None
    first_factor: float = 1.0
    first_offset: float = 0.0
    second_factor: float = 1.0
    second_offset: float = 0.0
    doubt: str = ""  # a warning for whoever carries the plan out
    converts: bool = field(init=False)

    def __post_init__(self) -> None:
        changes = (self.first_factor, self.first_offset, self.second_factor, self.second_offset) != (1, 0, 1, 0)
        object.__setattr__(self, "converts", changes)


@lru_cache(maxsize=4096)
def plan(operation: str, first: Unit | None, second: Unit | None = None) -> Plan:
    """The plan for a NumPy ufunc by name, for "compare" or for "sum". Any other name demands pure numbers."""
    if first is None and second is None:
        return Plan()
    return _RULES.get(operation, _pure_numbers)(operation, first, second)


@lru_cache(maxsize=4096)
def power_plan(unit: Unit | None, exponent: float) -> Plan:
    """The plan for a power with an exact exponent."""
    factor, result = products.power(unit, float(exponent))
    return Plan(result, factor)


def _pure_numbers(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    for unit in (first, second):
        if unit is not None and unit._dimension:
            needs = "an angle or a pure number" if operation in ("sin", "cos", "tan") else "a pure number"
            raise UnitError(
                f"{operation} needs {needs}, not a value in {unit}; "
                "divide by a reference value in that unit, or use .without_unit()."
            )
    return Plan(None, scale(first, None), second_factor=scale(second, None))


def _require_one_dimension(operation: str, first: Unit | None, second: Unit | None) -> None:
    if (first._dimension if first else ()) != (second._dimension if second else ()):
        verb = operation if operation in ("add", "subtract", "compare") else f"take {operation} of"
        refuse_level(f"Cannot {verb} {label(first)} and {label(second)}", first, second)
        hint = "check the formula" if first and second else "give the number a unit, as in Measurement(2, unit='m')"
        if None in (first, second) and any(unit and unit._is_offset for unit in (first, second)):
            hint = 'to get kelvins, use .to("K"), and give a step its unit, as in Measurement(2, unit="K")'
        raise UnitError(f"Cannot {verb} {label(first)} and {label(second)}, as their dimensions differ; {hint}.")


def _in_first_unit(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    _require_one_dimension(operation, first, second)
    if first and second and first._is_offset and second._is_difference:
        quiet_conversion(first, second)  # refuses a temperature against a difference, in this order too
    factor, offset = quiet_conversion(second, first)
    return Plan(first, second_factor=factor, second_offset=offset, doubt=doubt_about_turns(second, first))


def _from_true_zero(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    products.refuse_offset(operation, first, second)
    return _in_first_unit(operation, first, second)


def _add_or_subtract(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    if first and second and (first._level_of or second._level_of):
        return _with_level(operation, first, second)
    _require_one_dimension(operation, first, second)
    if first is None or second is None or first._dimension != TEMPERATURE:
        return _in_first_unit(operation, first, second)
    if operation == "subtract" and second._is_offset:
        if first._is_difference:
            raise UnitError(f"Cannot subtract a temperature in {second} from {label(first)}; swap them, or add.")
        difference = first._difference if first._is_offset else _difference_in(first)
        return replace(_in_first_unit(operation, first, second), unit=difference)
    if first._is_offset and second._is_offset:
        raise sum_of_temperatures(first)
    # From here on one operand is a step on the other's scale, so no offset applies.
    if second._is_offset or (operation == "add" and first._is_difference and not second._is_difference):
        return Plan(second, scale(first, second))
    return Plan(first, second_factor=scale(second, first))


def _with_level(operation: str, first: Unit, second: Unit) -> Plan:
    if second._dimension == DECIBEL:
        return Plan(first, second_factor=scale(second, first._difference))
    if operation == "subtract":
        return replace(_in_first_unit(operation, first, second), unit=first._difference)
    if first._dimension != DECIBEL:
        refuse_level(f"Cannot add {first} and {second}", first, second)
    return Plan(second, scale(first, second._difference))


def _difference_in(unit: Unit) -> Unit | None:
    return converted_unit(parse_unit("ΔK"), unit)


def sum_of_temperatures(unit: Unit) -> UnitError:
    """The error for a sum that does not end in a mean."""
    return UnitError(
        f"A sum of temperatures in {unit} depends on the scale's arbitrary zero; give a step in K, "
        'take a mean as (a + b) / 2 or with .mean(), or convert with .to("K") first.'
    )


def _sum(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    refuse_level("Levels have no sum", first)
    if first is not None and first._is_offset:
        raise sum_of_temperatures(first)
    return Plan(first)


def _product(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    factor, unit = products.product(first, second, -1 if operation == "divide" else 1)
    return Plan(unit, factor)


def _angle_conversion(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    source, target = ("°", "rad") if operation in ("deg2rad", "radians") else ("rad", "°")
    return Plan(parse_unit(target), scale(first, parse_unit(source)))


def _scaled_by_power_of_two(operation: str, first: Unit | None, second: Unit | None) -> Plan:
    products.refuse_offset(operation, first)
    return replace(_pure_numbers(operation, None, second), unit=first)


_Rule = Callable[[str, Unit | None, Unit | None], Plan]
_EXPONENTS = {"square": 2, "sqrt": 1 / 2, "cbrt": 1 / 3, "reciprocal": -1}


def _unitless(rule: _Rule) -> _Rule:
    return lambda operation, first, second: replace(rule(operation, first, second), unit=None)


_RULES_BY_GROUP: dict[str, _Rule] = {
    "add subtract": _add_or_subtract,
    "sum": _sum,
    "multiply divide matmul vecdot matvec vecmat": _product,
    " ".join(_EXPONENTS): lambda operation, first, _: power_plan(first, _EXPONENTS[operation]),
    "maximum minimum fmax fmin nextafter": _in_first_unit,
    "compare equal not_equal less less_equal greater greater_equal": _unitless(_in_first_unit),
    "hypot remainder fmod divmod": _from_true_zero,
    "arctan2 floor_divide": _unitless(_from_true_zero),
    "positive negative absolute fabs conjugate copysign floor ceil rint trunc modf": lambda _, first, __: Plan(first),
    "sign signbit isnan isinf isfinite": lambda *_: Plan(),
    "spacing": lambda _, first, __: Plan(first and first._difference),
    "heaviside": lambda operation, _, second: _pure_numbers(operation, None, second),
    "ldexp": _scaled_by_power_of_two,
    "deg2rad radians rad2deg degrees": _angle_conversion,
}
_RULES = {operation: rule for group, rule in _RULES_BY_GROUP.items() for operation in group.split()}
