"""Vectors whose elements have their own names and units, such as the parameters of a fit."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.errors import UnitError
from unsicher.measurement.classes import Measurement, MeasurementArray, wrapped
from unsicher.measurement.records.operands import as_record
from unsicher.measurement.records.scalar import Record, from_sensitivities
from unsicher.settings import current
from unsicher.units import Unit, defer_to

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput


class NamedVector(MeasurementArray):
    """A vector whose elements have their own `names` and `units`, and can be picked by name.

    If the units differ, calculating with the whole vector is a `UnitError`.

    >>> v = us.from_covariance([2, 5], [[0.09, 0], [0, 0.16]], ["V", "mA"], names=["U", "I"])
    >>> v["I"], v.unit, v.named("pair").to_si().units
    ((5.0 ± 0.4) mA, (V, mA), (V, A))
    """

    __slots__ = ("names", "units")
    _may_have_rows = False
    names: tuple[str | None, ...]
    units: tuple[Unit | None, ...]

    def __reduce__(self) -> tuple[object, ...]:
        return named_vector, (self.without_unit(), self.units, self.names)

    @property
    def _is_mixed(self) -> bool:
        """Whether the units differ."""
        return len(set(self.units)) > 1

    @property
    def _unit(self) -> Unit | None:  # type: ignore[override]
        # Every calculation asks for this, so none can mix the units up.
        if self._is_mixed:
            raise UnitError(
                f"The elements of this vector have different units ({', '.join(str(u or 1) for u in self.units)}). "
                "Calculate with single elements, or with the numbers from .without_unit()."
            )
        return self.units[0] if self.units else None

    @property
    def unit(self) -> Any:
        """The common unit, or a tuple with that of each element if they differ."""
        return self.units if self._is_mixed else self._unit

    def _element(self, position: int) -> Record:
        registry = self._sensitivities.registry(position)
        return from_sensitivities(float(self._value[position]), registry, self.units[position], self.names[position])

    @overload  # type: ignore[override]
    def __getitem__(self, key: str | int | np.integer[Any]) -> Measurement: ...
    @overload
    def __getitem__(self, key: slice | ArrayInput) -> NamedVector: ...
    def __getitem__(self, key: Any) -> Measurement:
        if isinstance(key, str):
            if key not in self.names:
                raise KeyError(f"There is no {key!r}; the names are {', '.join(map(repr, self.names))}.")
            key = self.names.index(key)
        positions = np.arange(self.size)[key]
        if positions.ndim == 0:
            return wrapped(self._element(int(positions)))
        if positions.ndim > 1:
            return wrapped(self._picked(key))
        return named_vector(
            self.without_unit()[key], [self.units[i] for i in positions], [self.names[i] for i in positions]
        )

    def named(self, name: str | None) -> NamedVector:
        """The same vector under a name; its elements keep theirs."""
        return named_vector(self.without_unit().named(name), self.units, self.names)

    def to_si(self) -> NamedVector:
        """Each element in its coherent SI unit."""
        elements = [element.to_si() for element in self]
        numbers = as_record([element.without_unit() for element in elements])
        return named_vector(numbers, [element.unit for element in elements], self.names)

    def __eq__(self, other: object) -> Any:
        if self._is_mixed and isinstance(other, MeasurementArray) and other.shape == self.shape:
            return np.array([one == another for one, another in zip(self, other, strict=True)])
        return super().__eq__(other)

    def _written(self, write: Callable[..., str], *arguments: str, **options: Any) -> str:
        if not self._is_mixed:
            return super()._written(write, *arguments, **options)
        separator = "; " if current(decimal=options.get("decimal")).decimal == "," else ", "
        return f"[{separator.join(element._written(write, *arguments, **options) for element in self)}]"


def named_vector(
    numbers: Record, units: Sequence[Unit | None] | None, names: Sequence[str | None] | None = None
) -> NamedVector:
    """A vector with a unit and a name for each element. Without `units`, all keep that of `numbers`."""
    self = Record.__new__(NamedVector)
    self._value, self._sensitivities, self._name = np.asarray(numbers._value), numbers._jacobian(), numbers._name
    self._u = self._rows = None
    self.units = (numbers._unit,) * self.size if units is None else tuple(units)
    self.names = (None,) * self.size if names is None else tuple(names)
    return self


defer_to(NamedVector)
