"""The parameters of any function, whatever its annotations say."""

import inspect
from collections.abc import Callable
from functools import partial
from types import FunctionType, MethodType


def read_signature(function: Callable[..., object]) -> inspect.Signature:
    """From Python 3.14 on, `inspect.signature` evaluates the annotations, which can fail in any way.

    Its `annotation_format` spares only names that are not defined, and still fails on `"Array" | None`.
    """
    try:
        return inspect.signature(function)
    except Exception:
        return inspect.signature(_without_annotations(function))


def _without_annotations(function: Callable[..., object]) -> Callable[..., object]:
    if isinstance(function, MethodType):
        return MethodType(_without_annotations(function.__func__), function.__self__)
    if hasattr(function, "__wrapped__"):
        return _without_annotations(function.__wrapped__)
    if isinstance(function, partial):
        return partial(_without_annotations(function.func), *function.args, **function.keywords)
    if isinstance(function, FunctionType):
        bare = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
        bare.__kwdefaults__ = function.__kwdefaults__
        return bare
    call = getattr(function, "__call__", None)  # noqa: B004
    return _without_annotations(call) if isinstance(call, MethodType) else function
