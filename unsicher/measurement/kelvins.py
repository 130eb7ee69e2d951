"""Warn when a difference of temperatures in K is taken for a temperature.

The unit cannot tell the two apart, since K − K may be a temperature minus a step. Nor can the value: 77 K is as good a
temperature as a difference. The inputs can: when all temperatures rise by one kelvin, a difference stays as it is.
"""

from typing import Any

import numpy as np

from unsicher.core.hub import Basis, Hub, sources_of
from unsicher.core.matrices import Floats
from unsicher.core.source import Source
from unsicher.errors import warn
from unsicher.units import Unit
from unsicher.units.symbol import TEMPERATURE

# From this many kelvins on, a temperature is likelier than a step.
LIKE_A_TEMPERATURE = 200


def check_temperature(x: Any, scale: Unit) -> None:
    """For a measurement that is converted to, or compared with, °C or °F."""
    unit = x._unit
    if unit is None or unit._is_offset or unit._is_difference or unit._dimension != TEMPERATURE:
        return
    if not _has_one_input(x) and _is_difference(x):
        warn(
            f"This value in {unit} is a difference of temperatures, but counts as a temperature in {scale}. Label it "
            f'as a difference with .without_unit().with_unit("Δ{unit}"), or subtract the temperatures in {scale}.',
            UserWarning,
        )


def _has_one_input(x: Any) -> bool:
    """Whether each element depends on a single input, so that nothing can cancel. Quick, as it is the common case."""
    if type(x._value) is float:
        return type(x._tape) is Source
    return [type(term.basis) for term in x._jacobian().terms] == [Source]


@np.errstate(all="ignore")
def _is_difference(x: Any) -> bool:
    terms, size = x._jacobian().terms, x._unit._si_factor
    if not terms:
        return False
    kelvins = np.asarray(x._value * size)
    # What is larger than the result cannot be a mere step on the way to it.
    least = min(LIKE_A_TEMPERATURE, np.fmax.reduce(np.abs(kelvins), axis=None, initial=0.0))
    from_temperatures = rise = weight = 0.0
    for term in terms:
        slope = term.coefficient * size
        own_part, own_rise, own_weight = map(term.pick, _figures(term.basis, least))
        from_temperatures = from_temperatures + slope * own_part
        rise = rise + slope * own_rise
        weight = weight + np.abs(slope) * own_weight
    cancels = (weight > 0) & (np.abs(rise) <= 1e-9 * weight)
    # A cold bath with a small correction by k·(T₁ − T₂) is still a temperature, and so is one from other inputs.
    is_most = np.abs(kelvins - from_temperatures) <= np.abs(kelvins) / 2 + 1e-9 * weight
    return bool(np.any(cancels & is_most))


def _figures(basis: Basis, least: float) -> tuple[Floats, Floats, Floats]:
    """For each number of a basis: the part of it that is due to temperatures, its rise with them, and their weight."""
    sources = sources_of(basis)
    if not sources:
        return (np.zeros(basis.size),) * 3
    runs = [
        (*_scale(unit), 1 if source.traits.units else source.size)
        for source in sources
        for unit in source.traits.units or [source.traits.unit]
    ]
    sizes, zeros, counts = zip(*runs, strict=True)
    size, zero = np.repeat([sizes, zeros], counts, axis=1)
    kelvins = np.concatenate([source.value for source in sources], axis=None) * size + zero
    rise = np.where(kelvins > least, 1 / size, 0.0)
    part = np.where(rise, kelvins * rise, 0.0)
    if isinstance(basis, Hub):
        return basis.matrix @ part, basis.matrix @ rise, abs(basis.matrix) @ rise
    return part, rise, rise


def _scale(unit: Unit | None) -> tuple[float, float]:
    """The size and the zero of a unit of temperatures, in K. NaN for any other unit."""
    if unit is None or unit._dimension != TEMPERATURE or unit._is_difference:
        return np.nan, np.nan
    return unit._si_factor, unit._si_offset
