"""New readings of y that scatter as the fitted points do."""

import math

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import rms, row_norms
from unsicher.core.source import Source, Traits
from unsicher.core.variance import uncertainties
from unsicher.errors import FitError
from unsicher.fitting.data import Data, flat_errors, in_unit_of_data
from unsicher.fitting.solving.estimate import Estimate, Scatter
from unsicher.measurement import Measurement, MeasurementArray, access
from unsicher.units import difference_unit

# Errors count as equal if they differ by no more than this share.
_ALIKE = 0.02
_STATE_IT = "State the reading's uncertainty instead, as in fit.inverse(Measurement(value, u))."


def mean_reading(given: object, data: Data, estimate: Estimate) -> Measurement:
    values = in_unit_of_data(given, data.y.unit, "reading")
    if values.ndim > 1 or not values.size:
        raise FitError(f"fit.reading takes one reading or a list of them, not the shape {values.shape}.")
    if not np.isfinite(values.value).all() or not np.isfinite(access.quiet_u(values)).all():
        raise FitError("The readings must not be NaN or infinite. Leave such readings out with x[np.isfinite(x)].")
    has_errors = bool(np.any(access.quiet_u(values)))
    # An instrument that read the values has given them its own errors already.
    own = {kind: part for kind, part in estimate.own_errors.items() if kind != "systematic" or not has_errors}
    sizes = _common_sizes(own, estimate)
    if not own and not has_errors and not estimate.lacked_noise:
        raise FitError(f"The fitted points have no error of their own in y, so no scatter applies. {_STATE_IT}")
    # A random error that the values bring along is a part of that scatter.
    brought = _own_noise(flat_errors(values), estimate.y_errors) / (math.hypot(*sizes) or 1.0)
    missing = math.sqrt(np.sum(np.maximum(1 - brought**2, 0))) / values.size
    mean = values.mean() if isinstance(values, MeasurementArray) else values
    errors = [
        (1.0, access.from_source(Source(0.0, size * missing, _traits(kind, part.sources, data))))
        for (kind, part), size in zip(own.items(), sizes, strict=True)
    ]
    return access.chain(mean.value, [(1.0, mean), *errors], data.y.unit)


def _common_sizes(own: dict[str, Scatter], estimate: Estimate) -> list[float]:
    """The size of each part, if their sum is the same for all points."""
    if estimate.options.likelihood == "poisson":
        raise FitError(
            "Counts scatter by their own size, so no one scatter applies. Use us.from_counts(N) for a new one."
        )
    weights = estimate.options.given_weights
    parts_u = [part.u if weights is None else part.u[weights > 0] for part in own.values()]
    if parts_u:
        u = row_norms(np.column_stack(parts_u))
        if np.ptp(u) > _ALIKE * u.max():
            raise FitError(
                f"The errors of the fitted points differ, from {u.min():.2g} to {u.max():.2g}, so no one scatter "
                f"applies to a new reading. {_STATE_IT}"
            )
    return [rms(u) * _readings_in_a_point(part.sources) ** 0.5 for u, part in zip(parts_u, own.values(), strict=True)]


def _readings_in_a_point(sources: list[Source]) -> float:
    """The means of `pooled_readings` scatter less than a reading does. Each takes one of their degrees of freedom."""
    source = sources[0]
    are_means = len(sources) == 1 and source.traits.joint and source.factor is None and np.any(source.value)
    return 1 + source.traits.dof / source.size if are_means and math.isfinite(source.traits.dof) else 1.0


def _own_noise(errors: Jacobian, of_points: Jacobian) -> Floats:
    shared = set(of_points.sources)
    return uncertainties(errors.with_sources(lambda s: s.twin(0.0) if s.traits.systematic or s in shared else s))


def _traits(kind: str, sources: list[Source], data: Data) -> Traits:
    """Those of the points' errors, and one estimate with them if they have just one."""
    first, pools = sources[0].traits, {source.pool for source in sources}
    dof = min(source.traits.dof for source in sources)
    return Traits(
        name=data.source_name("reading (instrument)" if kind == "systematic" else "reading"),
        unit=difference_unit(data.y.unit),
        dof=dof,
        systematic=kind == "systematic",
        widening=first.widening if isinstance(first.widening, float) and len(sources) == 1 else 1.0,
        pool=pools.pop() if len(pools) == 1 and math.isfinite(dof) else None,
    )
