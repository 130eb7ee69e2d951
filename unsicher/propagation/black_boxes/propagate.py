"""`propagate`: uncertainties through code that takes only floats or float arrays."""

from __future__ import annotations

import functools
import itertools
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.floats import Floats, Numbers
from unsicher.measurement import ComplexMeasurement, Measurement, MeasurementArray, access
from unsicher.propagation.black_boxes.dimensional_analysis import UnitSystem
from unsicher.propagation.black_boxes.sensitivities import maps_to, sensitivities
from unsicher.propagation.function_calls import (
    checked_result,
    flat_values,
    in_parts,
    is_complex_result,
    numbers_from,
    open_call,
    parts_joined,
    require_function,
    split,
)

if TYPE_CHECKING:
    from unsicher.measurement.function_hints import Propagated


@overload
def propagate(function: Callable[..., float]) -> Propagated[float, Measurement]: ...
@overload
def propagate(function: Callable[..., complex]) -> Propagated[complex, ComplexMeasurement]: ...
@overload
def propagate(function: Callable[..., Floats]) -> Propagated[Floats, MeasurementArray]: ...
@overload
def propagate(function: Callable[..., object]) -> Propagated[Any, Any]: ...
def propagate(function: Callable[..., object]) -> Callable[..., object]:
    """Make code that takes only floats or float arrays take measurements, by numerical derivatives. Also a decorator.

    Measurements may be positional or keyword arguments, or stand in lists, tuples and dicts. The result may be a
    number, an array or a tuple of them. Both may be complex. Arguments with units arrive as numbers in units that fit
    together, and angles in radians. The result's unit follows from how it scales with them; if it does not, that is a
    `UnitError`.

    >>> import math
    >>> distance = us.propagate(math.dist)
    >>> distance([0, 0], [Measurement(3, 0.1, "m"), Measurement(400, 20, "cm")])
    (5.00 ± 0.18) m
    """
    require_function(function, "us.propagate(function)(x)")

    @functools.wraps(function)
    def propagated(*positional: object, **keywords: object) -> object:
        call, measurements = open_call(function, positional, keywords)
        return _propagated(call, measurements) if measurements else function(*positional, **keywords)

    return propagated


def _propagated(call: Callable[[Sequence[object]], object], measurements: Sequence[Measurement]) -> object:
    system, shapes = UnitSystem(measurements), [x.shape for x in measurements]
    measured = flat_values(measurements) * system.factors
    nominal = call(split(measured, shapes))
    are_complex = [
        is_complex_result(item, functools.partial(_item, call, place), split(measured, shapes))
        for place, item in enumerate(_items(nominal))
    ]

    def operands(result: object, if_real: Callable[[object], Measurement | Numbers]) -> list[Measurement | Numbers]:
        items = zip(_items(result), itertools.chain(are_complex, itertools.repeat(False)), strict=False)
        return [in_parts(item) if is_complex else if_real(item) for item, is_complex in items]

    # These carry any uncertain values that the function takes from elsewhere than its arguments.
    outputs = list(map(access.as_measurement, operands(nominal, checked_result)))

    def on_floats(point: Floats) -> Floats:
        with nonlinearity.unchecked():
            found = list(map(access.value_of, operands(call(split(point * system.factors, shapes)), numbers_from)))
        if [np.shape(item) for item in found] != [output.shape for output in outputs]:
            raise TypeError("The shape of the function's result changes with its arguments, so it has no derivative.")
        return np.concatenate([np.ravel(item) for item in found])

    value = flat_values(outputs)
    spans = list(itertools.starmap(slice, itertools.pairwise(np.cumsum([0, *(x.size for x in outputs)]))))
    complex_rows = list(itertools.compress(spans, are_complex))
    powers = system.result_powers(on_floats, value.size, complex_rows)
    matrix = sensitivities(on_floats, measurements, value, complex_rows)
    results = []
    for output, rows, is_complex in zip(outputs, spans, are_complex, strict=True):
        maps = maps_to(measurements, matrix[rows])
        through_arguments = access.linearized(np.zeros(output.shape), maps, None)
        whole = access.chain(output.value, [(1.0, output), (1.0, through_arguments)], output.unit)
        result = system.labelled(whole, powers[rows])
        results.append(parts_joined(result) if is_complex else result)
    if not isinstance(nominal, tuple):
        return results[0]
    return getattr(nominal, "_make", tuple)(results)


def _item(call: Callable[[Sequence[object]], object], place: int, values: Sequence[object]) -> object:
    return _items(call(values))[place]


def _items(result: object) -> tuple[object, ...]:
    return result if isinstance(result, tuple) and result else (result,)
