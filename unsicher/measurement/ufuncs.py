"""NumPy's ufuncs on measurements."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from unsicher.core.rules import RULES
from unsicher.measurement import elementwise, parts, shortcuts
from unsicher.measurement.operands import as_measurement, operand, value_of
from unsicher.measurement.scalar import Measurement


def _of_values(ufunc: np.ufunc) -> Callable[..., Any]:
    return lambda x: ufunc(value_of(operand(x)))


def _of_truths(ufunc: np.ufunc) -> Callable[..., Any]:
    return lambda *inputs: ufunc(*(as_measurement(x).without_unit() != 0 for x in inputs))


def _ordering(compare: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    return lambda first, second: elementwise.order(compare, first, second)


def _equality(compare: Callable[[Any, Any], Any]) -> Callable[..., Any]:
    def compared(first: Any, second: Any) -> Any:
        first, second = (first, second) if isinstance(first, Measurement) else (second, first)
        return compare(first, second)

    return compared


def _modf(x: Measurement) -> tuple[Measurement, Measurement]:
    return parts.chain(np.modf(x.value)[0], [(1.0, x)], x.unit), elementwise.apply("trunc", [x])


def _frexp(x: Measurement) -> tuple[Measurement, Any]:
    exponent = np.frexp(x.to(None).value)[1]
    return elementwise.apply("ldexp", [x.to(None), -exponent]), exponent


WITHOUT_RULE: dict[str, Callable[..., Any]] = {
    **{ufunc.__name__: _of_values(ufunc) for ufunc in (np.isnan, np.isinf, np.isfinite, np.signbit)},
    **{ufunc.__name__: _of_truths(ufunc) for ufunc in (np.logical_and, np.logical_or, np.logical_xor, np.logical_not)},
    "less": _ordering(operator.lt),
    "less_equal": _ordering(operator.le),
    "greater": _ordering(operator.gt),
    "greater_equal": _ordering(operator.ge),
    "equal": _equality(operator.eq),
    "not_equal": _equality(operator.ne),
    "divmod": lambda *inputs: (elementwise.apply("floor_divide", inputs), elementwise.apply("remainder", inputs)),
    "modf": _modf,
    "frexp": _frexp,
}


def _with_series(ufunc: np.ufunc, series: Any, inputs: Sequence[Any]) -> Any:
    """pandas takes the ufuncs that are operators, and leaves the others to us."""
    result = series.__array_ufunc__(ufunc, "__call__", *inputs)
    if result is not NotImplemented:
        return result
    column = series.array if hasattr(series.array, "__measurement__") else operand(series)
    result = ufunc(*(column if x is series else x for x in inputs))
    return type(series)(result, index=series.index, name=series.name)


def call(ufunc: np.ufunc, method: str, inputs: Sequence[Any], keywords: dict[str, Any]) -> Any:
    name = ufunc.__name__
    for x in inputs:
        if hasattr(x, "__unsicher_symbol__"):
            return NotImplemented
        if hasattr(x, "__pandas_priority__"):
            is_series = hasattr(x, "to_frame") and hasattr(x, "iloc")
            is_plain_call = method == "__call__" and not keywords and ufunc.nout == 1
            return _with_series(ufunc, x, inputs) if is_series and is_plain_call else NotImplemented
    if keywords:
        parts.refuse_output(keywords.pop("dtype", None), keywords.pop("out", None))
    if method == "__call__" and not keywords:
        if name in shortcuts.UFUNCS:
            return shortcuts.UFUNCS[name](*inputs)
        if name in RULES:
            return elementwise.apply(name, inputs)
        if name in WITHOUT_RULE:
            return WITHOUT_RULE[name](*inputs)
    from unsicher.measurement import numpy_functions

    return numpy_functions.call_ufunc(ufunc, method, inputs, keywords)


def _element_method(name: str) -> Callable[..., Measurement]:
    def method(*inputs: Any) -> Measurement:
        return call(getattr(np, name), "__call__", inputs, {})  # type: ignore[no-any-return]

    method.__name__ = name
    method.__doc__ = f"As `np.{name}`, which calls this on the elements of a list or an object array."
    return method


for _name in (*shortcuts.SMOOTH, "hypot", "fabs", "rint", "conjugate", "arctan2"):
    setattr(Measurement, _name, _element_method(_name))
