"""Find the measurements among the arguments of a call, and repeat the call with other things in their places."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np

from unsicher.core.floats import Floats, Numbers
from unsicher.errors import muted
from unsicher.measurement import ComplexMeasurement, Measurement, access

# What a function raises at a point outside its domain.
DOMAIN_ERRORS = (ValueError, ArithmeticError)


@dataclass(frozen=True, slots=True)
class _Slot:
    position: int


@dataclass(frozen=True, slots=True)
class _Container:
    build: Callable[[list[object]], object]
    items: list[object]


@dataclass(frozen=True, slots=True)
class _Keyed:
    keys: tuple[object, ...]

    def __call__(self, items: list[object]) -> dict[object, object]:
        return dict(zip(self.keys, items, strict=True))


@dataclass(frozen=True, slots=True)
class OpenCall:
    """A call that still needs one value for each measurement that was taken out of it. Pickles if `function` does."""

    function: Callable[..., object]
    positional: list[object]
    keywords: dict[str, object]

    def __call__(self, values: Sequence[object]) -> object:
        positional = [_filled(item, values) for item in self.positional]
        if not self.keywords:
            return self.function(*positional)
        return self.function(*positional, **{name: _filled(item, values) for name, item in self.keywords.items()})


def open_call(
    function: Callable[..., object], positional: Sequence[object], keywords: Mapping[str, object]
) -> tuple[OpenCall, list[Measurement]]:
    """The call, and its measurements, also those within lists, tuples and dicts. A complex one gives its two parts."""
    found: list[Measurement] = []
    *positional, keywords = access.paired(*positional, dict(keywords), reorders=False)
    marked = [_marked(item, found) for item in positional]
    return OpenCall(function, marked, {name: _marked(item, found) for name, item in keywords.items()}), found


def require_function(function: object, example: str) -> None:
    if not callable(function):
        raise TypeError(f"The first argument must be a function, as in {example}, not a {type(function).__name__}.")


def _marked(item: Any, found: list[Measurement]) -> object:
    if access.has_mixed_units(item):
        return _Container(_vector, [_marked(element, found) for element in item])
    if _holds_measurement(item):
        if access.is_complex(item):
            return _Container(_complex, [_marked(part, found) for part in access.complex_parts(item)])
        found.append(access.as_measurement(item))
        return _Slot(len(found) - 1)
    build: Callable[[list[object]], object]
    if type(item) in (list, tuple):
        build, items = type(item), item
    elif isinstance(item, tuple) and hasattr(item, "_make"):
        build, items = item._make, item
    elif isinstance(item, dict):
        build, items = _Keyed(tuple(item)), item.values()
    else:
        return item
    before = len(found)
    marked = [_marked(element, found) for element in items]
    return _Container(build, marked) if len(found) > before else item


def _holds_measurement(item: object) -> bool:
    if _is_measured(item) or hasattr(getattr(item, "array", item), "__measurement__"):
        return True
    return isinstance(item, np.ndarray) and item.dtype.kind == "O" and any(map(_is_measured, item.flat))


def _is_measured(item: object) -> bool:
    return isinstance(item, ComplexMeasurement) or access.is_measured(item)


def _complex(parts: list[Any]) -> object:
    real, imag = parts
    if isinstance(real, Measurement) or isinstance(imag, Measurement):
        return ComplexMeasurement(real, imag)
    # NumPy's scalar, unlike Python's, has the methods of a complex measurement, such as `conj`.
    return np.complex128(real, imag) if type(real) is type(imag) is float else real + 1j * imag


def _vector(elements: list[Any]) -> object:
    """No array holds different units."""
    if any(isinstance(element, Measurement) for element in elements):
        return tuple(elements)
    return np.array(np.broadcast_arrays(*elements))


def _filled(item: object, values: Sequence[object]) -> object:
    if type(item) is _Slot:
        return values[item.position]
    if type(item) is _Container:
        return item.build([_filled(element, values) for element in item.items])
    return item


def flat_values(measurements: Sequence[Measurement]) -> np.ndarray:
    return np.concatenate([np.zeros(0), *(np.ravel(x.value) for x in measurements)])


def split(point: np.ndarray, shapes: Sequence[tuple[int, ...]]) -> list[float | Floats]:
    """Undo `flat_values`: floats, and new arrays that a function may change."""
    values: list[float | Floats] = []
    start = 0
    for shape in shapes:
        size = math.prod(shape)
        values.append(point[start : start + size].reshape(shape).copy() if shape else float(point[start]))
        start += size
    return values


def is_uncertain(x: object) -> bool:
    """Whether it depends on an uncertain input, if only to second order."""
    if isinstance(x, ComplexMeasurement):
        return is_uncertain(x.real) or is_uncertain(x.imag)
    return isinstance(x, Measurement) and any(
        np.any(source.u) or source.traits.neglected is not None for source in access.jacobian_of(x).sources
    )


def is_complex_result(result: object, call: Callable[[Sequence[object]], object], values: Sequence[object]) -> bool:
    """Whether `result`, which is `call(values)`, is meant to be complex. Python's `(-1.0) ** 0.5` is not."""
    if not access.is_complex(result):
        return False
    # With NumPy's floats, a real function gives NaN outside its domain. It need not take them, though.
    if float in map(type, values):
        with suppress(Exception), muted(), np.errstate(all="ignore"):
            other = access.operand(call([np.float64(x) if type(x) is float else x for x in values]))
            return not np.isnan(access.value_of(other)).any()
    return True


def in_parts(result: object) -> Measurement | Numbers:
    """A complex function's result as an operand, with the real and the imaginary part along a new first axis."""
    if isinstance(result, complex) or (type(result) is np.ndarray and result.dtype == complex):
        return np.array([result.real, result.imag])
    parts = access.stack(access.complex_parts(result))
    return access.value_of(parts) if access.is_plain(parts) else parts


def parts_joined(parts: Measurement) -> ComplexMeasurement:
    """Undo `in_parts`."""
    real, imag = access.as_array(parts)
    return ComplexMeasurement(real, imag)


def numbers_from(result: object) -> Measurement | Numbers:
    """A function's result as an operand. Where it is complex, the arguments are outside the real domain."""
    if isinstance(result, complex | np.ndarray) and np.iscomplexobj(result):
        result = np.where(result.imag == 0, result.real, np.nan)
    return checked_result(result)


def checked_result(result: object) -> Measurement | Numbers:
    try:
        return access.operand(result)
    except TypeError as error:
        raise TypeError(f"The function must return real numbers. {error}") from None
