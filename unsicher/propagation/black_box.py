"""`propagate`: uncertainties through code that takes only floats or float arrays."""

from __future__ import annotations

import functools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.matrices import Floats, row_norms, times
from unsicher.measurement import Measurement, access
from unsicher.propagation import differences
from unsicher.propagation.arguments import checked_result, flat_values, numbers_from, open_call, require_function, split
from unsicher.propagation.differences import FlatFunction, Slopes
from unsicher.propagation.dimensions import UnitSystem, irregular

# The share of the uncertainty by which a numerical derivative may be in doubt without a warning.
TOLERATED_DOUBT = 0.01


def propagate(function: Callable[..., Any]) -> Callable[..., Any]:
    """Make code that takes only floats or float arrays take measurements, by numerical derivatives. Also a decorator.

    Measurements may be positional or keyword arguments, or stand in lists, tuples and dicts. The result may be a
    number, an array or a tuple of them. Arguments with units arrive as numbers in units that fit together, and angles
    in radians. The result's unit follows from how it scales with them; if it does not, that is a `UnitError`.

    >>> import math
    >>> distance = us.propagate(math.dist)
    >>> distance([0, 0], [Measurement(3, 0.1, "m"), Measurement(400, 20, "cm")])
    (5.00 ± 0.18) m
    """
    require_function(function, "us.propagate(function)(x)")

    @functools.wraps(function)
    def propagated(*positional: Any, **keywords: Any) -> Any:
        call, measurements = open_call(function, positional, keywords)
        return _propagated(call, measurements) if measurements else function(*positional, **keywords)

    return propagated


def _propagated(call: Callable[[Sequence[Any]], Any], measurements: Sequence[Measurement]) -> Any:
    system, shapes = UnitSystem(measurements), [x.shape for x in measurements]
    nominal = call(split(flat_values(measurements) * system.factors, shapes))
    # These carry any uncertain values that the function takes from elsewhere than its arguments.
    outputs = [access.as_measurement(checked_result(item)) for item in _items(nominal)]

    def on_floats(point: Floats) -> Floats:
        with nonlinearity.unchecked():
            found = [
                access.value_of(numbers_from(item)) for item in _items(call(split(point * system.factors, shapes)))
            ]
        if [np.shape(item) for item in found] != [output.shape for output in outputs]:
            raise TypeError("The shape of the function's result changes with its arguments, so it has no derivative.")
        return np.concatenate([np.ravel(item) for item in found])

    value = flat_values(outputs)
    powers = system.result_powers(on_floats, value.size)
    matrix = sensitivities(on_floats, measurements, value)
    results, start = [], 0
    for output in outputs:
        rows = slice(start, start := start + output.size)
        maps = maps_to(measurements, matrix[rows])
        through_arguments = access.linearized(np.zeros(output.shape), maps, None)
        whole = access.chain(output.value, [(1.0, output), (1.0, through_arguments)], output.unit)
        results.append(system.labelled(whole, powers[rows]))
    if not isinstance(nominal, tuple):
        return results[0]
    return getattr(nominal, "_make", tuple)(results)


def _items(result: Any) -> tuple[Any, ...]:
    return result if isinstance(result, tuple) and result else (result,)


def maps_to(measurements: Sequence[Measurement], matrix: Floats) -> list[tuple[Floats, Measurement]]:
    """A matrix with a column for each element of the measurements, cut up for `parts.linearized`."""
    blocks = np.split(matrix, np.cumsum([x.size for x in measurements]), axis=1)
    return list(zip(blocks, measurements, strict=False))


def sensitivities(function: FlatFunction, measurements: Sequence[Measurement], value: Floats) -> Floats:
    """The derivatives of the flat results by the flat measurements. Warns where they do not describe the function."""
    point = flat_values(measurements)
    u = np.concatenate([np.zeros(0), *(np.ravel(x.u) for x in measurements)])
    found = differences.slopes(function, point, value, u)
    if cause := _flaw(function, point, value, np.nan_to_num(u), found):
        nonlinearity.warn_nonlinear(cause)
    return found.slope


def _flaw(function: FlatFunction, point: Floats, value: Floats, u: Floats, found: Slopes) -> str | None:
    defined = np.isfinite(value)
    linear, doubt = (row_norms(times(matrix, u))[defined] for matrix in (found.slope, found.doubt))
    off_tangent = row_norms(found.off_tangent)[defined]
    if not np.isfinite(linear + off_tangent).all():
        return "The function is not defined everywhere within the uncertainty of its arguments"
    if (off_tangent > linear).any():
        return "The function is far from a straight line within the uncertainty of its arguments"
    if (doubt > TOLERATED_DOUBT * linear).any():
        return "The function's result is too rough, noisy or rounded for a numerical derivative"
    if u.any() and not linear.all():
        # At a saddle, such as that of x·y at 0, only moving several inputs at once shows a change.
        change = np.abs(differences.value_or_nan(function, point + irregular(u.size) * u, value.size) - value)
        if (change > 16 * np.spacing(np.abs(value)))[defined][linear == 0].any():
            return "The function has slope zero at the measured values"
    return None
