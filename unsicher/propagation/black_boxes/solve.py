"""`solve`: the root of a function with uncertain values in it."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, overload

import numpy as np

from unsicher.core import nonlinearity
from unsicher.core.floats import Floats
from unsicher.errors import UnitError, UnsicherError
from unsicher.measurement import ComplexMeasurement, Measurement, MeasurementArray, access
from unsicher.propagation.black_boxes import finite_differences
from unsicher.propagation.black_boxes.sensitivities import TOLERATED_DOUBT
from unsicher.propagation.function_calls import (
    checked_result,
    in_parts,
    is_complex_result,
    numbers_from,
    parts_joined,
    require_function,
)
from unsicher.units import Unit, has_offset
from unsicher.units.converting import refuse_level

if TYPE_CHECKING:
    from unsicher.measurement.hints import ArrayInput, ScalarOrText

_NEWTON_STEPS = 8
_PRECISION = 1e-8
_LARGEST_CONDITION = 1e9


@overload
def solve(function: Callable[[Any], object], start: ScalarOrText) -> Measurement: ...
@overload
def solve(function: Callable[[Any], object], start: ArrayInput) -> MeasurementArray: ...
@overload
def solve(function: Callable[[Any], object], start: complex | ComplexMeasurement) -> ComplexMeasurement: ...
def solve(function: Callable[[Any], object], start: object) -> Measurement | ComplexMeasurement:
    """The x near `start` at which `function(x)` is zero. The measurements that the function uses propagate to it.

    A `start` with a unit gives x that unit. For a system of equations, `start` is a list, and the function takes a
    vector and returns as many numbers. A complex number counts as two, and a complex `start` gives a complex x.

    >>> M, e = Measurement(1.2, 0.01), Measurement(0.3, 0.02)
    >>> us.solve(lambda E: E - e * np.sin(E) - M, start=1)
    1.499 ± 0.023
    """
    require_function(function, "us.solve(lambda x: x**2 - a, 1)")
    equation = _Equation(function, start)
    for guess in _guesses(equation):
        if found := _confirmed(equation, guess):
            return _propagated(equation, *found)
    raise UnsicherError(
        f"Found no root from start={start!r:.60}. There may be none, or the function has a pole, a jump or slope zero "
        "there, so that no uncertainty follows. Check the equation, or start nearer to the root."
    )


def _numbers(
    x: object, convert: Callable[[object], object]
) -> tuple[Measurement, Unit | tuple[Unit | None, ...] | None]:
    """Without units, and the unit or the units. The items of a list each keep their own."""
    if isinstance(x, list | tuple):
        items = [access.as_measurement(convert(item)) for item in x]
        units = [item.unit for item in items]
        if len(set(units)) > 1 and not any(item.shape for item in items):
            return access.as_measurement([item.without_unit() for item in items]), tuple(units)
        x = items
    x = access.as_measurement(convert(x))
    return x.without_unit(), x.unit


class _Equation:
    """The user's function as one of flat float arrays."""

    def __init__(self, function: Callable[[Any], object], start: object) -> None:
        self.has_complex_root = access.is_complex(start)
        given = in_parts(start) if self.has_complex_root else start
        numbers, self.unit = _numbers(given, lambda item: access.operand(item, texts=True))
        self.function, self.shape, self.start = function, numbers.shape, np.array(numbers.value).reshape(-1)
        if not (self.start.size and np.isfinite(self.start).all()):
            raise UnsicherError(f"start must be one or more finite numbers, not {start!r:.60}.")
        self.scales = np.where(self.start == 0, 1.0, np.abs(self.start))
        with nonlinearity.unchecked(), np.errstate(all="ignore"):
            first = function(self.argument(self.start))
            self.has_complex_result = is_complex_result(first, lambda x: function(*x), [self.argument(self.start)])
            self.at_start = np.ravel(self.checked(first, checked_result).value)
        if self.at_start.size != self.start.size:
            is_complex = self.has_complex_root or self.has_complex_result
            raise UnsicherError(
                f"The function returns {self.at_start.size} numbers for {self.start.size} in start. Give one start "
                "value for each equation."
                + (" A complex number counts as two, in the result and in a start such as 1 + 1j." * is_complex)
            )
        if not np.isfinite(self.at_start).all():
            raise UnsicherError(f"The function has no finite value at start={start!r:.60}. Choose another start.")

    def labelled(self, x: Measurement) -> Measurement | ComplexMeasurement:
        if self.has_complex_root:
            return parts_joined(x.with_unit(self.unit))
        return access.named_vector(x, self.unit) if isinstance(self.unit, tuple) else x.with_unit(self.unit)

    def argument(self, point: Floats) -> object:
        x = self.labelled(access.constant(point.reshape(self.shape)))
        return x if self.unit is not None else np.array(x.value) if x.shape else x.value

    def residual(self, point: Floats) -> Measurement:
        return self.checked(self.function(self.argument(point)), numbers_from)

    def checked(self, result: object, convert: Callable[[object], object]) -> Measurement:
        if self.has_complex_result:
            # Each equation of a list keeps its unit, and a real one stays one equation.
            items = result if isinstance(result, list | tuple) else [result]
            result = [
                part
                for item in items
                for part in (access.complex_parts(item) if access.is_complex(item) or len(items) == 1 else [item])
            ]
        numbers, units = _numbers(result, convert)
        each_unit = units if isinstance(units, tuple) else [units]
        refuse_level("The function returns a level, whose zero is arbitrary", *each_unit)
        if any(has_offset(unit) for unit in each_unit):
            raise UnitError(
                "The function returns a temperature on a scale with an arbitrary zero. Return the difference of two "
                'temperatures in the same unit, or convert them with .to("K").'
            )
        return numbers

    def __call__(self, point: Floats) -> Floats:
        with nonlinearity.unchecked():
            return finite_differences.value_or_nan(
                lambda x: np.ravel(access.value_of(self.residual(x))), point, point.size
            )

    def of_float(self, x: float) -> float:
        return float(self(np.array([x]))[0])


