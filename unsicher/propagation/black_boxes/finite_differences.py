"""Numerical derivatives, with steps that follow each input's own scale.

SciPy's routines stop as soon as their error grows. That misjudges what black boxes are made of: tables with kinks,
rounded or noisy results, and domains that end within the uncertainty.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from unsicher.core.floats import Floats
from unsicher.core.matrices import require_memory
from unsicher.errors import UnitError
from unsicher.propagation.function_calls import DOMAIN_ERRORS

FlatFunction = Callable[[Floats], Floats]

_EPSILON = float(np.finfo(float).eps)
# Not a whole number, so that a rounded result cannot give the same slope at two steps by chance.
_RATIO = 3.7
_MOST_STEPS = 30
_TOLERANCE = 1e-10
# A step should change the result by this share, or rounding takes too many digits of the slope.
_VISIBLE = 1e-5


class Slopes(NamedTuple):
    """For each result (and, as matrices, for each input)."""

    slope: Floats
    # The estimated error where the slope did not settle, and otherwise 0.
    doubt: Floats
    # How far the function strays from its tangent one scale away; NaN if it is not defined there.
    off_tangent: Floats


def slopes(function: FlatFunction, point: Floats, value: Floats, scales: Floats) -> Slopes:
    """The derivatives at `point`, where the function has `value`. Inputs with the scale 0 are left out."""
    require_memory(3 * value.size * point.size, f"The dependence of {value.size} results on {point.size} inputs")
    result = Slopes(*np.zeros((3, value.size, point.size)))
    result.slope[np.ix_(np.isnan(value), np.isnan(point))] = np.nan
    with np.errstate(all="ignore"):
        for position in np.flatnonzero(np.isfinite(point) & (scales > 0)):
            column = _Line(function, point, value, int(position)).slopes(float(scales[position]))
            for matrix, entries in zip(result, column, strict=True):
                matrix[:, position] = entries
    return result


def value_or_nan(function: FlatFunction, point: Floats, size: int) -> Floats:
    try:
        with np.errstate(all="ignore"):
            return function(point)
    except UnitError:
        raise
    except DOMAIN_ERRORS:
        return np.full(size, np.nan)


class _Step(NamedTuple):
    width: float
    slope: Floats
    bend: Floats
    rounding: Floats


class _Estimate(NamedTuple):
    slope: Floats
    error: Floats
    settled: NDArray[np.bool_]


class _Line:
    """The function along one of its inputs."""

    def __init__(self, function: FlatFunction, point: Floats, value: Floats, position: int) -> None:
        self.function, self.point, self.value, self.position = function, point, value, position
        self.x = float(point[position])

    def at(self, x: float) -> Floats:
        moved = self.point.copy()
        moved[self.position] = x
        return value_or_nan(self.function, moved, self.value.size)

    def step(self, width: float) -> _Step:
        high, low = self.x + width, self.x - width
        above, below = self.at(high), self.at(low)
        slope = (above - below) / (high - low)
        rounding = 4 * _EPSILON * (np.maximum(np.abs(above), np.abs(below)) + np.abs(self.x * slope))
        return _Step(width, slope, np.abs((above - self.value) + (below - self.value)) / 2, rounding)

    def slopes(self, scale: float) -> Slopes:
        first = self.step(max(scale if np.isfinite(scale) else abs(self.x) or 1.0, 4096 * np.spacing(abs(self.x))))
        near = self.descend(first)
        slope, doubt = near.slope, np.where(near.settled, 0.0, near.error)
        if (width := self.wider_step(first)) > 10 * first.width and not doubt.any():
            # Far outside the uncertainty the function owes us nothing, so any failure leaves the slope as it is.
            with suppress(Exception):
                wide = self.descend(self.step(width))
                better = wide.settled & (wide.error < near.error) & (np.abs(wide.slope - slope) <= 4 * near.error)
                slope = np.where(better, wide.slope, slope)
        off_tangent = np.maximum(first.bend + np.abs(first.slope - slope) * first.width - 2 * first.rounding, 0)
        return Slopes(slope, doubt, np.where(np.isfinite(off_tangent), off_tangent * scale / first.width, np.nan))

    def wider_step(self, first: _Step) -> float:
        """The step at which the change of the result stands well above its rounding."""
        change = np.nan_to_num(np.abs(first.slope) * first.width / first.rounding).max(initial=0) * 4 * _EPSILON
        return float(min(first.width * _VISIBLE / change, max(1e-3 * abs(self.x), _VISIBLE)))

    def descend(self, first: _Step) -> _Estimate:
        """Shrink the step until Richardson's estimates agree."""
        steps = [first, self.step(first.width / _RATIO)]
        estimates, errors = [_extrapolated(*steps)], []
        found = _Estimate(np.full(self.value.size, np.nan), np.zeros(self.value.size), np.zeros(self.value.size, bool))
        pending, changed = np.isfinite(self.value), np.zeros(self.value.size, dtype=bool)
        while pending.any() and len(steps) < _MOST_STEPS and steps[-1].width > 64 * np.spacing(abs(self.x)):
            steps.append(last := self.step(steps[-1].width / _RATIO))
            estimates.append(_extrapolated(steps[-2], last))
            errors.append(error := np.abs(estimates[-1] - estimates[-2]))
            earlier = steps[-3]
            # A result that moved with wider steps and now stands still is rounded, not flat.
            changed |= np.abs(earlier.slope) > earlier.rounding / earlier.width
            frozen = changed & (earlier.slope == 0) & (last.slope == 0) & (last.bend == 0)
            # Steps that reach past a narrow peak agree on a slope of zero, but their bend does not shrink.
            near = last.bend <= earlier.bend / 2 + 16 * last.rounding
            allowed = np.maximum(_TOLERANCE * np.abs(estimates[-1]), 2 * last.rounding / last.width)
            settled = pending & near & ~frozen & np.isfinite(error) & (error <= allowed)
            found.slope[settled], found.settled[settled] = estimates[-1][settled], True
            found.error[settled] = (error + _EPSILON * np.abs(self.value) / last.width)[settled]
            pending &= ~settled & ~frozen
        if errors and (rest := ~found.settled & np.isfinite(self.value)).any():
            found.slope[rest], found.error[rest] = _best(np.array(estimates)[:-1, rest], np.array(errors)[:, rest])
        return found


def _extrapolated(wide: _Step, narrow: _Step) -> Floats:
    return narrow.slope + (narrow.slope - wide.slope) / (_RATIO**2 - 1)


def _best(estimates: Floats, errors: Floats) -> tuple[Floats, Floats]:
    """In each column, the estimate that agrees best with the two after it; one alone may agree by chance."""
    errors = np.maximum(errors, np.concatenate([errors[1:], errors[-1:]]) / _RATIO)
    # Among estimates that are all worthless, that of the widest step wins.
    shares = np.where(np.isfinite(errors), np.fmin(errors / np.abs(estimates), 0.5), np.inf)
    rows, columns = np.argmin(shares, axis=0), np.arange(errors.shape[1])
    return estimates[rows, columns], errors[rows, columns]
