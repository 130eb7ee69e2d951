# mypy: disable-error-code="overload-overlap"
"""Inputs whose uncertainty follows from what is known about them: limits, or counting statistics."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, overload

import numpy as np

from unsicher.core.source import BOUNDED_DISTRIBUTIONS, Source
from unsicher.core.traits import checked_traits
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.statistics.argument_checks import first_where, numbers_and_unit
from unsicher.units import as_unit, si_factor, unit_dimension

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarOrText

_FOR_A_RATE = "For a rate, write us.from_counts(N) / t, and subtract a background afterwards."


@overload
def from_limits(
    low: ScalarOrText,
    high: ScalarOrText,
    unit: object = None,
    *,
    distribution: str = ...,
    dof: float = ...,
    name: str | None = None,
    systematic: bool = False,
) -> Measurement: ...
@overload
def from_limits(
    low: ScalarOrText | ArrayInput,
    high: ScalarOrText | ArrayInput,
    unit: object = None,
    *,
    distribution: str = ...,
    dof: float = ...,
    name: str | None = None,
    systematic: bool = False,
) -> MeasurementArray: ...
def from_limits(
    low: object,
    high: object,
    unit: object = None,
    *,
    distribution: str = "rectangular",
    dof: float = math.inf,
    name: str | None = None,
    systematic: bool = False,
) -> Measurement:
    """A value that is only known to lie between two limits (numbers or arrays).

    u is the half-width over √3 for "rectangular", √6 for "triangular" and √2 for "arcsine".

    >>> x = us.from_limits(9, 12)
    >>> x, round(us.worst_case(x).limit, 9)
    (10.5 ± 0.9, 1.5)
    """
    if distribution not in BOUNDED_DISTRIBUTIONS:
        choices = ", ".join(map(repr, BOUNDED_DISTRIBUTIONS))
        raise UnsicherError(f"distribution={distribution!r} does not suit limits; choose from {choices}.")
    low, high = access.paired(low, high)
    lows, low_unit = numbers_and_unit(low, as_unit(unit), "limits", "Pass their .value.")
    highs, common_unit = numbers_and_unit(high, low_unit, "limits", "Pass their .value.")
    try:
        lows, highs = np.broadcast_arrays(lows, highs)
    except ValueError:
        raise UnsicherError(f"The limits have the shapes {lows.shape} and {highs.shape}; they must match.") from None
    for limits in (lows, highs):
        if not (finite := np.isfinite(limits)).all():
            raise UnsicherError(f"Both limits must be finite numbers, but one is {first_where(~finite, limits)}.")
    if (reversed_ := lows > highs).any():
        raise UnsicherError(
            f"The limits are reversed: low is {first_where(reversed_, lows)}, above high, {highs[reversed_][0]:.15g}. "
            "Pass the lower limit first; for a value x with a half-width a, pass x - a and x + a."
        )
    u = (highs / 2 - lows / 2) / BOUNDED_DISTRIBUTIONS[distribution]
    traits = checked_traits(name, common_unit, dof, systematic, distribution)
    return access.in_rows_of(access.from_source(Source(lows / 2 + highs / 2, u, traits)), (low, high))


@overload
def from_counts(counts: ScalarOrText, *, name: str | None = None) -> Measurement: ...
@overload
def from_counts(counts: ArrayInput, *, name: str | None = None) -> MeasurementArray: ...
def from_counts(counts: object, *, name: str | None = None) -> Measurement:
    """Numbers of counted events (one, or an array), each with the Poisson uncertainty √N. A count of 0 gets u = 0.

    >>> us.from_counts(95) + us.from_counts(105)
    200 ± 15
    """
    numbers, unit = numbers_and_unit(counts, None, "counts", "Pass their .value.")
    if unit is not None and (unit_dimension(unit) or si_factor(unit) != 1):
        raise UnitError(f"Counts are plain numbers, not values in {unit}. {_FOR_A_RATE}")
    wrong = ~np.isfinite(numbers) | (numbers < 0) | (numbers != np.floor(numbers))
    if wrong.any():
        raise UnsicherError(
            f"Counts must be whole numbers and not negative, but one is {first_where(wrong, numbers)}. {_FOR_A_RATE}"
        )
    traits = checked_traits(name, None)._replace(counts=True)
    return access.in_rows_of(access.from_source(Source(numbers.copy(), np.sqrt(numbers), traits)), [counts])
