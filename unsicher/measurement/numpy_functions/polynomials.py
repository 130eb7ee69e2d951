"""Polynomials, with the highest power first. Each coefficient keeps its own unit, as those of a fit do."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import access
from unsicher.measurement.classes import ComplexMeasurement, Measurement, MeasurementArray
from unsicher.measurement.numpy_functions.arguments import measured
from unsicher.measurement.numpy_functions.results import warn_if, with_tangent
from unsicher.measurement.numpy_table import implements
from unsicher.units import Unit, difference_unit
from unsicher.units.products import refuse_offset


def _coefficients(p: object, name: str) -> list[Measurement]:
    found = [access.as_measurement(each) for each in p] if isinstance(p, Iterable) else None
    if found is None or any(each.shape for each in found):
        raise UnsicherError(f"np.{name} needs a vector of coefficients, with the highest power first.")
    return found


def _vector(coefficients: Sequence[Measurement]) -> MeasurementArray:
    numbers, units = measured([each.without_unit() for each in coefficients]), list(map(access.unit_of, coefficients))
    return (
        access.named_vector(numbers, units) if len(set(units)) > 1 else numbers.with_unit(units[0] if units else None)
    )


def _order(m: int, name: str) -> int:
    if int(m) < 0:
        raise UnsicherError(f"np.{name} needs an order m of 0 or more, not {m}.")
    return int(m)


def _unit_of_x(coefficients: Sequence[Measurement]) -> Measurement | None:
    """An exact 1 in the unit that x must have, or None if fewer than two coefficients tell it."""
    ones = [
        (i, access.constant(1.0, difference_unit(access.unit_of(each))))
        for i, each in enumerate(coefficients)
        if not access.fits_any_unit(each)
    ]
    if len(ones) < 2:
        return None
    (i, first), (j, second) = ones[:2]
    return access.constant(1.0, access.unit_of((second / first) ** (1 / (j - i))))


@implements("polyval")
def polyval(p: Iterable[object], x: object) -> Measurement:
    x = measured(x)
    coefficients = [access.operand(coefficient) for coefficient in p] or [0.0]
    result = measured(coefficients[0]) + 0.0 * x.value
    for coefficient in coefficients[1:]:
        result = result * x + coefficient
    return result


@implements("polyder")
def polyder(p: object, m: int = 1) -> MeasurementArray:
    coefficients, m = _coefficients(p, "polyder"), _order(m, "polyder")
    powers = range(len(coefficients) - 1, m - 1, -1)
    return _vector([each * math.perm(n, m) if m else each for n, each in zip(powers, coefficients, strict=False)])


@implements("polyint")
def polyint(p: object, m: int = 1, k: object = None) -> MeasurementArray:
    coefficients, m = _coefficients(p, "polyint"), _order(m, "polyint")
    constants = _coefficients(k, "polyint") if np.ndim(k) else [access.as_measurement(0.0 if k is None else k)]  # type: ignore[arg-type]
    if len(constants) != 1 and len(constants) < m:
        raise UnsicherError(f"np.polyint needs one constant k, or one for each of the {m} integrations.")
    for constant in (constants * m)[:m]:
        refuse_offset("an integral", *map(access.unit_of, coefficients))
        if (x := _unit_of_x(coefficients)) is not None and not access.fits_any_unit(coefficients[-1]):
            unit = access.unit_of(coefficients[-1] * x)
            constant = constant.with_unit(unit) if access.fits_any_unit(constant) else constant.to(unit)
        coefficients = [*(each / (len(coefficients) - i) for i, each in enumerate(coefficients)), constant]
    return _vector(coefficients)


@implements("roots", takes_complex=True)
def roots(p: object) -> Measurement | ComplexMeasurement:
    if is_complex := access.is_complex(p):
        pairs = [access.complex_parts(each) for each in p] if np.iterable(p) else []
        parts = [_coefficients([pair[part] for pair in pairs] or None, "roots") for part in (0, 1)]
    else:
        parts = [_coefficients(p, "roots")]
    factors, unit = _for_plain_x(parts)
    vectors = [measured([each.without_unit() for each in part]) * factors for part in parts]
    numbers: Any = ComplexMeasurement(*vectors) if is_complex else vectors[0]
    if not np.isfinite(numbers.value).all():
        raise UnsicherError("np.roots needs finite coefficients.")
    value = np.roots(numbers.value)
    lost = numbers.size - 1 - value.size
    is_lost_uncertain = any(np.any(access.quiet_u(vector[:lost])) for vector in vectors)
    warn_if(is_lost_uncertain, "The first coefficient is zero, and any change of it adds a root")
    # A root moves by −δp / p′. The product of the distances to the others is p′ without its cancelling terms.
    distances = value[:, None] - value
    np.fill_diagonal(distances, 1.0)
    powers = np.vander(value, numbers.size)
    with np.errstate(all="ignore"):
        factor = -1 / (numbers.value[lost : lost + 1] * distances.prod(axis=1))
        tangents = access.complex_parts(np.where(powers == 0, 0.0, powers * factor[:, None]) @ numbers)
        real, imag = map(measured, map(with_tangent, (value.real, value.imag), tangents, (unit, unit)))
        _warn_of_close_roots(real.without_unit(), imag.without_unit(), np.abs(distances))
    return ComplexMeasurement(real, imag) if np.iscomplexobj(value) else real


def _for_plain_x(parts: Sequence[Sequence[Measurement]]) -> tuple[Floats, Unit | None]:
    """Factors that make the coefficients those for the number that stands before the unit of x; and that unit."""
    # A constant term in °C counts from 0 °C, as it does in np.polyval.
    ones = [
        access.constant(0.0 if all(map(access.fits_any_unit, each)) else 1.0, difference_unit(access.unit_of(each[0])))
        for each in zip(*parts, strict=True)
    ]
    if (x := _unit_of_x(ones)) is None:
        return np.ones(len(ones)), None
    terms = [one * x**n if one.value else one for n, one in enumerate(reversed(ones))]
    try:
        factors = measured(terms[::-1]).value
    except UnitError:
        units = ", ".join(str(access.unit_of(each) or 1) for each in parts[0])
        raise UnitError(f"Coefficients in {units} fit no unit of x. The highest power comes first.") from None
    return factors, access.unit_of(x)


def _warn_of_close_roots(real: MeasurementArray, imag: MeasurementArray, distances: Floats) -> None:
    """Near their meeting, two roots part as a square root does. At this limit they meet within 2 u of its radicand."""
    if real.size < 2:
        return
    np.fill_diagonal(distances, np.inf)
    nearest, gap = distances.argmin(axis=1), distances.min(axis=1)
    u = np.hypot(access.quiet_u(real), access.quiet_u(imag))
    u_of_gap = np.hypot(access.quiet_u(real - real[nearest]), access.quiet_u(imag - imag[nearest]))
    # Roots that move together never meet, and nor does a sharp root meet one that is far off and vague.
    reach = np.minimum(np.where(gap == 0, np.inf, u_of_gap), 2 * np.minimum(u, u[nearest]))
    warn_if(~(4 * reach <= gap), "Two roots are equal, or so close that they may meet within the uncertainty")
