"""Operators and NumPy's ufuncs on a column, which hand the work to the vector behind it."""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from pandas.api.extensions import ExtensionArray
from pandas.api.types import is_list_like

from unsicher.io.frames import vectors
from unsicher.measurement import Measurement

_ALIGNING = (pd.Series, pd.DataFrame, pd.Index)


def _unary(function: Callable[[Any], object]) -> Callable[[Arithmetic], object]:
    return lambda self: self._boxed(function(self.__measurement__()))


def _binary(function: Callable[..., object], reflected: bool = False) -> Callable[[Arithmetic, object], object]:
    def method(self: Arithmetic, other: object) -> object:
        if isinstance(other, _ALIGNING):
            return NotImplemented
        pair = self.__measurement__(), _matching(self, other)
        return self._boxed(function(*(reversed(pair) if reflected else pair)))

    return method


def _matching(column: Arithmetic, other: object) -> object:
    operand = vectors.as_operand(other)
    shape = getattr(operand, "shape", ())
    if shape not in ((), (1,), column.shape):
        raise ValueError(f"Lengths must match, but the column has {len(column)} rows and the other the shape {shape}.")
    return operand


class Arithmetic(ExtensionArray):  # type: ignore[misc]
    # Above pandas' own arrays, which would take the column apart into objects, and below Index and Series.
    __pandas_priority__ = 1500

    def _boxed(self, result: object) -> object:
        """A vector as a column, and anything else as it is."""
        if isinstance(result, tuple):
            return tuple(map(self._boxed, result))
        return type(self)(result) if isinstance(result, Measurement) and result.ndim == 1 else result

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: object, **keywords: object) -> object:
        if any(isinstance(each, _ALIGNING) for each in inputs):
            return NotImplemented
        if "out" in keywords:
            raise TypeError(
                "A result with an uncertainty cannot be written into an array. Assign it, as in df['y'] = …"
            )
        if ufunc in (np.equal, np.not_equal) and method == "__call__":
            other = inputs[1] if inputs[0] is self else inputs[0]
            return self == other if ufunc is np.equal else self != other
        return self._boxed(getattr(ufunc, method)(*map(vectors.as_operand, inputs), **keywords))

    def __eq__(self, other: object) -> Any:
        if isinstance(other, _ALIGNING):
            return NotImplemented
        try:
            operand = vectors.as_operand(other)
        except (TypeError, ValueError):
            # Texts, or measurements in several units.
            others: Any = other if is_list_like(other) else [other] * len(self)
            return np.array([(one == another) is True for one, another in zip(self, others, strict=True)], dtype=bool)
        return self.__measurement__() == _matching(self, operand)

    def __ne__(self, other: object) -> Any:
        same = self.__eq__(other)
        return same if same is NotImplemented else ~same

    __neg__, __pos__, __abs__ = _unary(operator.neg), _unary(operator.pos), _unary(abs)
    __lt__, __le__, __gt__, __ge__ = map(_binary, (operator.lt, operator.le, operator.gt, operator.ge))
    __add__, __radd__ = _binary(np.add), _binary(np.add, reflected=True)
    __sub__, __rsub__ = _binary(np.subtract), _binary(np.subtract, reflected=True)
    __mul__, __rmul__ = _binary(np.multiply), _binary(np.multiply, reflected=True)
    __truediv__, __rtruediv__ = _binary(np.divide), _binary(np.divide, reflected=True)
    __floordiv__, __rfloordiv__ = _binary(np.floor_divide), _binary(np.floor_divide, reflected=True)
    __mod__, __rmod__ = _binary(np.remainder), _binary(np.remainder, reflected=True)
    __divmod__, __rdivmod__ = _binary(np.divmod), _binary(np.divmod, reflected=True)
    __pow__, __rpow__ = _binary(np.power), _binary(np.power, reflected=True)
