"""Warn when a difference of temperatures in K is taken for a temperature.

The unit cannot tell the two apart, since K − K may be a temperature minus a step. Nor can the value: 77 K is as good a
temperature as a difference. The inputs can: when all temperatures rise by one kelvin, a difference stays as it is.
"""

from collections.abc import Callable, Sequence
from typing import Protocol

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.core.hub import Basis, Hub, sources_of
from unsicher.core.jacobian import Jacobian
from unsicher.core.source import Source
from unsicher.core.terms import Term
from unsicher.errors import warn
from unsicher.units import Unit, has_offset, is_difference, si_factor, si_offset, unit_dimension
from unsicher.units.symbol import TEMPERATURE

# From this many kelvins on, a temperature is likelier than a step.
LIKE_A_TEMPERATURE = 200

_Units = Sequence[Unit | None]


class Measured(Protocol):
    """What is needed of a record, whose own operators call for these warnings."""

    _value: float
    _unit: Unit | None

    def _jacobian(self) -> Jacobian: ...
    def _has_one_input(self) -> bool: ...


def check_temperature(x: Measured, scale: Unit) -> None:
    """For a measurement that is converted to, or compared with, °C or °F."""
    unit = x._unit
    if unit is None or has_offset(unit) or is_difference(unit) or unit_dimension(unit) != TEMPERATURE:
        return
    if not x._has_one_input() and _is_difference(x):
        warn(
            f"This value in {unit} is a difference of temperatures, but counts as a temperature in {scale}. Label it "
            f'as a difference with .without_unit().with_unit("Δ{unit}"), or subtract the temperatures in {scale}.',
            UserWarning,
        )


def _is_difference(x: Measured) -> bool:
    sources = x._jacobian().sources
    if all(source.traits.unit is None and not source.traits.units for source in sources):
        # Numbers that got their unit later are temperatures only if they were subtracted as they are.
        return _cancels(x, lambda source: [x._unit], weights=(0.999, 2.001))
    # An error that is added to an exact reading carries that reading's value, which must not count twice.
    shown = {np.asarray(source.value).tobytes() for source in sources if np.any(source.u)}
    twins = {source for source in sources if not np.any(source.u) and np.asarray(source.value).tobytes() in shown}
    return _cancels(x, _units) or (bool(twins) and _cancels(x, lambda s: [None] if s in twins else _units(s)))


def _units(source: Source) -> _Units:
    return source.traits.units or [source.traits.unit]


@np.errstate(all="ignore")
def _cancels(x: Measured, units_of: Callable[[Source], _Units], weights: tuple[float, float] = (0, np.inf)) -> bool:
    terms, size = x._jacobian().terms, si_factor(x._unit)
    if not terms:
        return False
    kelvins = np.asarray(x._value * size)
    # What is larger than the result cannot be a mere step on the way to it. Some elements stand for all.
    limits = np.clip(kelvins[np.isfinite(kelvins)], 0, LIKE_A_TEMPERATURE)
    for least in set(np.quantile(limits, [0, 0.25, 0.5, 1], method="higher")) if limits.size else ():
        from_temperatures, rise, weight = _sums(terms, size, least, units_of)
        cancels = (weights[0] < weight) & (weight < weights[1]) & (np.abs(rise) <= 1e-9 * weight)
        # A cold bath with a correction by k·(T₁ − T₂) is still a temperature, and so is one from other inputs.
        is_most = np.abs(kelvins - from_temperatures) <= np.abs(kelvins) / 4 + 1e-9 * weight
        if np.any(cancels & is_most & (np.minimum(kelvins, LIKE_A_TEMPERATURE) <= least)):
            return True
    return False


def _sums(
    terms: Sequence[Term], size: float, least: float, units_of: Callable[[Source], _Units]
) -> tuple[Numbers, Numbers, Numbers]:
    """The `_figures` of each element."""
    from_temperatures: Numbers = 0.0
    rise = weight = from_temperatures
    for term in terms:
        slope = term.coefficient * size
        own_part, own_rise, own_weight = map(term.pick, _figures(term.basis, least, units_of))
        from_temperatures = from_temperatures + slope * own_part
        rise = rise + slope * own_rise
        weight = weight + np.abs(slope) * own_weight
    return from_temperatures, rise, weight


def _figures(basis: Basis, least: float, units_of: Callable[[Source], _Units]) -> tuple[Floats, Floats, Floats]:
    """For each number of a basis: the part of it that is due to temperatures, its rise with them, and their weight."""
    sources = sources_of(basis)
    if not sources:
        return (np.zeros(basis.size),) * 3
    runs = [
        (*_scale(unit), source.size // len(units))
        for source in sources
        for units in [units_of(source)]
        for unit in units
    ]
    sizes, zeros, counts = zip(*runs, strict=True)
    size, zero = np.repeat([sizes, zeros], counts, axis=1)
    kelvins = np.concatenate([source.value for source in sources], axis=None) * size + zero
    rise = np.where(kelvins > least, 1 / size, 0.0)
    part = np.where(rise, kelvins * rise, 0.0)
    if isinstance(basis, Hub):
        return basis.applied(part), basis.applied(rise), basis.applied(rise, absolute=True)
    return part, rise, rise


def _scale(unit: Unit | None) -> tuple[float, float]:
    """The size and the zero of a unit of temperatures, in K. NaN for any other unit."""
    if unit is None or unit_dimension(unit) != TEMPERATURE or is_difference(unit):
        return np.nan, np.nan
    return si_factor(unit), si_offset(unit)
