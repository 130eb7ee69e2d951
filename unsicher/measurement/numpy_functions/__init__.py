"""NumPy's array functions on measurements."""

from typing import Any

import numpy as np

from unsicher.measurement import parts


def call(function: Any, arguments: Any, keywords: Any) -> Any:
    x, *others = arguments
    if function in (np.sum, np.mean):
        return parts.summed(x, *others, **keywords, mean=function is np.mean)
    if function in (np.reshape, np.transpose, np.ravel):
        return parts.rearranged(x, lambda values: function(values, *others, **keywords))
    raise TypeError(f"np.{function.__name__} does not take measurements. Use .value, or us.propagate.")


def call_ufunc(ufunc: np.ufunc, method: str, inputs: Any, keywords: Any) -> Any:
    raise TypeError(f"{ufunc.__name__} does not take measurements in this way. Use .value, or us.propagate.")
