"""One unit for a parameter that several parts share, although each part's data suggest their own."""

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from unsicher.errors import UnitError
from unsicher.fitting.data import Data
from unsicher.fitting.model.differentiating import FunctionModel
from unsicher.fitting.model.joint import blaming
from unsicher.fitting.model.signature import Signature
from unsicher.fitting.units.of_parameters import model_for, unit_like_data
from unsicher.measurement import access
from unsicher.units import Unit, conversion, has_offset, unit_dimension

Units = dict[str, Unit | None]


class Draft(NamedTuple):
    """A part before its units are settled. `names` has the name in the whole fit for each parameter that is fitted."""

    label: str
    signature: Signature
    data: Data
    constants: dict[str, object]
    names: dict[str, str]


# The units of a model that takes plain numbers, for those that are given. They show only near its minimum.
PlainUnits = Callable[[Draft, FunctionModel, Mapping[str, Unit]], Units]


def models_for(
    drafts: Sequence[Draft], given: Mapping[str, Unit], plain_units: PlainUnits
) -> tuple[list[tuple[FunctionModel, Units]], Units]:
    """Each part's model with the units of the numbers that it gets, and the units in the whole fit.

    A part alone may leave a unit open, as a·b·x does. So if the units clash, another part is asked first.
    """
    failures = []
    for first in range(min(len(drafts), 4)):
        order = [*range(first, len(drafts)), *range(first)]
        try:
            settled = _Settled(given, plain_units)
            found = {i: settled.model(drafts[i]) for i in order}
            return [found[i] for i in range(len(drafts))], settled.units
        except UnitError as error:
            failures.append(error)
    raise failures[0]


def require_one_meaning(drafts: Sequence[Draft], models: Sequence[FunctionModel], separate: Collection[str]) -> None:
    """A fixed number without a unit takes the one that suits each part, so a shared one may be two quantities."""
    first: dict[str, tuple[Unit | None, str]] = {}
    for draft, model in zip(drafts, models, strict=True):
        for name, given in draft.constants.items():
            if name in separate or name not in draft.signature.names or access.unit_of(given):
                continue
            unit = access.unit_of(model.fixed[name])
            other, label = first.setdefault(name, (unit, draft.label))
            is_zero = isinstance(given, int | float) and not given and not (has_offset(unit) or has_offset(other))
            is_alike = unit_dimension(unit) == unit_dimension(other) and np.allclose(conversion(unit, other), (1, 0))
            if not (unit is other or is_zero or is_alike):
                raise UnitError(
                    f"The fixed {name} has no unit, so it would be {_in(other)} in {label}, and {_in(unit)} in "
                    f"{draft.label}. Give it its unit."
                )


class _Settled:
    def __init__(self, given: Mapping[str, Unit], plain_units: PlainUnits) -> None:
        self.units: Units = dict(given)
        self._given, self._plain_units = given, plain_units
        self._origins = dict.fromkeys(given, "as it was given")

    def model(self, draft: Draft) -> tuple[FunctionModel, Units]:
        with blaming(draft.label):
            model, units = self._built(draft, {})
        if clashes := self._clashes(draft, units):
            known = {own: unit for own, name in draft.names.items() if (unit := self.units.get(name))}
            may_follow = model.units is not None or all(draft.names[own] in self._given for own in clashes)
            try:
                other, other_units = self._built(draft, known) if may_follow else (model, units)
            except UnitError:
                other, other_units = model, units
            if self._clashes(draft, other_units) or (model.units is not None and other.units is None):
                name, here = draft.names[clashes[0]], f"in {draft.label}" if draft.label else "in the model"
                raise UnitError(
                    f"{name} would need two dimensions: it is {_in(self.units[name])} {self._origins[name]}, and "
                    f"{_in(units[clashes[0]])} {here}. Check the units, or give them different names."
                )
            model, units = other, other_units
        for own, name in draft.names.items():
            self.units.setdefault(name, units[own])
            self._origins.setdefault(name, f"in {draft.label}")
        return model, units

    def _built(self, draft: Draft, known: Mapping[str, Unit]) -> tuple[FunctionModel, Units]:
        try:
            model = model_for(draft.signature, draft.data, draft.constants, known)
        except UnitError:
            # The constants' units may work out only with those of the start values.
            if known or not (known := {own: self._given[n] for own, n in draft.names.items() if n in self._given}):
                raise
            model = model_for(draft.signature, draft.data, draft.constants, known)
        if model.units is not None:
            return model, {name: model.units[name] for name in model.names}
        if not any(draft.data.units):
            return model, {name: known.get(name) and unit_like_data(known[name], draft.data) for name in model.names}
        return model, self._plain_units(draft, model, known)

    def _clashes(self, draft: Draft, units: Units) -> list[str]:
        return [
            own
            for own, name in draft.names.items()
            if name in self.units and unit_dimension(self.units[name]) != unit_dimension(units[own])
        ]


def _in(unit: Unit | None) -> str:
    return f"in {unit}" if unit else "a pure number"
