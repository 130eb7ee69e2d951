"""The methods that NumPy calls on the elements of a list or an object array, as `np.sin([a, b])` calls `a.sin()`."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from unsicher.measurement.numpy_table import call_ufunc

_Self = TypeVar("_Self")


def _binary(name: str) -> Callable[..., Any]:
    def method(*inputs: object) -> object:
        return call_ufunc(getattr(np, name), "__call__", inputs, {})

    method.__name__ = name
    method.__doc__ = f"As `np.{name}`, which calls this on the elements of a list or an object array."
    return method


def _unary(name: str) -> Callable[[_Self], _Self]:
    return _binary(name)


class ElementMethods:
    """Those that complex values have too."""

    __slots__ = ()

    sqrt = _unary("sqrt")
    exp = _unary("exp")
    exp2 = _unary("exp2")
    expm1 = _unary("expm1")
    log = _unary("log")
    log2 = _unary("log2")
    log10 = _unary("log10")
    log1p = _unary("log1p")
    sin = _unary("sin")
    cos = _unary("cos")
    tan = _unary("tan")
    arcsin = _unary("arcsin")
    arccos = _unary("arccos")
    arctan = _unary("arctan")
    sinh = _unary("sinh")
    cosh = _unary("cosh")
    tanh = _unary("tanh")
    arcsinh = _unary("arcsinh")
    arccosh = _unary("arccosh")
    arctanh = _unary("arctanh")
    conjugate = _unary("conjugate")


class RealElementMethods(ElementMethods):
    __slots__ = ()

    cbrt = _unary("cbrt")
    deg2rad = _unary("deg2rad")
    rad2deg = _unary("rad2deg")
    radians = _unary("radians")
    degrees = _unary("degrees")
    fabs = _unary("fabs")
    rint = _unary("rint")
    hypot = _binary("hypot")
    arctan2 = _binary("arctan2")
