"""`us.fit`: any model, from the user's arguments to the result."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence

import numpy as np

import unsicher.fitting.common_models as models
from unsicher.errors import FitError, FitWarning, UnitError, warn
from unsicher.fitting.data import Data, checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import guess_of
from unsicher.fitting.model.signature import Signature, signature_of
from unsicher.fitting.options import checked_options
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.solving.least_squares import least_squares
from unsicher.fitting.solving.minimum import Bounds, Optimum
from unsicher.fitting.solving.poisson import maximum_likelihood
from unsicher.fitting.start_values.second_look import CheckedSearch
from unsicher.fitting.units.of_parameters import guess_for, model_for, parameter_units, unit_like_data
from unsicher.measurement import Measurement, access
from unsicher.measurement.hints import ArrayInput


def fit(
    model: str | Callable[..., object],
    x: Values,
    y: Values,
    start: object = None,
    *,
    fixed: Mapping[str, object] | None = None,
    bounds: ArrayInput | None = None,
    likelihood: str = "gaussian",
    weights: str | Values = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> Fit:
    """Fit a model: a function f(x, a, b, …), a formula such as "a*exp(-x/tau)", or one of `us.models`.

    x: one predictor, or several as a tuple, a dict or a matrix; the model gets them in that form
    start: a sequence, or a dict for some or all parameters; what is missing is estimated from the data
    fixed: a dict of parameters that are not fitted; their uncertainties reach the result
    bounds: a dict of (low, high), with None for no bound
    likelihood: "gaussian", or "poisson" for counts
    The other options are those of `fit_line`.

    >>> t = Measurement([0, 1, 2, 3, 4, 5], unit="ms")
    >>> U = Measurement([8.0, 4.0, 2.0, 1.0, 0.5, 0.25], 0.1, "V")
    >>> U0, tau = us.fit("U0*exp(-x/tau)", t, U)
    >>> tau
    (1.44 ± 0.04) ms
    """
    if isinstance(model, str) and model in models.__all__:
        model = getattr(models, model)
    if model is models.peaks:
        raise TypeError("Say how many peaks there are, as in us.fit(us.models.peaks(2), x, y).")
    if not callable(model) and not isinstance(model, str):
        raise TypeError("us.fit takes the model first, then x and y, as in us.fit('a*exp(-x/tau)', x, y).")
    if fixed is not None and not isinstance(fixed, Mapping):
        raise TypeError(f"fixed is a dict of values by name, such as {{'c': 0}}, not {fixed!r:.40}.")
    y, x, weights, fixed = paired_points(y, x, weights, fixed)
    data = checked_data(x, y, several="first", nan_policy=nan_policy)
    options = checked_options(data, weights, scale, x_errors, likelihood)
    if hasattr(start, "to_dict") and all(isinstance(key, str) for key in start.index):  # type: ignore[attr-defined]  # a Series
        start = start.to_dict()
    if start is not None and not isinstance(start, Mapping):
        start = list(start) if np.iterable(start) and not isinstance(start, str) else [start]
    signature = signature_of(model, data, fixed or (), len(start) if isinstance(start, list) else None)
    constants = {name: data.of_kept_points(value) for name, value in _checked_fixed(signature, fixed).items()}
    starts = _by_name(signature, constants, start, "start")
    units = {
        name: unit
        for name, value in starts.items()
        if (unit := access.unit_of(access.operand(value, texts=True))) is not None
    }
    function = model_for(signature, data, constants, units)
    function.remembers(True)
    limits = _checked_bounds(function, data, bounds)
    known = _checked_starts(function, data, starts, limits)
    search = CheckedSearch(function, known, limits, guess_for(function, data, guess_of(model)))
    if likelihood == "poisson":
        estimate = maximum_likelihood(function, data, options, search)
    else:
        estimate = least_squares(function, data, options, search, limits)
    for doubt in search.doubts:
        warn(doubt, FitWarning)
    estimate = estimate._replace(doubts=(*search.doubts, *estimate.doubts), bounds=limits)
    at_bounds = _at_bounds(function, estimate.optimum, limits)
    result = Fit(function, data, estimate, parameter_units(function, data, estimate.optimum.p, units), at_bounds)
    function.remembers(False)
    return result


def _checked_fixed(signature: Signature, fixed: Mapping[str, object] | None) -> dict[str, object]:
    given = {signature.known(name, "fixed"): value for name, value in (fixed or {}).items()}
    if set(signature.names) <= set(given):
        raise FitError("The model has no parameter left to fit.")
    # Whole numbers stay whole, as the model may count with them.
    kept = {name for name, value in given.items() if name in signature.settings or type(value) is int}
    return {name: value if name in kept else access.operand(value, texts=True) for name, value in given.items()}


def _by_name(
    signature: Signature, fixed: Mapping[str, object], given: ArrayInput | None, what: str
) -> dict[str, object]:
    """The entries of a dict or a sequence for the parameters that are fitted."""
    free = [name for name in signature.names if name not in fixed]
    if given is None or isinstance(given, Mapping):
        named = {signature.known(name, what): value for name, value in (given or {}).items()}
    elif len(given) in (len(free), len(signature.names)):
        named = dict(zip(free if len(given) == len(free) else signature.names, given, strict=True))
    else:
        hint = " A model takes x and then each parameter by itself, as in f(x, a, b)." * (len(signature.names) == 1)
        raise FitError(f"{what} has {len(given)} entries for the {len(free)} parameters {', '.join(free)}.{hint}")
    return {name: named[name] for name in free if named.get(name) is not None}


def _number(model: FunctionModel, data: Data, name: str, given: object, what: str) -> float:
    """A start or a bound as the number that the model gets."""
    x = access.operand(given, texts=True)
    if isinstance(x, Measurement):
        try:
            target = model.units[name] if model.units is not None else x.unit and unit_like_data(x.unit, data)
            x = (x if x.unit is None else x.to(target)).value
        except UnitError as error:
            raise UnitError(f"The {what} of {name} has the wrong unit: {error}") from None
    if getattr(x, "ndim", 0) or math.isnan(x):
        raise FitError(f"The {what} of {name} must be one number, not {given!r:.40}.")
    return float(x)


def _checked_bounds(model: FunctionModel, data: Data, bounds: ArrayInput | None) -> Bounds | None:
    if bounds is None:
        return None
    if not isinstance(bounds, Mapping | Sequence | np.ndarray) or isinstance(bounds, str):
        raise TypeError(f"bounds is a dict of (low, high) by name, such as {{'a': (0, None)}}, not {bounds!r:.40}.")
    if not isinstance(bounds, Mapping):
        bounds = _pairs(model, bounds)
    low, high = np.full(len(model.names), -np.inf), np.full(len(model.names), np.inf)
    for name, pair in _by_name(model.signature, model.fixed, bounds, "bounds").items():
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise FitError(f"The bounds of {name} are a pair (low, high), with None for no bound, not {pair!r:.40}.")
        position = model.names.index(name)
        for limits, limit in zip((low, high), pair, strict=True):
            limits[position] = limits[position] if limit is None else _number(model, data, name, limit, "bound")
        if not low[position] < high[position]:
            raise FitError(
                f"The lower bound of {name}, {low[position]:g}, must be below the upper one, {high[position]:g}. Give "
                "bounds as a dict of (low, high) by name; to hold a parameter, use fixed=."
            )
    return low, high


def _pairs(model: FunctionModel, bounds: ArrayInput) -> ArrayInput:
    """As SciPy has it, a tuple is (all lows, all highs). A list has a pair for each parameter."""
    if not isinstance(bounds, tuple) or len(bounds) != 2:
        return bounds
    sides = [
        list(side) if np.iterable(side) and not isinstance(side, str) else [side] * len(model.names) for side in bounds
    ]
    if len(sides[0]) != len(sides[1]):
        raise FitError("The lower and the upper bounds differ in length. Give bounds as a dict: {'a': (0, None)}.")
    return list(zip(*sides, strict=True))


def _checked_starts(
    model: FunctionModel, data: Data, starts: Mapping[str, object], bounds: Bounds | None
) -> dict[int, float]:
    known = {}
    for position, name in enumerate(model.names):
        low, high = (bounds[0][position], bounds[1][position]) if bounds else (-np.inf, np.inf)
        if name in starts:
            known[position] = number = _number(model, data, name, starts[name], "start")
            if not low <= number <= high or math.isinf(number):
                raise FitError(f"The start of {name}, {number:g}, lies outside its bounds {low:g} and {high:g}.")
        elif name in model.signature.defaults:
            known[position] = float(np.clip(model.signature.defaults[name], low, high))
    return known


def _at_bounds(model: FunctionModel, optimum: Optimum, bounds: Bounds | None) -> list[str]:
    if bounds is None:
        return []
    # Where a bound holds a parameter, the free step would take it further beyond than it is away.
    step = optimum.projection.factor @ optimum.projection.coordinates(optimum.residuals)
    below, above = optimum.p - bounds[0], bounds[1] - optimum.p
    held = (below <= 1e-3 * np.maximum(-step, 0)) | (above <= 1e-3 * np.maximum(step, 0))
    names = [name for name, is_held in zip(model.names, held, strict=True) if is_held]
    if names:
        warn(
            f"The fit ended with {' and '.join(names)} at a bound, where the uncertainties do not have their usual "
            "meaning. Widen the bounds, or fix what is at them.",
            FitWarning,
        )
    return names
