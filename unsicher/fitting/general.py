"""`us.fit`: any model, from the user's arguments to the result."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from unsicher.errors import FitWarning, warn
from unsicher.fitting import arguments
from unsicher.fitting.data import checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.guess import guess_of
from unsicher.fitting.model.signature import signature_of
from unsicher.fitting.options import checked_options
from unsicher.fitting.priors import checked_priors
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.solving.least_squares import least_squares
from unsicher.fitting.solving.poisson import maximum_likelihood
from unsicher.fitting.start_values.second_look import CheckedSearch
from unsicher.fitting.together import fit_together
from unsicher.fitting.units.of_parameters import guess_for, model_for, parameter_units
from unsicher.measurement import NamedVector
from unsicher.measurement.hints import ArrayInput


def fit(
    model: str | Callable[..., object],
    x: Values,
    y: Values,
    start: object = None,
    *,
    fixed: Mapping[str, object] | None = None,
    priors: Mapping[str, object] | Fit | NamedVector | None = None,
    bounds: ArrayInput | None = None,
    likelihood: str = "gaussian",
    weights: str | Values = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> Fit:
    """Fit a model: a function f(x, a, b, …), a formula such as "a*exp(-x/tau)", or one of `us.models`.

    x: one predictor, or several as a tuple, a dict or a matrix; the model gets them in that form
    y: real or complex values; for complex ones the model is complex too, and its parameters are real
    start: a sequence, or a dict for some or all parameters; what is missing is estimated from the data
    fixed: a dict of parameters that are not fitted; their uncertainties reach the result
    priors: a dict of measurements, or an earlier fit; these parameters are fitted, with each prior as one more point
    bounds: a dict of (low, high), with None for no bound
    likelihood: "gaussian", or "poisson" for counts
    The other options are those of `fit_line`.

    >>> t = Measurement([0, 1, 2, 3, 4, 5], unit="ms")
    >>> U = Measurement([8.0, 4.0, 2.0, 1.0, 0.5, 0.25], 0.1, "V")
    >>> U0, tau = us.fit("U0*exp(-x/tau)", t, U)
    >>> tau
    (1.44 ± 0.04) ms
    """
    model, fixed = arguments.checked_model(model), arguments.checked_dict(fixed)
    if priors is not None and checked_priors(priors):
        weights_of_part = weights if isinstance(weights, str | None) else [weights]
        return fit_together(
            [(model, x, y)], start, fixed=fixed, priors=priors, bounds=bounds, likelihood=likelihood,
            weights=weights_of_part, scale=scale, x_errors=x_errors, nan_policy=nan_policy,
        )  # fmt: skip
    y, x, weights, held = paired_points(y, x, weights, fixed or None)
    data = checked_data(x, y, several="first", nan_policy=nan_policy, takes_complex=True)
    options = checked_options(data, weights, scale, x_errors, likelihood)
    given = arguments.listed_or_named(start)
    signature = signature_of(model, data, fixed, len(given) if isinstance(given, list) else None)
    constants = arguments.of_kept_points(model, data, arguments.constants_of(signature, held))
    starts = arguments.by_name(signature, constants, given, "start")
    units = arguments.units_of(starts)
    function = model_for(signature, data, constants, units)
    function.remembers(True)
    limits = arguments.checked_bounds(function, data, bounds)
    known = arguments.checked_starts(function, data, starts, limits)
    search = CheckedSearch(function, known, limits, guess_for(function, data, guess_of(model)))
    if likelihood == "poisson":
        estimate = maximum_likelihood(function, data, options, search)
    else:
        estimate = least_squares(function, data, options, search, limits)
    for doubt in search.doubts:
        warn(doubt, FitWarning)
    estimate = estimate._replace(doubts=(*search.doubts, *estimate.doubts), bounds=limits)
    at_bounds = arguments.at_bounds(function, estimate.optimum, limits)
    result = Fit(function, data, estimate, parameter_units(function, data, estimate.optimum.p, units), at_bounds)
    function.remembers(False)
    return result
