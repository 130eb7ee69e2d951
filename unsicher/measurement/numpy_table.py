"""The table of NumPy's functions on measurements. The classes consult it, and `numpy_functions/` fills it."""

import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial, wraps
from typing import Any, NamedTuple, TypeVar

import numpy as np

from unsicher.measurement.numpy_refusals import complex_refusal, refusal, refuse_output
from unsicher.measurement.records.complex_record import is_complex
from unsicher.measurement.records.operands import operand
from unsicher.measurement.records.row_labels import in_rows_of
from unsicher.signatures import read_signature

Handler = TypeVar("Handler", bound=Callable[..., Any])


class Entry(NamedTuple):
    name: str
    handler: Callable[..., Any]
    module: str


# By NumPy's function.
SUPPORTED: dict[object, Entry] = {}
# Plain elementwise calls, by the ufunc's name.
_UFUNCS: dict[str, Callable[..., object]] = {}
# By the method's name, such as "reduce". Each takes the ufunc first.
_UFUNC_METHODS: dict[str, Callable[..., object]] = {}
# For ufuncs that are known only once their package is loaded. Each gives a handler, or None.
_UFUNC_FINDERS: list[Callable[[np.ufunc], Callable[..., object] | None]] = []
# What takes the place of the first two tables if an argument is complex.
COMPLEX: dict[object, Entry] = {}
_COMPLEX_UFUNCS: dict[str, Callable[..., object]] = {}
# These choose a type, a layout or a device for the result, of which measurements have only one.
_WITHOUT_EFFECT = ("casting", "subok", "device")


def implements(
    names: str, with_function: bool = False, by_row: bool = False, takes_complex: bool = False
) -> Callable[[Handler], Handler]:
    """Register a handler for NumPy's functions of these names; an older NumPy may lack some.

    `with_function` passes NumPy's function as the first argument, so that one handler serves a family.
    `by_row` says that element i of the result belongs to row i of the arguments, so that it keeps pandas' labels.
    `takes_complex` says that the handler is for complex arguments too, which otherwise never reach it.
    """

    def register(handler: Handler) -> Handler:
        for name in names.split():
            function = _look_up(name)
            # A function that this NumPy lacks stays in the table under its name, so the manual's list is the same.
            bound = partial(handler, function) if with_function else handler
            SUPPORTED[function or name] = Entry(name, _keeping_rows(bound) if by_row else bound, handler.__module__)
            if takes_complex:
                COMPLEX[function or name] = SUPPORTED[function or name]
        return handler

    return register


def implements_complex(names: str) -> Callable[[Handler], Handler]:
    """Register a handler for those calls that have a complex argument. It gets NumPy's function first."""

    def register(handler: Handler) -> Handler:
        for name in names.split():
            function = _look_up(name)
            COMPLEX[function or name] = Entry(name, partial(handler, function), handler.__module__)
        return handler

    return register


def implements_complex_ufuncs(handlers: Mapping[str, Callable[..., object]]) -> None:
    """Register elementwise functions by name, for those calls that have a complex argument."""
    _COMPLEX_UFUNCS.update(handlers)


def implements_ufuncs(handlers: Mapping[str, Callable[..., object]]) -> None:
    """Register elementwise functions by name, in place of any earlier ones."""
    _UFUNCS.update(handlers)


def finds_ufuncs(finder: Handler) -> Handler:
    """Register a function that knows the handlers for the ufuncs of another package."""
    _UFUNC_FINDERS.append(finder)
    return finder


def implements_ufunc_method(handler: Handler) -> Handler:
    """Register the method of all ufuncs that has the handler's name."""
    _UFUNC_METHODS[handler.__name__] = handler
    return handler


