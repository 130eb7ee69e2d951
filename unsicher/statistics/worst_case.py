"""The worst case: contributions added linearly."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Generic, overload

import numpy as np

from unsicher.core import shares
from unsicher.core.floats import Floats, Numbers
from unsicher.core.nonlinearity import check_neglected
from unsicher.core.source import BOUNDED_DISTRIBUTIONS, Source, Traits
from unsicher.errors import UnsicherError
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.notation import Formattable
from unsicher.notation.values import notebook_latex
from unsicher.statistics.result_types import Numbers_co
from unsicher.units import Unit

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarOrText


@dataclass(frozen=True, eq=False, repr=False)
class WorstCase(Formattable, Generic[Numbers_co]):
    """`value` ± `limit`, in `unit`. It prints as a measurement does.

    Get one from `us.worst_case`; the constructor is not public.

    >>> worst = us.worst_case(Measurement(3, 0.3) + Measurement(4, 0.4))
    >>> worst.value, worst.limit
    (7.0, 0.7)
    """

    value: Numbers_co
    limit: Numbers_co
    unit: Unit | None

    @overload
    def as_input(self: WorstCase[float], name: str | None = None) -> Measurement: ...
    @overload
    def as_input(self: WorstCase[Floats], name: str | None = None) -> MeasurementArray: ...
    def as_input(self, name: str | None = None) -> Measurement:
        """A new, independent input with u = limit.

        >>> us.worst_case(us.from_limits(9, 12)).as_input() * 2
        21 ± 3
        """
        value: Numbers = self.value
        return Measurement(value, self.limit, self.unit, name=name)

    def _formatted(self, options: dict[str, Any]) -> str:
        return self._printed().format(**options)

    def _printed(self) -> Measurement:
        # Printing never raises, so this goes past the check for a NaN limit.
        return access.from_source(Source(np.asarray(self.value), self.limit, Traits(unit=self.unit)))

    def __repr__(self) -> str:
        return self.format()

    def __format__(self, spec: str) -> str:
        return format(self._printed(), spec)

    def _repr_latex_(self) -> str:
        printed = self._printed()
        return notebook_latex(printed.value, printed.u, printed.unit)


def limit_of(source: Source) -> Numbers:
    """Δ of each input: the half-width if it is bounded, else its u."""
    if source.traits.limit is not None:
        return source.traits.limit
    u: Numbers = source.u
    return u * BOUNDED_DISTRIBUTIONS.get(source.traits.distribution, 1.0)


@overload
def worst_case(y: ScalarOrText, over: str = "all") -> WorstCase[float]: ...
@overload
def worst_case(y: ArrayInput, over: str = "all") -> WorstCase[Floats]: ...
def worst_case(y: object, over: str = "all") -> WorstCase:
    """The result with the limit Σ|c·Δ|, where Δ is a bounded input's half-width, and otherwise the input's u.

    With `over="systematic"` only the systematic inputs add linearly, and `u_random` is added to their sum. An input
    that enters twice can still cancel, but declared correlations play no part in a linear sum.

    >>> m, a = Measurement(21.6, 0.1, "g"), Measurement(2.00, 0.01, "cm")
    >>> us.worst_case(m / a**3)
    (2.70 ± 0.06) g/cm³
    """
    if over not in ("all", "systematic"):
        raise UnsicherError(f"over={over!r} is unknown; choose from 'all', 'systematic'.")
    y = access.as_measurement(y, texts=True)
    jacobian = access.jacobian_of(y)
    check_neglected(jacobian, access.quiet_u(y))
    limit = shares.power_sum(jacobian, lambda s: limit_of(s) if over == "all" or s.traits.systematic else 0.0, 1)
    limit = limit if over == "all" else limit + y.u_random
    return WorstCase(y.value, limit if y.shape else float(limit), access.unit_of(y))
