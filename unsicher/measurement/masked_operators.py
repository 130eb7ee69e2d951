"""Make those operators of NumPy's masked arrays that fail on measurements give way to ours."""

import sys
from collections.abc import Callable
from types import MethodType
from typing import Any

_FAILING = {"__truediv__", "__floordiv__", "__pow__"}


def ahead_of_masked_arrays(array_ufunc: Callable[..., Any]) -> Any:
    """Decorates `__array_ufunc__`, which NumPy's ufuncs look up on the class.

    A masked array looks it up on the operand, and gives way only if it finds None. Otherwise it takes the measurement
    apart into objects, with which it can neither divide nor take powers.
    """

    class Method(property):
        __call__ = staticmethod(array_ufunc)

    def bound(self: Any) -> Any:
        caller = sys._getframe(1)
        is_masked_array = caller.f_globals.get("__name__") == "numpy.ma.core"
        gives_way = is_masked_array and caller.f_back is not None and caller.f_back.f_code.co_name in _FAILING
        return None if gives_way else MethodType(array_ufunc, self)

    return Method(bound)
