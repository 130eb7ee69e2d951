"""The uncertain numbers of other packages: those of `uncertainties` are converted, and the others refused with advice.

None of these packages is imported here. Whoever holds one of their numbers has loaded it already.
"""

from __future__ import annotations

import math
import sys
import threading
from typing import Any

import numpy as np

from unsicher.core.jacobian import Registry
from unsicher.core.source import Source, Traits
from unsicher.core.traits import check_u
from unsicher.measurement.records.scalar import Record, from_sensitivities

_CONVERSIONS = {
    "gvar": "For one, write Measurement(x.mean, x.sdev). For a list or a vector, and to keep their correlations, write "
    "us.from_covariance(gvar.mean(xs), gvar.evalcov(xs)).",
    "GTC": "For one, write Measurement(x.x, x.u, dof=x.df). For a list or a vector, and to keep their correlations, "
    "write us.from_covariance([a.x for a in xs], [[GTC.get_covariance(a, b) for b in xs] for a in xs]).",
}
_lock = threading.Lock()


def refuse_foreign(x: object) -> None:
    for kind in type(x).__mro__:
        if (package := kind.__module__.partition(".")[0]) in _CONVERSIONS:
            raise TypeError(f"The numbers of {package} do not mix with measurements. {_CONVERSIONS[package]}")


def advice_for_callers_of_float() -> str:
    """`float` is all that we see of an operator with a gvar on the left, or of the mean of a column of objects."""
    advice = {
        "pandas": ' A pandas column of objects needs .astype("measurement") first.',
        "gvar": f" The numbers of gvar must be converted. {_CONVERSIONS['gvar']}",
    }
    return "".join(text for package, text in advice.items() if sys.modules.get(package))


def is_ufloat(x: object) -> bool:
    return isinstance(x, getattr(sys.modules.get("uncertainties"), "UFloat", ()))


def from_ufloat(x: Any) -> Record:
    """The same dependence on the same independent variables, each of which is one input of ours for all its life."""
    if _is_variable(x):
        source, scale = _input_for(x)
        return from_sensitivities(x.nominal_value, {source: scale}, None, source.traits.name)
    sensitivities: Registry = {}
    for variable, slope in x.derivatives.items():
        # As there, an exact variable adds nothing, even where its slope is NaN.
        if variable.std_dev != 0:
            source, scale = _input_for(variable)
            sensitivities[source] = float(slope) * scale
    return from_sensitivities(x.nominal_value, sensitivities, None)


def _is_variable(x: object) -> bool:
    return isinstance(x, sys.modules["uncertainties.core"].Variable)


class _DerivativesWithSource(dict[object, float]):
    """Takes the place of a variable's own `derivatives`, to hold its source.

    A variable allows neither new attributes nor weak references, so a table of ours would keep it alive for ever.
    """

    __slots__ = ("source",)
    source: Source

    def __reduce__(self) -> tuple[object, ...]:
        # There, a copy is a new variable, and a pickle must load without this package.
        return dict, (), None, None, iter(self.items())


def _input_for(variable: Any) -> tuple[Source, float]:
    """The source, and the factor by which `std_dev` has been changed since that was made."""
    u = variable.std_dev
    with _lock:
        known: Source | None = getattr(variable.derivatives, "source", None)
        if known is not None and known.u == u:
            return known, 1.0
        if known is not None and known.u and math.isfinite(scale := u / known.u) and known.u < math.inf:
            return known, scale
        name = None if variable.tag is None else str(variable.tag)
        holder = _DerivativesWithSource(variable.derivatives)
        check_u(np.asarray(variable.nominal_value), np.asarray(u), "u")
        holder.source = Source(variable.nominal_value, u, Traits(name))
        variable._linear_part.linear_combo = holder
    return holder.source, 1.0
