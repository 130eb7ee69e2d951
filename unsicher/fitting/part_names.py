"""What the parameters of several parts are called in the whole fit."""

from collections.abc import Callable, Collection, Hashable, Mapping, Sequence

import numpy as np

from unsicher.errors import FitError
from unsicher.fitting import arguments
from unsicher.fitting.data import Data, paired_points
from unsicher.fitting.model.signature import signature_of
from unsicher.fitting.units.of_shared_parameters import Draft
from unsicher.propagation.formulas.parser import normal_name


def by_normal_name(given: Mapping[str, object]) -> dict[str, object]:
    return {normal_name(str(name)): value for name, value in given.items()}


def _own_name(name: str, key: Hashable) -> str:
    return normal_name(f"{name}_{key}")


def draft_of(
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


def all_names(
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


def refuse_prior(
    name: str, names: Sequence[str], fixed: Collection[str], separate: Collection[str], is_whole_fit: bool
) -> None:
    if name in fixed:
        raise FitError(f"{name} is both fixed and has a prior. With a prior it is fitted, so choose one.")
    hint = f" As {name} is separate, give a prior for each part by itself." * (name in separate)
    hint = hint or " Of an earlier fit, pass only those that occur here, as a dict." * is_whole_fit
    raise FitError(f"priors names {name!r}, but the parameters are {', '.join(names)}.{hint}")


def by_whole_name(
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
    given = by_normal_name(given if isinstance(given, Mapping) else {})
    own_names = {own for draft in drafts for own in draft.signature.names}
    for name in (name for name in given if name not in {*names, *own_names, *fixed}):
        raise FitError(f"{what} names {name!r}, but the parameters are {', '.join(names)}.")
    found = {name: given.get(name, given.get(own)) for draft in drafts for own, name in draft.names.items()}
    return {name: value for name, value in found.items() if value is not None}
