"""`us.fit_together`, and `us.fit` with priors: from the user's arguments to one model of all points."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from unsicher.core.floats import Floats
from unsicher.errors import FitError, FitWarning, warn
from unsicher.fitting import arguments
from unsicher.fitting.data import Data, checked_data, paired_points
from unsicher.fitting.hints import Values
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.guess import guess_of
from unsicher.fitting.model.joint import JointModel, Part, blaming
from unsicher.fitting.model.signature import signature_of
from unsicher.fitting.options import FitOptions, checked_options
from unsicher.fitting.priors import as_points, checked_priors, in_units
from unsicher.fitting.result.fit import Fit
from unsicher.fitting.result.joint import JointFit
from unsicher.fitting.solving.joint import solved_together
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.joint import JointSearch, start_of
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.units.of_parameters import guess_for, parameter_units
from unsicher.fitting.units.of_shared_parameters import Draft, Units, models_for, require_one_meaning
from unsicher.fitting.units.products import per_degree
from unsicher.fitting.weighting.whitening import Whitening
from unsicher.measurement import NamedVector, access
from unsicher.measurement.hints import ArrayInput
from unsicher.propagation.formulas.parser import normal_name
from unsicher.units import Unit, conversion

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
    fixed = _by_normal_name(arguments.checked_dict(fixed))
    is_whole_fit = isinstance(priors, Fit | NamedVector)
    start, priors = arguments.listed_or_named(start), checked_priors(priors)
    count = len(start) if isinstance(start, list) and not separate else None
    drafts, options = [], []
    for (key, (model, x, y)), own_weights in zip(given.items(), _weights_by_part(weights, given), strict=True):
        with blaming(label := f"part {key!r}" * (len(given) > 1)):
            if not np.ndim(access.value_of(single := access.operand(y, texts=True))):  # one measurement
                x, y = _as_list(0.0 if x is None else x), [single]
            elif x is None:  # several of one quantity
                x = np.zeros(np.shape(access.value_of(single)))
            y, x, own_weights = paired_points(y, x, own_weights)
            data = checked_data(x, y, several="first", nan_policy=nan_policy)
            data.name = (key if isinstance(key, str) else label) if label else data.name
            options.append(checked_options(data, own_weights, scale, x_errors, likelihood))
            drafts.append(_draft(key, label, model, y, data, separate, fixed, count))
    names = _names(given, drafts, separate, fixed)
    for name in (name for name in priors if name in fixed or name not in names):
        _refuse_prior(name, names, fixed, separate, is_whole_fit)
    starts = _named(start, names, drafts, fixed, "start")
    given_units = arguments.units_of({**starts, **priors})
    guesses = [guess_of(model) for model, _, _ in given.values()]
    plain_units = partial(_plain_units, {**priors, **starts}, {})
    models, units = models_for(drafts, given_units, plain_units)
    require_one_meaning(drafts, [model for model, _ in models], separate)
    priors = in_units(priors, units)
    joint = JointModel(names, _placed(given, drafts, models, names, units), as_points(priors, names))

    limits = _bounds(
        joint, drafts, _named(arguments.bounds_as_pairs(bounds, len(names)), names, drafts, fixed, "bounds")
    )
    expected = {names.index(name): float(prior.value) for name, prior in priors.items()}
    guesses = [guess_for(part.model, part.data, guess) for part, guess in zip(joint.parts, guesses, strict=True)]
    search = JointSearch(joint, _starts(joint, drafts, starts, limits), expected, limits, guesses)
    for part in joint.parts:
        part.model.remembers(True)
    solved = solved_together(joint, _options(joint, options), search, limits)
    for doubt in search.doubts:
        warn(doubt, FitWarning)
    estimate = solved.estimate._replace(doubts=(*search.doubts, *solved.estimate.doubts), bounds=limits)
    x_units = [unit for part in joint.parts for unit in part.data.layout.units]
    result = JointFit(
        joint,
        solved._replace(estimate=estimate),
        [per_degree(units[name], x_units) for name in names],
        [list(own.values()) for _, own in models],
        arguments.at_bounds(joint, estimate.optimum, limits),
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


def _by_normal_name(given: Mapping[str, object]) -> dict[str, object]:
    return {normal_name(str(name)): value for name, value in given.items()}


def _weights_by_part(weights: object, parts: Collection[Hashable]) -> list[object]:
    if isinstance(weights, str | None):
        return [weights] * len(parts)
    if isinstance(weights, Mapping) and set(weights) == set(parts):
        weights = [weights[key] for key in parts]
    if not isinstance(weights, list | tuple) or len(weights) != len(parts) or not all(map(np.ndim, weights)):
        raise FitError("weights is a name, or has an array for each part, as a dict or a list like the parts.")
    return list(weights)


def _own_name(name: str, key: Hashable) -> str:
    return normal_name(f"{name}_{key}")


def _draft(
    key: Hashable,
    label: str,
    model: str | Callable[..., object],
    y: object,
    data: Data,
    separate: Collection[str],
    fixed: Mapping[str, object],
    count: int | None,
) -> Draft:
    fixed = {**fixed, **{name: fixed[own] for name in separate if (own := _own_name(name, key)) in fixed}}
    signature = signature_of(model, data, fixed, count)
    held = {name: fixed[name] for name in (*signature.names, *signature.settings) if name in fixed}
    held = arguments.constants_of(signature, paired_points(y, held)[1])
    names = {name: _own_name(name, key) if name in separate else name for name in signature.names if name not in held}
    if not names:
        raise FitError("The model has no parameter left to fit.")
    return Draft(label, signature, data, arguments.of_kept_points(model, data, held), names)


def _names(
    keys: Collection[Hashable], drafts: Sequence[Draft], separate: Collection[str], fixed: Collection[str]
) -> list[str]:
    """In the order in which they first appear, with a separate one for all parts in its place."""
    in_models = list(dict.fromkeys(name for draft in drafts for name in draft.signature.names))
    of_parts = [
        _own_name(name, key)
        for key, draft in zip(keys, drafts, strict=True)
        for name in separate
        if name in draft.signature.names
    ]
    settings = [name for draft in drafts for name in draft.signature.settings]
    for what, given, allowed in (("separate", separate, in_models), ("fixed", fixed, in_models + of_parts + settings)):
        for name in (name for name in given if name not in allowed):
            raise FitError(f"{what} names {name!r}, but the parameters are {', '.join(in_models)}.")
    for name in (name for name in of_parts if name in in_models or of_parts.count(name) > 1):
        raise FitError(f"Two parameters would be called {name}. Rename one, or give the parts other keys.")
    return list(dict.fromkeys(draft.names[name] for name in in_models for draft in drafts if name in draft.names))


def _refuse_prior(
    name: str, names: Sequence[str], fixed: Collection[str], separate: Collection[str], is_whole_fit: bool
) -> None:
    if name in fixed:
        raise FitError(f"{name} is both fixed and has a prior. With a prior it is fitted, so choose one.")
    hint = f" As {name} is separate, give a prior for each part by itself." * (name in separate)
    hint = hint or " Of an earlier fit, pass only those that occur here, as a dict." * is_whole_fit
    raise FitError(f"priors names {name!r}, but the parameters are {', '.join(names)}.{hint}")


def _named(
    given: object, names: Sequence[str], drafts: Sequence[Draft], fixed: Collection[str], what: str
) -> dict[str, object]:
    """Start values or bounds by the names in the whole fit."""
    if isinstance(given, list | tuple | np.ndarray):
        if len(drafts) == 1:
            return {
                drafts[0].names[n]: v
                for n, v in arguments.by_name(drafts[0].signature, drafts[0].constants, given, what).items()
            }
        if len(given) != len(names):
            raise FitError(f"{what} has {len(given)} entries for the {len(names)} parameters {', '.join(names)}.")
        given = dict(zip(names, given, strict=True))
    given = _by_normal_name(given if isinstance(given, Mapping) else {})
    own_names = {own for draft in drafts for own in draft.signature.names}
    for name in (name for name in given if name not in {*names, *own_names, *fixed}):
        raise FitError(f"{what} names {name!r}, but the parameters are {', '.join(names)}.")
    found = {name: given.get(name, given.get(own)) for draft in drafts for own, name in draft.names.items()}
    return {name: value for name, value in found.items() if value is not None}


def _plain_units(
    starts: Mapping[str, object],
    found: dict[object, Units],
    draft: Draft,
    model: FunctionModel,
    given: Mapping[str, Unit],
) -> Units:
    """`found` keeps them for like parts."""
    data = draft.data
    if (key := (draft.signature.call, data.units, model.names, *given.items())) not in found:
        own = {own: starts[name] for own, name in draft.names.items() if name in starts}
        known = arguments.checked_starts(model, data, own, None)
        if len(known) == len(model.names):
            p = np.array(list(known.values()))
        else:
            alone = Squares(model, data.x_values, data.y_values, Whitening(np.ones(data.y.size)))
            with np.errstate(all="ignore"):
                p = start_of(Problem(model, alone, {}, None))
        found[key] = dict(zip(model.names, parameter_units(model, data, p, given), strict=True))
    return found[key]


def _placed(
    keys: Iterable[Hashable],
    drafts: Sequence[Draft],
    models: Sequence[tuple[FunctionModel, Units]],
    names: Sequence[str],
    units: Units,
) -> list[Part]:
    parts, first, places = [], 0, {name: place for place, name in enumerate(names)}
    for key, draft, (model, own_units) in zip(keys, drafts, models, strict=True):
        factors, offsets = np.array([conversion(units[name], own_units[own]) for own, name in draft.names.items()]).T
        columns, rows = (
            np.array([places[name] for name in draft.names.values()]),
            slice(first, first + draft.data.y.size),
        )
        parts.append(Part(key, draft.label, model, draft.data, rows, columns, factors, offsets))
        first = rows.stop
    return parts


def _of_whole(part: Part, numbers: Floats, given: Iterable[object]) -> Floats:
    """A plain number is in the unit of the whole fit already."""
    has_unit = [bool(arguments.units_of({"": each})) for each in given]
    return np.where(has_unit, (numbers - part.offsets) / part.factors, numbers)


def _bounds(joint: JointModel, drafts: Sequence[Draft], given: Mapping[str, Any]) -> Bounds | None:
    if not given:
        return None
    limits = np.full((2, len(joint.names)), np.nan)
    for part, draft in zip(joint.parts, drafts, strict=True):
        pairs = {own: given.get(name, (None, None)) for own, name in draft.names.items()}
        for side, numbers in enumerate(arguments.checked_bounds(part.model, part.data, pairs) or ()):
            limits[side, part.columns] = _of_whole(part, numbers, [pair[side] for pair in pairs.values()])
    return limits[0], limits[1]


def _starts(
    joint: JointModel, drafts: Sequence[Draft], given: Mapping[str, object], bounds: Bounds | None
) -> dict[int, float]:
    known: dict[int, float] = {}
    for part, draft in zip(joint.parts, drafts, strict=True):
        own = {own: given[name] for own, name in draft.names.items() if name in given}
        found = arguments.checked_starts(part.model, part.data, own, None)
        numbers = np.array([found.get(i, np.nan) for i in range(part.columns.size)])
        numbers = _of_whole(part, numbers, map(own.get, part.model.names))
        known = {int(part.columns[i]): float(numbers[i]) for i in found} | known
    for position, name in enumerate(joint.names):
        if bounds and position in known:
            low, high = bounds[0][position], bounds[1][position]
            if name in given:
                arguments.require_within(name, known[position], low, high)
            known[position] = float(np.clip(known[position], low, high))
    return known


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
