"""`MeasurementArray`: one float array of values, and one Jacobian for all of them."""

from __future__ import annotations

import operator
from collections.abc import Iterator
from typing import Any, NoReturn

import numpy as np

from unsicher.core.jacobian import Jacobian
from unsicher.core.matrices import Floats
from unsicher.core.nonlinearity import check_neglected, has_stand_ins
from unsicher.core.rules import real_power
from unsicher.core.terms import is_thin
from unsicher.core.variance import uncertainties
from unsicher.measurement.operators import general
from unsicher.measurement.scalar import Measurement, from_sensitivities
from unsicher.units import Unit, defer_to


def _numpy_method(name: str) -> Any:
    def method(self: MeasurementArray, *arguments: Any, **keywords: Any) -> Any:
        return getattr(np, name)(self, *arguments, **keywords)

    method.__name__ = name
    method.__doc__ = f"As `np.{name}`."
    return method


class MeasurementArray(Measurement):
    """An array of measurements with one unit. It works as a NumPy array does, and keeps every correlation.

    `Measurement` makes one from an array or a list.

    >>> x = Measurement([1.0, 2.0, 6.0], 0.3)
    >>> x.mean()
    3.00 ± 0.18
    >>> x - x[0]
    [0 ± 0, 1.0 ± 0.5, 5.0 ± 0.5]
    >>> x.u, x.sum(), x.item(2), x.tolist()[0], x.copy() is x
    (array([0.3, 0.3, 0.3]), 9.0 ± 0.6, 6.0 ± 0.3, 1.0 ± 0.3, True)
    >>> x.reshape(3, 1).T.shape, x.reshape(1, 1, 3).transpose(0, 2, 1).shape
    ((1, 3), (1, 3, 1))
    """

    __slots__ = ("_rows", "_sensitivities")
    _sensitivities: Jacobian
    _rows: Any  # the index of the pandas column that a vector came from, or None

    def __reduce__(self) -> tuple[Any, ...]:
        return new_array, (self._value, self._sensitivities, self._unit, self._name)

    def _jacobian(self) -> Jacobian:
        return self._sensitivities

    def _quiet_u(self) -> Any:
        return uncertainties(self._sensitivities) if self._u is None else self._u

    def _labelled(self, unit: Unit | None, name: str | None) -> Measurement:
        return new_array(self._value, self._sensitivities, unit, name, self._rows)

    def _plain(self, numbers: Any) -> Any:
        return numbers

    @property
    def u(self) -> Any:
        """The standard uncertainty of each element, as a read-only array."""
        if self._u is None:
            u = self._quiet_u()
            check_neglected(self._sensitivities, u)
            u.flags.writeable = False
            self._u = u
        return self._u

    def __len__(self) -> int:
        return len(self._value)

    def __getitem__(self, key: Any) -> Any:
        if type(key) not in (int, slice):
            key = tuple(map(unmasked, key)) if type(key) is tuple else unmasked(key)
        value = self._value[key]
        if type(key) in (int, np.intp) and self._value.ndim == 1:
            return self._element(int(key) % len(self))
        jacobian = self._sensitivities.rearranged(lambda a: a[key], np.shape(value))
        result = parts.from_parts(value, jacobian, self._unit, self._name if np.ndim(value) else None)
        if self._rows is not None and isinstance(result, MeasurementArray) and _filters(key, len(self)):
            result._rows = self._rows[key if type(key) is slice else np.asarray(key, bool)]
        return result

    def _element(self, position: int) -> Measurement:
        element = from_sensitivities(
            float(self._value.flat[position]), self._sensitivities.registry(position), self._unit
        )
        if self._u is not None:
            element._u = element._bound = float(self._u.flat[position])
        return element

    def __iter__(self) -> Iterator[Any]:
        if self.ndim > 1:
            return (self[row] for row in range(len(self)))
        return self._elements()

    def _elements(self) -> Iterator[Measurement]:
        """All elements. Where they share a long row such as a mean, `u` costs as much for one as for all together."""
        jacobian = self._sensitivities
        shares_rows = not all(is_thin(term, self.size) for term in jacobian.terms)
        u = self._quiet_u() if shares_rows and not has_stand_ins(jacobian) else None
        for position in range(self.size):
            element = self._element(position)
            if u is not None:
                element._u = element._bound = float(u.flat[position])
            yield element

    def __contains__(self, item: object) -> bool:
        return bool(np.any(self == item))

    def __setitem__(self, key: Any, item: Any) -> NoReturn:
        raise TypeError(
            "A measurement cannot be changed. Make a new one: x = np.where(mask, new, x) or np.concatenate([…])."
        )

    __hash__ = None  # type: ignore[assignment]

    def sum(self, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False) -> Measurement:
        """The sum over all elements, or along axes."""
        parts.refuse_output(dtype, out)
        return parts.summed(self, axis, keepdims)

    def mean(self, axis: Any = None, dtype: Any = None, out: Any = None, keepdims: bool = False) -> Measurement:
        """The mean, with the uncertainty propagated from the elements. For their scatter, use `us.from_readings`."""
        parts.refuse_output(dtype, out)
        return parts.summed(self, axis, keepdims, mean=True)

    def reshape(self, *shape: Any, order: Any = "C") -> Measurement:
        """The same elements in another shape."""
        return np.reshape(self, shape[0] if len(shape) == 1 else shape, order=order)  # type: ignore[return-value]

    def transpose(self, *axes: Any) -> Measurement:
        """The array with its axes reversed, or in the given order."""
        return np.transpose(self, axes[0] if len(axes) == 1 else axes or None)  # type: ignore[return-value]

    @property
    def T(self) -> Measurement:
        """The array with its axes reversed."""
        return self.transpose()

    def copy(self) -> Measurement:
        """The array itself, since it cannot change."""
        return self

    def item(self, *position: Any) -> Measurement:
        """One element as a scalar; without a position, the only one."""
        return self._element(np.arange(self.size).reshape(self.shape).item(*position))

    def tolist(self) -> list[Any]:
        """Nested lists of scalars."""
        return [row.tolist() if self.ndim > 1 else row for row in self]

    ravel = flatten = _numpy_method("ravel")
    squeeze = _numpy_method("squeeze")
    swapaxes = _numpy_method("swapaxes")
    take = _numpy_method("take")
    repeat = _numpy_method("repeat")
    diagonal = _numpy_method("diagonal")
    trace = _numpy_method("trace")
    dot = _numpy_method("dot")
    clip = _numpy_method("clip")
    prod = _numpy_method("prod")
    std = _numpy_method("std")
    var = _numpy_method("var")
    min = _numpy_method("min")
    max = _numpy_method("max")
    argmin = _numpy_method("argmin")
    argmax = _numpy_method("argmax")
    argsort = _numpy_method("argsort")
    cumsum = _numpy_method("cumsum")
    cumprod = _numpy_method("cumprod")

    def __matmul__(self, other: Any) -> Any:
        return np.matmul(self, other)

    def __rmatmul__(self, other: Any) -> Any:
        return np.matmul(other, self)

    def __neg__(self) -> Any:
        return np.negative(self)

    __add__ = general("add", operator.add)
    __radd__ = general("add", operator.add, reflected=True)
    __sub__ = general("subtract", operator.sub)
    __rsub__ = general("subtract", operator.sub, reflected=True)
    __mul__ = general("multiply", operator.mul)
    __rmul__ = general("multiply", operator.mul, reflected=True)
    __truediv__ = general("divide", operator.truediv)
    __rtruediv__ = general("divide", operator.truediv, reflected=True)
    __pow__ = general("power", real_power)


def unmasked(condition: Any) -> Any:
    """A masked truth is false, as NaN > 0 is. Anything else stays as it is."""
    return condition.filled(False) if hasattr(condition, "filled") and condition.dtype == bool else condition


def _filters(key: Any, length: int) -> bool:
    """Whether a key keeps rows as they are. Slices mostly shift them against each other, as in x[1:] - x[:-1]."""
    if type(key) is slice:
        return key.indices(length) == (0, length, 1)
    return type(key) is not tuple and np.shape(key) == (length,) and np.asarray(key).dtype == bool


def new_array(
    value: Floats, jacobian: Jacobian, unit: Unit | None, name: str | None = None, rows: Any = None
) -> MeasurementArray:
    """Takes a float array that nobody else will change."""
    self = object.__new__(MeasurementArray)
    value.flags.writeable = False
    self._value, self._sensitivities, self._unit, self._name, self._u = value, jacobian, unit, name, None
    self._rows = rows
    return self


defer_to(MeasurementArray)

from unsicher.measurement import parts  # noqa: E402
