"""The units of products and powers, tidied as a physicist would by hand."""

import math
from fractions import Fraction
from itertools import combinations

from unsicher.errors import UnitError
from unsicher.units import vocabulary
from unsicher.units.converting import refuse_level, si_unit
from unsicher.units.pint_adapter import exact_exponent
from unsicher.units.symbol import ONE, Symbol, Terms, angle_of, collect, dimension_of, factor_of, raised
from unsicher.units.unit import MAX_POWER, Unit, as_float, terms_of, unit_of


def product(first: Unit | None, second: Unit | None, sign: int) -> tuple[float, Unit | None]:
    """Factor and unit of first·second (sign 1) or first/second (sign -1)."""
    refuse_offset("A product or quotient", first, second)
    if second is None:
        return 1.0, first
    if first is None and sign == 1:
        return 1.0, second
    left, right = terms_of(first), raised(second._terms, Fraction(sign))
    terms = collect(left + tuple((_counterpart(symbol, left), power) for symbol, power in right))
    terms = _without_reciprocals(terms)
    if not dimension_of(terms):
        terms = _without_cancelled_dimensions(terms)
    if sign == 1:
        terms = _without_arc_angles(terms, left, right)
    return _result(left + right, _without_ratios(terms))


def power(unit: Unit | None, exponent: float) -> tuple[float, Unit | None]:
    """The factor for the base, and the unit of its power."""
    if unit is None or exponent == 1:
        return 1.0, unit
    refuse_offset("A power", unit)
    exact = exact_exponent(exponent) if abs(exponent) <= MAX_POWER else None
    if exact is None or not math.isclose(exact, exponent, rel_tol=1e-14):
        if unit._dimension:
            raise UnitError(
                f"Cannot raise {unit} to the power {exponent}, which is no simple fraction; "
                "divide by a reference value or use .without_unit() first."
            )
        return unit._si_factor, None
    base = unit._terms
    if not unit._dimension and not all(s.is_angle and (n * exact).denominator == 1 for s, n in base):
        base = ()
    elif _has_roots(raised(base, exact)):
        # The root of J/kg is m/s, and that of H·F is s.
        in_bases = tuple((vocabulary.require(name), n) for name, n in unit._dimension)
        if not _has_roots(raised(in_bases, exact)):
            return unit._si_factor, si_unit(unit_of(raised(in_bases, exact)))
    return _result(unit._terms, base)[0], unit_of(collect(raised(base, exact)))


def refuse_offset(operation: str, *units: Unit | None) -> None:
    """Refuse °C, °F and levels where the result would depend on their arbitrary zero."""
    refuse_level(f"{operation} with a level depends on its arbitrary reference", *units)
    for unit in units:
        if unit is not None and unit._is_offset:
            raise UnitError(
                f"{operation} with a temperature in {unit} depends on the scale's arbitrary zero; "
                'convert it with .to("K") first, or subtract a reference temperature. '
                f"The parameters of a fit against {unit} count from 0 {unit}, so for them subtract that."
            )


def _result(raw: Terms, tidy: Terms) -> tuple[float, Unit | None]:
    unit = unit_of(tidy)
    return as_float(factor_of(raw) / factor_of(tidy), f"a product in {unit}"), unit


def _has_roots(terms: Terms) -> bool:
    return any(n.denominator != 1 for _, n in terms)


def _counterpart(symbol: Symbol, terms: Terms) -> Symbol:
    """The symbol among `terms` that measures the same thing, so that m·cm becomes m²."""
    alike = [other for other, _ in terms if (other.dimension, other.angle) == (symbol.dimension, symbol.angle)]
    return symbol if symbol in alike or not alike else alike[0]


def _without_reciprocals(terms: Terms) -> Terms:
    """Hz cancels s, and S cancels Ω: h·f is in J, and c/f in m."""
    for (first, m), (second, n) in combinations(terms, 2):
        pair = ((first, ONE), (second, ONE))
        if first.dimension and m * n > 0 and not (dimension_of(pair) or first.angle or second.angle):
            return _without_reciprocals(collect(terms + raised(pair, -min(m, n, key=abs))))
    return terms


def _without_cancelled_dimensions(terms: Terms) -> Terms:
    """kHz·ms is a number, and rpm·s an angle."""
    dimensional = tuple(term for term in terms if term[0].dimension)
    kept = tuple(term for term in terms if not term[0].dimension)
    if not angle_of(dimensional):
        return kept
    return collect([*kept, (_counterpart(vocabulary.require("rad"), kept), angle_of(dimensional))])


def _without_arc_angles(terms: Terms, left: Terms, right: Terms) -> Terms:
    """An angle times a length is a length: r·φ is in m, ω·r in m/s and ħ·ω in J."""
    for angular, other in ((left, right), (right, left)):
        lengths = {symbol for symbol, n in other if n * dict(symbol.dimension).get("m", 0) > 0 and n > 0}
        if angle_of(angular) > 0 and not angle_of(other) and any(s in lengths and n > 0 for s, n in terms):
            return tuple(term for term in terms if not term[0].is_angle)
    return terms


def _without_ratios(terms: Terms) -> Terms:
    """5 % of a length is a length. A ratio stays only as the whole numerator, as in %/K."""
    above = [term for term in terms if term[1] > 0]
    return tuple(term for term in terms if not term[0].is_ratio or (above == [term] and term[1] == 1))
