"""`us.fit_together`, and `us.fit` with priors: from the user's arguments to the result."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting import arguments
from unsicher.fitting.complex_parts import parts_of
from unsicher.fitting.data import checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.guess import guess_of
from unsicher.fitting.model.joint import JointModel, blaming
from unsicher.fitting.options import FitOptions, checked_options
from unsicher.fitting.part_names import all_names, by_normal_name, by_whole_name, draft_of, refuse_prior
from unsicher.fitting.part_numbers import joint_bounds, joint_starts, placed_parts, units_of_plain_model
from unsicher.fitting.priors import as_points, checked_priors, in_units
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.joint import JointFit
from unsicher.fitting.solving.joint_counts import joint_likelihood
from unsicher.fitting.solving.joint_points import stacked_data, without_model
from unsicher.fitting.solving.joint_squares import joint_least_squares
from unsicher.fitting.solving.least_squares import require_points
from unsicher.fitting.start_values.joint import JointSearch
from unsicher.fitting.units.of_parameters import guess_for
from unsicher.fitting.units.of_shared_parameters import Units, models_for, require_one_meaning
from unsicher.fitting.units.products import per_degree
from unsicher.measurement import NamedVector, access
from unsicher.measurement.hints import ArrayInput
from unsicher.propagation.formulas.parser import normal_name

GivenPart: TypeAlias = tuple[str | Callable[..., object], Values, Values]


def fit_together(
    parts: Mapping[Any, GivenPart] | Sequence[GivenPart],
    start: object = None,
    *,
    separate: str | Iterable[str] = (),
    fixed: Mapping[str, object] | None = None,
    priors: Mapping[str, object] | Fit | NamedVector | None = None,
    bounds: ArrayInput | None = None,
    likelihood: str = "gaussian",
    weights: str | Mapping[Any, Values] | Sequence[Values] = "auto",
    scale: str = "auto",
    x_errors: str = "total",
    nan_policy: str = "raise",
) -> Fit:
    """Fit several data sets at once. Parameters of one name are shared; `fit.parts[key]` is the fit of one set.

    parts: a dict, or a list that is numbered from 1, of (model, x, y)
    separate: the parameters that exist once for each part, as a_1 or a_cold. In start, fixed and bounds, a means all
    weights: a name, or a dict or a list with an array for each part
    The other options are those of `fit`.

    >>> first, second = Measurement([8.0, 4.0, 2.0], 0.1), Measurement([2.0, 1.0, 0.5], 0.1)
    >>> t = [0, 1, 2]
    >>> fit = us.fit_together([("a*exp(-x/tau)", t, first), ("a*exp(-x/tau)", t, second)], separate="a")
    >>> fit["a_2"], fit["tau"], fit.parts[2](1)
    (2.00 ± 0.09, 1.44 ± 0.05, 1.00 ± 0.05)
    """
    given = _checked_parts(parts)
    separate = [normal_name(str(name)) for name in _listed(separate)]
    fixed = by_normal_name(arguments.checked_dict(fixed))
    is_whole_fit = isinstance(priors, Fit | NamedVector)
    start, priors = arguments.listed_or_named(start), checked_priors(priors)
    count = len(start) if isinstance(start, list) and not separate else None
    drafts, options = [], []
    for (key, (model, x, y)), own_weights in zip(given.items(), _weights_by_part(weights, given), strict=True):
        with blaming(label := f"part {key!r}" * (len(given) > 1)):
            if not (shape := np.shape(access.value_of(parts_of(y, texts=True)[0]))):  # one measurement
                x, y = _as_list(0.0 if x is None else x), [y]
            elif x is None:  # several of one quantity
                x = np.zeros(shape)
            y, x, own_weights = paired_points(y, x, own_weights)
            data = checked_data(x, y, several="first", nan_policy=nan_policy, takes_complex=True)
            data.name = (key if isinstance(key, str) else label) if label else data.name
            options.append(checked_options(data, own_weights, scale, x_errors, likelihood))
            drafts.append(draft_of(key, label, model, y, data, separate, fixed, count))
    names = all_names(given, drafts, separate, fixed)
    for name in (name for name in priors if name in fixed or name not in names):
        refuse_prior(name, names, fixed, separate, is_whole_fit)
    starts = by_whole_name(start, names, drafts, fixed, "start")
    given_units = arguments.units_of({**starts, **priors})
    guesses = [guess_of(model) for model, _, _ in given.values()]
    plain_units = partial(units_of_plain_model, {**priors, **starts}, {})
    models, units = models_for(drafts, given_units, plain_units)
    require_one_meaning(drafts, [model for model, _ in models], separate)
    priors = in_units(priors, units)
    joint = JointModel(names, placed_parts(given, drafts, models, names, units), as_points(priors, names))

    limits = joint_bounds(
        joint, drafts, by_whole_name(arguments.bounds_as_pairs(bounds, len(names)), names, drafts, fixed, "bounds")
    )
    expected = {names.index(name): float(prior.value) for name, prior in priors.items()}
    guesses = [guess_for(part.model, part.data, guess) for part, guess in zip(joint.parts, guesses, strict=True)]
    search = JointSearch(joint, joint_starts(joint, drafts, starts, limits), expected, limits, guesses)
    return _solved(joint, _options(joint, options), search, units, [own for _, own in models])


def _solved(joint: JointModel, options: FitOptions, search: JointSearch, units: Units, of_parts: list[Units]) -> Fit:
    data, bounds = stacked_data(joint), search.bounds
    require_points(data.y.size, len(joint.names), options.scale == "scatter")
    for part in joint.parts:
        part.model.remembers(True)
    if options.likelihood == "poisson":
        whole, parts = joint_likelihood(joint, data, options, search)
    else:
        whole, parts = joint_least_squares(joint, data, options, search, bounds)
    for doubt in search.doubts:
        warn(doubt, FitWarning)
    x_units = [unit for part in joint.parts for unit in part.data.layout.units]
    result = JointFit(
        joint,
        without_model(data),
        whole._replace(doubts=(*search.doubts, *whole.doubts), bounds=bounds),
        parts,
        [per_degree(units[name], x_units) for name in joint.names],
        [list(own.values()) for own in of_parts],
        arguments.at_bounds(joint, whole.optimum, bounds),
    )
    for part in joint.parts:
        part.model.remembers(False)
    return result


def _checked_parts(parts: object) -> dict[Hashable, GivenPart]:
    example = "as in [('a*x + b', x1, y1), ('a*x', x2, y2)]"
    if not isinstance(parts, Mapping):
        if isinstance(parts, str) or not isinstance(parts, Iterable):
            raise TypeError(f"us.fit_together takes a dict or a list of (model, x, y), {example}.")
        parts = dict(enumerate(parts, 1))
    if not parts:
        raise FitError(f"There are no parts to fit. Give them {example}.")
    for key, part in parts.items():
        if not isinstance(part, tuple | list) or len(part) != 3 or not (callable(part[0]) or isinstance(part[0], str)):
            raise TypeError(f"Part {key!r} must be (model, x, y), with the model first, {example}.")
    return {key: (arguments.checked_model(model), x, y) for key, (model, x, y) in parts.items()}


def _listed(names: str | Iterable[str] | None) -> Iterable[str]:
    return names.replace(",", " ").split() if isinstance(names, str) else () if names is None else names


def _as_list(x: Any) -> Any:
    return x if np.ndim(access.value_of(access.operand(x, texts=True))) else [x]


def _weights_by_part(weights: object, parts: Collection[Hashable]) -> list[object]:
    if isinstance(weights, str | None):
        return [weights] * len(parts)
    if isinstance(weights, Mapping) and set(weights) == set(parts):
        weights = [weights[key] for key in parts]
    if not isinstance(weights, list | tuple) or len(weights) != len(parts) or not all(map(np.ndim, weights)):
        raise FitError("weights is a name, or has an array for each part, as a dict or a list like the parts.")
    return list(weights)


def _options(joint: JointModel, of_parts: Sequence[FitOptions]) -> FitOptions:
    options = of_parts[0]
    if options.follows_errors:
        return options
    if joint.priors.target.size:
        raise FitError("A prior is weighed against the points by their uncertainties, so leave out weights=.")
    if options.given_weights is not None:
        return replace(options, given_weights=np.concatenate([each.given_weights for each in of_parts]))
    if len({part.data.y.unit for part in joint.parts}) > 1:
        raise FitError(
            'weights="equal" has no meaning for parts whose y differ in unit. Convert them, or leave it out.'
        )
    return options
