"""How the layers above look into a fit, beyond its public members. Arrays are flat, and in the units of the data.

For complex y they run through the real parts and then through the imaginary ones.
"""

from typing import NamedTuple

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian, combination
from unsicher.core.variance import uncertainties
from unsicher.fitting import complex_parts
from unsicher.fitting.data import in_unit_of_data
from unsicher.fitting.distributions.histogram import Histogram
from unsicher.fitting.distributions.result import DistributionFit
from unsicher.fitting.result.contour import Contour, contour
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.profile import Profiler
from unsicher.measurement import Measurement, MeasurementArray, access


class Method(NamedTuple):
    model_text: str
    # "gaussian" or "poisson".
    likelihood: str
    # The points' errors are "stated", come from the "scatter", or have had noise "added".
    scale: str


def method_of(fit: Fit) -> Method:
    return Method(fit._model_text, fit._estimate.options.likelihood, fit._estimate.scale)


def parts_of(fit: Fit) -> list[tuple[str | None, Fit]]:
    """The fits that have one series of points each, with their names if there are several."""
    return [(str(key) if len(fit.parts) > 1 else None, part) for key, part in fit.parts.items()] or [(None, fit)]


def shared_names(fit: Fit) -> list[str]:
    """The parameters that several parts have under their own names."""
    return [name for name in fit.names if sum(name in part.names for part in fit.parts.values()) > 1]


def predictors_of(fit: Fit) -> list[tuple[str, Measurement]]:
    """Each in the shape of y, with its own name or else the one that the fit gave it."""
    return [(x.name or name, x) for name, x in zip(fit._data.layout.names, fit._data.predictors, strict=True)]


def y_name(fit: Fit) -> str:
    return fit._data.y.name or "y"


def y_values(fit: Fit) -> Floats:
    return fit._data.y_values


def residuals_of(fit: Fit) -> Floats:
    """The values of y − fit(x)."""
    return fit._misses


def y_uncertainties(fit: Fit) -> Floats:
    """As the fit took them."""
    return uncertainties(fit._estimate.y_errors)


def x_uncertainties(fit: Fit) -> Floats:
    """Of the first predictor. Errors that the fit ignored are still those of the data; the scatter replaces them."""
    if fit._estimate.scale == "scatter":
        return uncertainties(fit._estimate.x_errors[0])
    return np.ravel(access.quiet_u(fit._data.predictors[0]))


def effective_uncertainties(fit: Fit) -> Floats:
    """The error of y together with that which x causes through the slope of the model."""
    estimate = fit._estimate
    shares: list[tuple[float | Floats, Jacobian]] = [(1.0, estimate.y_errors)]
    if fit._model is not None and any(errors.terms for errors in estimate.x_errors):
        slopes = fit._model.slopes(estimate.x, estimate.optimum.p)
        shares += [(-slope, errors) for slope, errors in zip(slopes, estimate.x_errors, strict=True)]
    return uncertainties(combination(estimate.y_errors.shape, shares))


def predicted(fit: Fit, x: Floats, part: int) -> MeasurementArray:
    """The model at values of its only predictor, in whichever form the fit got that. Part 1 is the imaginary one."""
    return access.as_array(complex_parts.parts_of(fit(fit._data.layout.packed([x])))[part])


def components_of(fit: Fit, x: Floats) -> list[Floats]:
    """The single peaks of a model that has several, at values of its only predictor."""
    return [] if fit._model is None else fit._model.components([x], fit._estimate.optimum.p)


def profiler_of(fit: Fit, key: object, p: float) -> Profiler:
    fit, key = fit._in_whole(key)
    return Profiler(fit._usable_model(), fit._estimate, fit.params, key, p)


def contour_of(fit: Fit, a: object, b: object, p: float) -> Contour:
    (fit, a), (_, b) = fit._in_whole(a), fit._in_whole(b)
    return contour(fit._usable_model(), fit._estimate, fit.params, (a, b), p)


def histogram_of(fit: Fit) -> Histogram | None:
    """That of the samples, if a distribution was fitted."""
    return fit._findings.histogram if isinstance(fit, DistributionFit) else None


def as_x(fit: Fit, given: object, what: str) -> Measurement:
    """A value in the unit of the first predictor. `what` names it if the unit does not suit."""
    return in_unit_of_data(given, fit._data.layout.units[0], what)
