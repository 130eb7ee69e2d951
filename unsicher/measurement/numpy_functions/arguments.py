"""How the handlers take their arguments, and pass measurements on to NumPy's functions."""

from __future__ import annotations

import inspect
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Protocol, TypeVar, cast

import numpy as np

from unsicher.core.floats import Truths
from unsicher.measurement import access
from unsicher.measurement.classes import Measurement, MeasurementArray
from unsicher.measurement.records.array import unmasked
from unsicher.signatures import read_signature


class _Dispatching(Protocol):
    def __getattr__(self, name: str) -> Callable[..., MeasurementArray]: ...


# NumPy itself, for calls that come back to a handler. Its stubs would take their results for ndarrays.
np_measured = cast(_Dispatching, np)
signature = cache(read_signature)
_Result = TypeVar("_Result")


def measured(x: object) -> MeasurementArray:
    """Any argument as a measurement. To the type checker a scalar is an array without axes here, as it is to NumPy."""
    return access.as_measurement(x)  # type: ignore[return-value]


def in_one_unit(*items: object) -> list[MeasurementArray]:
    """Each as from `measured`, and converted to the first unit among them."""
    return access.in_common_unit(items)  # type: ignore[return-value]


def truths(x: object) -> Truths:
    """Each element as `bool` reads it: only an exact zero is false."""
    x = access.operand(unmasked(x))
    nonzero: Truths = np.not_equal(x.value if isinstance(x, Measurement) else x, 0)
    return nonzero if not isinstance(x, Measurement) or nonzero.all() else nonzero | (access.quiet_u(x) != 0)


def named_arguments(
    function: Callable[..., object], arguments: Sequence[object], keywords: Mapping[str, object]
) -> inspect.BoundArguments:
    """The arguments by the names that NumPy gives them."""
    bound = signature(function).bind(*arguments, **keywords)
    access.refuse_output(None, bound.arguments.get("out"))
    return bound


def with_data(
    function: Callable[..., _Result],
    arguments: Sequence[object],
    keywords: Mapping[str, object],
    name: str | None = None,
) -> tuple[MeasurementArray, Callable[[object], _Result]]:
    """The argument that holds the data (the first, or that of this name), and the call as a function of it alone."""
    bound = named_arguments(function, arguments, keywords)
    name = name or next(iter(bound.arguments))
    for other, given in bound.arguments.items():
        if other != name and isinstance(given, Measurement):
            raise TypeError(f"np.{function.__name__} needs plain numbers for {other}. Pass its .value.")
    data = measured(bound.arguments[name])

    def call(values: object) -> _Result:
        bound.arguments[name] = values
        return function(*bound.args, **bound.kwargs)

    return data, call
