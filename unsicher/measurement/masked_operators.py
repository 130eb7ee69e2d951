"""Make the operators of NumPy's masked arrays give way to ours, as those of plain arrays do."""

import sys
from collections.abc import Callable
from types import MethodType
from typing import Any


def ahead_of_masked_arrays(array_ufunc: Callable[..., Any]) -> Any:
    """Decorates `__array_ufunc__`, which NumPy's ufuncs look up on the class.

    A masked array looks it up on the operand, and gives way only if it finds None. Otherwise it takes the measurement
    apart into objects, with which it can neither divide nor take powers.
    """

    class Method(property):
        __call__ = staticmethod(array_ufunc)

    def bound(self: Any) -> Any:
        is_masked_array = sys._getframe(1).f_globals.get("__name__") == "numpy.ma.core"
        return None if is_masked_array else MethodType(array_ufunc, self)

    return Method(bound)
