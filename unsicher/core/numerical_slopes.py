"""The slope of an elementwise function from differences, with steps of its own for each element.

Nothing tells on which scale a special function changes: that of 1, of its argument, or of the distance to a pole. So
the steps start once near 1 and once near the argument, and shrink until Richardson's estimates agree. They do not
depend on the uncertainty, which a fit does not have yet.
"""

import sys
from collections.abc import Callable, Sequence

import numpy as np

from unsicher.core.floats import Floats, Indices, Truths

_ROUNDING = 2 * sys.float_info.epsilon
# Not a whole number, so that steps cannot keep in time with an oscillation.
_RATIO = 2.7
_FIRST_STEP, _MOST_STEPS, _MOST_ORDERS = 0.1, 40, 4
# Relative errors: at the first the search ends, and beyond the second an estimate is worthless.
_ACCURATE, _USABLE = 1e-10, 1e-4


@np.errstate(all="ignore")
def numerical_slope(function: Callable[..., Floats], arguments: Sequence[Floats], by: int, value: Floats) -> Floats:
    """The derivative by the argument at position `by`, or NaN where none can be found. All arrays are flat."""
    line = _Line(function, arguments, by, value)
    x = arguments[by]
    size, wanted = np.abs(x), np.isfinite(value) & np.isfinite(x)
    near_one = np.maximum(_FIRST_STEP, 4096 * np.spacing(size))
    line.descend(wanted, near_one, side=0)
    line.descend(wanted & (size > 0) & (np.abs(np.log(size)) > 1), _FIRST_STEP * size, side=0)
    if (rest := np.flatnonzero(wanted & ~line.is_accurate())).size:
        for side in (1, -1):
            at_edge = np.zeros(x.size, dtype=bool)
            at_edge[rest] = ~np.isfinite(line.at(rest, x[rest] - side * 1e-3 * near_one[rest]))
            line.descend(at_edge, near_one, side)
    return np.where(np.abs(line.slope) <= line.error, 0.0, line.slope)


class _Line:
    """The function along one argument, with the best `slope` so far and its `error`."""

    def __init__(self, function: Callable[..., Floats], arguments: Sequence[Floats], by: int, value: Floats) -> None:
        self.function, self.arguments, self.by, self.value = function, arguments, by, value
        self.slope, self.error = np.full(value.size, np.nan), np.full(value.size, np.inf)

    def at(self, elements: Indices, x: Floats) -> Floats:
        return self.function(*(x if i == self.by else each[elements] for i, each in enumerate(self.arguments)))

    def is_accurate(self, elements: Indices | slice = slice(None)) -> Truths:
        accurate: Truths = self.error[elements] <= _ACCURATE * np.abs(self.slope[elements])
        return accurate

    def descend(self, wanted: Truths, widths: Floats, side: int) -> None:
        """Improve the slopes by ever smaller steps: to one `side`, or with 0 to both."""
        elements = np.flatnonzero(wanted & ~self.is_accurate())
        width = widths[elements]
        # For each element: the last steps, the last row of Neville's table, and what the last step showed.
        steps, table = np.full((2, _MOST_ORDERS + 1, elements.size), np.nan)
        last_bend, last_change, first_size = np.full((3, elements.size), np.nan)
        for _ in range(_MOST_STEPS):
            if not elements.size:
                break
            x, value = self.arguments[self.by][elements], self.value[elements]
            step = (np.abs(x) + width) - np.abs(x)  # so that x ± step are not rounded
            above = value if side < 0 else self.at(elements, x + step)
            below = value if side > 0 else self.at(elements, x - step)
            steps = np.vstack([step, steps[:-1]])
            earlier = _highest_order(table)
            table = _next_row((above - below) / (step if side else 2 * step), table, steps, order=1 if side else 2)
            slope = _highest_order(table)
            change = np.abs(slope - earlier)
            size = np.maximum(np.abs(above), np.abs(below))
            first_size = np.where(np.isfinite(first_size), first_size, size)
            noise = _ROUNDING * (size + np.abs(x * table[0])) * (8 if side else 1)
            # One change alone may be small by chance.
            error = np.maximum(change, last_change / _RATIO**3) + noise / step
            # Steps that reach past a pole, a kink or a narrow peak may agree, but their bend does not fall as step².
            bend = np.zeros(x.size) if side else np.abs((above - value) + (below - value))
            is_smooth = bend <= np.fmax(last_bend / _RATIO**1.5, 1e-6 * np.abs(above - below)) + 64 * noise
            is_flat = error * np.maximum(step, _FIRST_STEP) <= 1e-9 * np.where(value == 0, first_size, size)
            is_usable = is_smooth & np.isfinite(error) & (is_flat | (error <= _USABLE * np.abs(slope)))
            self._keep_better(elements[is_usable], slope[is_usable], error[is_usable])
            is_done = self.is_accurate(elements) | (noise / step >= self.error[elements]) & np.isfinite(noise)
            going = ~is_done & (width > 4 * np.spacing(np.abs(x)))
            elements, width, steps, table = elements[going], width[going] / _RATIO, steps[:, going], table[:, going]
            last_bend, last_change, first_size = bend[going], change[going], first_size[going]

    def _keep_better(self, elements: Indices, slope: Floats, error: Floats) -> None:
        known = self.error[elements]
        better = (error < known) & ~(np.abs(slope - self.slope[elements]) > 100 * known)
        self.slope[elements[better]], self.error[elements[better]] = slope[better], error[better]


def _next_row(quotient: Floats, last_row: Floats, steps: Floats, order: int) -> Floats:
    """Extrapolations to a step of zero, from one step more in each. The quotient's error falls as step**order."""
    row = [quotient]
    for earlier, wider in zip(last_row[:-1], steps[1:], strict=True):
        row.append(row[-1] + (row[-1] - earlier) / ((wider / steps[0]) ** order - 1))
    return np.array(row)


def _highest_order(row: Floats) -> Floats:
    """The last extrapolation whose steps all stayed within the domain."""
    best: Floats = row[0]
    for estimate in row[1:]:
        best = np.where(np.isfinite(estimate), estimate, best)
    return best
