"""Coverage intervals and expanded uncertainties."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Generic, overload

import numpy as np
from numpy.typing import ArrayLike

from unsicher.core.floats import Floats, Numbers
from unsicher.errors import UnsicherError
from unsicher.measurement import access
from unsicher.notation import Printable, escape, inline
from unsicher.notation.values import format_values
from unsicher.settings import Options
from unsicher.statistics import student
from unsicher.statistics.number_text import number, without_noise
from unsicher.statistics.result_types import Numbers_co
from unsicher.units import PERCENT, Unit

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarOrText


@dataclass(frozen=True, eq=False, repr=False)
class Expanded(Printable, Generic[Numbers_co]):
    """`value` ± `U` holds the true value with the probability `p`; `U` is `k` standard uncertainties.

    The numbers are in `unit`. Get one from `us.expanded`; the constructor is not public.

    >>> result = us.expanded(Measurement(9.81, 0.02), k=2)
    >>> result.U, round(result.p, 4)
    (0.04, 0.9545)
    """

    value: Numbers_co
    U: Numbers_co
    # For an array, the one that was given is a float, and the other an array.
    k: Numbers_co | float
    p: Numbers_co | float
    unit: Unit | None

    def _written(self, style: Options) -> str:
        options = {name: getattr(style, name) for name in ("rounding", "digits", "notation", "exponent", "decimal")}
        result = inline(format_values(self.value, self.U, self.unit, markup=style.markup, **options), style)
        if not np.size(self.value):
            return result
        # Enough digits that a probability near 1 does not read as 100 %.
        digits = max(4, 1 - math.floor(math.log10(np.fmax(1 - np.max(self.p), 1e-14))))
        k, p = _span(self.k, 3, None, style), _span(100 * self.p, digits, PERCENT, style)
        return f"{result} (k = {k}{';' if style.decimal == ',' else ','} p = {p})"


def _span(numbers: ArrayLike, digits: int, unit: Unit | None, style: Options) -> str:
    """One number, or the smallest and the largest."""
    ends = (without_noise(end.reduce(np.ravel(numbers)), digits) for end in (np.fmin, np.fmax))
    return escape(" to ", style).join(dict.fromkeys(number(end, style, unit=unit) for end in ends))


@overload
def expanded(y: ScalarOrText, p: float | None = None, *, k: float | None = None) -> Expanded[float]: ...
@overload
def expanded(y: ArrayInput, p: float | None = None, *, k: float | None = None) -> Expanded[Floats]: ...
def expanded(y: object, p: float | None = None, *, k: float | None = None) -> Expanded:
    """The expanded uncertainty U = k·u, for a probability `p` (by default 0.95) or a coverage factor `k`.

    The one follows from the other by Student's t with the effective degrees of freedom. Inputs that were widened
    already count with their standard uncertainty.

    >>> us.expanded(Measurement(9.81, 0.02, "m/s^2", dof=9))
    (9.81 ± 0.05) m/s² (k = 2.26, p = 95 %)
    """
    y = access.as_measurement(y, texts=True)
    # A missing value has no degrees of freedom, and must not stop the others.
    dof = np.where(np.isnan(own := y.dof), math.inf, own)
    factor: Numbers
    probability: Numbers
    if k is None:
        probability = student.probability(p)
        factor = student.coverage_factor(dof, probability)
    elif p is None:
        factor = student.positive(k, "k")
        probability = 1 - student.tail_probability(dof, factor)
    else:
        raise UnsicherError("Give p or k, not both; the one follows from the other.")
    return Expanded(y.value, factor * student.standard_u(y), factor, probability, access.unit_of(y))


@overload
def interval(y: ScalarOrText, p: float = ...) -> tuple[float, float]: ...
@overload
def interval(y: ArrayInput, p: float = ...) -> tuple[Floats, Floats]: ...
def interval(y: object, p: float = student.USUAL_PROBABILITY) -> tuple[Numbers, Numbers]:
    """The ends of the interval that holds the true value with the probability `p`, as numbers in the unit of `y`.

    It assumes a result that is about normal. Where one bounded input dominates, use `us.monte_carlo`.

    >>> low, high = us.interval(us.from_readings([9.79, 9.83, 9.80, 9.82]))
    >>> round(low, 3), round(high, 3)
    (9.781, 9.839)
    """
    y = access.as_measurement(y, texts=True)
    # Without its unit, a vector of parameters in different units has intervals too.
    result = expanded(y.without_unit(), p)
    return result.value - result.U, result.value + result.U
