"""Where each part lies in the whole fit, and its start values and bounds in the whole fit's units."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from unsicher.core.floats import Floats
from unsicher.fitting import arguments
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.joint import JointModel, Part
from unsicher.fitting.solving.minimum import Bounds, Squares
from unsicher.fitting.start_values.joint import start_of
from unsicher.fitting.start_values.problem import Problem
from unsicher.fitting.units.of_parameters import parameter_units
from unsicher.fitting.units.of_shared_parameters import Draft, Units
from unsicher.fitting.weighting.whitening import Whitening
from unsicher.units import Unit, conversion


def units_of_plain_model(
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


def placed_parts(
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


def joint_bounds(joint: JointModel, drafts: Sequence[Draft], given: Mapping[str, Any]) -> Bounds | None:
    if not given:
        return None
    limits = np.full((2, len(joint.names)), np.nan)
    for part, draft in zip(joint.parts, drafts, strict=True):
        pairs = {own: given.get(name, (None, None)) for own, name in draft.names.items()}
        for side, numbers in enumerate(arguments.checked_bounds(part.model, part.data, pairs) or ()):
            limits[side, part.columns] = _of_whole(part, numbers, [pair[side] for pair in pairs.values()])
    return limits[0], limits[1]


def joint_starts(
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
