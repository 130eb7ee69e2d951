"""Sums of temperatures in °C or °F, which mean something only on their way to a mean."""

from __future__ import annotations

import math
import numbers
from typing import Any, NoReturn

from unsicher.measurement.records.scalar import Record
from unsicher.units import Unit, has_offset, is_level
from unsicher.units.plans import sum_of_temperatures


def is_temperature(x: object) -> bool:
    """Whether this is a measurement in °C or °F."""
    return isinstance(x, Record) and has_offset(x._unit) and not is_level(x._unit)


class TemperatureSum:
    """Takes more temperatures, and division by their number. It is no measurement, so all else is a `UnitError`."""

    __slots__ = ("_count", "_degrees", "_numbers")
    # NumPy's numbers then leave their operators to ours.
    __array_ufunc__ = None

    def __init__(self, numbers: Any, count: int, degrees: Unit) -> None:
        self._numbers, self._count, self._degrees = numbers, count, degrees

    @staticmethod
    def of(temperature: Any) -> TemperatureSum:
        return TemperatureSum(temperature.without_unit(), 1, temperature._unit)

    def __add__(self, other: Any) -> TemperatureSum:
        if isinstance(other, numbers.Real) and other == 0:
            return self
        if is_temperature(other):
            other = TemperatureSum.of(other)
        if not isinstance(other, TemperatureSum):
            self._refuse()
        added = other._numbers
        if other._degrees is not self._degrees:
            added = (other / other._count).to(self._degrees).without_unit() * other._count
        return TemperatureSum(self._numbers + added, self._count + other._count, self._degrees)

    def __radd__(self, other: Any) -> TemperatureSum:
        return TemperatureSum.of(other) + self if is_temperature(other) else self + other

    def __truediv__(self, divisor: object) -> Any:
        if not (isinstance(divisor, numbers.Real) and divisor == self._count):
            self._refuse()
        return (self._numbers / self._count).with_unit(self._degrees)

    def __mul__(self, factor: object) -> Any:
        if not (isinstance(factor, numbers.Real) and math.isclose(factor, 1 / self._count, rel_tol=1e-15)):
            self._refuse()
        return self / self._count

    __rmul__ = __mul__

    def __repr__(self) -> str:
        return f"<a sum of {self._count} temperatures in {self._degrees}; divide it by {self._count} for their mean>"

    def __getattr__(self, name: str) -> NoReturn:
        if name.startswith(("__", "_repr")) or not hasattr(type(self._numbers), name):
            raise AttributeError(f"A sum of temperatures has no attribute {name!r}.")
        self._refuse()

    def _refuse(self, *arguments: object) -> NoReturn:
        raise sum_of_temperatures(self._degrees)

    __sub__ = __rsub__ = __rtruediv__ = __pow__ = __rpow__ = __neg__ = __abs__ = _refuse
    __lt__ = __le__ = __gt__ = __ge__ = __bool__ = __iter__ = __getitem__ = _refuse
    __str__ = __format__ = __measurement__ = _refuse