def _guesses(equation: _Equation) -> Iterator[Floats]:
    from scipy import optimize

    if not equation.at_start.any():
        yield equation.start
    if equation.start.size == 1:
        start, scale = float(equation.start[0]), float(equation.scales[0])
        for low, high in _brackets(equation.of_float, start, scale):
            try:
                yield np.array([optimize.brentq(equation.of_float, low, high, xtol=1e-300, maxiter=400, disp=False)])
            except ValueError:  # the function is not defined somewhere in between
                continue
    # MINPACK's tolerances suit unknowns and residuals near 1.
    slope = finite_differences.slopes(equation, equation.start, equation.at_start, equation.scales / 100).slope
    sizes = np.fmax(np.abs(equation.at_start), np.abs(slope * equation.scales).max(axis=1))
    sizes = np.where(sizes > 0, sizes, 1.0)
    for method in ("lm", "hybr"):
        found = optimize.root(
            lambda z: equation(z * equation.scales) / sizes, equation.start / equation.scales, method=method
        )
        yield found.x * equation.scales


def _brackets(function: Callable[[float], float], start: float, scale: float) -> Iterator[tuple[float, float]]:
    """Intervals with a change of sign, the nearest first."""
    sides = [_outwards(function, start, sign * scale / 1024) for sign in (1, -1)]
    for _ in range(300):
        for side in sides:
            if bracket := next(side, None):
                yield bracket


def _outwards(function: Callable[[float], float], x: float, step: float) -> Iterator[tuple[float, float] | None]:
    """Walks in growing steps, and closes in on the edge of the domain once it has met it. Yields once for each step."""
    value, edge = function(x), None
    while (ahead := x + step if edge is None else (x + edge) / 2) not in (x, edge):
        found = function(ahead)
        if math.isfinite(found):
            yield (x, ahead) if value != 0 and np.sign(found) != np.sign(value) else None
            x, value, step = ahead, found, 1.5 * step
        else:
            yield None
            edge = ahead


def _confirmed(equation: _Equation, root: Floats) -> tuple[Floats, Floats] | None:
    """The polished root and the inverse of the slopes there, if it is a regular root."""
    for _ in range(_NEWTON_STEPS):
        value = equation(root)
        inverse = _inverse_slopes(equation, root, value) if np.isfinite(value).all() else None
        if inverse is None:
            return None
        step = inverse @ value
        # An unknown that is zero keeps the rounding errors of the others.
        allowed = np.maximum(_PRECISION * np.abs(root), 1e-14 * equation.scales * (root.size > 1))
        if (np.abs(step) <= allowed).all() or _changes_sign(equation, root):
            return root - step, inverse
        root = root - step
    return None


def _changes_sign(equation: _Equation, root: Floats) -> bool:
    """Whether a single function crosses zero right here, as a noisy one does without ever being zero."""
    if root.size > 1:
        return False
    signs = [np.sign(equation(root + side * np.maximum(8 * np.spacing(np.abs(root)), 1e-300))) for side in (-1, 1)]
    return bool(signs[0] * signs[1] < 0)


def _inverse_slopes(equation: _Equation, root: Floats, value: Floats) -> Floats | None:
    for scales in (np.where(root == 0, equation.scales, np.abs(root)), np.maximum(np.abs(root), equation.scales)):
        slope, doubt, _ = finite_differences.slopes(equation, root, value, scales / 100)
        with np.errstate(all="ignore"):
            rows = np.abs(slope * scales).max(axis=1, keepdims=True)
            columns = np.abs(slope / rows).max(axis=0)
            balanced = slope / rows / columns
            sound = np.isfinite(balanced).all() and (doubt / rows / columns <= TOLERATED_DOUBT).all()
        if sound and np.linalg.cond(balanced) < _LARGEST_CONDITION:
            return np.asarray(np.linalg.inv(balanced) / columns[:, None] / rows.T)
    return None


def _propagated(equation: _Equation, root: Floats, inverse: Floats) -> Measurement | ComplexMeasurement:
    """The implicit function theorem: dx = −(∂f/∂x)⁻¹ df."""
    residual = equation.residual(root)
    result = access.linearized(root.reshape(equation.shape), [(-inverse, residual)], None)
    u, value = np.ravel(access.quiet_u(result)), np.ravel(residual.value)
    for shift in np.diag(u)[u > 1e-12 * np.abs(root)]:
        strays = [np.abs(inverse @ (equation(root + side * shift) - value) - side * shift) for side in (-1, 1)]
        if not (np.maximum(*strays) <= u)[u > 0].all():
            nonlinearity.warn_nonlinear("The function is far from a straight line within the uncertainty of its root")
            break
    return equation.labelled(result)