def _keeping_rows(handler: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(handler)
    def call(*arguments: Any, **keywords: Any) -> Any:
        return in_rows_of(handler(*arguments, **keywords), (*arguments, *keywords.values()), warns=True)

    return call


def _look_up(name: str) -> Any:
    found: Any = np
    for part in name.split("."):
        found = getattr(found, part, None)
    return found


def call_function(function: Callable[..., object], arguments: Sequence[object], keywords: dict[str, object]) -> object:
    """What `__array_function__` does."""
    has_complex = any(map(is_complex, arguments)) or any(map(is_complex, keywords.values()))
    table = COMPLEX if has_complex else SUPPORTED
    if function not in table:
        # Older versions of NumPy give the private module, such as numpy.lib._scimath_impl.
        module = re.sub(r"\._(\w+)_impl$", r".\1", function.__module__).replace("numpy", "np", 1)
        raise (complex_refusal if has_complex else refusal)(f"{module}.{function.__name__}")
    entry = table[function]
    return _run(f"np.{entry.name}", entry.handler, arguments, keywords)


def call_ufunc(ufunc: np.ufunc, method: str, inputs: Sequence[object], keywords: dict[str, object]) -> object:
    """What `__array_ufunc__` does."""
    for x in inputs:
        if hasattr(x, "__unsicher_symbol__"):
            return NotImplemented
        if hasattr(x, "__pandas_priority__"):
            is_series = hasattr(x, "to_frame") and hasattr(x, "iloc")
            is_plain_call = method == "__call__" and not keywords and ufunc.nout == 1
            return _with_series(ufunc, x, inputs) if is_series and is_plain_call else NotImplemented
    if keywords:
        refuse_output(keywords.pop("dtype", None), keywords.pop("out", None))
    if method == "__call__" and not keywords and (handler := _UFUNCS.get(ufunc.__name__)):
        try:
            return handler(*inputs)
        except TypeError:  # asking first would slow down every call
            if not any(map(is_complex, inputs)):
                raise
    if any(map(is_complex, inputs)):
        return call_complex_ufunc(ufunc, method, inputs, keywords)
    return _call_otherwise(ufunc, method, inputs, keywords)


def call_complex_ufunc(ufunc: np.ufunc, method: str, inputs: Sequence[object], keywords: dict[str, object]) -> object:
    """What `__array_ufunc__` does if an argument is complex."""
    if any(hasattr(x, "__unsicher_symbol__") for x in inputs):
        return NotImplemented
    refuse_output(None, keywords.pop("out", None))
    if keywords.get("dtype") in (complex, np.complex128):
        del keywords["dtype"]
    name = _name_of(ufunc)
    if method != "__call__":
        raise complex_refusal(f"{name}.{method}")
    handler = COMPLEX[ufunc].handler if ufunc in COMPLEX else _COMPLEX_UFUNCS.get(ufunc.__name__)
    if handler is None:
        raise complex_refusal(name)
    return _run(name, handler, inputs, keywords)


def _name_of(ufunc: np.ufunc) -> str:
    return f"np.{ufunc.__name__}" if getattr(np, ufunc.__name__, None) is ufunc else ufunc.__name__


def _with_series(ufunc: np.ufunc, series: Any, inputs: Sequence[object]) -> object:
    """pandas takes the ufuncs that are operators, and leaves the others to us."""
    result = series.__array_ufunc__(ufunc, "__call__", *inputs)
    if result is not NotImplemented:
        return result
    column = series.array if hasattr(series.array, "__measurement__") else operand(series)
    result = ufunc(*(column if x is series else x for x in inputs))
    return type(series)(result, index=series.index, name=series.name)


def _call_otherwise(ufunc: np.ufunc, method: str, inputs: Sequence[object], keywords: dict[str, object]) -> object:
    """Any use of a ufunc but the plain elementwise call."""
    name = _name_of(ufunc)
    keywords = {
        key: given for key, given in keywords.items() if key != "order" and (key != "where" or given is not True)
    }
    if ufunc in SUPPORTED and method == "__call__":
        return _run(name, SUPPORTED[ufunc].handler, inputs, keywords)
    handler = _UFUNCS.get(ufunc.__name__) or next(filter(None, (find(ufunc) for find in _UFUNC_FINDERS)), None)
    if handler is None:
        raise refusal(name)
    if method == "__call__":
        return _run(name, lambda *operands: handler(*operands), inputs, keywords)
    if method not in _UFUNC_METHODS:
        raise refusal(f"{name}.{method}")
    return _run(f"{name}.{method}", partial(_UFUNC_METHODS[method], ufunc), inputs, keywords)


def _run(name: str, handler: Callable[..., object], arguments: Sequence[object], keywords: dict[str, object]) -> object:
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
