"""The record of an array: one float array of values, and one Jacobian for all of them. This file is also compiled."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from unsicher.core.floats import Floats
from unsicher.core.jacobian import Jacobian
from unsicher.core.nonlinearity import check_neglected, has_stand_ins
from unsicher.core.source import Source
from unsicher.core.terms import is_thin
from unsicher.core.variance import uncertainties
from unsicher.measurement.records.scalar import Kind, Record, from_sensitivities
from unsicher.units import Unit

_blank = Record.__new__


class ArrayRecord(Record):
    """It is a `Record`, as a `MeasurementArray` is a `Measurement`, but has no tape."""

    # `_value` is here again, since a compiled `Record` has room for a single float only.
    __slots__ = ("_rows", "_sensitivities", "_value")

    _value: Floats  # type: ignore[assignment]
    _u: Floats | None  # type: ignore[assignment]
    _sensitivities: Jacobian
    _rows: Any  # the index of the pandas column that a vector came from, or None
    _may_have_rows: ClassVar[bool] = True

    @property
    def _shape(self) -> tuple[int, ...]:
        return self._value.shape

    def _as(self, kind: type[Kind]) -> Kind:
        result: Any = _blank(kind)
        result._value, result._sensitivities, result._unit = self._value, self._sensitivities, self._unit
        result._name, result._u, result._rows = self._name, self._u, self._rows
        return result  # type: ignore[no-any-return]

    def _labelled(self, unit: Unit | None, name: str | None) -> Record:
        return new_array(self._value, self._sensitivities, unit, name, self._rows)

    def _jacobian(self) -> Jacobian:
        return self._sensitivities

    def _is_constant(self) -> bool:
        return not self._sensitivities.terms

    def _has_one_input(self) -> bool:
        return [type(term.basis) for term in self._sensitivities.terms] == [Source]

    def _quiet_u(self) -> Floats:  # type: ignore[override]
        return uncertainties(self._sensitivities) if self._u is None else self._u

    def _checked_u(self) -> Floats:  # type: ignore[override]
        if self._u is None:
            u = self._quiet_u()
            check_neglected(self._sensitivities, u)
            u.setflags(write=False)
            self._u = u
        return self._u

    def _element(self, position: int) -> Record:
        """The scalar at a flat position."""
        registry = self._sensitivities.registry(position)
        element = from_sensitivities(float(self._value.flat[position]), registry, self._unit)
        if self._u is not None:
            element._u = element._bound = float(self._u.flat[position])
        return element

    def _elements(self) -> Iterator[Record]:
        """All elements. Where they share a long row such as a mean, `u` costs as much for one as for all together."""
        jacobian, size = self._sensitivities, self._value.size
        shares_rows = not all(is_thin(term, size) for term in jacobian.terms)
        u = self._quiet_u() if shares_rows and not has_stand_ins(jacobian) else None
        for position in range(size):
            element = self._element(position)
            if u is not None:
                element._u = element._bound = float(u.flat[position])
            yield element

    def _picked(self, key: Any) -> Record:
        """What NumPy's indexing picks."""
        if type(key) not in (int, slice):
            key = tuple(map(unmasked, key)) if type(key) is tuple else unmasked(key)
        value, length = self._value[key], len(self._value)
        if type(key) in (int, np.intp) and self._value.ndim == 1:
            return self._element(int(key) % length)
        jacobian = self._sensitivities.rearranged(lambda a: a[key], value.shape)
        if not value.ndim:
            return from_sensitivities(float(value), jacobian.registry(), self._unit)
        result = new_array(value, jacobian, self._unit, self._name)
        if self._rows is not None and _filters(key, length):
            result._rows = self._rows[key if type(key) is slice else np.asarray(key, bool)]
        return result


def new_array(
    value: Floats,
    jacobian: Jacobian,
    unit: Unit | None,
    name: str | None = None,
    rows: object = None,
    kind: type[ArrayRecord] = ArrayRecord,
) -> ArrayRecord:
    """Takes a float array that nobody else will change."""
    self = _blank(kind)
    value.setflags(False)  # type: ignore[call-arg]  # write=, at half the cost
    self._value, self._sensitivities, self._u = value, jacobian, None
    self._unit, self._name, self._rows = unit, name, rows
    return self


def unmasked(condition: Any) -> Any:
    """A masked truth is false, as NaN > 0 is. Anything else stays as it is."""
    return condition.filled(False) if hasattr(condition, "filled") and condition.dtype == bool else condition


def _filters(key: Any, length: int) -> bool:
    """Whether a key keeps rows as they are. Slices mostly shift them against each other, as in x[1:] - x[:-1]."""
    if type(key) is slice:
        return key.indices(length) == (0, length, 1)
    return type(key) is not tuple and np.shape(key) == (length,) and np.asarray(key).dtype == bool
