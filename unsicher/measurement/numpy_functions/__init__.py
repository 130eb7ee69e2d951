"""NumPy's array functions on measurements: each is supported with all its correlations, or refused by name."""

import re
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from unsicher.core.rules import RULES
from unsicher.measurement import ufuncs
from unsicher.measurement.numpy_functions import (  # noqa: F401 (each module registers its functions)
    contractions,
    filling,
    inspecting,
    interpolation,
    joining,
    linalg,
    norms,
    picking,
    pointwise,
    products,
    ranking,
    series,
    shaping,
    sums,
)
from unsicher.measurement.numpy_functions.refusals import refusal
from unsicher.measurement.numpy_functions.registry import SUPPORTED
from unsicher.measurement.numpy_functions.ufunc_methods import METHODS
from unsicher.signatures import read_signature

# These choose a type, a layout or a device for the result, of which measurements have only one.
_WITHOUT_EFFECT = ("casting", "subok", "device")


def call(function: Any, arguments: Any, keywords: dict[str, Any]) -> Any:
    if function not in SUPPORTED:
        # Older versions of NumPy give the private module, such as numpy.lib._scimath_impl.
        module = re.sub(r"\._(\w+)_impl$", r".\1", function.__module__).replace("numpy", "np", 1)
        raise refusal(f"{module}.{function.__name__}")
    entry = SUPPORTED[function]
    return _run(f"np.{entry.name}", entry.handler, arguments, keywords)


def call_ufunc(ufunc: np.ufunc, method: str, inputs: Any, keywords: dict[str, Any]) -> Any:
    """Any use of a ufunc but the plain elementwise call."""
    name = f"np.{ufunc.__name__}" if getattr(np, ufunc.__name__, None) is ufunc else ufunc.__name__
    keywords = {
        key: given for key, given in keywords.items() if key != "order" and (key != "where" or given is not True)
    }
    if ufunc in SUPPORTED and method == "__call__":
        return _run(name, SUPPORTED[ufunc].handler, inputs, keywords)
    if ufunc.__name__ not in RULES and ufunc.__name__ not in ufuncs.WITHOUT_RULE:
        raise refusal(name)
    if method == "__call__":
        return _run(name, lambda *operands: ufunc(*operands), inputs, keywords)
    if method not in METHODS:
        raise refusal(f"{name}.{method}")
    return _run(f"{name}.{method}", partial(METHODS[method], ufunc), inputs, keywords)


def _run(name: str, handler: Callable[..., Any], arguments: Any, keywords: dict[str, Any]) -> Any:
    keywords = {key: given for key, given in keywords.items() if key not in _WITHOUT_EFFECT}
    try:
        return handler(*arguments, **keywords)
    except TypeError:
        parameters = read_signature(handler).parameters
        if not any(each.kind is each.VAR_KEYWORD for each in parameters.values()):
            for key in keywords:
                if key not in parameters:
                    raise refusal(name, f" together with {key}=") from None
        raise
